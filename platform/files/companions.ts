import { posix } from 'node:path';
import { type Reference, spellingsOf } from '../../mesh/files.js';
import { UserError } from '../errors/errors.js';
import type { CatalogView } from '../index/catalog-view.js';
import type { IndexReader } from '../index/index-reader.js';
import type { FileItem } from '../index/items.js';
import { nameKeyOf } from '../index/neighbours.js';
import { type Companion, CompanionFinder } from '../mesh-pool/find-companion.js';
import { mayNameFiles, type ModelReferences } from '../mesh-pool/model-references.js';
import { engineNameOf } from '../mesh-pool/workbench.js';
import { baseNameOf } from './file-names.js';
import { extensionOf, kindOf } from './file-types.js';

/** The extension of the file of the same name that usually comes with a model of each kind. */
const namesakes = new Map([
  ['obj', 'mtl'],
  ['gltf', 'bin'],
]);

/** Whether a file is of a kind that models keep their materials, buffers or textures in. */
export function mayBeCompanion(name: string): boolean {
  return kindOf(name) === 'IMAGE' || [...namesakes.values()].includes(extensionOf(name));
}

/** A file that a model names, and where the model looks for it. */
export interface NamedFile extends Pick<Reference, 'isNamedAfterModel'> {
  file: FileItem;
  /** It is relative to the model's folder, and may begin with `..`. */
  folder: string;
  /** The name as the model spells it. */
  name: string;
}

/**
 * A path with a drive, a URL scheme or a root is a place on the author's machine, so its folders
 * are ignored.
 */
const ABSOLUTE = /^\s*["']?([a-z]+:|[/\\])/i;

/** Follows a model's references. A material library comes before the textures that it names. */
export async function namedFiles(
  finder: CompanionFinder,
  references: readonly Reference[],
  modelName: string,
  warn?: (code: string, message: string) => void,
): Promise<NamedFile[]> {
  const named: NamedFile[] = [];
  /** `start` is the folder that the references are relative to, or null if that is unknown. */
  async function collect(
    list: readonly Reference[],
    from: string,
    start: string | null,
  ): Promise<void> {
    for (const { paths, parts = [], isNamedAfterModel } of list) {
      const match = await firstFound(finder, paths, from);
      if (!match) {
        warn?.('MISSING_COMPANION', `The model names "${paths[0]}", which is not among the files.`);
        continue;
      }
      const { path, found } = match;
      const spellings = [...spellingsOf(path)];
      const spelled =
        spellings.findLast((each) => nameKeyOf(each) === nameKeyOf(found.name)) ?? spellings[0];
      const folder =
        start === null || ABSOLUTE.test(path) ? null : posix.join(start, posix.dirname(spelled));
      named.push({
        file: found.file,
        folder: folder ?? '.',
        name: baseNameOf(spelled),
        isNamedAfterModel,
      });
      await collect(parts, found.name, folder);
    }
  }
  await collect(references, modelName, '.');
  return named;
}

async function firstFound(
  finder: CompanionFinder,
  paths: string[],
  from: string,
): Promise<{ path: string; found: Companion } | undefined> {
  for (const path of paths) {
    const found = await finder.find(path, from);
    if (found) return { path, found };
  }
  return undefined;
}

/** Finds the files that a model refers to, among those that the caller may see. */
export class Companions {
  private readonly reader: IndexReader;
  private readonly references: ModelReferences;

  constructor(
    { reader, references }: { reader: IndexReader; references: ModelReferences },
    private readonly catalog: CatalogView,
  ) {
    this.reader = reader;
    this.references = references;
  }

  /** Returns the companions that are known without reading the model. */
  async of(file: FileItem): Promise<FileItem[]> {
    if (file.held) return this.catalog.getAll('File', file.held.companionIds ?? []);
    const extension = namesakes.get(extensionOf(file.name));
    const namesake = extension && (await this.beside(file, file.name.replace(/[^.]+$/, extension)));
    return namesake ? [namesake] : [];
  }

  /**
   * Returns the file at a path relative to a model's download URL. The holder of a URL has no key,
   * and so gets only what the model names.
   */
  async servedWith(model: FileItem, path: string): Promise<FileItem | undefined> {
    if (model.held) return (await this.of(model)).find(({ name }) => name === path);
    const isBelow = !path.split(/[/\\]/).includes('..');
    if (!isBelow || !mayBeCompanion(path) || !mayNameFiles(model)) return undefined;
    // The model is read whether or not the file exists, so that no response reveals which files are
    // beside it.
    const named = await this.namedBy(model, nameKeyOf(path));
    const file = await this.beside(model, path);
    return named.find(({ id }) => id === file?.id);
  }

  private async beside(model: FileItem, path: string): Promise<FileItem | undefined> {
    const projectIds = await this.catalog.grantedOf(model.projectIds);
    return (await this.reader.neighbours().find(model, projectIds, [path]))?.file;
  }

  /** Returns the files of one name that the model's references lead to. */
  private async namedBy(model: FileItem, nameKey: string): Promise<FileItem[]> {
    const { reader, catalog } = this;
    const references = await this.references.shared(catalog, model).catch((error: unknown) => {
      if (!(error instanceof UserError)) throw error;
      throw new UserError('NOT_FOUND', `The model's companions are not known. ${error.message}`);
    });
    const finder = new CompanionFinder(reader, { catalog }, { file: model });
    const files: FileItem[] = [];
    const collect = async (paths: string[], from: string): Promise<void> => {
      for (const path of paths) {
        if (![...spellingsOf(path)].some((spelling) => nameKeyOf(spelling) === nameKey)) continue;
        const found = await finder.find(path, from);
        if (found) files.push(found.file);
      }
    };
    for (const { paths, parts } of references) {
      await collect(paths, engineNameOf(model));
      const library = parts && (await finder.find(paths[0], engineNameOf(model)));
      if (library) for (const part of parts) await collect(part.paths, library.name);
    }
    return files;
  }
}

import { posix } from 'node:path';
import {
  Companions as NamedFiles,
  describeGuess,
  isAnotherModel,
  spellingsOf,
} from '../../mesh/files.js';
import { baseNameOf } from '../files/file-names.js';
import type { CatalogView } from '../index/catalog-view.js';
import type { IndexReader } from '../index/index-reader.js';
import { type FileItem, versionOf } from '../index/items.js';
import type { Neighbour, Neighbours } from '../index/neighbours.js';
import type { Readings } from '../index/readings.js';
import { unique } from '../values/collections.js';

export interface Companion {
  file: FileItem;
  /** Its path as the engine sees it, which its own references start from. */
  name: string;
}

/** The work that a search for companions is done for. */
export interface CompanionSearch {
  /** Companions are looked for under this grant. */
  readonly catalog: CatalogView;
  /** Every file that is read is recorded here. */
  readonly readings?: Readings;
  warn?(code: string, message: string): void;
}

export interface ModelFiles {
  file: FileItem;
  /** These are tried before the file's own companions and its neighbours at the vendor. */
  companions?: readonly FileItem[];
}

/**
 * Finds the files that one model names: among those given with it, then its own companions, then
 * its neighbours. It records each search in the work's lineage, and warns of an ambiguous match.
 */
export class CompanionFinder {
  private readonly model: FileItem;
  private readonly given: Picker;
  private readonly neighbours: Neighbours;
  private own?: Promise<Picker>;
  private sharesFolder?: Promise<boolean>;

  constructor(
    reader: IndexReader,
    private readonly work: CompanionSearch,
    { file, companions = [] }: ModelFiles,
  ) {
    this.model = file;
    this.given = new Picker(companions);
    this.neighbours = reader.neighbours();
  }

  async find(reference: string, from: string): Promise<Companion | undefined> {
    const found =
      this.given.pick(reference, from, this.model.name, this.work) ??
      (await (this.model.held ? this.amongOwn(reference, from) : this.atVendor(reference, from)));
    if (found) await this.work.readings?.add(found.file, { isCompanion: true });
    return found;
  }

  private async amongOwn(reference: string, from: string): Promise<Companion | undefined> {
    const ids = this.model.held?.companionIds ?? [];
    this.own ??= this.work.catalog.getAll('File', ids).then((files) => new Picker(files));
    return (await this.own).pick(reference, from, this.model.name, this.work);
  }

  private async atVendor(reference: string, from: string): Promise<Companion | undefined> {
    const { model, work } = this;
    const folder = posix.dirname(from);
    const paths = unique([...spellingsOf(reference)].map((path) => posix.join(folder, path)));
    const projectIds = await work.catalog.grantedOf(model.projectIds);
    const found = await this.neighbours.find(model, projectIds, paths);
    const version = found ? versionOf(found.file) : null;
    work.readings?.addLookup({ modelId: model.id, projectIds, paths, version, isDirect: true });
    if (!found) return undefined;

    const name = baseNameOf(found.file.name);
    if (work.warn && (await this.isAmbiguous(found, projectIds))) {
      work.warn('GUESSED', describeGuess(reference, name));
    }
    return { file: found.file, name: posix.join(posix.dirname(found.path), name) };
  }

  private async isAmbiguous({ isByNameAlone }: Neighbour, projectIds: string[]): Promise<boolean> {
    if (!isByNameAlone) return false;
    const { neighbours, model } = this;
    this.sharesFolder ??= neighbours
      .folderOf(model, projectIds)
      .then((folder) => neighbours.modelsIn(projectIds, folder))
      .then((names) => names.some((name) => isAnotherModel(name, model.name)));
    return this.sharesFolder;
  }
}

/** Matches names among a list of files, as the engine does in a zip or a folder. */
class Picker {
  private readonly byName: NamedFiles;

  constructor(private readonly files: readonly FileItem[]) {
    this.byName = new NamedFiles(files.map(({ name }) => ({ name, bytes: new Uint8Array() })));
  }

  pick(
    reference: string,
    from: string,
    modelName: string,
    work: CompanionSearch,
  ): Companion | undefined {
    const match = this.byName.find(reference, from);
    const file = match && this.files.find(({ name }) => name === match.name);
    if (!file) return undefined;
    if (this.byName.isDoubtful({ reference, from, file: match }, modelName)) {
      work.warn?.('GUESSED', describeGuess(reference, file.name));
    }
    return { file, name: file.name };
  }
}

// Companions are the files that a model refers to, such as textures, material libraries and
// buffers. Exporters often write paths that are wrong on another machine, so the search is lenient.
import { posix } from 'node:path';
import { quote } from '../errors.js';
import { formatOfName } from '../formats/detect.js';
import { baseName, type MeshFile, stemOf } from './files.js';

/** Matches the usual names of a folder that holds textures or materials. */
export const TEXTURE_FOLDER = /texture|material|image|^(tex|maps?|img|media)$/i;

/**
 * A file that was found, with the reference that led to it and the file that holds the reference.
 */
export interface Match {
  reference: string;
  from: string;
  file: MeshFile;
}

/** Resolves a reference in the file `from`, for sources whose files cannot be listed. */
export type CompanionLookup = (reference: string, from: string) => MeshFile | undefined;

/** Finds the files that a model names among those that came with it, and nowhere else. */
export class Companions {
  /** The references that `require` could not resolve, as the model spelt them. */
  readonly missing = new Set<string>();
  readonly found: Match[] = [];
  private byBaseName?: Map<string, MeshFile[]>;
  private listedModels?: MeshFile[];

  /** `files` is not listed until a model asks for one, and `lookUp` is asked for what it lacks. */
  constructor(
    private readonly files: Iterable<MeshFile> = [],
    private readonly lookUp?: CompanionLookup,
  ) {}

  /** Tries the path relative to the file `from`, then in any letter case, then the bare name. */
  find(reference: string, from: string): MeshFile | undefined {
    const file = this.search(reference, from);
    if (file) this.found.push({ reference, from, file });
    return file;
  }

  /** Works like `find`, but records a reference that leads nowhere in `missing`. */
  require(reference: string, from: string): MeshFile | undefined {
    const file = this.find(reference, from);
    if (!file) this.missing.add(reference);
    return file;
  }

  /**
   * Returns true if a listed file was matched by its base name alone, and may belong to another
   * model: its folder holds another model, or has a name that has nothing to do with this one.
   */
  isDoubtful({ reference, from, file }: Match, modelName: string): boolean {
    if (
      !this.index()
        .get(foldPath(baseName(file.name)))
        ?.includes(file)
    )
      return false;
    const start = posix.dirname(normalizePath(from));
    const paths = [...spellingsOf(reference)].map((path) => foldPath(posix.join(start, path)));
    if (paths.includes(foldPath(file.name))) return false;

    const folder = posix.dirname(foldPath(file.name));
    const stem = stemOf(foldPath(modelName));
    const isForeign = (step: string): boolean =>
      !/^\.*$/.test(step) &&
      !TEXTURE_FOLDER.test(step) &&
      !step.startsWith(stem) &&
      !paths.some((path) => path.split('/').includes(step));
    const holdsAnother = ({ name }: MeshFile): boolean =>
      isAnotherModel(name, modelName) && posix.dirname(foldPath(name)) === folder;
    return folder.split('/').some(isForeign) || this.models().some(holdsAnother);
  }

  private models(): MeshFile[] {
    const isModel = ({ name }: MeshFile): boolean => formatOfName(name) !== undefined;
    return (this.listedModels ??= [...this.index().values()].flat().filter(isModel));
  }

  private search(reference: string, from: string): MeshFile | undefined {
    const folder = posix.dirname(from.replaceAll('\\', '/'));
    for (const spelling of spellingsOf(reference)) {
      const candidates = this.index().get(foldPath(baseName(spelling)));
      if (!candidates) continue;
      const path = posix.join(folder, spelling);
      return (
        candidates.find((file) => normalizePath(file.name) === path) ??
        candidates.find((file) => foldPath(file.name) === foldPath(path)) ??
        closest(candidates, foldPath(path), foldPath(folder))
      );
    }
    return this.lookUp?.(reference, from);
  }

  private index(): Map<string, MeshFile[]> {
    if (this.byBaseName) return this.byBaseName;
    const index = (this.byBaseName = new Map<string, MeshFile[]>());
    for (const file of this.files) {
      const key = foldPath(baseName(file.name));
      if (!index.get(key)?.push(file)) index.set(key, [file]);
    }
    return index;
  }
}

/** The same model in another format does not count as another model. */
export function isAnotherModel(name: string, modelName: string): boolean {
  return formatOfName(name) !== undefined && stemOf(foldPath(name)) !== stemOf(foldPath(modelName));
}

export function describeGuess(reference: string, name: string): string {
  return `${quote(reference)} was found only by its name, as ${quote(name)}, which may belong to another model.`;
}

function normalizePath(path: string): string {
  return posix.normalize(path.replaceAll('\\', '/'));
}

/** Makes paths comparable: macOS decomposes accented letters, and text formats collapse spaces. */
function foldPath(path: string): string {
  return normalizePath(path).normalize('NFC').replace(/\s+/g, ' ').toLowerCase();
}

/** Lists the paths that a reference may mean, with forward slashes. */
export function spellingsOf(reference: string): Set<string> {
  const plain = reference
    .trim()
    .replace(/^(["'])(.*)\1$/, '$2')
    .replace(/^file:\/*/i, '');
  const unescaped = plain.replace(/(%[0-9a-f]{2})+/gi, (escapes) =>
    Buffer.from(escapes.replaceAll('%', ''), 'hex').toString(),
  );
  return new Set([plain, unescaped].map((path) => path.replaceAll('\\', '/')));
}

/**
 * Picks the file whose path ends most like `path`, and among equals the one nearest to `folder`.
 */
function closest(files: MeshFile[], path: string, folder: string): MeshFile {
  const shared = (a: string[], b: string[]): number => {
    const differs = a.findIndex((part, i) => part !== b[i]);
    return differs < 0 ? a.length : differs;
  };
  const score = (file: MeshFile): number => {
    const parts = foldPath(file.name).split('/');
    const ending = shared(parts.toReversed(), path.split('/').reverse());
    return ending * 1e6 + shared(parts, folder.split('/')) * 1e3 - parts.length;
  };
  return files.reduce((best, file) => (score(file) > score(best) ? file : best));
}

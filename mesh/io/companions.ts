import { posix } from 'node:path';
import { quote } from '../errors.js';
import { formatOfName } from '../formats/detect.js';
import { baseName, type MeshFile, stemOf } from './files.js';

/** The name of a folder that models share their textures or materials in. */
export const TEXTURE_FOLDER = /texture|material|image|^(tex|maps?|img|media)$/i;

/** A file that was found, with the question as the model put it. */
export interface Match {
  reference: string;
  from: string;
  file: MeshFile;
}

/** Answers for a reference in the file `from`, where the candidates cannot be listed. */
export type CompanionLookup = (reference: string, from: string) => MeshFile | undefined;

/** Finds the files that a model names among those that came with it, and nowhere else. */
export class Companions {
  /** What the model named, as it spelled it, that `require` did not find. */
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

  /** Like `find`, but notes the file as missing. */
  require(reference: string, from: string): MeshFile | undefined {
    const file = this.find(reference, from);
    if (!file) this.missing.add(reference);
    return file;
  }

  /**
   * Whether one of the listed files was matched by its bare name alone, in a folder that may well
   * be another model's: one that holds another, or lies apart and is named for something else.
   */
  isDoubtful({ reference, from, file }: Match, modelName: string): boolean {
    if (
      !this.index()
        .get(fold(baseName(file.name)))
        ?.includes(file)
    )
      return false;
    const start = posix.dirname(tidy(from));
    const paths = [...spellingsOf(reference)].map((path) => fold(posix.join(start, path)));
    if (paths.includes(fold(file.name))) return false;

    const folder = posix.dirname(fold(file.name));
    const stem = stemOf(fold(modelName));
    const isForeign = (step: string): boolean =>
      !/^\.*$/.test(step) &&
      !TEXTURE_FOLDER.test(step) &&
      !step.startsWith(stem) &&
      !paths.some((path) => path.split('/').includes(step));
    const holdsAnother = ({ name }: MeshFile): boolean =>
      isAnotherModel(name, modelName) && posix.dirname(fold(name)) === folder;
    return folder.split('/').some(isForeign) || this.models().some(holdsAnother);
  }

  private models(): MeshFile[] {
    const isModel = ({ name }: MeshFile): boolean => formatOfName(name) !== undefined;
    return (this.listedModels ??= [...this.index().values()].flat().filter(isModel));
  }

  private search(reference: string, from: string): MeshFile | undefined {
    const folder = posix.dirname(from.replaceAll('\\', '/'));
    for (const spelling of spellingsOf(reference)) {
      const candidates = this.index().get(fold(baseName(spelling)));
      if (!candidates) continue;
      const path = posix.join(folder, spelling);
      return (
        candidates.find((file) => tidy(file.name) === path) ??
        candidates.find((file) => fold(file.name) === fold(path)) ??
        closest(candidates, fold(path), fold(folder))
      );
    }
    return this.lookUp?.(reference, from);
  }

  private index(): Map<string, MeshFile[]> {
    if (this.byBaseName) return this.byBaseName;
    const index = (this.byBaseName = new Map<string, MeshFile[]>());
    for (const file of this.files) {
      const key = fold(baseName(file.name));
      if (!index.get(key)?.push(file)) index.set(key, [file]);
    }
    return index;
  }
}

/** The same model in another format does not count. */
export function isAnotherModel(name: string, modelName: string): boolean {
  return formatOfName(name) !== undefined && stemOf(fold(name)) !== stemOf(fold(modelName));
}

export function describeGuess(reference: string, name: string): string {
  return `${quote(reference)} was found only by its name, as ${quote(name)}, which may belong to another model.`;
}

function tidy(path: string): string {
  return posix.normalize(path.replaceAll('\\', '/'));
}

/** macOS stores accents apart from their letters, and text formats run spaces together. */
function fold(path: string): string {
  return tidy(path).normalize('NFC').replace(/\s+/g, ' ').toLowerCase();
}

/** The paths that a reference may mean, with forward slashes. */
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

/** Of files with one name, that whose path ends most like `path`, then that nearest to `folder`. */
function closest(files: MeshFile[], path: string, folder: string): MeshFile {
  const shared = (a: string[], b: string[]): number => {
    const differs = a.findIndex((part, i) => part !== b[i]);
    return differs < 0 ? a.length : differs;
  };
  const score = (file: MeshFile): number => {
    const parts = fold(file.name).split('/');
    const ending = shared(parts.toReversed(), path.split('/').reverse());
    return ending * 1e6 + shared(parts, folder.split('/')) * 1e3 - parts.length;
  };
  return files.reduce((best, file) => (score(file) > score(best) ? file : best));
}

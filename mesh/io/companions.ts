import { posix } from 'node:path';
import { baseName, type MeshFile } from './files.js';

/** Answers for a reference in the file `from`, where the candidates cannot be listed. */
export type CompanionLookup = (reference: string, from: string) => MeshFile | undefined;

/** Finds the files that a model names among those that came with it, and nowhere else. */
export class Companions {
  /** What the model named, as it spelled it, that `require` did not find. */
  readonly missing = new Set<string>();
  /** Each answer that was given, with the question as the model put it. */
  readonly found: { reference: string; from: string; file: MeshFile }[] = [];
  private byBaseName?: Map<string, MeshFile[]>;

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

// The file that every reader and writer works with, and helpers for file names.
export interface MeshFile {
  /** The path, with forward slashes, relative to the upload or the result. */
  readonly name: string;
  /** This may be a getter, so that a companion is loaded only if the model uses it. */
  readonly bytes: Uint8Array;
  /** A file on disk has this, so that a scan can be read without ever being loaded whole. */
  readonly pieces?: Pieces;
}

/** Gives any part of a file. */
export interface Pieces {
  readonly size: number;
  /** The bytes stop at the end of the file, and are valid only until the next call. */
  read(start: number, length: number): Uint8Array;
}

export function piecesOf(file: MeshFile): Pieces {
  return (
    file.pieces ?? {
      size: file.bytes.length,
      read: (start, length) => file.bytes.subarray(start, start + length),
    }
  );
}

/** Returns the part of a path after its last slash or backslash. */
export function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

/** Returns the extension in lower case with its dot, or an empty string if there is none. */
export function extensionOf(path: string): string {
  return /\.[^./\\]+$/.exec(path)?.[0].toLowerCase() ?? '';
}

/** Returns the base name without its extension, or without both if the last is `.gz`. */
export function stemOf(path: string): string {
  return baseName(path).replace(/\.[^.]+(\.gz)?$/i, '');
}

/** Makes a file that is loaded when its bytes are first asked for. */
export function lazyFile(name: string, load: () => Uint8Array): MeshFile {
  let bytes: Uint8Array | undefined;
  return {
    name,
    get bytes() {
      return (bytes ??= load());
    },
  };
}

/** Turns text from a model into a name that is safe in any file system, URL or line of text. */
export function safeName(text: string, fallback: string): string {
  const safe = text.replace(/[^\p{L}\p{M}\p{N}_.-]+/gu, '_').replace(/^[._-]+/, '');
  return [...safe].slice(0, 60).join('') || fallback;
}

/** Hands out names that differ by more than letter case: `wood.png`, then `wood_2.png`. */
export class UniqueNames {
  /** The keys of both collections are in lower case. */
  private readonly taken = new Set<string>();
  private readonly lastNumbers = new Map<string, number>();

  claim(stem: string, extension = ''): string {
    const wanted = stem + extension;
    if (this.take(wanted)) return wanted;
    let number = (this.lastNumbers.get(wanted.toLowerCase()) ?? 1) + 1;
    while (!this.take(`${stem}_${number}${extension}`)) number++;
    this.lastNumbers.set(wanted.toLowerCase(), number);
    return `${stem}_${number}${extension}`;
  }

  private take(name: string): boolean {
    const { size } = this.taken;
    return this.taken.add(name.toLowerCase()).size > size;
  }
}

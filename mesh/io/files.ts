export interface MeshFile {
  /** A path with forward slashes, relative to the upload or the result. */
  readonly name: string;
  /** May be a getter: a companion is loaded only if the model uses it. */
  readonly bytes: Uint8Array;
}

/** The part after the last slash of either kind. */
export function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

/** In lower case, with its dot; empty if there is none. */
export function extensionOf(path: string): string {
  return /\.[^./\\]+$/.exec(path)?.[0].toLowerCase() ?? '';
}

/** The base name without its extension. */
export function stemOf(path: string): string {
  return baseName(path).replace(/\.[^.]+$/, '');
}

/** A file that is loaded when its bytes are first asked for. */
export function lazyFile(name: string, load: () => Uint8Array): MeshFile {
  let bytes: Uint8Array | undefined;
  return {
    name,
    get bytes() {
      return (bytes ??= load());
    },
  };
}

/** Text from a model as a name that is safe in any file system, URL or line of text. */
export function safeName(text: string, fallback: string): string {
  const safe = text.replace(/[^\p{L}\p{M}\p{N}_.-]+/gu, '_').replace(/^[._-]+/, '');
  return [...safe].slice(0, 60).join('') || fallback;
}

/** Hands out names that differ by more than letter case: `wood.png`, then `wood_2.png`. */
export class UniqueNames {
  /** Both are in lower case. */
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

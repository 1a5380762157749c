const SLOTS = 1 << 12;

/**
 * Decodes runs of a file's bytes, and remembers the latest results. A file says the same few
 * keywords and names over and over, and to compare bytes costs far less than to make a string.
 */
export class TextCache {
  /** Each slot holds where its bytes were found, how many they are, and what they gave. */
  private readonly starts = new Uint32Array(SLOTS);
  private readonly lengths = new Int32Array(SLOTS).fill(-1);
  private readonly results = new Array<string>(SLOTS).fill('');

  constructor(
    private readonly bytes: Uint8Array,
    private readonly decode: (start: number, end: number) => string,
  ) {}

  get(start: number, end: number): string {
    const { bytes } = this;
    const length = end - start;
    let hash = 0;
    for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + bytes[at]) | 0;
    const slot = hash & (SLOTS - 1);
    if (this.lengths[slot] === length) {
      const known = this.starts[slot];
      let same = 0;
      while (same < length && bytes[known + same] === bytes[start + same]) same++;
      if (same === length) return this.results[slot];
    }
    this.starts[slot] = start;
    this.lengths[slot] = length;
    return (this.results[slot] = this.decode(start, end));
  }
}

import type { Scanner } from './scanner.js';

/** Text that a file is expected to hold between two values, as words to compare. */
export class Stretch<Hole = undefined> {
  readonly length: number;
  /** Of a short text, the first and last four bytes. They may overlap. */
  private readonly first: number;
  private readonly firstMask: number;
  private readonly last: number;
  /** Of a long one, eight bytes at a time from the end, and the first. */
  private readonly words: number[] = [];

  /** The text is ASCII without NUL, so no eight bytes of it spell a NaN or a zero. */
  constructor(
    text: string,
    /** What to do with the value after it. */
    readonly hole: Hole,
    readonly next?: Stretch<Hole>,
  ) {
    const bytes = Buffer.from(text.padEnd(4, '\0'), 'latin1');
    this.length = text.length;
    this.first = bytes.readInt32LE(0);
    this.firstMask = text.length < 4 ? (1 << (text.length * 8)) - 1 : -1;
    this.last = bytes.readInt32LE(bytes.length - 4);
    for (let end = text.length; end > 0 && text.length > 8; end -= 8)
      this.words.push(bytes.readDoubleLE(Math.max(end - 8, 0)));
  }

  /** Moves past any white space, and then past the text if that is next. */
  skip(scanner: Scanner): boolean {
    scanner.skipWhitespace();
    const end = scanner.position + this.length;
    if (end > scanner.end || !this.isAt(scanner.view, scanner.position)) return false;
    scanner.position = end;
    return true;
  }

  /** It looks at four bytes at least. */
  isAt(view: DataView, at: number): boolean {
    const { length, words } = this;
    if (length <= 8) {
      const starts = (view.getInt32(at, true) & this.firstMask) === this.first;
      return starts && (length <= 4 || view.getInt32(at + length - 4, true) === this.last);
    }
    let i = 0;
    for (let start = length - 8; start > 0; start -= 8)
      if (view.getFloat64(at + start, true) !== words[i++]) return false;
    return view.getFloat64(at, true) === words[i];
  }
}

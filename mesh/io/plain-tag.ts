import { READ_AHEAD, readDigits } from './digits.js';
import type { Scanner } from './scanner.js';
import { Stretch } from './stretch.js';
import type { Decode } from './xml-parser.js';

const [QUOTE, SLASH, CLOSE] = Buffer.from('"/>');

/**
 * For a `ContentReader`: a tag that has no prefix, and no attribute but those listed, in double quotes.
 * An attribute is asked for by its place in that list.
 */
export class PlainTag {
  /** Whether the last that was read ends in `/>`. */
  isEmpty = false;
  /** Of each value among the scanner's bytes. */
  readonly starts: Uint32Array;
  readonly ends: Uint32Array;
  private readonly opening: Stretch;
  private readonly closing: Stretch;
  private readonly attributes: Stretch[];
  /** A bit for each attribute that it has. */
  private present = 0;
  private readonly digits = new Uint32Array(1);

  constructor(name: string, ...attributes: string[]) {
    this.opening = new Stretch(`<${name}`, undefined);
    this.closing = new Stretch(`</${name}>`, undefined);
    this.attributes = attributes.map((it) => new Stretch(`${it}="`, undefined));
    this.starts = new Uint32Array(attributes.length);
    this.ends = new Uint32Array(attributes.length);
  }

  /** Moves past white space and the start tag. If that is not next, it moves past neither. */
  open(scanner: Scanner): boolean {
    const { view } = scanner;
    const { attributes } = this;
    const safe = scanner.end - READ_AHEAD;
    let at = skipSpace(view, scanner.position, safe);
    if (at >= safe || !this.opening.isAt(view, at)) return false;
    this.present = 0;
    for (let end = at + this.opening.length; ; end = at + 1) {
      if ((at = skipSpace(view, end, safe)) >= safe) return false;
      this.isEmpty = view.getUint8(at) === SLASH;
      at += this.isEmpty ? 1 : 0;
      if (view.getUint8(at) === CLOSE) break;
      if (this.isEmpty || at === end) return false;
      let kind = 0;
      while (kind < attributes.length && !attributes[kind].isAt(view, at)) kind++;
      if (kind === attributes.length || this.has(kind)) return false;
      this.present |= 1 << kind;
      this.starts[kind] = at += attributes[kind].length;
      while (at < safe && view.getUint8(at) !== QUOTE) at++;
      this.ends[kind] = at;
    }
    scanner.position = at + 1;
    return true;
  }

  /** Likewise for the end tag, if the start tag needs one. */
  close(scanner: Scanner): boolean {
    return this.isEmpty || this.closing.skip(scanner);
  }

  has(attribute: number): boolean {
    return (this.present & (1 << attribute)) !== 0;
  }

  text(attribute: number, decode: Decode): string | undefined {
    return this.has(attribute) ? decode(this.starts[attribute], this.ends[attribute]) : undefined;
  }

  /** Of an attribute that it has. -1 unless that is one to eight digits. */
  integer(attribute: number, { view }: Scanner): number {
    const start = this.starts[attribute];
    const end = readDigits(view, start, this.digits, 0);
    return end > start && end === this.ends[attribute] ? this.digits[0] : -1;
  }
}

export function skipSpace(view: DataView, start: number, safe: number): number {
  let at = start;
  while (at < safe && view.getUint8(at) <= 32) at++;
  return at;
}

import { READ_AHEAD, readDecimal, readDigits } from '../../io/digits.js';
import type { Scanner } from '../../io/scanner.js';
import { asBuffer } from '../../io/text.js';

/** Stands in place of a column for a value that is stepped over, such as a slicer's paint. */
const OTHER = -1;
const LONGEST_SAMPLE = 1024;

/** The text before a value, or after the last, as words to compare. It has at least three bytes. */
class Stretch {
  readonly length: number;
  /** The first and the last word may overlap, so that neither reaches past the text. */
  private readonly first: number;
  private readonly firstMask: number;
  private readonly last: number;
  private readonly middle: Int32Array;

  constructor(
    text: string,
    /** Where the value after it goes. */
    readonly column: number,
    readonly next?: Stretch,
  ) {
    const bytes = Buffer.from(text.padEnd(4, '\0'), 'latin1');
    this.length = text.length;
    this.first = bytes.readInt32LE(0);
    this.firstMask = text.length < 4 ? 0xffffff : -1;
    this.last = bytes.readInt32LE(bytes.length - 4);
    this.middle = Int32Array.from({ length: Math.max(text.length - 5, 0) >> 2 }, (_, i) =>
      bytes.readInt32LE(4 + i * 4),
    );
  }

  isAt(view: DataView, at: number): boolean {
    const { length, middle } = this;
    if ((view.getInt32(at, true) & this.firstMask) !== this.first) return false;
    for (let i = 0; i * 4 + 8 < length; i++)
      if (view.getInt32(at + 4 + i * 4, true) !== middle[i]) return false;
    return length <= 4 || view.getInt32(at + length - 4, true) === this.last;
  }
}

/**
 * How a file spells one kind of element, such as `<vertex x="…" y="…" z="…"/>`. A writer spells a
 * million of them alike, so the text between the values is just compared, four bytes at a time.
 */
export class RowShape {
  private constructor(
    private readonly opening: Stretch,
    private readonly quote: number,
    private readonly isWhole: boolean,
  ) {}

  /** The shape of the element at the scanner, if it is a plain one of that name with no content. */
  static learn(
    { bytes, position }: Scanner,
    name: string,
    columns: string[],
    isWhole: boolean,
  ): RowShape | undefined {
    const sample = asBuffer(bytes).toString('latin1', position, position + LONGEST_SAMPLE);
    const found =
      /^<((?:[\w.-]+:)?(\w+))(?:\s+[\w.:-]+\s*=\s*(["'])[^"'<&]*\3)+\s*(?:\/>|>\s*<\/\1>)/.exec(
        sample,
      );
    if (found?.[2] !== name || found[0].includes(found[3] === '"' ? "'" : '"')) return undefined;
    const mark = found[3];
    const texts = found[0].split(mark).filter((_, i) => i % 2 === 0);
    const opening = texts.slice(0, -1).reduceRight(
      (next, text, i) => {
        const column = columns.indexOf(/([\w.:-]+)\s*=\s*$/.exec(text)?.[1] ?? '');
        return new Stretch((i > 0 ? mark : '') + text + mark, column, next);
      },
      new Stretch(mark + texts[texts.length - 1], OTHER),
    );
    return new RowShape(opening, mark.charCodeAt(0), isWhole);
  }

  /** Reads the element at `start` into `row`, and returns where it ends: 0 if it is another shape. */
  read(scanner: Scanner, start: number, row: Float64Array): number {
    const { quote, isWhole } = this;
    const { view, end } = scanner;
    let at = start;
    for (let stretch = this.opening; ; stretch = stretch.next) {
      const { column } = stretch;
      const value = at + stretch.length;
      if (value + READ_AHEAD > end || !stretch.isAt(view, at)) return 0;
      if (stretch.next === undefined) return value;
      if (column === OTHER) at = value;
      else if (isWhole) at = readDigits(view, value, row, column);
      else at = readDecimal(view, value, row, column);
      if (at === value || view.getUint8(at) !== quote)
        if ((at = this.readSlowly(scanner, value, row, column)) === 0) return 0;
    }
  }

  private readSlowly(scanner: Scanner, start: number, row: Float64Array, column: number): number {
    if (column === OTHER) return Math.max(scanner.bytes.indexOf(this.quote, start), 0);
    scanner.position = start;
    row[column] = scanner.number();
    return scanner.position === start ? 0 : scanner.position;
  }
}

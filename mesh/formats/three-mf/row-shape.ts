import { READ_AHEAD, readDecimal, readDigits } from '../../io/digits.js';
import type { Scanner } from '../../io/scanner.js';
import { Stretch } from '../../io/stretch.js';
import { asBuffer } from '../../io/text.js';

/** Stands in place of a column for a value that is stepped over, such as a slicer's paint. */
const OTHER = -1;
const LONGEST_SAMPLE = 1024;
const PLAIN_ELEMENT =
  /^<((?:[\w.-]+:)?(\w+))(?:\s+[\w.:-]+\s*=\s*(["'])[^"'<&]*\3)+\s*(?:\/>|>\s*<\/\1>)/;

/** An element that is a row of numbers. */
export interface RowKind {
  name: string;
  /** Its attributes. Every row must have the first `required`. */
  columns: string[];
  required: number;
  /** Whether the values are indices. */
  isWhole: boolean;
}

/**
 * How a file spells one kind of element, such as `<vertex x="…" y="…" z="…"/>`. A writer spells a
 * million of them alike, so the text between the values is just compared.
 */
export class RowShape {
  private constructor(
    /** Each stretch says in which column the value after it goes. */
    private readonly opening: Stretch<number>,
    private readonly quote: number,
    private readonly isWhole: boolean,
    /** The numbers to a row: the required columns, or else all of them. */
    readonly width: number,
  ) {}

  /** The shape of the element at the scanner, if it is a plain one of that kind with no content. */
  static learn({ bytes, position }: Scanner, kind: RowKind): RowShape | undefined {
    const sample = asBuffer(bytes).toString('latin1', position, position + LONGEST_SAMPLE);
    const [element = '', , name, mark] = PLAIN_ELEMENT.exec(sample) ?? [];
    if (name !== kind.name || element.includes(mark === '"' ? "'" : '"')) return undefined;
    const texts = element.split(mark).filter((_, i) => i % 2 === 0);
    const columns = texts
      .slice(0, -1)
      .map((text) => kind.columns.indexOf(/([\w.:-]+)\s*=\s*$/.exec(text)?.[1] ?? ''));
    if (!kind.columns.slice(0, kind.required).every((_, i) => columns.includes(i)))
      return undefined;

    const opening = columns.reduceRight(
      (next, column, i) => new Stretch((i > 0 ? mark : '') + texts[i] + mark, column, next),
      new Stretch(mark + texts[columns.length], OTHER),
    );
    const width = Math.max(...columns) < kind.required ? kind.required : kind.columns.length;
    return new RowShape(opening, mark.charCodeAt(0), kind.isWhole, width);
  }

  /** Reads up to `most` elements into `rows`, while they have this shape. Returns how many. */
  read(scanner: Scanner, rows: Float64Array, most: number): number {
    const { opening, quote, isWhole, width } = this;
    const { view } = scanner;
    const safe = scanner.end - READ_AHEAD;
    let start = scanner.position;
    let count = 0;
    alike: for (; count < most; count++) {
      let at = start;
      for (let stretch = opening; ; stretch = stretch.next) {
        const value = at + stretch.length;
        if (value > safe || !stretch.isAt(view, at)) break alike;
        at = value;
        if (stretch.next === undefined) break;
        const place = stretch.hole === OTHER ? OTHER : count * width + stretch.hole;
        if (place !== OTHER)
          at = isWhole ? readDigits(view, at, rows, place) : readDecimal(view, at, rows, place);
        if (at === value || view.getUint8(at) !== quote)
          if ((at = this.readSlowly(scanner, value, rows, place)) < 0) break alike;
      }
      while (at < safe && view.getUint8(at) <= 32) at++;
      start = at;
    }
    scanner.position = start;
    return count;
  }

  /** Returns where the value ends, or -1 if it is not one that a row may have. */
  private readSlowly(scanner: Scanner, start: number, rows: Float64Array, place: number): number {
    if (place === OTHER) return scanner.bytes.indexOf(this.quote, start);
    scanner.position = start;
    const value = (rows[place] = scanner.number());
    return (this.isWhole ? value >>> 0 === value : Number.isFinite(value)) ? scanner.position : -1;
  }
}

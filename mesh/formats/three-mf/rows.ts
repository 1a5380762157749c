import { quote } from '../../errors.js';
import { Growable } from '../../io/growable.js';
import { Scanner } from '../../io/scanner.js';
import type { XmlElement } from '../../io/xml-element.js';
import type { ContentReader } from '../../io/xml-parser.js';
import { RowShape } from './row-shape.js';

const [OPEN, SLASH] = Buffer.from('</');
const MOST_SHAPES = 32;
/** V8 compiles a loop far better if it is called many times. */
const ROWS_AT_A_TIME = 128;

/** Stands in `properties` for an attribute that is left out. */
export const ABSENT = 0xffffffff;

const NO_PROPERTIES = new Uint32Array();

/** Where one element's rows lie among those of their kind. */
interface Span {
  start: number;
  end: number;
}

/**
 * All the vertices, triangles or texture coordinates of a part. Plain ones are read from the
 * bytes, and any other is left to the XML parser.
 */
abstract class Rows {
  /** The row being read. NaN stands for an attribute that is left out. */
  protected readonly row: Float64Array;
  private readonly spans = new Map<number, Span>();
  private readonly shapes: RowShape[] = [];
  private count = 0;

  constructor(
    private readonly name: string,
    private readonly columns: string[],
    /** How many of the columns, from the first, every row must have. */
    private readonly required: number,
    /** Whether the values are indices. */
    private readonly isWhole: boolean,
  ) {
    this.row = new Float64Array(columns.length);
  }

  protected spanOf(parent: XmlElement | undefined): Span {
    return (parent && this.spans.get(parent.index)) ?? { start: 0, end: 0 };
  }

  /** Keeps `row`, or returns false if it is not valid. */
  protected abstract keep(): boolean;

  /** Takes the children of `parent` that the parser has met, then reads on from the scanner. */
  readonly readOn: ContentReader = (parent, scanner) => {
    const span = this.spans.get(parent.index) ?? { start: this.count, end: this.count };
    if (span.end !== this.count) throw parent.fault(`<${parent.name}> has another inside it`);
    parent.takeChildren((child) => child.name === this.name && this.readParsed(child));

    const { shapes } = this;
    // Each shape is tried in turn, and a new one is learnt when none of them reads anything.
    for (
      let i = 0;
      scanner.skipWhitespace() === OPEN && scanner.bytes[scanner.position + 1] !== SLASH;
    ) {
      const known = shapes.at(i);
      const shape =
        known ??
        (i < MOST_SHAPES
          ? RowShape.learn(scanner, this.name, this.columns, this.isWhole)
          : undefined);
      const found = shape !== undefined && this.readAlike(shape, scanner);
      if (!known && !found) break;
      if (!known && shape) shapes.push(shape);
      i = found ? 0 : i + 1;
    }
    span.end = this.count;
    this.spans.set(parent.index, span);
  };

  /** Reads some rows, for as long as they have one shape. Returns whether there were any. */
  private readAlike(shape: RowShape, scanner: Scanner): boolean {
    const { row, count } = this;
    const { bytes, end } = scanner;
    let at = scanner.position;
    row.fill(NaN);
    for (; this.count - count < ROWS_AT_A_TIME; this.count++) {
      const next = shape.read(scanner, at, row);
      if (next === 0 || !this.keep()) break;
      for (at = next; at < end && bytes[at] <= 32;) at++;
    }
    scanner.position = at;
    return this.count > count;
  }

  private readParsed(child: XmlElement): void {
    this.columns.forEach((column, i) => {
      const text = child.attribute(column)?.trim() ?? '';
      const scanner = new Scanner(Buffer.from(text), '3MF');
      this.row[i] = scanner.number();
      if (scanner.position < scanner.end || (i < this.required && !Number.isFinite(this.row[i]))) {
        throw child.fault(`${column} of <${this.name}> must be a number, not ${quote(text)}`);
      }
    });
    if (!this.keep())
      throw child.fault(`<${this.name}> has an index that is not a whole number from 0 up`);
    this.count++;
  }
}

/** Vertices, or texture coordinates. */
export class Points extends Rows {
  private readonly values: Growable<Float64Array>;

  /** `capacity` is a guess at the count of rows. Untouched room takes no memory. */
  constructor(name: string, columns: string[], capacity: number) {
    super(name, columns, columns.length, false);
    this.values = new Growable(Float64Array, capacity * columns.length);
  }

  valuesOf(parent: XmlElement | undefined): Float64Array {
    const { start, end } = this.spanOf(parent);
    return this.values.data.subarray(start * this.row.length, end * this.row.length);
  }

  protected keep(): boolean {
    const { row, values } = this;
    values.reserve(row.length);
    for (let i = 0; i < row.length; i++) {
      if (!Number.isFinite(row[i])) return false;
      values.data[values.length + i] = row[i];
    }
    values.length += row.length;
    return true;
  }
}

export class Triangles extends Rows {
  private readonly indices: Growable<Uint32Array>;
  /** The group, and an index into it for each corner, up to the last triangle that has any. */
  private readonly properties = new Growable(Uint32Array);

  constructor(capacity: number) {
    super('triangle', ['v1', 'v2', 'v3', 'pid', 'p1', 'p2', 'p3'], 3, true);
    this.indices = new Growable(Uint32Array, capacity * 3);
  }

  indicesOf(parent: XmlElement | undefined): Uint32Array {
    const { start, end } = this.spanOf(parent);
    return this.indices.data.subarray(start * 3, end * 3);
  }

  /** Four numbers for each triangle. The list may stop early, where the rest have none. */
  propertiesOf(parent: XmlElement | undefined): Uint32Array {
    const { data, length } = this.properties;
    if (length === 0) return NO_PROPERTIES;
    const { start, end } = this.spanOf(parent);
    return data.subarray(start * 4, Math.min(end * 4, length));
  }

  protected keep(): boolean {
    const { row, indices, properties } = this;
    indices.reserve(3);
    const { data, length } = indices;
    for (let i = 0; i < 3; i++) {
      data[length + i] = row[i];
      if (data[length + i] !== row[i]) return false;
    }
    if (row[3] >= 0 || row[4] >= 0) {
      properties.padTo((length / 3) * 4, ABSENT);
      for (let i = 3; i < 7; i++) properties.push(row[i] >= 0 ? row[i] : ABSENT);
    }
    indices.length += 3;
    return true;
  }
}

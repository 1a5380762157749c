import { quote } from '../../errors.js';
import { Growable } from '../../io/growable.js';
import { Scanner } from '../../io/scanner.js';
import type { XmlElement } from '../../io/xml-element.js';
import type { ContentReader } from '../../io/xml-parser.js';
import { RowShape, type RowKind } from './row-shape.js';
import { readUsualTriangles, readUsualVertices } from './usual-rows.js';

const [OPEN, SLASH] = Buffer.from('</');
const MOST_SHAPES = 32;
/** V8 compiles a loop far better if it is called many times. */
const ROWS_AT_A_TIME = 128;

/** Stands in `properties` for an attribute that is left out. */
export const ABSENT = 0xffffffff;

export const NO_PROPERTIES = new Uint32Array();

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
  /** The rows being read. NaN stands for an attribute that is left out. */
  private readonly batch: Float64Array;
  private readonly spans = new Map<number, Span>();
  private readonly shapes: RowShape[] = [];

  constructor(protected readonly kind: RowKind) {
    this.batch = new Float64Array(kind.columns.length * ROWS_AT_A_TIME);
  }

  protected spanOf(parent: XmlElement | undefined): Span {
    return (parent && this.spans.get(parent.index)) ?? { start: 0, end: 0 };
  }

  /** Keeps `count` valid rows of `width` numbers each. */
  protected abstract keep(rows: Float64Array, count: number, width: number): void;

  abstract get count(): number;

  /** Reads up to `most` rows that are spelt as in the specification, and returns how many. */
  protected abstract readUsual(scanner: Scanner, most: number): number;

  /** Takes the children of `parent` that the parser has met, then reads on from the scanner. */
  readonly readOn: ContentReader = (parent, scanner) => {
    const span = this.spans.get(parent.index) ?? { start: this.count, end: this.count };
    if (span.end !== this.count) throw parent.fault(`<${parent.name}> has another inside it`);
    parent.takeChildren((child) => child.name === this.kind.name && this.readParsed(child));
    this.readPlain(scanner, Infinity);
    span.end = this.count;
    this.spans.set(parent.index, span);
  };

  /** Reads rows from the bytes, until it has more than `most`. Returns how many. */
  readPlain(scanner: Scanner, most: number): number {
    const { shapes, count: first } = this;
    // Each shape is tried in turn, and a new one is learnt when none of them reads anything.
    for (let i = 0; this.count - first <= most && isAtStartTag(scanner);) {
      if (i === 0 && this.readUsual(scanner, ROWS_AT_A_TIME) > 0) continue;
      const known = shapes.at(i);
      const shape = known ?? (i < MOST_SHAPES ? RowShape.learn(scanner, this.kind) : undefined);
      const found = shape !== undefined && this.readAlike(shape, scanner);
      if (!known && !found) break;
      if (!known && shape) shapes.push(shape);
      i = found ? 0 : i + 1;
    }
    return this.count - first;
  }

  /** Reads some rows, for as long as they have one shape. Returns whether there were any. */
  private readAlike(shape: RowShape, scanner: Scanner): boolean {
    const { batch, kind } = this;
    if (shape.width > kind.required) batch.fill(NaN);
    const count = shape.read(scanner, batch, ROWS_AT_A_TIME);
    this.keep(batch, count, shape.width);
    return count > 0;
  }

  private readParsed(child: XmlElement): void {
    const { batch } = this;
    const { name, columns, required, isWhole } = this.kind;
    columns.forEach((column, i) => {
      const text = child.attribute(column)?.trim() ?? '';
      const scanner = new Scanner(Buffer.from(text), '3MF');
      const value = (batch[i] = scanner.number());
      if (scanner.position < scanner.end || (i < required && !Number.isFinite(value)))
        throw child.fault(`${column} of <${name}> must be a number, not ${quote(text)}`);
      if (isWhole && i < required && value >>> 0 !== value)
        throw child.fault(`<${name}> has an index that is not a whole number from 0 up`);
    });
    this.keep(batch, 1, columns.length);
  }
}

function isAtStartTag(scanner: Scanner): boolean {
  const isAtTag = scanner.skipWhitespace() === OPEN && scanner.position + 1 < scanner.end;
  return isAtTag && scanner.bytes[scanner.position + 1] !== SLASH;
}

/** Vertices, or texture coordinates. */
export class Points extends Rows {
  readonly values: Growable<Float64Array>;

  /** `capacity` is a guess at the count of rows. Untouched room takes no memory. */
  constructor(name: string, columns: string[], capacity: number) {
    super({ name, columns, required: columns.length, isWhole: false });
    this.values = new Growable(Float64Array, capacity * columns.length);
  }

  valuesOf(parent: XmlElement | undefined): Float64Array {
    const { start, end } = this.spanOf(parent);
    const { required } = this.kind;
    return this.values.data.subarray(start * required, end * required);
  }

  get count(): number {
    return this.values.length / this.kind.required;
  }

  protected readUsual(scanner: Scanner, most: number): number {
    return this.kind.name === 'vertex' ? readUsualVertices(scanner, this.values, most) : 0;
  }

  protected keep(rows: Float64Array, count: number, width: number): void {
    const { values } = this;
    values.reserve(count * width);
    const { data, length } = values;
    for (let i = 0; i < count * width; i++) data[length + i] = rows[i];
    values.length += count * width;
  }
}

export class Triangles extends Rows {
  readonly indices: Growable<Uint32Array>;
  /** The group, and an index into it for each corner, up to the last triangle that has any. */
  private readonly properties = new Growable(Uint32Array);

  constructor(capacity: number) {
    const columns = ['v1', 'v2', 'v3', 'pid', 'p1', 'p2', 'p3'];
    super({ name: 'triangle', columns, required: 3, isWhole: true });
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

  hasPropertiesFrom(triangle: number): boolean {
    return this.properties.length > triangle * 4;
  }

  get count(): number {
    return this.indices.length / 3;
  }

  protected readUsual(scanner: Scanner, most: number): number {
    return readUsualTriangles(scanner, this.indices, most);
  }

  /** Forgets all but the first `count`. */
  truncate(count: number): void {
    this.indices.length = count * 3;
    this.properties.length = Math.min(this.properties.length, count * 4);
  }

  protected keep(rows: Float64Array, count: number, width: number): void {
    const { indices, properties } = this;
    indices.reserve(count * 3);
    const { data } = indices;
    let to = indices.length;
    for (let row = 0; row < count * width; row += width) {
      if (width > 3 && (rows[row + 3] >= 0 || rows[row + 4] >= 0)) {
        properties.padTo((to / 3) * 4, ABSENT);
        for (let i = row + 3; i < row + 7; i++) properties.push(rows[i] >= 0 ? rows[i] : ABSENT);
      }
      data[to++] = rows[row];
      data[to++] = rows[row + 1];
      data[to++] = rows[row + 2];
    }
    indices.length = to;
  }
}

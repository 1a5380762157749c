// Collects the `<vertex>`, `<triangle>` and `<tex2coord>` elements of a part into typed arrays
// while the part is being parsed. Each such element is one row of numbers.
import { quote } from '../../errors.js';
import { Growable } from '../../io/growable.js';
import type { XmlElement } from '../../io/xml-element.js';
import { type ChildHandler, keyOf, type StartTag } from '../../io/xml-start-tag.js';

/** Stands for a property attribute that a triangle leaves out. */
export const ABSENT = 0xffffffff;

/** The rows that belong to one parent element. */
interface Range {
  parentOffset: number;
  start: number;
  end: number;
}

const NO_ROWS: Range = { parentOffset: -1, start: 0, end: 0 };

/** Holds all of a part's rows of one kind in shared arrays, of which each mesh gets a view. */
abstract class Rows implements ChildHandler {
  protected count = 0;
  private readonly keys: number[];
  private readonly row: Float64Array;
  private readonly ranges = new Map<number, Range>();
  private range = NO_ROWS;

  constructor(
    private readonly name: string,
    private readonly attributes: string[],
    /** Every row must have this many of the first attributes. */
    protected readonly required: number,
  ) {
    this.keys = attributes.map(keyOf);
    this.row = new Float64Array(attributes.length);
  }

  /** Stores one row, in which NaN stands for an optional attribute that is left out. */
  protected abstract add(row: Float64Array, tag: StartTag): void;

  readChild(tag: StartTag): void {
    if (tag.name !== this.name) return;
    const { row, keys } = this;
    let invalid = tag.readNumbers(keys, row);
    for (let i = 0; invalid < 0 && i < this.required; i++)
      if (!Number.isFinite(row[i])) invalid = i;
    if (invalid >= 0) {
      const found = quote(tag.text(keys[invalid]));
      throw tag.fault(
        `${this.attributes[invalid]} of <${this.name}> must be a number, not ${found}`,
      );
    }
    if (tag.parentOffset !== this.range.parentOffset) this.startRange(tag);
    this.add(row, tag);
    this.range.end = ++this.count;
  }

  protected rangeOf(parent: XmlElement | undefined): Range {
    return (parent && this.ranges.get(parent.offset)) ?? NO_ROWS;
  }

  private startRange(tag: StartTag): void {
    const { parentOffset } = tag;
    if (this.ranges.has(parentOffset))
      throw tag.fault(`a list of <${this.name}> has another inside it`);
    this.range = { parentOffset, start: this.count, end: this.count };
    this.ranges.set(parentOffset, this.range);
  }
}

/** Holds vertices or texture coordinates. */
export class Points extends Rows {
  private readonly values: Growable<Float64Array>;

  /** `capacity` is an estimate of the number of rows. */
  constructor(name: string, attributes: string[], capacity: number) {
    super(name, attributes, attributes.length);
    this.values = new Growable(Float64Array, capacity * attributes.length);
  }

  valuesOf(parent: XmlElement | undefined): Float64Array {
    const { start, end } = this.rangeOf(parent);
    return this.values.data.subarray(start * this.required, end * this.required);
  }

  protected add(row: Float64Array): void {
    const at = this.values.claim(row.length);
    const { data } = this.values;
    for (let i = 0; i < row.length; i++) data[at + i] = row[i];
  }
}

export class Triangles extends Rows {
  private readonly indices: Growable<Uint32Array>;
  private readonly properties = new Growable(Uint32Array);

  constructor(capacity: number) {
    super('triangle', ['v1', 'v2', 'v3', 'pid', 'p1', 'p2', 'p3'], 3);
    this.indices = new Growable(Uint32Array, capacity * 3);
  }

  indicesOf(parent: XmlElement | undefined): Uint32Array {
    const { start, end } = this.rangeOf(parent);
    return this.indices.data.subarray(start * 3, end * 3);
  }

  /**
   * Returns `pid`, `p1`, `p2` and `p3` for each triangle. The list ends early if the remaining
   * triangles have no properties.
   */
  propertiesOf(parent: XmlElement | undefined): Uint32Array {
    const { data, length } = this.properties;
    const { start, end } = this.rangeOf(parent);
    return data.subarray(start * 4, Math.min(end * 4, length));
  }

  protected add(row: Float64Array, tag: StartTag): void {
    const { indices, properties } = this;
    const at = indices.claim(3);
    for (let i = 0; i < 3; i++) {
      if (row[i] >>> 0 !== row[i])
        throw tag.fault('<triangle> has an index that is not a whole number from 0 up');
      indices.data[at + i] = row[i];
    }
    if (row[3] >= 0 || row[4] >= 0) {
      properties.padTo(this.count * 4, ABSENT);
      for (let i = 3; i < 7; i++) properties.push(row[i] >= 0 ? row[i] : ABSENT);
    }
  }
}

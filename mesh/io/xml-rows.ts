// Reads long lists of elements whose attributes are numbers, such as 3MF's `<vertex x y z/>`, while
// the document is being parsed. These rows take no room in the tree, so their bytes can be freed.
import { quote } from '../errors.js';
import { READ_AHEAD, readDecimal } from './digits.js';
import { Scanner } from './scanner.js';
import type { XmlElement } from './xml-element.js';
import type { Chunk, XmlTree } from './xml-tree.js';

const ZERO = 48;
/** Rows are handed over this many at a time. */
const BATCH_ROWS = 256;

export interface RowKind {
  /** The name of each row's element. */
  name: string;
  /** The attributes to read, whose names may have up to three letters. */
  columns: string[];
  /** Every row must have this many of the first columns. */
  required: number;
  /** If true, the required columns must be whole numbers from 0 up. */
  areIndices: boolean;
  /** Receives `count` rows, in which an absent attribute is NaN. The array is then reused. */
  store: (rows: Float64Array, count: number) => void;
}

/** The rows that belong to one parent element. */
interface Range {
  start: number;
  end: number;
}

/** Adds a byte of an attribute's name to its key. Names of up to three bytes have unique keys. */
export function extendKey(key: number, byte: number): number {
  return key < 1 << 16 ? (key << 8) | byte : 1 << 24;
}

/** Reads every row of one kind in a document. The parser calls it with each attribute of a row. */
export class RowReader {
  private readonly keys: Int32Array;
  private readonly batch: Float64Array;
  /** The position of the current row in `batch`. */
  private row = 0;
  private count = 0;
  private readonly ranges = new Map<number, Range>();
  private range?: Range;

  constructor(readonly kind: RowKind) {
    this.keys = Int32Array.from(kind.columns, (name) => Buffer.from(name).reduce(extendKey, 0));
    this.batch = new Float64Array(kind.columns.length * BATCH_ROWS).fill(NaN);
  }

  /** Returns where the rows of an element lie among all those that were stored. */
  rangeOf(parent: XmlElement | undefined): Range {
    return (parent && this.ranges.get(parent.offset)) ?? { start: 0, end: 0 };
  }

  startList(parent: XmlElement): void {
    if (this.range) throw parent.fault(`<${parent.name}> has another inside it`);
    this.range = { start: this.count, end: this.count };
    this.ranges.set(parent.offset, this.range);
  }

  endList(): void {
    this.flush();
    if (this.range) this.range.end = this.count;
    this.range = undefined;
  }

  /**
   * Reads the attribute value that begins at `start`. Returns the position of its closing quote,
   * or the chunk's length if the chunk ends first.
   */
  readValue(key: number, start: number, mark: number, chunk: Chunk, tree: XmlTree): number {
    const { keys, batch } = this;
    const { bytes } = chunk.scanner;
    let column = 0;
    while (column < keys.length && keys[column] !== key) column++;
    if (column < keys.length && start + READ_AHEAD < bytes.length) {
      let end = start;
      let whole = 0;
      for (let digit; (digit = bytes[end] - ZERO) >>> 0 < 10 && end - start < 9; end++)
        whole = (whole * 10 + digit) | 0;
      if (bytes[end] === mark) batch[this.row + column] = whole;
      else end = readDecimal(chunk.scanner.view, start, batch, this.row + column);
      if (end > start && bytes[end] === mark) return end;
    }
    return this.readOtherValue(column, start, chunk, tree);
  }

  /** `offset` is that of the row's element. */
  endRow(offset: number, tree: XmlTree): void {
    const { batch, row } = this;
    const { name, required, areIndices } = this.kind;
    for (let column = 0; column < required; column++) {
      const value = batch[row + column];
      if (Number.isNaN(value)) throw tree.faultAt(offset, this.describeInvalid(column, ''));
      if (areIndices && value >>> 0 !== value)
        throw tree.faultAt(offset, `<${name}> has an index that is not a whole number from 0 up`);
    }
    if ((this.row += this.keys.length) === batch.length) this.flush();
  }

  private flush(): void {
    const count = this.row / this.keys.length;
    this.kind.store(this.batch, count);
    this.batch.fill(NaN, 0, this.row);
    this.count += count;
    this.row = 0;
  }

  /** Skips an unknown attribute, or reads a number that has, say, an exponent or many digits. */
  private readOtherValue(column: number, start: number, chunk: Chunk, tree: XmlTree): number {
    const { scanner, buffer, offset } = chunk;
    const { bytes } = scanner;
    let end = start;
    while (end < bytes.length && bytes[end] !== bytes[start - 1]) end++;
    if (column === this.keys.length || end === bytes.length) return end;

    scanner.position = start;
    scanner.end = end;
    let value = scanner.number();
    if (scanner.position < end || !Number.isFinite(value)) {
      // The number may be padded with spaces, or written with character references.
      const text = tree.decode(buffer, start, end).trim();
      const decoded = new Scanner(Buffer.from(text), tree.format);
      value = decoded.number();
      if (
        decoded.position < decoded.end ||
        (column < this.kind.required && !Number.isFinite(value))
      )
        throw tree.faultAt(offset + start, this.describeInvalid(column, text));
    }
    this.batch[this.row + column] = value;
    return end;
  }

  private describeInvalid(column: number, text: string): string {
    const { name, columns } = this.kind;
    return `${columns[column]} of <${name}> must be a number, not ${quote(text)}`;
  }
}

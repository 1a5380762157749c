// Reads long lists of elements whose attributes are numbers, such as 3MF's `<vertex x y z/>`, while
// the document is being parsed. These rows take no room in the tree, so their bytes can be freed.
import { quote } from '../errors.js';
import { READ_AHEAD, readDecimal } from './digits.js';
import { Scanner } from './scanner.js';
import type { XmlElement } from './xml-element.js';
import {
  APOSTROPHE,
  CLOSE,
  EQUALS,
  NAME_BYTES,
  OPEN,
  QUOTE,
  SLASH,
  startsWith,
  ZERO,
} from './xml-syntax.js';
import type { Chunk, XmlTree } from './xml-tree.js';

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
function extendKey(key: number, byte: number): number {
  return key < 1 << 16 ? (key << 8) | byte : 1 << 24;
}

/** Reads every row of one kind in a document. */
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
    if (this.range) throw parent.error(`<${parent.name}> has another inside it`);
    this.range = { start: this.count, end: this.count };
    this.ranges.set(parent.offset, this.range);
  }

  endList(): void {
    this.flush();
    if (this.range) this.range.end = this.count;
    this.range = undefined;
  }

  /**
   * Reads the row whose attributes begin at `start`, and any rows that directly follow it. Returns
   * where the last one's attributes begin. That tag may be cut short or ill formed, so the parser
   * checks it and then calls `endRow`.
   */
  readRows(start: number, name: Uint8Array, chunk: Chunk, tree: XmlTree): number {
    const { bytes } = chunk.scanner;
    const { length } = bytes;
    for (let row = start, count = 1; ; count++) {
      let at = this.readValues(row, chunk, tree);
      if (at + 1 >= length || bytes[at] !== SLASH || bytes[at + 1] !== CLOSE) return row;
      for (at += 2; at < length && bytes[at] <= 32;) at++;
      const next = at + 1 + name.length;
      // Returning now and then lets V8 switch to the optimised form of this function.
      if (next >= length || count === BATCH_ROWS) return row;
      if (bytes[at] !== OPEN || bytes[next] > 32 || !startsWith(bytes, at + 1, name)) return row;
      this.endRow(chunk.offset + row, tree);
      row = next;
    }
  }

  /** Returns where the attributes end, or the chunk's length if they are cut short or ill formed. */
  private readValues(start: number, chunk: Chunk, tree: XmlTree): number {
    const { keys, batch, row } = this;
    const { bytes, view } = chunk.scanner;
    const { length } = bytes;
    const isName = NAME_BYTES;
    for (let at = start, column = 0; at < length; at++, column++) {
      let byte = bytes[at];
      while (byte <= 32 && ++at < length) byte = bytes[at];
      if (isName[byte] === 0) return at;
      let key = 0;
      do key = extendKey(key, byte);
      while (++at < length && isName[(byte = bytes[at])] === 1);
      while (byte <= 32 && ++at < length) byte = bytes[at];
      let mark = 0;
      while (mark <= 32 && ++at < length) mark = bytes[at];
      if (byte !== EQUALS || (mark !== QUOTE && mark !== APOSTROPHE)) break;
      if (column >= keys.length || keys[column] !== key)
        for (column = 0; column < keys.length && keys[column] !== key;) column++;

      const value = ++at;
      if (column < keys.length && value + READ_AHEAD < length) {
        let whole = 0;
        for (let digit; (digit = bytes[at] - ZERO) >>> 0 < 10 && at - value < 9; at++)
          whole = (whole * 10 + digit) | 0;
        if (bytes[at] === mark) batch[row + column] = whole;
        else at = readDecimal(view, value, batch, row + column);
        if (at > value && bytes[at] === mark) continue;
      }
      at = this.readOtherValue(column, value, chunk, tree);
    }
    return length;
  }

  /** `offset` is that of the row's element. */
  endRow(offset: number, tree: XmlTree): void {
    const { batch, row } = this;
    const { name, required, areIndices } = this.kind;
    for (let column = 0; column < required; column++) {
      const value = batch[row + column];
      if (Number.isNaN(value)) throw tree.errorAt(offset, this.describeInvalid(column, ''));
      if (areIndices && value >>> 0 !== value)
        throw tree.errorAt(offset, `<${name}> has an index that is not a whole number from 0 up`);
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
        throw tree.errorAt(offset + start, this.describeInvalid(column, text));
    }
    this.batch[this.row + column] = value;
    return end;
  }

  private describeInvalid(column: number, text: string): string {
    const { name, columns } = this.kind;
    return `${columns[column]} of <${name}> must be a number, not ${quote(text)}`;
  }
}

import type { Warnings } from '../../checks/warnings.js';
import { malformed, type MeshError } from '../../errors.js';
import { Growable } from '../../io/growable.js';
import { Scanner } from '../../io/scanner.js';
import { viewOf } from '../../io/text.js';
import { FLOAT, type NumberType } from './header.js';

export interface ListType {
  lengthType: NumberType;
  type: NumberType;
  startsRow: boolean;
}

/** Holds the lists of one property, end to end. */
export class Lists<T extends Float32Array | Uint32Array = Float32Array | Uint32Array> {
  readonly values: Growable<T>;
  readonly starts: Uint32Array;

  constructor(Type: new (length: number) => T, rows: number) {
    this.values = new Growable(Type, rows * 4);
    this.starts = new Uint32Array(rows + 1);
  }
}

/** The values of a property go into every `stride`th place of `target`, from `offset` on. */
export interface Column {
  target: Float64Array | Float32Array;
  stride: number;
  offset: number;
}

/**
 * Reads the numbers of a PLY file's data in order. There is one class for text and one for binary.
 */
export interface Values {
  /** Reads rows that each have one number of each type, into the columns that are given. */
  readRows(
    types: NumberType[],
    columns: (Column | undefined)[],
    first: number,
    end: number,
    endsRow: boolean,
  ): void;
  /**
   * Reads a list for each row. Its items are appended to `target`, and its end noted in `starts`.
   */
  readLists(list: ListType, target: Lists, first: number, end: number, endsRow: boolean): void;
  /** Returns the most numbers of this type that the rest of the file could hold. */
  room(type: NumberType): number;
  /** Returns how much has been read, from 0 to 1. */
  done(): number;
  /** Tells whether anything but padding follows. */
  hasMore(): boolean;
  fault(message: string): MeshError;
}

export class TextValues implements Values {
  private rows = new Float64Array();
  private readonly one = new Float64Array(1);
  private isOneRowPerLine?: boolean;
  private readonly start: number;

  constructor(
    private readonly scanner: Scanner,
    private readonly rowCount: number,
    private readonly warnings: Warnings,
  ) {
    this.start = scanner.position;
  }

  readRows(
    { length }: NumberType[],
    columns: (Column | undefined)[],
    first: number,
    end: number,
    endsRow: boolean,
  ): void {
    const size = (end - first) * length;
    if (this.rows.length < size) this.rows = new Float64Array(size);
    const { scanner, rows } = this;
    for (let at = 0; at < size; at += length) {
      scanner.skipWhitespace();
      for (let i = scanner.fields(rows, at, length); i < length; i++) rows[at + i] = this.next();
      if (endsRow && scanner.bytes[scanner.position] !== 10) this.endLine();
    }
    for (let i = 0; i < length; i++) {
      const column = columns[i];
      if (!column) continue;
      const { target, stride, offset } = column;
      for (let at = i, to = first * stride + offset; at < size; at += length, to += stride)
        target[to] = rows[at];
    }
  }

  readLists(
    { type, startsRow }: ListType,
    target: Lists,
    first: number,
    end: number,
    endsRow: boolean,
  ): void {
    const { scanner } = this;
    const { values, starts } = target;
    const isWhole = type.kind !== 'float';
    const holdsIndices = isWhole && values.data instanceof Uint32Array;
    for (let row = first; row < end; row++) {
      const isAbsent = !startsRow && this.isRowCutShort();
      const length = isAbsent ? 0 : checkLength(this.nextLength(), type, this);
      values.reserve(length);
      const { data, length: to } = values;
      let i = holdsIndices ? scanner.plainIntegers(data as Uint32Array, to, length) : 0;
      for (; i < length; i++) data[to + i] = isWhole ? this.nextWhole() : this.next();
      starts[row + 1] = values.length += length;
      if (endsRow && scanner.bytes[scanner.position] !== 10) this.endLine();
    }
  }

  /**
   * Skips extra values on a row's line, unless the file does not give each row a line of its own.
   */
  private endLine(): void {
    const { scanner } = this;
    const next = scanner.skipBlanks();
    if (next <= 32 || next === 35) return;
    if (!this.hasOneRowPerLine()) return;
    this.warnings.add(
      'UNSUPPORTED_CONTENT',
      'PLY rows hold more values than the header declares; the rest were ignored.',
    );
    scanner.skipLine();
  }

  /** Deleting the faces of a file by hand often leaves their list among the vertex's properties. */
  private isRowCutShort(): boolean {
    if (this.scanner.skipBlanks() > 32 || !this.hasOneRowPerLine()) return false;
    this.warnings.add('REPAIRED', 'PLY rows that end before a list were given an empty one.');
    return true;
  }

  private hasOneRowPerLine(): boolean {
    if (this.isOneRowPerLine !== undefined) return this.isOneRowPerLine;
    const counter = new Scanner(this.scanner.bytes, 'PLY', this.start);
    let lines = 0;
    for (; counter.skipWhitespace() >= 0; counter.skipLine()) lines++;
    return (this.isOneRowPerLine = lines === this.rowCount);
  }

  /** Reads a list's length, which is nearly always one digit. */
  private nextLength(): number {
    const { scanner } = this;
    const digit = scanner.skipWhitespace() - 48;
    if (digit >>> 0 > 9 || scanner.bytes[scanner.position + 1] !== 32) return this.nextWhole();
    scanner.position++;
    return digit;
  }

  private nextWhole(): number {
    const value = this.next();
    if (!Number.isInteger(value) || Math.abs(value) >= 2 ** 32)
      throw this.fault(`expected a whole number but found ${value}`);
    return value;
  }

  /** Rows should each have a line, but some writers wrap them, and people add comments. */
  private next(): number {
    const { scanner, one } = this;
    while (scanner.skipWhitespace() === 35) scanner.skipLine();
    if (scanner.fields(one, 0, 1) === 1) return one[0];
    if (scanner.skipNonFinite()) return NaN;
    throw scanner.expected('a number');
  }

  room(): number {
    return (this.scanner.end - this.scanner.position + 1) / 2;
  }

  done(): number {
    return this.scanner.position / this.scanner.end;
  }

  hasMore(): boolean {
    while (this.scanner.skipWhitespace() === 35) this.scanner.skipLine();
    return this.scanner.skipWhitespace() >= 0;
  }

  fault(message: string): MeshError {
    return this.scanner.fault(message);
  }
}

export class BinaryValues implements Values {
  private readonly view: DataView;
  private readonly end: number;

  constructor(
    bytes: Uint8Array,
    private position: number,
    private readonly littleEndian: boolean,
  ) {
    this.view = viewOf(bytes);
    this.end = bytes.length;
  }

  readRows(types: NumberType[], columns: (Column | undefined)[], first: number, end: number): void {
    let rowBytes = 0;
    for (const type of types) rowBytes += type.bytes;
    let at = this.advance(rowBytes * (end - first));
    for (let i = 0; i < types.length; at += types[i++].bytes) {
      const column = columns[i];
      if (column) this.readColumn(types[i], column, at, rowBytes, first, end);
    }
  }

  readLists({ lengthType, type }: ListType, target: Lists, first: number, end: number): void {
    const { values, starts } = target;
    const { view, littleEndian } = this;
    const isWord = type.bytes === 4 && type !== FLOAT;
    for (let row = first; row < end; row++) {
      const length = this.numberAt(this.advance(lengthType.bytes), lengthType);
      if (length >>> 0 !== length || this.position + length * type.bytes > this.end)
        checkLength(length, type, this);
      const at = this.advance(length * type.bytes);
      values.reserve(length);
      const { data, length: to } = values;
      for (let i = 0; i < length; i++) {
        data[to + i] = isWord
          ? view.getInt32(at + i * 4, littleEndian)
          : this.numberAt(at + i * type.bytes, type);
      }
      starts[row + 1] = values.length += length;
    }
  }

  private readColumn(
    type: NumberType,
    { target, stride, offset }: Column,
    start: number,
    step: number,
    first: number,
    end: number,
  ): void {
    const { view, littleEndian } = this;
    const stop = end * stride;
    let to = first * stride + offset;
    if (type === FLOAT && littleEndian) {
      for (let at = start; to < stop; to += stride, at += step)
        target[to] = view.getFloat32(at, true);
    } else {
      for (let at = start; to < stop; to += stride, at += step)
        target[to] = this.numberAt(at, type);
    }
  }

  /** Moves past `count` bytes, and returns where they start. */
  private advance(count: number): number {
    const at = this.position;
    if (at + count > this.end) throw this.fault('the file ends in the middle of its data');
    this.position = at + count;
    return at;
  }

  private numberAt(at: number, { bytes, kind }: NumberType): number {
    const { view, littleEndian } = this;
    const signed = kind === 'signed';
    if (bytes === 1) return signed ? view.getInt8(at) : view.getUint8(at);
    if (kind === 'float')
      return bytes === 4 ? view.getFloat32(at, littleEndian) : view.getFloat64(at, littleEndian);
    if (bytes === 4)
      return signed ? view.getInt32(at, littleEndian) : view.getUint32(at, littleEndian);
    if (bytes === 2)
      return signed ? view.getInt16(at, littleEndian) : view.getUint16(at, littleEndian);
    return Number(
      signed ? view.getBigInt64(at, littleEndian) : view.getBigUint64(at, littleEndian),
    );
  }

  room(type: NumberType): number {
    return (this.end - this.position) / type.bytes;
  }

  done(): number {
    return this.position / this.end;
  }

  hasMore(): boolean {
    return this.end - this.position > 2;
  }

  fault(message: string): MeshError {
    return malformed('PLY', `byte ${this.position}`, message);
  }
}

function checkLength(length: number, type: NumberType, values: Values): number {
  if (length >>> 0 === length && length <= values.room(type)) return length;
  throw values.fault(`a list declares ${length} values, which the rest of the file cannot hold`);
}

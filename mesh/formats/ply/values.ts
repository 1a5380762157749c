import { malformed, type MeshError } from '../../errors.js';
import { Scanner } from '../../io/scanner.js';
import { viewOf } from '../../io/text.js';
import { Growable } from '../../io/growable.js';
import type { Warnings } from '../../warnings.js';
import { FLOAT, type NumberType } from './header.js';

export interface ListType {
  lengthType: NumberType;
  type: NumberType;
}

/** The lists of a property, end to end. */
export class Lists<T extends Float32Array | Uint32Array = Float32Array | Uint32Array> {
  readonly values: Growable<T>;
  readonly starts: Uint32Array;

  constructor(Type: new (length: number) => T, rows: number) {
    this.values = new Growable(Type, rows * 4);
    this.starts = new Uint32Array(rows + 1);
  }
}

/** Where the values of a property go: into every `stride`th place of `target`, from `offset`. */
export interface Column {
  target: Float64Array | Float32Array;
  stride: number;
  offset: number;
}

/** The numbers of a PLY file's data, one after another, in any of its encodings. */
export interface Values {
  /** Reads rows that each have one number of each type, into the columns that are given. */
  readRows(
    types: NumberType[],
    columns: (Column | undefined)[],
    first: number,
    end: number,
    endsRow: boolean,
  ): void;
  /** Reads a list for each row. Its items are appended to `target`, and its end noted in `starts`. */
  readLists(list: ListType, target: Lists, first: number, end: number, endsRow: boolean): void;
  /** The most numbers of this type that the rest of the file could hold. */
  room(type: NumberType): number;
  /** How much has been read, from 0 to 1. */
  done(): number;
  /** Whether anything but padding follows. */
  hasMore(): boolean;
  fault(message: string): MeshError;
}

export class TextValues implements Values {
  private row = new Float64Array(1);

  private isRowToALine?: boolean;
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
    if (this.row.length <= length) this.row = new Float64Array(length + 1);
    const { scanner, row: numbers } = this;
    for (let row = first; row < end; row++) {
      scanner.skipWhitespace();
      for (let i = scanner.fields(numbers, 0, length); i < length; i++) numbers[i] = this.next();
      for (let i = 0; i < length; i++) {
        const column = columns[i];
        if (column) column.target[row * column.stride + column.offset] = numbers[i];
      }
      if (endsRow && scanner.bytes[scanner.position] !== 10) this.endLine();
    }
  }

  readLists(
    { type }: ListType,
    { values, starts }: Lists,
    first: number,
    end: number,
    endsRow: boolean,
  ): void {
    const { scanner } = this;
    const isWhole = type.kind !== 'float';
    for (let row = first; row < end; row++) {
      const length = checkLength(this.nextWhole(), type, this);
      values.reserve(length);
      for (let i = 0; i < length; i++)
        values.data[values.length + i] = isWhole ? this.nextWhole() : this.next();
      starts[row + 1] = values.length += length;
      if (endsRow && scanner.bytes[scanner.position] !== 10) this.endLine();
    }
  }

  /** More on a row's line is the next row only if the file has too few lines for one each. */
  private endLine(): void {
    const { scanner } = this;
    const next = scanner.skipBlanks();
    if (next <= 32 || next === 35) return;
    if (this.isRowToALine === undefined) {
      const counter = new Scanner(scanner.bytes, 'PLY', this.start);
      let lines = 0;
      for (; counter.skipWhitespace() >= 0; counter.skipLine()) lines++;
      this.isRowToALine = lines === this.rowCount;
      if (this.isRowToALine)
        this.warnings.add(
          'UNSUPPORTED_CONTENT',
          'PLY rows hold more values than the header declares; the rest were ignored.',
        );
    }
    if (this.isRowToALine) scanner.skipLine();
  }

  private nextWhole(): number {
    const { scanner } = this;
    const { bytes, position, end } = scanner;
    // Nearly always one separator and a few digits.
    if (position + 16 < end && bytes[position] <= 32) {
      let at = position + 1;
      if (bytes[at] <= 32) at++;
      const first = at;
      let plain = 0;
      let digit = bytes[at] - 48;
      for (; digit >>> 0 < 10 && at - first < 9; digit = bytes[++at] - 48)
        plain = (plain * 10 + digit) | 0;
      if (at > first && digit <= 32 - 48) {
        scanner.position = at;
        return plain;
      }
    }
    const value = this.next();
    if (!Number.isInteger(value) || Math.abs(value) >= 2 ** 32)
      throw this.fault(`expected a whole number but found ${value}`);
    return value;
  }

  /** Rows should each have a line, but some writers wrap them, and people add comments. */
  private next(): number {
    const { scanner, row } = this;
    while (scanner.skipWhitespace() === 35) scanner.skipLine();
    if (scanner.fields(row, row.length - 1, 1) === 1) return row[row.length - 1];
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

  readLists(
    { lengthType, type }: ListType,
    { values, starts }: Lists,
    first: number,
    end: number,
  ): void {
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
    const isFloat = type === FLOAT;
    for (let row = first, at = start; row < end; row++, at += step) {
      target[row * stride + offset] = isFloat
        ? view.getFloat32(at, littleEndian)
        : this.numberAt(at, type);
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

import { malformed, type MeshError } from '../../errors.js';
import type { Scanner } from '../../io/scanner.js';
import { viewOf } from '../../io/text.js';
import type { Growable } from '../../io/growable.js';
import { FLOAT, type NumberType } from './header.js';

/** The numbers of a PLY file's data, one after another, in any of its encodings. */
export interface Values {
  /** Reads one number of each type into `target`. */
  readRun(types: NumberType[], target: Float64Array): void;
  /** Reads a list's length and appends its items to `target`. */
  readList(
    lengthType: NumberType,
    type: NumberType,
    target: Growable<Float32Array | Uint32Array>,
  ): void;
  /** The most numbers of this type that the rest of the file could hold. */
  room(type: NumberType): number;
  /** How much has been read, from 0 to 1. */
  done(): number;
  /** Whether anything but padding follows. */
  hasMore(): boolean;
  fault(message: string): MeshError;
}

export class TextValues implements Values {
  private readonly one = new Float64Array(1);

  constructor(private readonly scanner: Scanner) {}

  readRun(types: NumberType[], target: Float64Array): void {
    const { scanner } = this;
    scanner.skipWhitespace();
    for (let i = scanner.fields(target, 0, types.length); i < types.length; i++)
      target[i] = this.next();
  }

  readList(_: NumberType, type: NumberType, target: Growable<Float32Array | Uint32Array>): void {
    const length = checkLength(this.nextWhole(), type, this);
    for (let i = 0; i < length; i++)
      target.push(type.kind === 'float' ? this.next() : this.nextWhole());
  }

  private nextWhole(): number {
    const { scanner } = this;
    scanner.skipWhitespace();
    const start = scanner.position;
    const plain = scanner.integer();
    if (scanner.bytes[scanner.position] <= 32 && plain < 2 ** 31) return plain;
    scanner.position = start;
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

  readRun(types: NumberType[], target: Float64Array): void {
    const { view, littleEndian } = this;
    for (let i = 0; i < types.length; i++) {
      const type = types[i];
      if (type !== FLOAT || this.position + 4 > this.end) target[i] = this.next(type);
      else {
        target[i] = view.getFloat32(this.position, littleEndian);
        this.position += 4;
      }
    }
  }

  readList(
    lengthType: NumberType,
    type: NumberType,
    target: Growable<Float32Array | Uint32Array>,
  ): void {
    const length = checkLength(this.next(lengthType), type, this);
    target.reserve(length);
    const { view, littleEndian, position } = this;
    const { data, length: to } = target;
    if (type.bytes === 4 && type !== FLOAT) {
      for (let i = 0; i < length; i++) data[to + i] = view.getInt32(position + i * 4, littleEndian);
      this.position += length * 4;
    } else {
      for (let i = 0; i < length; i++) data[to + i] = this.next(type);
    }
    target.length += length;
  }

  private next({ bytes, kind }: NumberType): number {
    const { view, littleEndian, position: at } = this;
    if (at + bytes > this.end) throw this.fault('the file ends in the middle of its data');
    this.position = at + bytes;
    if (kind === 'float')
      return bytes === 4 ? view.getFloat32(at, littleEndian) : view.getFloat64(at, littleEndian);
    const signed = kind === 'signed';
    if (bytes === 4)
      return signed ? view.getInt32(at, littleEndian) : view.getUint32(at, littleEndian);
    if (bytes === 1) return signed ? view.getInt8(at) : view.getUint8(at);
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

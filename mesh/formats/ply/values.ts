import { malformed, type MeshError } from '../../errors.js';
import type { Scanner } from '../../io/scanner.js';
import { viewOf } from '../../io/text.js';
import type { NumberType } from './header.js';

/** The numbers of a PLY file's data, one after another, in any of its encodings. */
export interface Values {
  next(type: NumberType): number;
  /** Called after each row of an element. */
  endRow(): void;
  /** The most numbers of this type that the rest of the file could hold. */
  room(type: NumberType): number;
  /** How much has been read, from 0 to 1. */
  done(): number;
  /** Whether anything but padding follows. */
  hasMore(): boolean;
  fault(message: string): MeshError;
}

export class TextValues implements Values {
  constructor(private readonly scanner: Scanner) {}

  next(): number {
    const { scanner } = this;
    scanner.skipWhitespace();
    const value = scanner.field();
    if (!Number.isNaN(value) || scanner.skipNonFinite()) return value;
    throw scanner.expected('a number');
  }

  endRow(): void {
    const { scanner } = this;
    if (scanner.skipBlanks() === 35) scanner.skipLine();
  }

  room(): number {
    return (this.scanner.end - this.scanner.position + 1) / 2;
  }

  done(): number {
    return this.scanner.position / this.scanner.end;
  }

  hasMore(): boolean {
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

  next({ bytes, kind }: NumberType): number {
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

  endRow(): void {
    // Binary rows have no separator.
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

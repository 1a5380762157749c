import { checkLimit, defaultLimits } from '../limits.js';
import { POWERS_OF_TEN } from './scanner.js';
import { asBuffer, viewOf } from './text.js';

const ZERO = 48;

/** Builds a file of text or little-endian binary, making no string for a number. */
export class ByteWriter {
  length = 0;
  private data: Uint8Array;
  private view: DataView;

  /** A generous `capacity` saves copying, and is cheap: untouched pages take no memory. */
  constructor(capacity = 4096) {
    this.data = new Uint8Array(Math.min(Math.ceil(capacity), defaultLimits.bytes));
    this.view = viewOf(this.data);
  }

  byte(value: number): this {
    this.reserve(1);
    this.data[this.length++] = value;
    return this;
  }

  bytes(values: ArrayBufferView): this {
    this.reserve(values.byteLength);
    this.data.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), this.length);
    this.length += values.byteLength;
    return this;
  }

  /** As UTF-8. */
  text(text: string): this {
    this.reserve(text.length);
    const { data, length } = this;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 127) return this.bytes(Buffer.from(text));
      data[length + i] = code;
    }
    this.length += text.length;
    return this;
  }

  /** The digits of a whole number from 0 to 2³¹ - 1. */
  integer(value: number): this {
    let count = 1;
    while (value >= POWERS_OF_TEN[count]) count++;
    return this.digits(value, count);
  }

  /**
   * A finite number as text, with the digits that it needs to be read back. One that came from a
   * 32-bit float gets the digits of that, so 0.1 stays `0.1`.
   */
  decimal(value: number): this {
    const size = Math.abs(value);
    if (size === 0) return this.byte(ZERO);
    const single = size < 1000 && Math.fround(size) === size;
    if (!(size >= 1e-7 && size < 1e9)) {
      return this.text(String(single ? Number(value.toPrecision(9)) : value));
    }

    let magnitude = 0;
    if (size >= 1) while (size >= POWERS_OF_TEN[magnitude]) magnitude++;
    else while (size * POWERS_OF_TEN[1 - magnitude] < 1) magnitude--;
    let places = (single ? 7 : 15) - magnitude;
    let scaled = Math.round(size * POWERS_OF_TEN[places]);
    if (single) {
      while (Math.fround(scaled / POWERS_OF_TEN[places]) !== size) {
        scaled = Math.round(size * POWERS_OF_TEN[++places]);
      }
    } else if (scaled / POWERS_OF_TEN[places] !== size) {
      return this.text(String(value));
    }

    if (value < 0) this.byte(45);
    const whole = Math.floor(scaled / POWERS_OF_TEN[places]);
    const fraction = scaled - whole * POWERS_OF_TEN[places];
    this.integer(whole);
    if (fraction === 0) return this;
    this.byte(46);
    if (fraction < 1e9) this.digits(fraction, places);
    else this.digits(Math.floor(fraction / 1e9), places - 9).digits(fraction % 1e9, 9);
    while (this.data[this.length - 1] === ZERO) this.length--;
    return this;
  }

  /** `count` numbers from `start` on, each after a space. */
  decimals(values: ArrayLike<number>, start = 0, count = values.length): this {
    for (let i = 0; i < count; i++) this.byte(32).decimal(values[start + i]);
    return this;
  }

  uint16(value: number): this {
    const at = this.advance(2);
    this.view.setUint16(at, value, true);
    return this;
  }

  uint32(value: number): this {
    const at = this.advance(4);
    this.view.setUint32(at, value, true);
    return this;
  }

  uint64(value: bigint): this {
    const at = this.advance(8);
    this.view.setBigUint64(at, value, true);
    return this;
  }

  float32(value: number): this {
    const at = this.advance(4);
    this.view.setFloat32(at, value, true);
    return this;
  }

  float64(value: number): this {
    const at = this.advance(8);
    this.view.setFloat64(at, value, true);
    return this;
  }

  /** A view of what has been written, not a copy. */
  finish(): Uint8Array {
    return asBuffer(this.data.subarray(0, this.length));
  }

  private digits(value: number, count: number): this {
    const start = this.advance(count);
    const { data } = this;
    for (let at = start + count - 1, rest = value | 0; at >= start; at--) {
      const tens = (rest / 10) | 0;
      data[at] = ZERO + rest - tens * 10;
      rest = tens;
    }
    return this;
  }

  private advance(count: number): number {
    this.reserve(count);
    return (this.length += count) - count;
  }

  private reserve(count: number): void {
    if (this.length + count > this.data.length) this.grow(this.length + count);
  }

  private grow(needed: number): void {
    checkLimit(defaultLimits, 'bytes', needed, 'The result');
    const larger = new Uint8Array(Math.min(needed * 2, defaultLimits.bytes));
    larger.set(this.finish());
    this.data = larger;
    this.view = viewOf(larger);
  }
}

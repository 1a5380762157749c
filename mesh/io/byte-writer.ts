import { checkLimit, defaultLimits } from '../limits.js';
import { POWERS_OF_TEN } from './scanner.js';
import { asBuffer, viewOf } from './text.js';

const ZERO = 48;

/** The text of each number below 10,000, with leading zeros, as one little-endian word. */
const FOUR_DIGITS = new Uint32Array(10_000);
for (let n = 0; n < 10_000; n++) {
  FOUR_DIGITS[n] =
    n === 0 ? 0x30303030 : (FOUR_DIGITS[(n / 10) | 0] >>> 8) | ((ZERO + (n % 10)) << 24);
}

/** Room for any number and what stands beside it, and for a word that is written past its end. */
const NUMBER_ROOM = 40;

/** Writes 0 to 2³¹ - 1 at `at`, and returns where it ends. Up to three bytes past that are spoiled. */
export function putInteger(view: DataView, at: number, value: number): number {
  if (value < 10_000) return putLeadingDigits(view, at, value);
  const high = (value / 10_000) | 0;
  if (high < 10_000) {
    const end = putLeadingDigits(view, at, high);
    view.setUint32(end, FOUR_DIGITS[value - high * 10_000], true);
    return end + 4;
  }
  const end = putLeadingDigits(view, at, (value / 1e8) | 0);
  putEightDigits(view, end, value % 1e8);
  return end + 8;
}

function putLeadingDigits(view: DataView, at: number, value: number): number {
  const count = value < 100 ? (value < 10 ? 1 : 2) : value < 1000 ? 3 : 4;
  view.setUint32(at, FOUR_DIGITS[value] >>> (32 - count * 8), true);
  return at + count;
}

/** Writes a number below 10⁸ as exactly eight digits. */
function putEightDigits(view: DataView, at: number, value: number): void {
  const high = (value / 10_000) | 0;
  view.setUint32(at, FOUR_DIGITS[high], true);
  view.setUint32(at + 4, FOUR_DIGITS[value - high * 10_000], true);
}

const pending = new Float64Array(1);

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
    const { buffer, byteOffset, byteLength } = values;
    const isBytes = values instanceof Uint8Array;
    this.data.set(isBytes ? values : new Uint8Array(buffer, byteOffset, byteLength), this.length);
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
    this.reserve(NUMBER_ROOM);
    this.length = putInteger(this.view, this.length, value | 0);
    return this;
  }

  /**
   * A finite number as text, with the digits that it needs to be read back. One that came from a
   * 32-bit float gets the digits of that, so 0.1 stays `0.1`.
   */
  decimal(value: number): this {
    pending[0] = value;
    return this.pendingDecimal();
  }

  /** `count` numbers from `start` on, each after a space. */
  decimals(values: ArrayLike<number>, start = 0, count = values.length): this {
    for (let i = start; i < start + count; i++) {
      pending[0] = values[i];
      this.byte(32).pendingDecimal();
    }
    return this;
  }

  /** For a hot loop: the file with room for `count` more bytes. The loop then raises `length`. */
  open(count: number): DataView {
    this.reserve(count);
    return this.view;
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

  /** Takes its number from `pending`, as a double that is passed to a call gets boxed. */
  private pendingDecimal(): this {
    const value = pending[0];
    const size = Math.abs(value);
    if (size === 0) return this.byte(ZERO);
    const single = size < 1000 && Math.fround(size) === size;
    if (!(size >= 1e-7 && size < 1e9)) {
      return this.text(String(single ? Number(value.toPrecision(9)) : value));
    }

    // Seven digits serve most floats and nine serve all; fifteen serve a double that was typed.
    let places = single ? 7 : 15;
    if (size >= 1) for (let i = 0; size >= POWERS_OF_TEN[i]; i++) places--;
    else for (let i = 1; size * POWERS_OF_TEN[i] < 1; i++) places++;
    let power = POWERS_OF_TEN[places];
    let scaled = Math.floor(size * power + 0.5);
    while (single && Math.fround(scaled / power) !== size) {
      power = POWERS_OF_TEN[++places];
      scaled = Math.floor(size * power + 0.5);
    }
    if (places > 16 || (!single && scaled / power !== size)) return this.text(String(value));

    const view = this.open(NUMBER_ROOM);
    let at = this.length;
    if (value < 0) view.setUint8(at++, 45);
    let whole = size | 0;
    let fraction = scaled - whole * power;
    if (fraction === power) {
      whole++;
      fraction = 0;
    }
    at = putInteger(view, at, whole);
    if (fraction > 0) {
      view.setUint8(at, 46);
      if (places <= 8) {
        putEightDigits(view, at + 1, (fraction * POWERS_OF_TEN[8 - places]) | 0);
        at += places;
      } else {
        const high = (fraction / POWERS_OF_TEN[places - 8]) | 0;
        const low = (fraction - high * POWERS_OF_TEN[places - 8]) * POWERS_OF_TEN[16 - places];
        putEightDigits(view, at + 1, high);
        putEightDigits(view, at + 9, low | 0);
        at += low === 0 ? 8 : places;
      }
      while (view.getUint8(at) === ZERO) at--;
      at++;
    }
    this.length = at;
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

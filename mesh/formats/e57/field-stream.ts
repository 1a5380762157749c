import { viewOf } from '../../io/text.js';
import { BATCH_POINTS } from '../../operations/point-collector.js';
import type { Field } from './scans.js';

/** A value is fetched with up to this many bytes, which may lie past the end of the stream. */
const READ_AHEAD = 16;
/** Wherever they start in a byte, this many bits lie within four bytes. */
const WORD_BITS = 25;

/**
 * Decodes the values of one field. They are one run of bits across all of a scan's packets, so what
 * a packet leaves over is carried to the next.
 */
export class FieldStream {
  /** This holds what `decode` last gave. */
  readonly values = new Float64Array(BATCH_POINTS);
  private bytes = new Uint8Array(READ_AHEAD);
  private view = viewOf(this.bytes);
  private length = 0;
  private bit = 0;

  constructor(readonly field: Field) {}

  /** This counts the bytes that are not yet decoded. */
  get carried(): number {
    return this.length - (this.bit >>> 3);
  }

  /** A field of no bits has its one value for every point. */
  get available(): number {
    const { bits } = this.field;
    return bits === 0 ? Infinity : Math.floor((this.length * 8 - this.bit) / bits);
  }

  append(piece: Uint8Array): void {
    if (this.length + piece.length + READ_AHEAD > this.bytes.length) {
      const rest = this.bytes.subarray(this.bit >>> 3, this.length);
      const needed = 2 * (rest.length + piece.length) + READ_AHEAD;
      if (needed > this.bytes.length) this.view = viewOf((this.bytes = new Uint8Array(needed * 2)));
      this.bytes.set(rest);
      this.length = rest.length;
      this.bit &= 7;
    }
    this.bytes.set(piece, this.length);
    this.length += piece.length;
  }

  decode(count: number): void {
    const { isFloat, bits } = this.field;
    if (isFloat) this.decodeFloats(count);
    else if (bits <= 2 * WORD_BITS) this.decodeIntegers(count);
    else this.decodeLongIntegers(count);
    this.bit += count * bits;
  }

  private decodeFloats(count: number): void {
    const { values, view } = this;
    const start = this.bit >>> 3;
    if (this.field.bits === 32)
      for (let i = 0; i < count; i++) values[i] = view.getFloat32(start + i * 4, true);
    else for (let i = 0; i < count; i++) values[i] = view.getFloat64(start + i * 8, true);
  }

  private decodeIntegers(count: number): void {
    const { values, view } = this;
    const { bits, scale, offset } = this.field;
    const minimum = Number(this.field.minimum);
    const lowMask = (1 << Math.min(bits, WORD_BITS)) - 1;
    const highMask = (1 << Math.max(bits - WORD_BITS, 0)) - 1;
    for (let i = 0, bit = this.bit; i < count; i++, bit += bits) {
      let stored = (view.getInt32(bit >>> 3, true) >>> (bit & 7)) & lowMask;
      if (highMask !== 0) {
        const next = bit + WORD_BITS;
        stored += ((view.getInt32(next >>> 3, true) >>> (next & 7)) & highMask) * (lowMask + 1);
      }
      values[i] = (stored + minimum) * scale + offset;
    }
  }

  /** A double would round these before their minimum is added. */
  private decodeLongIntegers(count: number): void {
    const { values, view } = this;
    const { bits, minimum, scale, offset } = this.field;
    for (let i = 0, bit = this.bit; i < count; i++, bit += bits) {
      const at = bit >>> 3;
      const word = view.getBigUint64(at, true) | (BigInt(view.getUint8(at + 8)) << 64n);
      values[i] = Number(BigInt.asUintN(bits, word >> BigInt(bit & 7)) + minimum) * scale + offset;
    }
  }
}

import { checkLimit, defaultLimits } from '../checks/limits.js';
import { NUMBER_ROOM, type Phrase, putDecimal, putInteger } from './put-text.js';
import { asBuffer, viewOf } from './text.js';

/** V8 compiles a loop far better if it is called many times. */
const BATCH_ROWS = 128;

/** A drain receives the next piece of a file. The piece's memory is reused once it returns. */
export type Drain = (piece: Uint8Array) => void;

/** A piece of this size stays in the processor's cache. */
const DRAINED_PIECE = 1 << 19;

/** Builds a file of text or little-endian binary, making no string for a number. */
export class ByteWriter {
  length = 0;
  private data: Uint8Array;
  private view: DataView;

  /**
   * A generous `capacity` saves copying, and is cheap: untouched pages take no memory.
   * With a `drain`, it holds only what that has not yet taken, and `length` counts only that.
   */
  constructor(
    capacity = 4096,
    private readonly drain?: Drain,
  ) {
    const most = drain ? DRAINED_PIECE : defaultLimits.bytes;
    this.data = new Uint8Array(Math.min(Math.ceil(capacity), most));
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

  /** Writes text as UTF-8. */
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

  /** Writes the digits of a whole number from 0 to 2³¹ - 1. */
  integer(value: number): this {
    this.reserve(NUMBER_ROOM);
    this.length = putInteger(this.view, this.length, value | 0);
    return this;
  }

  /** Writes a finite number as text, with the digits that it needs to be read back. */
  decimal(value: number): this {
    this.length = putDecimal(this.open(NUMBER_ROOM), this.length, value);
    return this;
  }

  /** Writes `count` numbers from `start` on, each after a space. */
  decimals(values: ArrayLike<number>, start = 0, count = values.length): this {
    for (let i = start; i < start + count; i++) this.byte(32).decimal(values[i]);
    return this;
  }

  /** Writes rows of numbers. A row has one number between each two of the phrases. */
  rows(
    phrases: Phrase[],
    values: Float64Array | Float32Array,
    start = 0,
    end = values.length,
  ): this {
    const step = (phrases.length - 1) * BATCH_ROWS;
    for (let at = start; at < end; at += step)
      this.writeBatch(phrases, values, at, Math.min(at + step, end));
    return this;
  }

  /**
   * Returns the file with room for `count` more bytes. The caller writes them, and then raises
   * `length`.
   */
  open(count: number): DataView {
    this.reserve(count);
    return this.view;
  }

  /** Adds `count` bytes, and gives them to be filled in. */
  claim(count: number): Uint8Array {
    const start = this.advance(count);
    return this.data.subarray(start, start + count);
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

  /** Returns a view of what has been written, not a copy. */
  finish(): Uint8Array {
    return asBuffer(this.data.subarray(0, this.length));
  }

  private writeBatch(
    phrases: Phrase[],
    values: Float64Array | Float32Array,
    start: number,
    end: number,
  ): void {
    const size = phrases.length - 1;
    const view = this.open((end - start) * 2 * NUMBER_ROOM);
    let at = this.length;
    for (let row = start; row < end; row += size) {
      for (let i = 0; i < size; i++)
        at = putDecimal(view, phrases[i].put(view, at), values[row + i]);
      at = phrases[size].put(view, at);
    }
    this.length = at;
  }

  private advance(count: number): number {
    this.reserve(count);
    return (this.length += count) - count;
  }

  private reserve(count: number): void {
    if (this.length + count > this.data.length) this.makeRoom(count);
  }

  private makeRoom(count: number): void {
    if (this.drain) {
      this.drain(this.finish());
      this.length = 0;
    }
    const needed = this.length + count;
    if (needed <= this.data.length) return;
    checkLimit(defaultLimits, 'bytes', needed, 'The result');
    const larger = new Uint8Array(Math.min(needed * 2, defaultLimits.bytes));
    larger.set(this.finish());
    this.data = larger;
    this.view = viewOf(larger);
  }
}

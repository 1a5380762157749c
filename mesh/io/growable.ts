/**
 * Wraps a typed array that grows. A generous capacity is cheap, since untouched pages take no
 * memory.
 */
export class Growable<T extends Float64Array | Float32Array | Uint32Array | Uint8Array> {
  /** A hot loop may `reserve`, write here, and raise `length` itself. */
  data: T;
  length = 0;

  constructor(
    private readonly Type: new (length: number) => T,
    capacity = 16,
  ) {
    this.data = new Type(Math.ceil(capacity));
  }

  push(value: number): void {
    if (this.length === this.data.length) this.reserve(1);
    this.data[this.length++] = value;
  }

  /** Makes room for `count` more numbers. */
  reserve(count: number): void {
    if (this.length + count <= this.data.length) return;
    const larger = new this.Type(Math.max(this.length + count, this.data.length * 2));
    larger.set(this.finish());
    this.data = larger;
  }

  /** Adds `count` numbers for the caller to fill in, and returns where they start. */
  claim(count: number): number {
    this.reserve(count);
    return (this.length += count) - count;
  }

  /** Appends `value` until there are `length` numbers. */
  padTo(length: number, value: number): void {
    if (length <= this.length) return;
    this.reserve(length - this.length);
    this.data.fill(value, this.length, length);
    this.length = length;
  }

  /** Returns a view of the numbers so far, not a copy. */
  finish(): T {
    return this.data.subarray(0, this.length) as T;
  }
}

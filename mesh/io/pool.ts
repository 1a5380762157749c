const BLOCK_BYTES = 1 << 16;
const MAX_POOLED = 512;

let block = new ArrayBuffer(0);
let used = 0;

export interface ArrayType<T> {
  new (length: number): T;
  new (buffer: ArrayBuffer, offset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
}

/**
 * Returns an array of zeros. Short ones share blocks of memory, as a buffer of its own costs more
 * to make and to collect than a small mesh does to convert.
 */
export function allocate<T>(Type: ArrayType<T>, length: number): T {
  if (length > MAX_POOLED) return new Type(length);
  const size = Math.ceil((length * Type.BYTES_PER_ELEMENT) / 8) * 8;
  if (used + size > block.byteLength) [block, used] = [new ArrayBuffer(BLOCK_BYTES), 0];
  return new Type(block, (used += size) - size, length);
}

export function copyAs<T extends Float64Array | Float32Array | Uint32Array>(
  Type: ArrayType<T>,
  values: ArrayLike<number>,
): T {
  const copy = allocate(Type, values.length);
  copy.set(values);
  return copy;
}

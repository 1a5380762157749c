// Digits read four at a time, as one little-endian word, with no branch for each.

const SHIFTS = Int32Array.of(1, 10, 100, 1000, 10_000);

/** How many of the word's bytes, from the first, are digits. */
export function countDigits(word: number): number {
  const values = word ^ 0x30303030;
  // Adding 0x76 sets the top bit of a byte from 10 up.
  const others = ((values + 0x76767676) | values) & 0x80808080;
  return (32 - Math.clz32(~others & (others - 1))) >>> 3;
}

/** `number`, followed by the first `count` digits of the word. */
export function appendDigits(number: number, word: number, count: number): number {
  const half = 16 - 4 * count;
  const digits = ((word & 0x0f0f0f0f) << half) << half;
  // One product joins neighbouring digits, and another neighbouring pairs.
  const pairs = (Math.imul(digits, 0x0a01) >>> 8) & 0x00ff00ff;
  return (Math.imul(number, SHIFTS[count]) + (Math.imul(pairs, 0x640001) >>> 16)) | 0;
}

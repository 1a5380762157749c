// The inner loops for decimal numbers. Digits are read four at a time, as one little-endian word.

const MINUS = 45;
const DOT = 46;
const ZERO = 48;

/** Neither reader looks at more bytes than this. */
export const READ_AHEAD = 32;

/** Sets the top bit of the word's first byte that is not a digit, and perhaps of later bytes. */
function markNonDigits(word: number): number {
  const values = word ^ 0x30303030;
  // Adding 0x76 sets the top bit of a byte from 10 up.
  return ((values + 0x76767676) | values) & (0x80808080 | 0);
}

/** Returns a mask of the word's bytes that are digits and have only digits before them. */
function maskDigits(word: number): number {
  const others = markNonDigits(word) >>> 7;
  return (others - 1) & ~others;
}

function countBytes(mask: number): number {
  return (32 - Math.clz32(mask)) >> 3;
}

/** Converts four digits to a number. A zero byte counts as the digit 0. */
function valueOf(word: number): number {
  // One product joins neighbouring digits, and another neighbouring pairs.
  const pairs = (Math.imul(word & 0x0f0f0f0f, 0x0a01) >> 8) & 0x00ff00ff;
  return Math.imul(pairs, 0x640001) >> 16;
}

/** Reads up to eight digits into `target`, and returns where they end. */
export function readDigits(
  view: DataView,
  start: number,
  target: Uint32Array | Float64Array,
  index: number,
): number {
  let value = 0;
  let at = start;
  const word = view.getInt32(start, true);
  if (markNonDigits(word) === 0) {
    value = valueOf(word);
    at += 4;
  }
  for (let digit; (digit = view.getUint8(at) - ZERO) >>> 0 < 10 && at - start < 8; at++)
    value = (value * 10 + digit) | 0;
  target[index] = value;
  return at;
}

/**
 * Reads a number such as `-12.345` into `target`, and returns where it stopped: at `start` if there
 * is none, and at a digit if it is too long to be read exactly. No double crosses a call, where it
 * would be boxed.
 */
export function readDecimal(
  view: DataView,
  start: number,
  target: Float64Array | Float32Array,
  index: number,
): number {
  const negative = view.getUint8(start) === MINUS;
  let at = negative ? start + 1 : start;
  let whole = view.getUint8(at) - ZERO;
  if (whole >>> 0 > 9) return start;
  let digit = view.getUint8(++at) - ZERO;
  for (; digit >>> 0 < 10 && at - start < 7; digit = view.getUint8(++at) - ZERO)
    whole = (whole * 10 + digit) | 0;

  let scaled = whole * 1e8;
  let power = 1e8;
  if (digit === DOT - ZERO) {
    const first = view.getInt32(++at, true);
    let mask = maskDigits(first);
    let fraction = Math.imul(valueOf(first & mask), 10_000);
    if (mask === -1) {
      const second = view.getInt32((at += 4), true);
      mask = maskDigits(second);
      fraction += valueOf(second & mask);
    }
    scaled += fraction;
    at += countBytes(mask);
    for (; mask === -1 && scaled < 9e14 && power < 1e15; at++, power *= 10) {
      if ((digit = view.getUint8(at) - ZERO) >>> 0 > 9) break;
      scaled = scaled * 10 + digit;
    }
  }
  // Both operands are exact, so one division rounds correctly (Clinger, 1990).
  target[index] = (negative ? -scaled : scaled) / power;
  return at;
}

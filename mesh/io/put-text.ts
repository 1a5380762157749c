// Writes numbers and short texts straight into a file's bytes, four bytes at a time. Each `put`
// function takes the position to write at, and returns the position after what it wrote.
import { POWERS_OF_TEN } from './scanner.js';
import { viewOf } from './text.js';

const ZERO = 48;

/**
 * This holds the text of each number below 10,000, with leading zeros, as one little-endian word.
 */
const FOUR_DIGITS = tabulateDigits();

/**
 * This loop has a function of its own, or V8 would optimise the module's whole body for its sake.
 */
function tabulateDigits(): Int32Array {
  const words = new Int32Array(10_000).fill(0x30303030, 0, 1);
  for (let n = 1; n < 10_000; n++)
    words[n] = (words[(n / 10) | 0] >>> 8) | ((ZERO + (n % 10)) << 24);
  return words;
}

/** This many bytes hold any number, a separator, and the word that may be written past its end. */
export const NUMBER_ROOM = 40;

/** Writes a whole number from 0 to 2³¹ - 1. Up to four bytes past its end are overwritten. */
export function putInteger(view: DataView, at: number, value: number): number {
  const high = (value / 10_000) | 0;
  if (high < 10_000) {
    // Numbers that count up would reach a branch of their own late, and V8 would compile afresh.
    const end = putLeadingDigits(view, at, high === 0 ? value : high);
    view.setInt32(end, FOUR_DIGITS[value - high * 10_000], true);
    return end + (high === 0 ? 0 : 4);
  }
  const end = putLeadingDigits(view, at, (value / 1e8) | 0);
  putEightDigits(view, end, value % 1e8);
  return end + 8;
}

function putLeadingDigits(view: DataView, at: number, value: number): number {
  const count = value < 100 ? (value < 10 ? 1 : 2) : value < 1000 ? 3 : 4;
  view.setInt32(at, FOUR_DIGITS[value] >> (32 - count * 8), true);
  return at + count;
}

/** Writes a number below 10⁸ as exactly eight digits. */
function putEightDigits(view: DataView, at: number, value: number): void {
  const high = (value / 10_000) | 0;
  view.setInt32(at, FOUR_DIGITS[high], true);
  view.setInt32(at + 4, FOUR_DIGITS[value - high * 10_000], true);
}

/** Holds up to 16 bytes of text that a loop writes repeatedly. Writing it may overwrite all 16. */
export class Phrase {
  private readonly words: Int32Array;
  private readonly length: number;

  constructor(text: string) {
    const bytes = viewOf(Buffer.from(text.padEnd(16)));
    this.words = Int32Array.from([0, 4, 8, 12], (at) => bytes.getInt32(at, true));
    this.length = text.length;
  }

  put(view: DataView, at: number): number {
    const { words, length } = this;
    view.setInt32(at, words[0], true);
    if (length > 4) {
      view.setInt32(at + 4, words[1], true);
      view.setInt32(at + 8, words[2], true);
      view.setInt32(at + 12, words[3], true);
    }
    return at + length;
  }
}

/** Returns the phrases around each `#` of a pattern. */
export function phrasesOf(pattern: string): Phrase[] {
  return pattern.split('#').map((text) => new Phrase(text));
}

/** A number from here up is written as a double, since too many large ones are floats by chance. */
const SINGLE_BELOW = 1000;

/**
 * Writes a finite number with the digits that it needs to be read back. One that came from a 32-bit
 * float gets only the digits of that, so 0.1 stays `0.1`.
 */
export function putDecimal(view: DataView, start: number, value: number): number {
  const size = Math.abs(value);
  // Normals, UVs and most positions are small, and were once written with six decimals.
  const millionths = size < 10 ? (size * 1e6 + 0.5) | 0 : 1e7;
  const near = millionths / 1e6;
  const isNear = Math.fround(near) === size || near === size;
  if (millionths >= 1e7 || !isNear) return putAnyDecimal(view, start, value);
  view.setUint8(start, 45);
  const at = start + (value < 0 ? 1 : 0);
  const high = (millionths / 10_000) | 0;
  const digits = FOUR_DIGITS[high];
  const first = ((digits >> 8) & 0xff) | 0x2e00 | (digits & 0xffff0000);
  const second = FOUR_DIGITS[millionths - high * 10_000];
  view.setInt32(at, first, true);
  view.setInt32(at + 4, second, true);
  const trailing = countTrailingZeros(second);
  if (trailing < 4) return at + 8 - trailing;
  const more = countTrailingZeros(first);
  return at + (more === 2 ? 1 : 4 - more);
}

function putAnyDecimal(view: DataView, start: number, value: number): number {
  const size = Math.abs(value);
  const single = size < SINGLE_BELOW && Math.fround(size) === size;
  if (!(size >= 1e-7 && size < 1e9)) {
    return putWord(view, start, String(single ? Number(value.toPrecision(9)) : value));
  }

  // Seven digits serve most floats and nine serve all; fifteen serve a double that was typed.
  const powers = POWERS_OF_TEN;
  let places = single ? 7 : 15;
  if (size >= 1) for (let i = 0; size >= powers[i]; i++) places--;
  else for (let i = 1; size * powers[i] < 1; i++) places++;
  let power = powers[places];
  let scaled = Math.floor(size * power + 0.5);
  while (single && Math.fround(scaled / power) !== size) {
    power = powers[++places];
    scaled = Math.floor(size * power + 0.5);
  }
  if (places > 16 || (!single && scaled / power !== size))
    return putWord(view, start, String(value));

  let at = start;
  if (value < 0) view.setUint8(at++, 45);
  let whole = size | 0;
  let fraction = scaled - whole * power;
  if (fraction === power) {
    whole++;
    fraction = 0;
  }
  if (whole < 10) view.setUint8(at++, ZERO + whole);
  else at = putInteger(view, at, whole);
  if (fraction === 0) return at;

  view.setUint8(at++, 46);
  let digits: number;
  if (places <= 8) digits = (fraction * powers[8 - places]) | 0;
  else {
    digits = (fraction / powers[places - 8]) | 0;
    const low = ((fraction - digits * powers[places - 8]) * powers[16 - places]) | 0;
    if (low !== 0) {
      putEightDigits(view, at, digits);
      at += 8;
      digits = low;
    }
  }
  const high = (digits / 10_000) | 0;
  const first = FOUR_DIGITS[high];
  const second = FOUR_DIGITS[digits - high * 10_000];
  view.setInt32(at, first, true);
  view.setInt32(at + 4, second, true);
  const trailing = countTrailingZeros(second);
  return at + 8 - trailing - (trailing >> 2) * countTrailingZeros(first);
}

/** Counts the zeros at the end of the four digits in a word. */
function countTrailingZeros(word: number): number {
  return Math.clz32(word ^ 0x30303030) >> 3;
}

function putWord(view: DataView, at: number, word: string): number {
  for (let i = 0; i < word.length; i++) view.setUint8(at + i, word.charCodeAt(i));
  return at + word.length;
}

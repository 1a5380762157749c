// The tokenizer that the readers of text formats share.
import { malformed, quote, type MeshError } from '../errors.js';
import { READ_AHEAD, readDecimal, readDigits } from './digits.js';
import { asBuffer, decodeText, viewOf } from './text.js';

const LF = 10;
const CR = 13;
/** This byte replaces the end of a continued line. It is read as a blank, but counted as a line. */
export const JOINED_LINE = 11;
const HASH = 35;
const PLUS = 43;
const COMMA = 44;
const MINUS = 45;
const DOT = 46;
const ZERO = 48;

/** This holds every power of ten that a double holds exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, i) => Number(`1e${i}`));

/** Tells whether a byte is white space within a line. */
export function isBlank(byte: number): boolean {
  return byte === 32 || (byte < 32 && byte !== LF && byte !== CR);
}

/** Reads numbers and words straight from bytes, making no string for a line or a number. */
export class Scanner {
  /** If true, `0,5` is a half. Turn it off where commas separate numbers. */
  decimalComma = true;
  readonly bytes: Uint8Array;
  readonly view: DataView;
  private buffer?: Buffer;

  constructor(
    bytes: Uint8Array,
    /** Errors name this format. */
    readonly format: string,
    public position = 0,
    public end = bytes.length,
  ) {
    // One kind of array, never a Buffer, keeps the loops below monomorphic.
    this.bytes = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.view = viewOf(bytes);
  }

  /** Moves past blanks, but not past a line's end. Returns the next byte, or -1 at the end. */
  skipBlanks(): number {
    const { bytes, end } = this;
    for (let at = this.position; at < end; at++) {
      const byte = bytes[at];
      if (!isBlank(byte)) {
        this.position = at;
        return byte;
      }
    }
    this.position = end;
    return -1;
  }

  /** Moves past blanks and line ends. Returns the next byte, or -1 at the end. */
  skipWhitespace(): number {
    const { bytes, end } = this;
    for (let at = this.position; at < end; at++) {
      if (bytes[at] > 32) {
        this.position = at;
        return bytes[at];
      }
    }
    this.position = end;
    return -1;
  }

  /** Moves to the end of the line, but not past it. */
  skipLine(): void {
    const { bytes, end } = this;
    let at = this.position;
    while (at < end && bytes[at] !== LF && bytes[at] !== CR) at++;
    this.position = at;
  }

  restOfLine(): string {
    const start = this.position;
    this.skipLine();
    return this.textFrom(start).trim();
  }

  /** Reads the next run of bytes on this line that are not blank. */
  word(): string {
    this.skipBlanks();
    const start = this.position;
    while (this.position < this.end && this.bytes[this.position] > 32) this.position++;
    return this.textFrom(start);
  }

  /**
   * Reads the number that starts right here, such as `.5`, `+1`, `1e+002` or `0,5`, rounded exactly
   * as `Number` would. If there is none it gives NaN and stays where it is.
   */
  number(): number {
    const { bytes, end } = this;
    const start = this.position;
    let at = start;
    const sign = bytes[at];
    if (sign === MINUS || sign === PLUS) at++;

    const firstDigit = at;
    let mantissa = 0;
    let exponent = 0;
    let digit: number;
    for (; at < end && (digit = bytes[at] - ZERO) >>> 0 < 10; at++)
      mantissa = mantissa * 10 + digit;
    const hasWholePart = at > firstDigit;
    if (at < end && (bytes[at] === DOT || (bytes[at] === COMMA && this.isDecimalComma(at)))) {
      const point = ++at;
      for (; at < end && (digit = bytes[at] - ZERO) >>> 0 < 10; at++) {
        mantissa = mantissa * 10 + digit;
      }
      exponent = point - at;
    }
    if (!hasWholePart && exponent === 0) return NaN;

    this.position = at;
    if (at < end && (bytes[at] | 32) === 101) {
      this.position++;
      const power = this.integer();
      if (Number.isNaN(power)) this.position = at;
      else exponent += power;
    }
    if (mantissa > Number.MAX_SAFE_INTEGER || exponent < -22 || exponent > 22) {
      return this.longNumber(start);
    }
    // Both operands are exact, so one operation rounds correctly (Clinger, 1990).
    const size =
      exponent < 0 ? mantissa / POWERS_OF_TEN[-exponent] : mantissa * POWERS_OF_TEN[exponent];
    return sign === MINUS ? -size : size;
  }

  /**
   * Reads the next number on this line, or returns NaN if the next word is not one. A comma may
   * trail it.
   */
  field(): number {
    this.skipBlanks();
    const start = this.position;
    const value = this.number();
    const { bytes, end, position } = this;
    if (position >= end || bytes[position] <= 32) return value;
    // A comment may follow, but `1.#INF` is not one.
    if (bytes[position] === HASH && bytes[position - 1] !== DOT) return value;
    const trailing = bytes[position] === COMMA && !(bytes[position + 1] > 32);
    this.position = trailing ? position + 1 : start;
    return trailing ? value : NaN;
  }

  /**
   * Reads up to `count` fields of this line into `target` from `offset` on, and returns how many.
   * The place after those may be overwritten. Large files spend their time in this loop.
   */
  fields(target: Float64Array | Float32Array, offset: number, count: number): number {
    const { view, end } = this;
    const safe = Math.min(end, this.bytes.length - READ_AHEAD);
    let at = this.position;
    let read = 0;
    for (; read < count; read++) {
      const start = at;
      while (at < safe && isBlank(view.getUint8(at))) at++;
      if (at < safe) {
        const first = at;
        at = readDecimal(view, first, target, offset + read);
        if (at > first && (at < end ? view.getUint8(at) <= 32 : at === end)) continue;
      }
      this.position = start;
      const value = this.field();
      at = this.position;
      if (Number.isNaN(value)) break;
      target[offset + read] = value;
    }
    this.position = at;
    return read;
  }

  /**
   * Reads up to `count` whole numbers into `target` from `offset` on, and returns how many. It stops
   * early at whatever is not up to eight plain digits between white space, for `field` to read.
   */
  plainIntegers(target: Uint32Array, offset: number, count: number): number {
    const { view, end } = this;
    const safe = Math.min(end, this.bytes.length - READ_AHEAD);
    let read = 0;
    let position = this.position;
    for (; read < count; read++) {
      let at = position;
      while (at < safe && view.getUint8(at) <= 32) at++;
      if (at >= safe) break;
      at = readDigits(view, at, target, offset + read);
      if (at < end ? view.getUint8(at) > 32 : at > end) break;
      position = at;
    }
    this.position = position;
    return read;
  }

  /** Reads the whole number that starts right here. If there is none it gives NaN and stays. */
  integer(): number {
    const { bytes, end } = this;
    let at = this.position;
    const sign = bytes[at];
    if (sign === MINUS || sign === PLUS) at++;
    const firstDigit = at;
    let value = 0;
    let digit: number;
    for (; at < end && (digit = bytes[at] - ZERO) >>> 0 < 10; at++) value = value * 10 + digit;
    if (at === firstDigit) return NaN;
    this.position = at;
    return sign === MINUS ? 0 - value : value;
  }

  /**
   * Moves past a NaN or an infinity as C libraries print them (`nan`, `-1.#IND00`), if one is next.
   */
  skipNonFinite(): boolean {
    const start = this.position;
    if (/^[+-]?(nan(\(\w*\)|q|s)?|inf(inity)?|1[.,]#\w+(e[+-]\d+)?)$/i.test(this.word()))
      return true;
    this.position = start;
    return false;
  }

  /** Returns an error that names the format and the line that the scanner is on. */
  fault(message: string): MeshError {
    return malformed(this.format, `line ${this.line()}`, message);
  }

  /** Returns an error that shows `wanted` beside the word that the scanner is at or in. */
  expected(wanted: string): MeshError {
    while (this.bytes[this.position] > 32 && this.bytes[this.position - 1] > 32) this.position--;
    const word = this.word();
    const found = word
      ? quote(word)
      : `the end of the ${this.position < this.end ? 'line' : 'file'}`;
    return this.fault(`expected ${wanted} but found ${found}`);
  }

  /** Counts the lines up to the scanner's position, which only an error needs. */
  line(): number {
    const { bytes, position } = this;
    let line = 1;
    for (let at = 0; at < position; at++) {
      const byte = bytes[at];
      if (byte === LF || byte === JOINED_LINE || (byte === CR && bytes[at + 1] !== LF)) line++;
    }
    return line;
  }

  private isDecimalComma(at: number): boolean {
    return this.decimalComma && at + 1 < this.end && (this.bytes[at + 1] - ZERO) >>> 0 < 10;
  }

  private textFrom(start: number): string {
    return decodeText(this.bytes.subarray(start, this.position));
  }

  private longNumber(start: number): number {
    this.buffer ??= asBuffer(this.bytes);
    const text = this.buffer.toString('latin1', start, this.position);
    const value = Number(text);
    return Number.isNaN(value) ? Number(text.replace(',', '.')) : value;
  }
}

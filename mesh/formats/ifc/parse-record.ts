// Parses one record of a file that step.ts has checked, so its brackets and quotes are known to match.
import { Scanner } from '../../io/scanner.js';
import { decodeString } from './strings.js';
import { TextCache } from './text-cache.js';
import { Enumeration, Reference, Typed, type Value } from './values.js';

const SPACE = 32;
const QUOTE = 34;
const HASH = 35;
const APOSTROPHE = 39;
const OPEN = 40;
const CLOSE = 41;
const COMMA = 44;
const DOT = 46;
const NINE = 57;
const SEMICOLON = 59;
const S = 83;
const BACKSLASH = 92;

export class RecordParser {
  private readonly bytes: Uint8Array;
  private readonly scanner: Scanner;
  private readonly words: TextCache;
  private readonly strings: TextCache;
  private at = 0;

  constructor(text: Buffer) {
    this.scanner = new Scanner(text, 'IFC');
    this.scanner.decimalComma = false;
    this.bytes = this.scanner.bytes;
    this.words = new TextCache(this.bytes, (start, end) => text.toString('latin1', start, end));
    this.strings = new TextCache(this.bytes, (start, end) => {
      const raw = text.toString('utf8', start, end);
      return /['\\\r\n]/.test(raw) ? decodeString(raw) : raw;
    });
  }

  /** Returns the keyword of the record whose `=` lies just before `start`. */
  keywordAt(start: number): string {
    this.at = start;
    this.skipSpace();
    const first = this.at;
    return this.words.get(first, this.skipWord());
  }

  argumentsAt(start: number): Value[] {
    const { bytes } = this;
    let at = start;
    for (; bytes[at] !== OPEN; at++) if (bytes[at] === SEMICOLON) return [];
    this.at = at;
    return this.list();
  }

  private list(): Value[] {
    const values: Value[] = [];
    this.at++;
    while (this.skipSpace() !== CLOSE) {
      values.push(this.value());
      if (this.skipSpace() === COMMA) this.at++;
    }
    this.at++;
    return values;
  }

  private value(): Value {
    const { bytes, scanner, words, at: start } = this;
    const byte = bytes[start];
    if (byte === COMMA) return null;
    if (byte === OPEN) return this.list();
    if (byte === APOSTROPHE) return this.string();
    if (byte === HASH) {
      scanner.position = start + 1;
      const id = scanner.integer();
      this.at = scanner.position;
      return new Reference(id);
    }
    const end = this.skipWord();
    if (byte === QUOTE) return words.get(start, end).slice(1, -1);
    if (byte === DOT && bytes[end - 1] === DOT)
      return new Enumeration(words.get(start + 1, Math.max(start + 1, end - 1)));
    if (byte > NINE) {
      if (this.skipSpace() !== OPEN) return null;
      return new Typed(words.get(start, end), this.list()[0] ?? null);
    }
    scanner.position = start;
    const number = scanner.number();
    return scanner.position === end ? number : null;
  }

  private string(): string {
    const { bytes } = this;
    const start = this.at + 1;
    let end = endOfString(bytes, this.at);
    while (bytes[end + 1] === APOSTROPHE) end = endOfString(bytes, end + 1);
    this.at = end + 1;
    return this.strings.get(start, end);
  }

  /** Returns the offset that follows the word. */
  private skipWord(): number {
    const { bytes } = this;
    let { at } = this;
    while (bytes[at] > SPACE && !ENDS_WORD[bytes[at]]) at++;
    return (this.at = at);
  }

  /** Returns the next byte. */
  private skipSpace(): number {
    while (this.bytes[this.at] <= SPACE) this.at++;
    return this.bytes[this.at];
  }
}

const ENDS_WORD = new Uint8Array(256);
for (const byte of [APOSTROPHE, OPEN, CLOSE, COMMA, SEMICOLON]) ENDS_WORD[byte] = 1;

/**
 * Returns the offset of the apostrophe that closes a string, or -1. A doubled apostrophe reads as
 * two strings, which comes to the same.
 */
export function endOfString(bytes: Uint8Array, start: number): number {
  for (let at = start + 1; at < bytes.length; at++) {
    if (bytes[at] === APOSTROPHE && !isShifted(bytes, at)) return at;
  }
  return -1;
}

/** `\S\'` is the letter §, and ends no string. */
function isShifted(bytes: Uint8Array, at: number): boolean {
  return (
    bytes[at - 1] === BACKSLASH &&
    bytes[at - 2] === S &&
    bytes[at - 3] === BACKSLASH &&
    bytes[at - 4] !== BACKSLASH
  );
}

// Parses one record of a file that step.ts has checked, so its brackets and quotes are known to match.
import { Scanner } from '../../io/scanner.js';
import { decodeString } from './strings.js';
import { Enumeration, Reference, Typed, type Value } from './values.js';

const [SPACE, QUOTE, HASH, APOSTROPHE, OPEN, CLOSE, COMMA, DOT, NINE, SEMICOLON, BACKSLASH] =
  Buffer.from(` "#'(),.9;\\`);

export class RecordParser {
  private readonly scanner: Scanner;
  private at = 0;

  constructor(private readonly text: Buffer) {
    this.scanner = new Scanner(text, 'IFC');
  }

  /** Returns the keyword of the record whose `=` lies just before `start`. */
  keywordAt(start: number): string {
    this.at = start;
    this.skipSpace();
    return this.word();
  }

  argumentsAt(start: number): Value[] {
    const { text } = this;
    for (this.at = start; text[this.at] !== OPEN; this.at++) {
      if (text[this.at] === SEMICOLON) return [];
    }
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
    const { text, scanner } = this;
    const byte = text[this.at];
    if (byte === COMMA) return null;
    if (byte === OPEN) return this.list();
    if (byte === APOSTROPHE) return this.string();
    if (byte === HASH) {
      scanner.position = this.at + 1;
      const id = scanner.integer();
      this.at = scanner.position;
      return new Reference(id);
    }
    const word = this.word();
    if (byte === QUOTE) return word.slice(1, -1);
    if (byte === DOT && text[this.at - 1] === DOT) return new Enumeration(word.slice(1, -1));
    if (byte > NINE)
      return this.skipSpace() === OPEN ? new Typed(word, this.list()[0] ?? null) : null;
    const number = Number(word);
    return Number.isNaN(number) ? null : number;
  }

  private string(): string {
    const { text } = this;
    const start = this.at + 1;
    let end = endOfString(text, this.at);
    while (text[end + 1] === APOSTROPHE) end = endOfString(text, end + 1);
    this.at = end + 1;
    const raw = text.toString('utf8', start, end);
    return /['\\\r\n]/.test(raw) ? decodeString(raw) : raw;
  }

  private word(): string {
    const { text } = this;
    const start = this.at;
    for (let byte = text[start]; byte > SPACE && !ENDS_WORD[byte];) byte = text[++this.at];
    return text.toString('latin1', start, this.at);
  }

  private skipSpace(): number {
    while (this.text[this.at] <= SPACE) this.at++;
    return this.text[this.at];
  }
}

const ENDS_WORD = new Uint8Array(256);
for (const byte of [APOSTROPHE, OPEN, CLOSE, COMMA, SEMICOLON]) ENDS_WORD[byte] = 1;

/** A doubled apostrophe reads as two strings, which comes to the same. `\S\'` is the letter §. */
export function endOfString(text: Buffer, start: number): number {
  let end = text.indexOf(APOSTROPHE, start + 1);
  while (
    text[end - 1] === BACKSLASH &&
    /^[^\\]\\S\\$/.test(text.toString('latin1', end - 4, end))
  ) {
    end = text.indexOf(APOSTROPHE, end + 1);
  }
  return end;
}

import { LongPhrase, NUMBER_ROOM, pending, putDecimal, putInteger } from '../../io/put-text.js';

const [WHOLE, SINGLE] = Buffer.from('#~');
const [QUOTE, BACKSLASH, COMMA] = Buffer.from('"\\,');
const NAME = new LongPhrase('{"name":"');

/** Some text, and how the value after it is written. */
interface Field {
  before: LongPhrase;
  mark: number;
}

/**
 * JSON that is written over and over with other values. One loop serves every template, as V8
 * takes longer to compile a function for each than they would take to run.
 */
export class JsonTemplate {
  /** One for each field, for the caller to fill in. A field whose value is NaN is left out. */
  readonly values: Float64Array;
  /** The most bytes that `put` writes or spoils. */
  readonly room: number;
  private readonly fields: Field[];

  /**
   * A field ends in `#` for a whole number from 0 up, in `~` for a 32-bit float, in `%` for a number
   * that keeps all its digits; any other is only text.
   */
  constructor(...fields: string[]) {
    this.fields = fields.map((text) => ({
      before: new LongPhrase(text.replace(/[#~%]$/, '')),
      mark: /[#~%]$/.test(text) ? text.charCodeAt(text.length - 1) : 0,
    }));
    this.values = new Float64Array(fields.length);
    this.room = fields.reduce((sum, { length }) => sum + length + NUMBER_ROOM, 0);
  }

  /** Returns where it ended. */
  put(text: DataView, start: number): number {
    const { fields, values } = this;
    let at = start;
    for (let i = 0; i < fields.length; i++) {
      const value = (pending[0] = values[i]);
      if (Number.isNaN(value)) continue;
      const { before, mark } = fields[i];
      at = before.put(text, at);
      if (mark === WHOLE && value < 2 ** 31) at = putInteger(text, at, value | 0);
      else if (mark !== 0) at = putDecimal(text, at, mark === SINGLE ? 1e6 : 0);
    }
    return at;
  }
}

/** For `openNamed`, if every letter were escaped. */
export function roomForNames(count: number, letters: number): number {
  return count * 16 + letters * 6;
}

/** Starts an object, with its name and a comma if it has one. */
export function openNamed(text: DataView, start: number, name: string): number {
  let at = NAME.put(text, start);
  for (let i = 0; i < name.length; i++) {
    const code = name.charCodeAt(i);
    if (code < 32 || code > 126 || code === QUOTE || code === BACKSLASH) {
      const rest = Buffer.from(text.buffer, text.byteOffset + start);
      return start + rest.write(`{"name":${JSON.stringify(name)},`);
    }
    text.setUint8(at++, code);
  }
  text.setUint8(at, QUOTE);
  text.setUint8(at + 1, COMMA);
  return name ? at + 2 : start + 1;
}

import { Growable } from '../../io/growable.js';
import { asBuffer, viewOf } from '../../io/text.js';

const [QUOTE, COMMA, COLON, BACKSLASH, ZERO] = Buffer.from('",:\\0');
const [PLUS, MINUS, POINT, SMALL_E, CAPITAL_E] = Buffer.from('+-.eE');
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('[]{}');

/** What a step returns in place of a position if the text is not as it expects. */
const UNUSUAL = -1;

/** Some texts of 3 to 14 letters in quotes, which are told apart four bytes at a time. */
class Words {
  private readonly lengths: Int32Array;
  /** Four for each text. Those that would pass its end are its last four bytes instead. */
  private readonly quads: Int32Array;

  constructor(readonly texts: string[]) {
    const quoted = texts.map((text) => Buffer.from(`"${text}"`));
    this.lengths = Int32Array.from(quoted, ({ length }) => length);
    this.quads = Int32Array.from(
      quoted.flatMap((bytes) =>
        [0, 4, 8, 12].map((at) => bytes.readInt32LE(Math.min(at, bytes.length - 4))),
      ),
    );
  }

  /** Which one stands at `at`, or -1. */
  find(view: DataView, at: number, end: number): number {
    if (at + 4 > end) return -1;
    const { lengths, quads } = this;
    const first = view.getInt32(at, true);
    for (let word = 0; word < lengths.length; word++) {
      if (quads[word * 4] !== first) continue;
      const last = lengths[word] - 4;
      if (
        at + last + 4 <= end &&
        view.getInt32(at + Math.min(4, last), true) === quads[word * 4 + 1] &&
        view.getInt32(at + Math.min(8, last), true) === quads[word * 4 + 2] &&
        view.getInt32(at + last, true) === quads[word * 4 + 3]
      )
        return word;
    }
    return -1;
  }

  lengthOf(word: number): number {
    return this.lengths[word];
  }
}

/** What a key's value must be. The first three are kept, and the others are stepped over. */
export const [WHOLE, TYPE, FLAG, NAME, BOUNDS] = [0, 1, 2, 3, 4];

/** The keys that the objects of a list may have. Those that are kept come first, as its columns. */
export class Columns {
  readonly keys: Words;
  readonly kinds: number[];
  readonly count: number;

  constructor(kinds: Record<string, number>) {
    this.keys = new Words(Object.keys(kinds));
    this.kinds = Object.values(kinds);
    this.count = this.kinds.filter((kind) => kind < NAME).length;
  }
}

/** Few items are written in fewer bytes. */
const USUAL_LENGTH = 64;
export const TYPES = new Words(['VEC3', 'SCALAR', 'VEC2', 'VEC4', 'MAT4']);
const [TRUE, FALS] = ['true', 'fals'].map((word) => Buffer.from(word).readInt32LE());

/**
 * A list of flat objects as a table of numbers, read straight from the JSON's bytes. `JSON.parse`
 * takes several times as long to make the objects.
 */
export class PlainList {
  /** Where the list starts in the text, and the position after it. */
  start = 0;
  end = 0;
  /** Each number is stored one higher, so that 0 means absent. */
  private readonly rows: Growable<Uint32Array>;
  private readonly view: DataView;

  private constructor(
    private readonly text: Uint8Array,
    private readonly columns: Columns,
  ) {
    this.view = viewOf(text);
    this.rows = new Growable(Uint32Array, (text.length / USUAL_LENGTH) * columns.count);
  }

  /** The first list of that name, at whatever depth. Undefined if any of it is extended or faulty. */
  static find(text: Uint8Array, name: string, columns: Columns): PlainList | undefined {
    const key = `"${name}"`;
    const found = asBuffer(text).indexOf(key);
    if (found < 0) return undefined;
    const table = new PlainList(text, columns);
    const colon = table.skipSpace(found + key.length);
    table.start = table.skipSpace(colon + 1);
    if (text[colon] !== COLON || text[table.start] !== OPEN_LIST) return undefined;
    table.end = table.readList(table.start);
    return table.end === UNUSUAL ? undefined : table;
  }

  get length(): number {
    return this.rows.length / this.columns.count;
  }

  cell(row: number, column: number): number | undefined {
    const stored = this.rows.data[row * this.columns.count + column];
    return stored === 0 ? undefined : stored - 1;
  }

  private readList(open: number): number {
    let at = open;
    do {
      at = this.readItem(this.skipSpace(at + 1));
      if (at === UNUSUAL) return UNUSUAL;
      at = this.skipSpace(at);
    } while (this.text[at] === COMMA);
    return this.text[at] === CLOSE_LIST ? at + 1 : UNUSUAL;
  }

  private readItem(open: number): number {
    const { text, view, rows } = this;
    const { keys, kinds, count } = this.columns;
    if (text[open] !== OPEN_OBJECT) return UNUSUAL;
    rows.reserve(count);
    let at = open;
    do {
      at = this.skipSpace(at + 1);
      const key = keys.find(view, at, text.length);
      if (key < 0) return UNUSUAL;
      at = this.skipSpace(at + keys.lengthOf(key));
      if (text[at] !== COLON) return UNUSUAL;
      at = this.skipSpace(at + 1);
      const kind = kinds[key];
      if (kind === WHOLE) at = this.readWhole(at, rows.length + key);
      else if (kind === TYPE) at = this.readType(at, rows.length + key);
      else if (kind === FLAG) at = this.readFlag(at, rows.length + key);
      else at = kind === NAME ? this.skipName(at) : this.skipBounds(at);
      if (at === UNUSUAL) return UNUSUAL;
      at = this.skipSpace(at);
    } while (text[at] === COMMA);
    rows.length += count;
    return text[at] === CLOSE_OBJECT ? at + 1 : UNUSUAL;
  }

  private readWhole(start: number, place: number): number {
    const { text } = this;
    let value = 0;
    let at = start;
    for (; text[at] >= ZERO && text[at] <= ZERO + 9; at++) value = value * 10 + text[at] - ZERO;
    const digits = at - start;
    if (digits === 0 || digits > 9 || (digits > 1 && text[start] === ZERO)) return UNUSUAL;
    this.rows.data[place] = value + 1;
    return at;
  }

  private readType(at: number, place: number): number {
    const type = TYPES.find(this.view, at, this.text.length);
    this.rows.data[place] = type + 1;
    return type < 0 ? UNUSUAL : at + TYPES.lengthOf(type);
  }

  private readFlag(at: number, place: number): number {
    const word = at + 4 <= this.text.length ? this.view.getInt32(at, true) : 0;
    this.rows.data[place] = word === TRUE ? 2 : 1;
    if (word === TRUE) return at + 4;
    return word === FALS && this.text[at + 4] === SMALL_E ? at + 5 : UNUSUAL;
  }

  private skipName(open: number): number {
    const { text } = this;
    if (text[open] !== QUOTE) return UNUSUAL;
    let at = open + 1;
    while (text[at] >= 32 && text[at] !== QUOTE && text[at] !== BACKSLASH) at++;
    return text[at] === QUOTE ? at + 1 : UNUSUAL;
  }

  /** Bounds are measured afresh, so these need only be a list of numbers. */
  private skipBounds(open: number): number {
    const { text } = this;
    if (text[open] !== OPEN_LIST) return UNUSUAL;
    let at = this.skipSpace(open + 1);
    if (text[at] === CLOSE_LIST) return at + 1;
    while ((at = this.skipNumber(at)) !== UNUSUAL) {
      at = this.skipSpace(at);
      if (text[at] !== COMMA) return text[at] === CLOSE_LIST ? at + 1 : UNUSUAL;
      at = this.skipSpace(at + 1);
    }
    return UNUSUAL;
  }

  private skipNumber(start: number): number {
    const { text } = this;
    let at = text[start] === MINUS ? start + 1 : start;
    at = text[at] === ZERO ? at + 1 : this.skipDigits(at);
    if (at !== UNUSUAL && text[at] === POINT) at = this.skipDigits(at + 1);
    if (at === UNUSUAL || (text[at] !== SMALL_E && text[at] !== CAPITAL_E)) return at;
    return this.skipDigits(text[at + 1] === PLUS || text[at + 1] === MINUS ? at + 2 : at + 1);
  }

  private skipDigits(start: number): number {
    const { text } = this;
    let at = start;
    while (text[at] >= ZERO && text[at] <= ZERO + 9) at++;
    return at === start ? UNUSUAL : at;
  }

  private skipSpace(start: number): number {
    const { text } = this;
    let at = start;
    if (text[at] > 32) return at;
    while (text[at] === 32 || text[at] === 10 || text[at] === 13 || text[at] === 9) at++;
    return at;
  }
}

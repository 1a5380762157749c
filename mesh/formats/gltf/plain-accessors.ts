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

// The first six are the columns of a row. The others are not needed.
const KEYS = new Words(
  'bufferView componentType count byteOffset type normalized name min max'.split(' '),
);
const [BUFFER_VIEW, COMPONENT_TYPE, COUNT, BYTE_OFFSET, TYPE, NORMALIZED, NAME] = KEYS.texts.keys();
const COLUMNS = 6;
/** Few accessors are written in fewer bytes. */
const USUAL_LENGTH = 64;
const TYPES = new Words(['VEC3', 'SCALAR', 'VEC2', 'VEC4', 'MAT4']);
const [TRUE, FALS] = ['true', 'fals'].map((word) => Buffer.from(word).readInt32LE());

export interface PlainAccessor {
  bufferView?: number;
  componentType?: number;
  count?: number;
  byteOffset?: number;
  type?: string;
  normalized: boolean;
}

/**
 * A list of accessors as a table of numbers, read straight from the JSON's bytes. Accessors are
 * most of a file of many meshes, and `JSON.parse` takes several times as long to make their objects.
 */
export class PlainAccessors {
  /** Where the list starts in the text, and the position after it. */
  start = 0;
  end = 0;
  /** Each number is stored one higher, so that 0 means absent. */
  private readonly rows: Growable<Uint32Array>;
  private readonly view: DataView;

  private constructor(private readonly text: Uint8Array) {
    this.view = viewOf(text);
    this.rows = new Growable(Uint32Array, (text.length / USUAL_LENGTH) * COLUMNS);
  }

  /**
   * The first list called "accessors", at whatever depth. Undefined if any of it is unusual: sparse,
   * extended or faulty.
   */
  static find(text: Uint8Array): PlainAccessors | undefined {
    const key = '"accessors"';
    const found = asBuffer(text).indexOf(key);
    if (found < 0) return undefined;
    const table = new PlainAccessors(text);
    const colon = table.skipSpace(found + key.length);
    table.start = table.skipSpace(colon + 1);
    if (text[colon] !== COLON || text[table.start] !== OPEN_LIST) return undefined;
    table.end = table.readList(table.start);
    return table.end === UNUSUAL ? undefined : table;
  }

  get length(): number {
    return this.rows.length / COLUMNS;
  }

  /** What `JSON.parse` would have made, without the name and the bounds. */
  at(index: number): PlainAccessor {
    const row = index * COLUMNS;
    const type = this.cell(row + TYPE);
    return {
      bufferView: this.cell(row + BUFFER_VIEW),
      componentType: this.cell(row + COMPONENT_TYPE),
      count: this.cell(row + COUNT),
      byteOffset: this.cell(row + BYTE_OFFSET),
      type: type === undefined ? undefined : TYPES.texts[type],
      normalized: this.cell(row + NORMALIZED) === 1,
    };
  }

  private cell(place: number): number | undefined {
    const stored = this.rows.data[place];
    return stored === 0 ? undefined : stored - 1;
  }

  private readList(open: number): number {
    let at = open;
    do {
      at = this.readAccessor(this.skipSpace(at + 1));
      if (at === UNUSUAL) return UNUSUAL;
      at = this.skipSpace(at);
    } while (this.text[at] === COMMA);
    return this.text[at] === CLOSE_LIST ? at + 1 : UNUSUAL;
  }

  private readAccessor(open: number): number {
    const { text, view, rows } = this;
    if (text[open] !== OPEN_OBJECT) return UNUSUAL;
    rows.reserve(COLUMNS);
    let at = open;
    do {
      at = this.skipSpace(at + 1);
      const key = KEYS.find(view, at, text.length);
      if (key < 0) return UNUSUAL;
      at = this.skipSpace(at + KEYS.lengthOf(key));
      if (text[at] !== COLON) return UNUSUAL;
      at = this.skipSpace(at + 1);
      if (key < TYPE) at = this.readWhole(at, rows.length + key);
      else if (key === TYPE) at = this.readType(at, rows.length + key);
      else if (key === NORMALIZED) at = this.readFlag(at, rows.length + key);
      else at = key === NAME ? this.skipName(at) : this.skipBounds(at);
      if (at === UNUSUAL) return UNUSUAL;
      at = this.skipSpace(at);
    } while (text[at] === COMMA);
    rows.length += COLUMNS;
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

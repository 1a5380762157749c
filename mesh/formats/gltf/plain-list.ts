import { Growable } from '../../io/growable.js';
import { Stretch } from '../../io/stretch.js';
import { shortAscii, viewOf } from '../../io/text.js';

const [QUOTE, COMMA, COLON, BACKSLASH, ZERO] = Buffer.from('",:\\0');
const [PLUS, MINUS, POINT, SMALL_E, CAPITAL_E] = Buffer.from('+-.eE');
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('[]{}');

/** What a step returns in place of a position if the text is not as it expects. */
const UNUSUAL = -1;

/** Some texts in quotes. */
class Words {
  readonly quoted: Stretch[];
  /** The word that last came after each. A file repeats its order, so that is tried first. */
  private readonly successors: number[];
  private last = 0;

  constructor(readonly texts: string[]) {
    this.quoted = texts.map((text) => new Stretch(`"${text}"`, undefined));
    this.successors = texts.map(() => 0);
  }

  /** Which one stands at `at`, or -1. */
  find(view: DataView, at: number, end: number): number {
    const { quoted, successors } = this;
    let word = successors[this.last];
    for (let tries = quoted.length; tries > 0; tries--) {
      if (at + quoted[word].length <= end && quoted[word].isAt(view, at))
        return (this.last = successors[this.last] = word);
      if (++word === quoted.length) word = 0;
    }
    return -1;
  }
}

/** What a key's value must be. The last two are stepped over. */
export const [WHOLE, TYPE, FLAG, TEXT, NAME, BOUNDS] = [0, 1, 2, 3, 4, 5];
const [OBJECT, LIST_OF_ONE] = [6, 7];

/** The keys that an object may have, with the kind of each one's value. */
export interface Shape {
  [key: string]: number | Shape | [Shape];
}

/** Gives a column to each value that is kept, in the order of the shape, from the column `first` on. */
export class Columns {
  readonly keys: Words;
  readonly fields: { kind: number; column: number; inner?: Columns }[];
  /** The column after the last. */
  readonly end: number;

  constructor(shape: Shape, first = 0) {
    let next = first;
    this.keys = new Words(Object.keys(shape));
    this.fields = Object.values(shape).map((value) => {
      const column = next;
      const isList = Array.isArray(value);
      const inner =
        typeof value === 'number' ? undefined : new Columns(isList ? value[0] : value, next);
      const kind = typeof value === 'number' ? value : isList ? LIST_OF_ONE : OBJECT;
      next = inner?.end ?? next + (kind < NAME ? 1 : 0);
      return { kind, column, inner };
    });
    this.end = next;
  }
}

/** Few items are written in fewer bytes. */
const USUAL_LENGTH = 64;
export const TYPES = new Words(['VEC3', 'SCALAR', 'VEC2', 'VEC4', 'MAT4']);
const [TRUE, FALS] = ['true', 'fals'].map((word) => Buffer.from(word).readInt32LE());

/**
 * A list of objects of one shape as a table of numbers, read straight from the JSON's bytes. `JSON.parse`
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
    private readonly text: Buffer,
    private readonly columns: Columns,
  ) {
    this.view = viewOf(text);
    this.rows = new Growable(Uint32Array, (text.length / USUAL_LENGTH) * columns.end);
  }

  /**
   * The first list of that name, at whatever depth, outside the lists that are `known`. Undefined if
   * any of it is extended or faulty.
   */
  static find(
    text: Buffer,
    name: string,
    columns: Columns,
    ...known: (PlainList | undefined)[]
  ): PlainList | undefined {
    const key = `"${name}"`;
    const skipped = known.filter((list) => list !== undefined).sort((a, b) => a.start - b.start);
    let found = -1;
    for (let i = 0; found < 0 && i <= skipped.length; i++)
      found = text.subarray(0, skipped[i]?.start).indexOf(key, skipped[i - 1]?.end);
    if (found < 0) return undefined;
    const table = new PlainList(text, columns);
    const colon = table.skipSpace(found + key.length);
    table.start = table.skipSpace(colon + 1);
    if (text[colon] !== COLON || text[table.start] !== OPEN_LIST) return undefined;
    table.end = table.readList(table.start);
    return table.end === UNUSUAL ? undefined : table;
  }

  get length(): number {
    return this.rows.length / this.columns.end;
  }

  cell(row: number, column: number): number | undefined {
    const stored = this.rows.data[row * this.columns.end + column];
    return stored === 0 ? undefined : stored - 1;
  }

  /** Of a `TEXT` column. */
  textAt(row: number, column: number): string | undefined {
    const start = this.cell(row, column);
    if (start === undefined) return undefined;
    const end = this.skipName(start) - 1;
    return shortAscii(this.text, start + 1, end) ?? this.text.toString('utf8', start + 1, end);
  }

  private readList(open: number): number {
    const { rows, columns } = this;
    let at = open;
    do {
      at = this.readObject(this.skipSpace(at + 1), columns, rows.claim(columns.end));
      if (at === UNUSUAL) return UNUSUAL;
      at = this.skipSpace(at);
    } while (this.text[at] === COMMA);
    return this.text[at] === CLOSE_LIST ? at + 1 : UNUSUAL;
  }

  private readObject(open: number, { keys, fields }: Columns, row: number): number {
    const { text, view } = this;
    if (text[open] !== OPEN_OBJECT) return UNUSUAL;
    let at = open;
    let met = 0;
    do {
      at = this.skipSpace(at + 1);
      const key = keys.find(view, at, text.length);
      if (key < 0 || met === (met |= 1 << key)) return UNUSUAL;
      at = this.skipSpace(at + keys.quoted[key].length);
      if (text[at] !== COLON) return UNUSUAL;
      at = this.skipSpace(at + 1);
      const { kind, column, inner } = fields[key];
      if (kind === WHOLE) at = this.readWhole(at, row + column);
      else if (kind === TYPE) at = this.readType(at, row + column);
      else if (kind === BOUNDS) at = this.skipBounds(at);
      else if (kind === FLAG) at = this.readFlag(at, row + column);
      else if (inner)
        at = kind === OBJECT ? this.readObject(at, inner, row) : this.readOnly(at, inner, row);
      else {
        if (kind === TEXT) this.rows.data[row + column] = at + 1;
        at = this.skipName(at);
      }
      if (at === UNUSUAL) return UNUSUAL;
      at = this.skipSpace(at);
    } while (text[at] === COMMA);
    return text[at] === CLOSE_OBJECT ? at + 1 : UNUSUAL;
  }

  /** The only object of a list. */
  private readOnly(open: number, columns: Columns, row: number): number {
    if (this.text[open] !== OPEN_LIST) return UNUSUAL;
    const end = this.readObject(this.skipSpace(open + 1), columns, row);
    const close = end === UNUSUAL ? UNUSUAL : this.skipSpace(end);
    return this.text[close] === CLOSE_LIST ? close + 1 : UNUSUAL;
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
    return type < 0 ? UNUSUAL : at + TYPES.quoted[type].length;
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

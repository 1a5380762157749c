import { quote } from '../../errors.js';
import { Growable } from '../../io/growable.js';
import { Scanner } from '../../io/scanner.js';
import type { XmlElement } from '../../io/xml.js';

const [QUOTE, APOSTROPHE, SLASH, OPEN, EQUALS, CLOSE] = Buffer.from(`"'/<=>`);

/** Stands in `properties` for an attribute that is left out. */
export const ABSENT = 0xffffffff;

/** A name of up to seven letters as one number, so that matching it needs no string. */
const keyOf = (name: string): number =>
  Buffer.from(name).reduce((key, byte) => key * 128 + byte, 0);

/**
 * The children of an element that are all alike and hold only numbers: vertices, triangles and
 * texture coordinates. Plain ones are read from the bytes, and any other is left to the XML parser.
 */
abstract class Rows {
  /** The row being read. NaN stands for an attribute that is left out. */
  protected readonly row: Float64Array;
  private readonly keys: Float64Array;
  private tag?: Uint8Array;

  constructor(
    private readonly parent: XmlElement,
    private readonly name: string,
    private readonly columns: string[],
    /** How many of the columns, from the first, every row must have. */
    private readonly required: number,
  ) {
    this.row = new Float64Array(columns.length);
    this.keys = Float64Array.from(columns, keyOf);
  }

  /** Keeps `row`, or returns false if it is not valid. */
  protected abstract keep(): boolean;

  /** Takes the children that the parser has met, then reads on from the scanner's place. */
  readOn(scanner: Scanner): void {
    for (const child of this.parent.children.splice(0)) {
      if (child.name !== this.name) continue;
      this.readParsed(child);
      // The first row shows how this file spells the tag, with its prefix if it has one.
      this.tag ??= Uint8Array.from(Buffer.from(child.qualifiedName));
    }
    const { tag } = this;
    if (!tag) return;
    while (scanner.skipWhitespace() === OPEN) {
      const start = scanner.position;
      if (!this.scan(scanner, tag) || !this.keep()) {
        scanner.position = start;
        return;
      }
    }
  }

  private scan(scanner: Scanner, tag: Uint8Array): boolean {
    const { bytes, end } = scanner;
    const { row, keys } = this;
    let at = scanner.position + 1;
    for (let i = 0; i < tag.length; i++) if (bytes[at++] !== tag[i]) return false;
    if (bytes[at] > 32) return false;
    for (let i = 0; i < row.length; i++) row[i] = NaN;

    for (;;) {
      while (bytes[at] <= 32) at++;
      if (bytes[at] === SLASH) {
        scanner.position = at + 2;
        return bytes[at + 1] === CLOSE;
      }
      let key = 0;
      for (; bytes[at] !== EQUALS; at++) {
        if (!(bytes[at] > 32) || bytes[at] === CLOSE) return false;
        key = key * 128 + bytes[at];
      }
      const mark = bytes[at + 1];
      if (mark !== QUOTE && mark !== APOSTROPHE) return false;
      at += 2;
      let column = 0;
      while (column < keys.length && keys[column] !== key) column++;
      if (column < keys.length) {
        scanner.position = at;
        row[column] = scanner.number();
        if (scanner.position === at) return false;
        at = scanner.position;
      } else {
        // Slicers keep what was painted on a triangle in attributes of their own.
        while (at < end && bytes[at] !== mark) at++;
      }
      if (bytes[at++] !== mark) return false;
    }
  }

  private readParsed(child: XmlElement): void {
    this.columns.forEach((column, i) => {
      const text = child.attribute(column)?.trim() ?? '';
      const scanner = new Scanner(Buffer.from(text), '3MF');
      this.row[i] = scanner.number();
      if (scanner.position < scanner.end || (i < this.required && !Number.isFinite(this.row[i]))) {
        throw child.fault(`${column} of <${this.name}> must be a number, not ${quote(text)}`);
      }
    });
    if (!this.keep())
      throw child.fault(`<${this.name}> has an index that is not a whole number from 0 up`);
  }
}

/** Vertices, or texture coordinates. */
export class Points extends Rows {
  readonly values = new Growable(Float64Array);

  constructor(parent: XmlElement, name: string, columns: string[]) {
    super(parent, name, columns, columns.length);
  }

  protected keep(): boolean {
    const { row, values } = this;
    for (let i = 0; i < row.length; i++) if (!Number.isFinite(row[i])) return false;
    for (let i = 0; i < row.length; i++) values.push(row[i]);
    return true;
  }
}

export class Triangles extends Rows {
  readonly indices = new Growable(Uint32Array);
  /** The group, and an index into it for each corner, up to the last triangle that has any. */
  readonly properties = new Growable(Uint32Array);

  constructor(parent: XmlElement) {
    super(parent, 'triangle', ['v1', 'v2', 'v3', 'pid', 'p1', 'p2', 'p3'], 3);
  }

  protected keep(): boolean {
    const { row, indices, properties } = this;
    if (row[0] >>> 0 !== row[0] || row[1] >>> 0 !== row[1] || row[2] >>> 0 !== row[2]) return false;
    if (row[3] >= 0 || row[4] >= 0) {
      properties.padTo((indices.length / 3) * 4, ABSENT);
      for (let i = 3; i < 7; i++) properties.push(row[i] >= 0 ? row[i] : ABSENT);
    }
    for (let i = 0; i < 3; i++) indices.push(row[i]);
    return true;
  }
}

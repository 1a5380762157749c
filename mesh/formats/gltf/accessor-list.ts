import type { ByteWriter } from '../../io/byte-writer.js';
import { Growable } from '../../io/growable.js';
import {
  LongPhrase,
  NUMBER_ROOM,
  pending,
  putDecimal,
  putInteger,
  putWord,
} from '../../io/put-text.js';
import { keyOf, TYPE_SIZES } from './constants.js';

/** Accessors of one type that lie end to end in a buffer view. */
interface Kind {
  /** What the JSON of each starts with. */
  opening: LongPhrase;
  size: number;
  elementBytes: number;
  /** Of the next to be described. */
  byteOffset: number;
}

const [COMMA, END_LIST, END_OBJECT] = Buffer.from(',]}');
const BYTE_OFFSET = new LongPhrase(',"byteOffset":');
const MIN = new LongPhrase(',"min":[');
const MAX = new LongPhrase('],"max":[');
/** For the JSON of an accessor without its bounds. */
const ACCESSOR_ROOM = 160;
/**
 * glTF rounds bounds to 32 bits as it reads them, but some tools compare them as they stand. So they
 * get all their digits, unless there are so many that printing those would take most of the time.
 */
const MOST_WITH_ALL_DIGITS = 4096;

/** The bulk of the JSON where there are many meshes, so they are numbers until they are text. */
export class AccessorList {
  private readonly kinds: Kind[] = [];
  /** For each accessor: twice its kind, plus one if it has bounds; then its count. */
  private readonly rows = new Growable(Uint32Array);
  /** Of each accessor that has them, the least of each component and then the greatest. */
  private readonly bounds = new Growable(Float32Array);
  private boundsDescribed = 0;

  /** Returns the number to give to `add`. */
  addKind(bufferView: number, componentType: number, size: number, elementBytes: number): number {
    const type = keyOf(TYPE_SIZES, size) ?? 'SCALAR';
    const opening = new LongPhrase(
      `{"bufferView":${bufferView},"componentType":${componentType},"type":"${type}","count":`,
    );
    return this.kinds.push({ opening, size, elementBytes, byteOffset: 0 }) - 1;
  }

  /** Returns the index of the new accessor. */
  add(kind: number, count: number, bounds?: ArrayLike<number>): number {
    const row = this.rows.claim(2);
    this.rows.data[row] = kind * 2 + (bounds ? 1 : 0);
    this.rows.data[row + 1] = count;
    if (bounds) {
      const length = this.kinds[kind].size * 2;
      const first = this.bounds.claim(length);
      for (let i = 0; i < length; i++) this.bounds.data[first + i] = bounds[i];
    }
    return row >> 1;
  }

  /** The most bytes that `describe` writes. */
  get textRoom(): number {
    return (this.rows.length / 2) * ACCESSOR_ROOM + this.bounds.length * NUMBER_ROOM;
  }

  /** Writes the items of the list `accessors`, once. */
  describe(out: ByteWriter): void {
    const text = out.open(this.textRoom);
    for (let row = 0; row < this.rows.length; row += 2)
      out.length = this.describeOne(text, out.length, row);
  }

  private describeOne(text: DataView, start: number, row: number): number {
    const { data } = this.rows;
    const kind = this.kinds[data[row] >> 1];
    const count = data[row + 1] | 0;
    const offset = kind.byteOffset;
    kind.byteOffset += count * kind.elementBytes;
    text.setUint8(start, COMMA);
    let at = putInteger(text, kind.opening.put(text, row > 0 ? start + 1 : start), count);
    if (offset > 0) {
      at = BYTE_OFFSET.put(text, at);
      at = offset < 2 ** 31 ? putInteger(text, at, offset | 0) : putWord(text, at, String(offset));
    }
    if (data[row] & 1) at = this.describeBounds(text, at, kind.size);
    text.setUint8(at, END_OBJECT);
    return at + 1;
  }

  private describeBounds(text: DataView, start: number, size: number): number {
    const hasAllDigits = this.rows.length <= MOST_WITH_ALL_DIGITS * 2;
    let at = MIN.put(text, start);
    for (let i = 0; i < size * 2; i++) {
      if (i === size) at = MAX.put(text, at);
      else if (i > 0) text.setUint8(at++, COMMA);
      pending[0] = this.bounds.data[this.boundsDescribed++];
      at = hasAllDigits ? putWord(text, at, String(pending[0])) : putDecimal(text, at);
    }
    text.setUint8(at, END_LIST);
    return at + 1;
  }
}

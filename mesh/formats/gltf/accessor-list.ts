import type { ByteWriter } from '../../io/byte-writer.js';
import { Growable } from '../../io/growable.js';
import { NUMBER_ROOM } from '../../io/put-text.js';
import { keyOf, TYPE_SIZES } from './constants.js';
import { JsonTemplate } from './json-template.js';

/** Accessors of one type that lie end to end in a buffer view. */
interface Kind {
  /** What the JSON of each starts with. */
  opening: string;
  size: number;
  elementBytes: number;
  /** Of the next to be described. */
  byteOffset: number;
}

/** The fields of an accessor's template. */
const [COUNT, BYTE_OFFSET, BOUNDS] = [0, 1, 2];
/** For the JSON of an accessor without its bounds. */
export const ACCESSOR_ROOM = 160;
/**
 * glTF rounds bounds to 32 bits as it reads them, but some tools compare them as they stand. So they
 * get all their digits, unless there are so many that printing those would take most of the time.
 */
const MOST_WITH_ALL_DIGITS = 4096;

/** The bulk of the JSON where there are many meshes, so they are numbers until they are text. */
export class AccessorList {
  /** Counts those that come before this list's own, and that another writes. */
  skipped = 0;
  private readonly kinds: Kind[] = [];
  /** For each accessor: twice its kind, plus one if it has bounds; then its count. */
  private readonly rows = new Growable(Uint32Array);
  /** Of each accessor that has them, the least of each component and then the greatest. */
  private readonly bounds = new Growable(Float32Array);
  /** By the first number of a row. */
  private readonly templates: JsonTemplate[] = [];
  private nextRow = 0;
  private nextBound = 0;

  /** Returns the number to give to `add`. */
  addKind(bufferView: number, componentType: number, size: number, elementBytes: number): number {
    const type = keyOf(TYPE_SIZES, size) ?? 'SCALAR';
    const opening = `{"bufferView":${bufferView},"componentType":${componentType},"type":"${type}"`;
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
    return this.skipped + (row >> 1);
  }

  get room(): number {
    return (this.rows.length / 2) * ACCESSOR_ROOM + this.bounds.length * NUMBER_ROOM;
  }

  /** For a template: the count, the byte offset, any bounds, and then the end with a comma. */
  fieldsOf(kind: number, hasBounds: boolean): string[] {
    const { opening, size } = this.kinds[kind];
    const start = [`${opening},"count":#`, ',"byteOffset":#'];
    if (!hasBounds) return [...start, '},'];
    const mark = this.skipped + this.rows.length / 2 <= MOST_WITH_ALL_DIGITS ? '%' : '~';
    const rest = new Array<string>(size - 1).fill(`,${mark}`);
    return [...start, `,"min":[${mark}`, ...rest, `],"max":[${mark}`, ...rest, ']},'];
  }

  /** Writes them all, once. */
  write(out: ByteWriter): void {
    const text = out.open(this.room);
    while (this.nextRow < this.rows.length) out.length = this.putNext(text, out.length);
  }

  private putNext(text: DataView, start: number): number {
    const key = this.rows.data[this.nextRow++];
    const count = this.rows.data[this.nextRow++];
    const kind = this.kinds[key >> 1];
    const template = (this.templates[key] ??= new JsonTemplate(
      ...this.fieldsOf(key >> 1, key % 2 === 1),
    ));
    const { values } = template;
    values[COUNT] = count;
    values[BYTE_OFFSET] = kind.byteOffset || NaN;
    kind.byteOffset += count * kind.elementBytes;
    for (let i = BOUNDS; i < values.length - 1; i++) values[i] = this.bounds.data[this.nextBound++];
    return template.put(text, start);
  }
}

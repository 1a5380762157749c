import type { ByteWriter } from '../../io/byte-writer.js';
import { Growable } from '../../io/growable.js';
import {
  NUMBER_ROOM,
  pending,
  Phrase,
  putDecimal,
  putInteger,
  putWord,
} from '../../io/put-text.js';
import { FLOAT, keyOf, TYPE_SIZES, UNSIGNED_INT, UNSIGNED_SHORT } from './constants.js';

/** The whole binary buffer, seen as each kind of number. */
interface Views {
  [FLOAT]: Float32Array;
  [UNSIGNED_SHORT]: Uint16Array;
  [UNSIGNED_INT]: Uint32Array;
}
type ComponentType = keyof Views;
type Source = Float64Array | Float32Array | Uint32Array;

/** Copies `source` to `target` from `at` on, converting as it goes. */
export type Fill<S extends Source, T extends ComponentType> = (
  source: S,
  target: Views[T],
  at: number,
) => void;

type Use = 'vertices' | 'indices' | 'other';
const TARGETS = { vertices: 34962, indices: 34963, other: undefined };

export interface BufferView {
  buffer: 0;
  byteOffset?: number;
  byteLength: number;
  byteStride?: number;
  target?: number;
}

/** Accessors of one shape share a buffer view, so that many small meshes cost little JSON. */
interface Shape<T extends ComponentType = ComponentType> {
  index: number;
  view: BufferView;
  componentType: T;
  size: number;
  /** What the JSON of each of its accessors starts with. */
  opening: Phrase[];
  runs: Run[];
}

/** Numbers that are copied in one go: those of one accessor, or of several that follow one another. */
interface Run {
  source: Source;
  start: number;
  end: number;
  fill: Fill<never, never>;
}

// The numbers that describe an accessor.
const SHAPE = 0;
const COUNT = 1;
const OFFSET = 2;
/** Where its bounds start, or -1. */
const BOUNDS = 3;
const STEP = 4;

const [COMMA, END_LIST, END_OBJECT] = Buffer.from(',]}');
const [BYTE_OFFSET, MIN, MAX, BETWEEN] = [',"byteOffset":', ',"min":[', '],"max":[', ','].map(
  (text) => new Phrase(text),
);
/** For the JSON of an accessor without its bounds. */
const ACCESSOR_ROOM = 160;
/**
 * glTF rounds bounds to 32 bits as it reads them, but some tools compare them as they stand. So they
 * get all their digits, unless there are so many that printing those would take most of the time.
 */
const MOST_WITH_ALL_DIGITS = 4096;

export const copy: Fill<Source, ComponentType> = (source, target, at) => target.set(source, at);

/** A file's one buffer and its accessors. Data is only noted here, and copied once, into the file. */
export class BufferWriter {
  readonly views: BufferView[] = [];
  private readonly shapes: Shape[] = [];
  private readonly blobs = new Map<BufferView, Uint8Array>();
  /** The bulk of the JSON where there are many meshes, so they are numbers until they are text. */
  private readonly accessors = new Growable(Float64Array);
  /** Of each accessor that has them, the least of each component and then the greatest. */
  private readonly bounds = new Growable(Float32Array);

  /** Returns the index of the new accessor. */
  addAccessor<S extends Source, T extends ComponentType>(
    use: Use,
    componentType: T,
    size: number,
    source: S,
    fill: Fill<S, T> = copy,
    bounds?: ArrayLike<number>,
  ): number {
    const shape = this.shapeFor(use, componentType, size);
    return this.addRange(shape, source, 0, source.length / size, fill, bounds);
  }

  /** Like `addAccessor`, for `count` elements that start at the number `start` of the source. */
  addRange<S extends Source, T extends ComponentType>(
    { index, view, componentType, size, runs }: Shape<T>,
    source: S,
    start: number,
    count: number,
    fill: Fill<S, T>,
    bounds?: ArrayLike<number>,
  ): number {
    const { accessors } = this;
    accessors.reserve(STEP);
    const { data, length } = accessors;
    data[length + SHAPE] = index;
    data[length + COUNT] = count;
    data[length + OFFSET] = view.byteLength;
    data[length + BOUNDS] = bounds ? this.bounds.length : -1;
    accessors.length += STEP;
    if (bounds) this.addBounds(bounds, size * 2);
    view.byteLength += count * size * widthOf(componentType);
    const end = start + count * size;
    const last = runs.length > 0 ? runs[runs.length - 1] : undefined;
    if (last?.source === source && last.end === start && last.fill === fill) last.end = end;
    else runs.push({ source, start, end, fill });
    return length / STEP;
  }

  /** Returns the index of a new buffer view that holds the bytes. */
  addBlob(bytes: Uint8Array): number {
    const view: BufferView = { buffer: 0, byteLength: bytes.length };
    this.blobs.set(view, bytes);
    return this.views.push(view) - 1;
  }

  /** Gives each buffer view its place, and returns the length of the buffer. */
  layOut(): number {
    return this.views.reduce((offset, view) => {
      view.byteOffset = offset;
      return offset + padded(view.byteLength);
    }, 0);
  }

  /** The most bytes that `describeAccessors` writes. */
  get textRoom(): number {
    return (this.accessors.length / STEP) * ACCESSOR_ROOM + this.bounds.length * NUMBER_ROOM;
  }

  /** Writes the items of the list `accessors`. */
  describeAccessors(out: ByteWriter): void {
    const text = out.open(this.textRoom);
    for (let row = 0; row < this.accessors.length; row += STEP)
      out.length = this.describe(text, out.length, row);
  }

  /** Writes the buffer, once it is laid out. `target` starts on a multiple of four. */
  fill(target: Uint8Array): void {
    const { buffer, byteOffset, length } = target;
    const views: Views = {
      [FLOAT]: new Float32Array(buffer, byteOffset, length / 4),
      [UNSIGNED_SHORT]: new Uint16Array(buffer, byteOffset, length / 2),
      [UNSIGNED_INT]: new Uint32Array(buffer, byteOffset, length / 4),
    };
    for (const [view, bytes] of this.blobs) target.set(bytes, view.byteOffset);
    for (const { view, componentType, runs } of this.shapes) {
      const numbers = views[componentType];
      let at = (view.byteOffset ?? 0) / widthOf(componentType);
      runs.forEach(({ source, start, end, fill }) => {
        const part = end - start === source.length ? source : source.subarray(start, end);
        (fill as Fill<Source, ComponentType>)(part, numbers, at);
        at += end - start;
      });
    }
  }

  private describe(text: DataView, start: number, row: number): number {
    const { data } = this.accessors;
    const { opening, size } = this.shapes[data[row + SHAPE] | 0];
    let at = start;
    if (row > 0) text.setUint8(at++, COMMA);
    for (let i = 0; i < opening.length; i++) at = opening[i].put(text, at);
    at = putInteger(text, at, data[row + COUNT] | 0);
    const offset = data[row + OFFSET];
    if (offset > 0) {
      at = BYTE_OFFSET.put(text, at);
      at = offset < 2 ** 31 ? putInteger(text, at, offset | 0) : putWord(text, at, String(offset));
    }
    const first = data[row + BOUNDS] | 0;
    if (first >= 0) {
      const hasAllDigits = this.accessors.length <= MOST_WITH_ALL_DIGITS * STEP;
      for (let i = 0; i < size * 2; i++) {
        at = (i === 0 ? MIN : i === size ? MAX : BETWEEN).put(text, at);
        pending[0] = this.bounds.data[first + i];
        at = hasAllDigits ? putWord(text, at, String(pending[0])) : putDecimal(text, at);
      }
      text.setUint8(at++, END_LIST);
    }
    text.setUint8(at, END_OBJECT);
    return at + 1;
  }

  private addBounds(values: ArrayLike<number>, count: number): void {
    const { bounds } = this;
    bounds.reserve(count);
    for (let i = 0; i < count; i++) bounds.data[bounds.length++] = values[i];
  }

  shapeFor<T extends ComponentType>(use: Use, componentType: T, size: number): Shape<T> {
    const target = TARGETS[use];
    const { shapes } = this;
    for (const shape of shapes) {
      const isAlike = shape.size === size && shape.componentType === componentType;
      if (isAlike && shape.view.target === target) return shape as Shape<T>;
    }
    const byteStride = use === 'vertices' ? size * widthOf(componentType) : undefined;
    const view: BufferView = { buffer: 0, byteOffset: 0, byteLength: 0, byteStride, target };
    const type = keyOf(TYPE_SIZES, size) ?? 'SCALAR';
    const text = `{"bufferView":${this.views.push(view) - 1},"componentType":${componentType},"type":"${type}","count":`;
    const opening = Array.from(text.matchAll(/.{1,16}/g), ([part]) => new Phrase(part));
    const shape = { index: shapes.length, view, componentType, size, opening, runs: [] };
    shapes.push(shape);
    return shape;
  }
}

function widthOf(componentType: ComponentType): number {
  return componentType === UNSIGNED_SHORT ? 2 : 4;
}

/** Rounded up to a multiple of four. */
export function padded(length: number): number {
  return Math.ceil(length / 4) * 4;
}

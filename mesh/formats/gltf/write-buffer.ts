import { AccessorList } from './accessor-list.js';
import { FLOAT, UNSIGNED_INT, UNSIGNED_SHORT } from './constants.js';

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
export interface Shape<T extends ComponentType = ComponentType> {
  /** Its number in the list of accessors. */
  kind: number;
  view: BufferView;
  componentType: T;
  size: number;
  runs: Run[];
}

/** Numbers that are copied in one go: those of one accessor, or of several that follow one another. */
interface Run {
  source: Source;
  start: number;
  end: number;
  fill: Fill<never, never>;
}

export const copy: Fill<Source, ComponentType> = (source, target, at) => target.set(source, at);

/** A file's one buffer and its accessors. Data is only noted here, and copied once, into the file. */
export class BufferWriter {
  readonly accessors = new AccessorList();
  readonly views: BufferView[] = [];
  private readonly shapes: Shape[] = [];
  /** Those that `addAccessor` uses. */
  private readonly common: Shape[] = [];
  private readonly blobs = new Map<BufferView, Uint8Array>();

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
    const count = source.length / size;
    addRun(shape, source, 0, count, fill);
    return this.accessors.add(shape.kind, count, bounds);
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

  private shapeFor<T extends ComponentType>(use: Use, componentType: T, size: number): Shape<T> {
    const target = TARGETS[use];
    for (const shape of this.common) {
      const isAlike = shape.size === size && shape.componentType === componentType;
      if (isAlike && shape.view.target === target) return shape as Shape<T>;
    }
    const shape = this.addShape(use, componentType, size);
    this.common.push(shape);
    return shape;
  }

  /** A buffer view for a caller that adds its runs, and describes its accessors, itself. */
  addShape<T extends ComponentType>(use: Use, componentType: T, size: number): Shape<T> {
    const target = TARGETS[use];
    const byteStride = use === 'vertices' ? size * widthOf(componentType) : undefined;
    const view: BufferView = { buffer: 0, byteOffset: 0, byteLength: 0, byteStride, target };
    const elementBytes = size * widthOf(componentType);
    const kind = this.accessors.addKind(
      this.views.push(view) - 1,
      componentType,
      size,
      elementBytes,
    );
    const shape = { kind, view, componentType, size, runs: [] };
    this.shapes.push(shape);
    return shape;
  }
}

/** Appends to a shape's buffer view `count` elements that start at the number `start` of the source. */
export function addRun<S extends Source, T extends ComponentType>(
  { view, componentType, size, runs }: Shape<T>,
  source: S,
  start: number,
  count: number,
  fill: Fill<S, T>,
): void {
  view.byteLength += count * size * widthOf(componentType);
  const end = start + count * size;
  const last = runs.length > 0 ? runs[runs.length - 1] : undefined;
  if (last?.source === source && last.end === start && last.fill === fill) last.end = end;
  else runs.push({ source, start, end, fill });
}

function widthOf(componentType: ComponentType): number {
  return componentType === UNSIGNED_SHORT ? 2 : 4;
}

/** Rounded up to a multiple of four. */
export function padded(length: number): number {
  return Math.ceil(length / 4) * 4;
}

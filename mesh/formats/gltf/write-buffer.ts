import { boundsOf } from '../../geometry/bounds.js';
import type { Layer, Mesh } from '../../scene/mesh.js';
import { FLOAT, keyOf, TYPE_SIZES, UNSIGNED_INT, UNSIGNED_SHORT } from './constants.js';

/** These typed arrays each cover the whole binary buffer. */
interface Views {
  [FLOAT]: Float32Array;
  [UNSIGNED_SHORT]: Uint16Array;
  [UNSIGNED_INT]: Uint32Array;
}
export type ComponentType = keyof Views;
export type Source = Float64Array | Float32Array | Uint32Array;

/** Copies `source` to `target` from `at` on, converting as it goes. */
export type Fill<S extends Source, T extends ComponentType> = (
  source: S,
  target: Views[T],
  at: number,
) => void;

export type FloatFill = Fill<Float32Array, typeof FLOAT>;

export interface AccessorBounds {
  min: number[];
  max: number[];
}

export const TARGETS = { vertices: 34962, indices: 34963, other: undefined };
export type Usage = keyof typeof TARGETS;

export interface BufferView {
  buffer: number;
  byteOffset?: number;
  byteLength: number;
  byteStride?: number;
  target?: number;
  extensions?: object;
}

/**
 * Accessors of one type and usage share a buffer view, so that many small meshes cost little JSON.
 */
interface SharedView {
  index: number;
  usage: Usage;
  componentType: ComponentType;
  size: number;
  type?: string;
  contents: { source: Source; fill: Fill<Source, ComponentType> }[];
}

const copy: Fill<Source, ComponentType> = (source, target, at) => target.set(source, at);

/** Collects a file's one buffer and its accessors. The data is copied only once, into the file. */
export class BufferWriter {
  readonly accessors: object[] = [];
  readonly views: BufferView[] = [];
  /** A reader needs these extensions to make sense of the accessors. */
  readonly extensions = new Set<string>();
  private readonly shared: SharedView[] = [];
  protected readonly blobs = new Map<BufferView, Uint8Array>();

  /** Returns a primitive with its vertices and triangles in the order that is best to store. */
  arrange(mesh: Mesh): Mesh {
    return mesh;
  }

  /** A buffer that compresses may round the positions to steps of `precision`. */
  addPositions(positions: Float64Array, _precision?: number): number {
    return this.addAccessor('vertices', FLOAT, 3, positions, undefined, boundsOf(positions));
  }

  addAttribute(_semantic: string, { size, values }: Layer, fill?: FloatFill): number {
    return this.addAccessor('vertices', FLOAT, size, values, fill);
  }

  addIndices({ indices }: Mesh, componentType: ComponentType): number {
    return this.addAccessor('indices', componentType, 1, indices);
  }

  /** Returns the index of the new accessor. */
  addAccessor<S extends Source, T extends ComponentType>(
    usage: Usage,
    componentType: T,
    size: number,
    source: S,
    fill: Fill<S, T> = copy,
    bounds?: AccessorBounds,
  ): number {
    const { index, type, contents } = this.sharedView(usage, componentType, size);
    const view = this.views[index];
    const accessor = {
      bufferView: index,
      componentType,
      type,
      count: source.length / size,
      byteOffset: view.byteLength || undefined,
      // The bounds must match the stored numbers exactly, and those are 32-bit floats.
      min: bounds?.min.map(Math.fround),
      max: bounds?.max.map(Math.fround),
    };
    view.byteLength += source.length * widthOf(componentType);
    contents.push({ source, fill: fill as Fill<Source, ComponentType> });
    return this.accessors.push(accessor) - 1;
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
      if (view.buffer !== 0) return offset;
      view.byteOffset = offset;
      return offset + padded(view.byteLength);
    }, 0);
  }

  /** Lists the buffers that hold no data, and that a reader fills by decompressing the first. */
  listFallbacks(): object[] {
    return [];
  }

  /** Writes the buffer, once it is laid out. `target` must start on a multiple of four. */
  fill(target: Uint8Array): void {
    const { buffer, byteOffset, length } = target;
    const views: Views = {
      [FLOAT]: new Float32Array(buffer, byteOffset, length / 4),
      [UNSIGNED_SHORT]: new Uint16Array(buffer, byteOffset, length / 2),
      [UNSIGNED_INT]: new Uint32Array(buffer, byteOffset, length / 4),
    };
    for (const [view, bytes] of this.blobs) target.set(bytes, view.byteOffset);
    for (const { index, componentType, contents } of this.shared) {
      let at = (this.views[index].byteOffset ?? 0) / widthOf(componentType);
      for (const { source, fill } of contents) {
        fill(source, views[componentType], at);
        at += source.length;
      }
    }
  }

  private sharedView(usage: Usage, componentType: ComponentType, size: number): SharedView {
    const known = this.shared.find(
      (it) => it.usage === usage && it.componentType === componentType && it.size === size,
    );
    if (known) return known;
    const byteStride = usage === 'vertices' ? size * widthOf(componentType) : undefined;
    const target = TARGETS[usage];
    const index =
      this.views.push({ buffer: 0, byteOffset: 0, byteLength: 0, byteStride, target }) - 1;
    const view: SharedView = {
      index,
      usage,
      componentType,
      size,
      type: keyOf(TYPE_SIZES, size),
      contents: [],
    };
    this.shared.push(view);
    return view;
  }
}

function widthOf(componentType: ComponentType): number {
  return componentType === UNSIGNED_SHORT ? 2 : 4;
}

/** Rounds a length up to a multiple of four. */
export function padded(length: number): number {
  return Math.ceil(length / 4) * 4;
}

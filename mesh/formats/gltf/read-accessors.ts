import { checkLimit, type Limits } from '../../checks/limits.js';
import { TYPE_SIZES } from './constants.js';
import type { Json } from './json.js';
import type { Buffers } from './read-buffers.js';

export type Stored = Int8Array | Uint8Array | Int16Array | Uint16Array | Uint32Array | Float32Array;

interface Component {
  Type: {
    new (length: number): Stored;
    new (buffer: ArrayBufferLike, offset: number, length: number): Stored;
    BYTES_PER_ELEMENT: number;
  };
  /** This value stands for 1 in a normalised accessor. */
  full: number;
}

const COMPONENTS = new Map<number, Component>([
  [5120, { Type: Int8Array, full: 127 }],
  [5121, { Type: Uint8Array, full: 255 }],
  [5122, { Type: Int16Array, full: 32_767 }],
  [5123, { Type: Uint16Array, full: 65_535 }],
  [5125, { Type: Uint32Array, full: 4_294_967_295 }],
  [5126, { Type: Float32Array, full: 1 }],
]);

export interface Accessor {
  size: number;
  /**
   * The values are tightly packed. They may be a view of the file itself, so they are never written
   * to.
   */
  values: Stored;
}

function componentOf(json: Json): Component {
  const component = COMPONENTS.get(json.number('componentType'));
  if (!component) throw json.expected('componentType', 'one of 5120 to 5123, 5125 or 5126');
  return component;
}

/** Undoes normalisation, if the accessor declares it. */
export function dequantize(json: Json, values: Stored): Stored {
  const { full } = componentOf(json);
  if (json.value.normalized !== true || full === 1) return values;
  const floats = new Float32Array(values.length);
  for (let i = 0; i < values.length; i++) floats[i] = Math.max(values[i] / full, -1);
  return floats;
}

export class Accessors {
  private bytesRead = 0;

  constructor(
    private readonly root: Json,
    private readonly buffers: Buffers,
    private readonly limits: Limits,
  ) {}

  /** Returns the accessor that the property `key` of `owner` names. */
  jsonOf(owner: Json, key: string): Json {
    return this.root.item('accessors', owner.index(key, this.root, 'accessors'));
  }

  /**
   * Reads an accessor. If any `sizes` are given, it throws unless the elements have one of them.
   */
  read(owner: Json, key: string, ...sizes: number[]): Accessor {
    const json = this.jsonOf(owner, key);
    const size = TYPE_SIZES[json.text('type')];
    if (typeof size !== 'number' || (sizes.length > 0 && !sizes.includes(size))) {
      throw json.expected('type', `a type that suits ${key}`);
    }
    const count = json.count('count');
    const component = componentOf(json);
    let values: Stored;
    if (json.has('bufferView')) {
      values = this.gather(json, component, count, size);
    } else {
      // Zeros take no room in the file, but only stand beside data of about their own length.
      if (count > this.buffers.bytesSeen * 64 + 65_536)
        throw json.error(`it declares ${count} elements but has no data`);
      values = new component.Type(count * size);
    }
    // Accessors may overlap, so without a limit a small file could be read over and over.
    this.bytesRead += count * size * component.Type.BYTES_PER_ELEMENT;
    checkLimit(this.limits, 'unzippedBytes', this.bytesRead, 'The glTF file');
    if (json.has('sparse'))
      values = this.applySparse(json.child('sparse'), values.slice(), component, size);
    return { size, values: dequantize(json, values) };
  }

  private gather(json: Json, { Type }: Component, count: number, size: number): Stored {
    const view = this.buffers.viewOf(json);
    const { buffer, byteOffset } = view.bytes;
    const width = size * Type.BYTES_PER_ELEMENT;
    const stride = view.stride || width;
    const start = json.count('byteOffset', 0);
    if (count === 0) return new Type(0);
    const end = start + (count - 1) * stride + width;
    if (stride < width)
      throw json.error(`its elements take ${width} bytes, but lie ${stride} apart`);
    if (end > view.bytes.length) {
      throw json.error(
        `its ${count} elements end at byte ${end}, but its buffer view has only ${view.bytes.length}`,
      );
    }

    const offset = byteOffset + start;
    if (stride === width && offset % Type.BYTES_PER_ELEMENT === 0)
      return new Type(buffer, offset, count * size);
    const values = new Type(count * size);
    // Whole words where they are aligned, as they should be, and otherwise bytes.
    const Unit = (offset | stride | width) % 4 === 0 ? Int32Array : Uint8Array;
    const unit = Unit.BYTES_PER_ELEMENT;
    const source = new Unit(buffer as ArrayBuffer, offset, (end - start) / unit);
    copyStrided(source, new Unit(values.buffer as ArrayBuffer), stride / unit, width / unit);
    return values;
  }

  private applySparse(sparse: Json, values: Stored, component: Component, size: number): Stored {
    const count = sparse.count('count');
    const places = this.gather(
      sparse.child('indices'),
      componentOf(sparse.child('indices')),
      count,
      1,
    );
    const changes = this.gather(sparse.child('values'), component, count, size);
    places.forEach((place, i) => {
      if (!(place >= 0 && place < values.length / size)) {
        throw sparse.error(
          `it changes element ${place}, but there are only ${values.length / size}`,
        );
      }
      for (let part = 0; part < size; part++)
        values[place * size + part] = changes[i * size + part];
    });
    return values;
  }
}

function copyStrided(
  source: Int32Array | Uint8Array,
  target: Int32Array | Uint8Array,
  stride: number,
  width: number,
): void {
  for (let from = 0, to = 0; from < source.length; from += stride) {
    for (let i = 0; i < width; i++) target[to++] = source[from + i];
  }
}

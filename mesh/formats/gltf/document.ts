import { ByteWriter } from '../../io/byte-writer.js';
import { NUMBER_ROOM, pending, Phrase, putDecimal, putInteger } from '../../io/put-text.js';
import { FLOAT, keyOf, TYPE_SIZES, UNSIGNED_INT, UNSIGNED_SHORT } from './constants.js';

/** JSON on its way out. A property that is undefined is left out. */
export type JsonObject = Record<string, unknown>;

/** The whole binary buffer, seen as each kind of number. */
export interface Views {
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

const [COMMA, END_OBJECT] = Buffer.from(',}');
const [OFFSET, MIN, MAX, END_LIST] = [',"byteOffset":', ',"min":[', '],"max":[', ']'].map(
  (text) => new Phrase(text),
);
const PIECE_SIZE = 1 << 16;

type Use = 'vertices' | 'indices' | 'other';
const TARGETS = { vertices: 34962, indices: 34963, other: undefined };

/** Accessors of one shape share a buffer view, so that many small meshes cost little JSON. */
interface View {
  /** What the JSON of each of its accessors starts with. */
  opening: Uint8Array;
  componentType: ComponentType;
  json: JsonObject;
  length: number;
  sources: Source[];
  fills: Fill<never, never>[];
}

const copy: Fill<Source, ComponentType> = (source, target, at) => target.set(source, at);

/** A glTF file being put together. Data is only noted here, and copied once, into the file itself. */
export class GltfDocument {
  readonly used = new Set<string>();
  readonly required = new Set<string>();
  readonly lights: JsonObject[] = [];
  readonly variants: string[] = [];
  readonly lists = {
    nodes: [] as JsonObject[],
    meshes: [] as JsonObject[],
    materials: [] as JsonObject[],
    textures: [] as JsonObject[],
    samplers: [] as JsonObject[],
    images: [] as JsonObject[],
    cameras: [] as JsonObject[],
    skins: [] as JsonObject[],
    animations: [] as JsonObject[],
    bufferViews: [] as JsonObject[],
  };
  private readonly views = {
    vertices: new Map<number, View>(),
    indices: new Map<number, View>(),
    other: new Map<number, View>(),
  };
  /** The bulk of the JSON where there are many meshes, so it is written as text from the start. */
  private accessors = new ByteWriter(PIECE_SIZE * 1.1);
  private readonly earlierAccessors: Uint8Array[] = [];
  private accessorCount = 0;
  private readonly blobs = new Map<JsonObject, Uint8Array>();

  /** Returns the index of the new accessor. */
  addAccessor<S extends Source, T extends ComponentType>(
    use: Use,
    componentType: T,
    size: number,
    source: S,
    fill: Fill<S, T> = copy,
    bounds?: { min: number[]; max: number[] },
  ): number {
    const view = this.viewFor(use, componentType, size);
    if (this.accessors.length > PIECE_SIZE) {
      this.earlierAccessors.push(this.accessors.finish());
      this.accessors = new ByteWriter(PIECE_SIZE * 1.1);
    }
    const { accessors } = this;
    if (this.accessorCount > 0) accessors.byte(COMMA);
    const text = accessors.bytes(view.opening).open(NUMBER_ROOM * 2);
    const offset = view.length * widthOf(componentType);
    accessors.length = putInteger(text, accessors.length, (source.length / size) | 0);
    if (offset > 0) {
      accessors.length = OFFSET.put(text, accessors.length);
      if (offset < 2 ** 31) accessors.integer(offset);
      else accessors.decimal(offset);
    }
    if (bounds) this.addBounds(bounds.min, bounds.max);
    accessors.byte(END_OBJECT);
    view.length += source.length;
    view.sources.push(source);
    view.fills.push(fill);
    return this.accessorCount++;
  }

  /** The file's JSON, in pieces: `top`, then the lists. */
  serialize(top: JsonObject): Uint8Array[] {
    const lists = Object.entries(this.lists).filter(([, list]) => list.length > 0);
    const text = JSON.stringify({ ...top, ...Object.fromEntries(lists) });
    return [
      Buffer.from(text).subarray(0, -1),
      Buffer.from(',"accessors":['),
      ...this.earlierAccessors,
      this.accessors.finish(),
      Buffer.from(']}'),
    ];
  }

  /** Returns the index of a new buffer view that holds the bytes. */
  addBlob(bytes: Uint8Array): number {
    const json = { buffer: 0, byteLength: bytes.length };
    this.blobs.set(json, bytes);
    return this.lists.bufferViews.push(json) - 1;
  }

  /** Declares the extensions that have a value, and gives the `extensions` property for them. */
  extensions(candidates: JsonObject): JsonObject | undefined {
    const present = Object.keys(candidates).filter((name) => candidates[name] !== undefined);
    for (const name of present) this.used.add(name);
    return present.length > 0 ? candidates : undefined;
  }

  /** Gives each buffer view its place, and returns the length of the buffer. */
  layOut(): number {
    for (const view of this.allViews())
      view.json.byteLength = view.length * widthOf(view.componentType);
    return this.lists.bufferViews.reduce((offset, view) => {
      view.byteOffset = offset;
      return offset + padded(view.byteLength as number);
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
    for (const [json, bytes] of this.blobs) target.set(bytes, json.byteOffset as number);
    for (const { json, componentType, sources, fills } of this.allViews()) {
      let at = (json.byteOffset as number) / widthOf(componentType);
      sources.forEach((source, i) => {
        (fills[i] as Fill<Source, ComponentType>)(source, views[componentType], at);
        at += source.length;
      });
    }
  }

  /**
   * glTF rounds bounds to 32 bits as it reads them, but some tools compare them as they stand. So
   * they get all their digits, until there are so many that printing those would take most of the time.
   */
  private addBounds(min: number[], max: number[]): void {
    const { accessors } = this;
    if (this.accessorCount < 4096) {
      accessors.text(`,"min":[${min.join()}],"max":[${max.join()}]`);
      return;
    }
    const text = accessors.open(NUMBER_ROOM * 2 * (min.length + 1));
    const at = putList(text, MIN.put(text, accessors.length), min);
    accessors.length = END_LIST.put(text, putList(text, MAX.put(text, at), max));
  }

  private allViews(): View[] {
    return Object.values(this.views).flatMap((views) => [...views.values()]);
  }

  private viewFor(use: Use, componentType: ComponentType, size: number): View {
    const key = componentType * 32 + size;
    const known = this.views[use].get(key);
    if (known) return known;
    const byteStride = use === 'vertices' ? size * widthOf(componentType) : undefined;
    const json = { buffer: 0, byteStride, target: TARGETS[use] };
    const index = this.lists.bufferViews.push(json) - 1;
    const type = keyOf(TYPE_SIZES, size) ?? 'SCALAR';
    const opening = Buffer.from(
      `{"bufferView":${index},"componentType":${componentType},"type":"${type}","count":`,
    );
    const view: View = { opening, componentType, json, length: 0, sources: [], fills: [] };
    this.views[use].set(key, view);
    return view;
  }
}

function putList(text: DataView, start: number, numbers: number[]): number {
  let at = start;
  for (let i = 0; i < numbers.length; i++) {
    if (i > 0) text.setUint8(at++, COMMA);
    pending[0] = numbers[i];
    at = putDecimal(text, at);
  }
  return at;
}

function widthOf(componentType: ComponentType): number {
  return componentType === UNSIGNED_SHORT ? 2 : 4;
}

/** Rounded up to a multiple of four. */
export function padded(length: number): number {
  return Math.ceil(length / 4) * 4;
}

/** Undefined for an empty list or record, which glTF does not allow. */
export function unlessEmpty<T extends object>(value: T | undefined): T | undefined {
  return value && (Array.isArray(value) ? value : Object.keys(value)).length > 0
    ? value
    : undefined;
}

/** Undefined for the value that glTF assumes anyway. */
export function unless<T>(value: T, usual: T): T | undefined {
  const same = Array.isArray(value)
    ? value.every((part, i) => part === (usual as unknown[])[i])
    : value === usual;
  return same ? undefined : value;
}

import { ByteWriter } from '../../io/byte-writer.js';
import { JsonList, type JsonObject } from './json-list.js';
import { BufferWriter } from './write-buffer.js';

export type { JsonObject };

/** More bytes than the JSON of most nodes or meshes takes. */
const USUAL_TEXT = 200;

/** A glTF file being put together. */
export class GltfDocument {
  readonly buffer = new BufferWriter();
  readonly used = new Set<string>();
  readonly required = new Set<string>();
  readonly lights: JsonObject[] = [];
  readonly variants: string[] = [];
  readonly nodes = new JsonList();
  readonly meshes = new JsonList();
  readonly lists = {
    materials: [] as JsonObject[],
    textures: [] as JsonObject[],
    samplers: [] as JsonObject[],
    images: [] as JsonObject[],
    cameras: [] as JsonObject[],
    skins: [] as JsonObject[],
    animations: [] as JsonObject[],
    bufferViews: this.buffer.views,
  };

  /** Makes room for the text of so many packed meshes, which saves copying it as it grows. */
  expect(count: number): void {
    this.nodes.reserve(count * USUAL_TEXT);
    this.meshes.reserve(count * USUAL_TEXT);
  }

  /** The file's JSON, `top` and then the lists, with room for the bytes that go before and after. */
  serialize(top: JsonObject, before = 0, after = 0): ByteWriter {
    const lists = Object.entries(this.lists).filter(([, list]) => list.length > 0);
    const pieces = [
      Buffer.from(JSON.stringify({ ...top, ...Object.fromEntries(lists) })).subarray(0, -1),
      Buffer.from(',"nodes":['),
      ...this.nodes.pieces(),
      Buffer.from('],"meshes":['),
      ...this.meshes.pieces(),
      Buffer.from('],"accessors":['),
    ];
    const room = pieces.reduce((sum, { length }) => sum + length, this.buffer.accessors.textRoom);
    const out = new ByteWriter(before + room + after);
    out.claim(before);
    for (const piece of pieces) out.bytes(piece);
    this.buffer.accessors.describe(out);
    return out.text(']}');
  }

  /** Declares the extensions that have a value, and gives the `extensions` property for them. */
  extensions(candidates: JsonObject): JsonObject | undefined {
    const present = Object.keys(candidates).filter((name) => candidates[name] !== undefined);
    for (const name of present) this.used.add(name);
    return present.length > 0 ? candidates : undefined;
  }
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

import { ByteWriter } from '../../io/byte-writer.js';
import { JsonList, type JsonObject } from './json-list.js';
import { BufferWriter } from './write-buffer.js';

export type { JsonObject };

/** For the keys and brackets of the long lists. */
const KEYS_ROOM = 64;

/** A glTF file being put together. */
export class GltfDocument {
  readonly buffer = new BufferWriter();
  readonly used = new Set<string>();
  readonly required = new Set<string>();
  readonly lights: JsonObject[] = [];
  readonly variants: string[] = [];
  readonly nodes = new JsonList();
  readonly meshes = new JsonList();
  /** They come before those of the buffer's own list. */
  readonly packedAccessors = new JsonList();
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

  /** The file's JSON, `top` and then the lists, with room for the bytes that go before and after. */
  serialize(top: JsonObject, before = 0, after = 0): ByteWriter {
    const lists = Object.entries(this.lists).filter(([, list]) => list.length > 0);
    const head = Buffer.from(JSON.stringify({ ...top, ...Object.fromEntries(lists) }));
    const { packedAccessors, meshes, nodes, buffer } = this;
    const room =
      packedAccessors.finish() + meshes.finish() + nodes.finish() + buffer.accessors.room;
    const out = new ByteWriter(before + head.length + KEYS_ROOM + room + after);
    out.claim(before);
    out.bytes(head.subarray(0, -1));
    writeList(out, 'accessors', packedAccessors, buffer.accessors);
    writeList(out, 'meshes', meshes);
    writeList(out, 'nodes', nodes);
    return out.text('}');
  }

  /** Declares the extensions that have a value, and gives the `extensions` property for them. */
  extensions(candidates: JsonObject): JsonObject | undefined {
    const present = Object.keys(candidates).filter((name) => candidates[name] !== undefined);
    for (const name of present) this.used.add(name);
    return present.length > 0 ? candidates : undefined;
  }
}

function writeList(out: ByteWriter, key: string, ...parts: Pick<JsonList, 'write'>[]): void {
  const { length } = out.text(`,"${key}":[`);
  for (const part of parts) part.write(out);
  // The last item has no comma after it.
  if (out.length > length) out.length--;
  out.text(']');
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

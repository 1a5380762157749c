import type { BufferWriter } from './write-buffer.js';
import type { Part } from './write-geometry.js';

/**
 * This is an object of the JSON that is being written. A property that is undefined is left out.
 */
export type JsonObject = Record<string, unknown>;

/** Lists become text this many items at a time, since a whole file may not fit in one string. */
const BATCH_ITEMS = 1024;

/** Holds a glTF file while the writers put it together. */
export class GltfDocument {
  readonly used = new Set<string>();
  readonly required = new Set<string>();
  readonly lights: JsonObject[] = [];
  readonly variants: string[] = [];
  /** What each of `lists.meshes` was written from. */
  readonly parts: Part[][] = [];
  readonly lists = {
    materials: [] as JsonObject[],
    textures: [] as JsonObject[],
    samplers: [] as JsonObject[],
    images: [] as JsonObject[],
    cameras: [] as JsonObject[],
    skins: [] as JsonObject[],
    animations: [] as JsonObject[],
    bufferViews: [] as object[],
    accessors: [] as object[],
    meshes: [] as JsonObject[],
    nodes: [] as JsonObject[],
  };

  constructor(readonly buffer: BufferWriter) {
    this.lists.bufferViews = buffer.views;
    this.lists.accessors = buffer.accessors;
  }

  /** Returns the file's JSON: the properties of `top`, and then each list that is not empty. */
  serialize(top: JsonObject): Buffer {
    const pieces = [Buffer.from(JSON.stringify(top).slice(0, -1))];
    for (const [key, list] of Object.entries(this.lists)) {
      for (let first = 0; first < list.length; first += BATCH_ITEMS) {
        const items = JSON.stringify(list.slice(first, first + BATCH_ITEMS)).slice(1, -1);
        pieces.push(Buffer.from(first === 0 ? `,"${key}":[${items}` : `,${items}`));
      }
      if (list.length > 0) pieces.push(Buffer.from(']'));
    }
    return Buffer.concat([...pieces, Buffer.from('}')]);
  }

  /** Declares the extensions that have a value, and gives the `extensions` property for them. */
  extensions(candidates: JsonObject): JsonObject | undefined {
    const present = Object.keys(candidates).filter((name) => candidates[name] !== undefined);
    for (const name of present) this.used.add(name);
    return present.length > 0 ? candidates : undefined;
  }
}

/** Returns undefined for an empty list or record, which glTF does not allow. */
export function unlessEmpty<T extends object>(value: T | undefined): T | undefined {
  return value && (Array.isArray(value) ? value : Object.keys(value)).length > 0
    ? value
    : undefined;
}

/** Returns undefined for the value that glTF assumes by default. */
export function unless<T>(value: T, usual: T): T | undefined {
  const same = Array.isArray(value)
    ? value.every((part, i) => part === (usual as unknown[])[i])
    : value === usual;
  return same ? undefined : value;
}

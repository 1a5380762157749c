import { posix } from 'node:path';
import { z } from 'zod';

/** Holds what an import needs to know of a model, found without building its geometry. */
export interface Model {
  /** Lists the other files that the model refers to, relative to its own folder. */
  companions: string[];
  /** Searches the text, so it may take a part of a longer name for a match. */
  mentions(name: string): boolean;
}

const withUris = z.array(z.object({ uri: z.string().optional() })).default([]);
const gltfShape = z.looseObject({
  asset: z.object({ version: z.literal('2.0') }),
  meshes: z.array(z.unknown()).min(1),
  buffers: withUris,
  images: withUris,
});

function readGltf(bytes: Buffer): Model | undefined {
  const gltf = gltfShape.safeParse(JSON.parse(bytes.toString())).data;
  if (!gltf) return undefined;
  const text = JSON.stringify(gltf);
  return {
    companions: [...gltf.buffers, ...gltf.images].flatMap(({ uri }) =>
      uri === undefined || uri.startsWith('data:') ? [] : [decodeURIComponent(uri)],
    ),
    mentions: (name) => text.includes(`"name":${JSON.stringify(name)}`),
  };
}

function searchable(bytes: Buffer, companions: string[] = []): Model {
  return { companions, mentions: (name) => bytes.includes(name) };
}

function readObj(bytes: Buffer): Model | undefined {
  const text = bytes.toString();
  if (!/^v\s/m.test(text) || !/^f\s/m.test(text)) return undefined;
  return searchable(
    bytes,
    [...text.matchAll(/^mtllib\s+(.*\S)/gm)].map((match) => match[1]),
  );
}

const marked =
  (...marks: string[]) =>
  (bytes: Buffer) =>
    marks.every((mark) => bytes.includes(mark)) ? searchable(bytes) : undefined;

// GLB is missing because Shapespark does not list it.
const readers = new Map([
  ['.fbx', marked('FBXHeaderExtension', 'Vertices')],
  ['.dae', marked('<COLLADA', '<geometry', '</COLLADA>')],
  ['.obj', readObj],
  ['.gltf', readGltf],
]);

const readerOf = (path: string) => readers.get(posix.extname(path).toLowerCase());

export function isModel(path: string): boolean {
  return readerOf(path) !== undefined;
}

/** Returns undefined unless the bytes are what the extension says, and hold geometry. */
export function readModel(path: string, bytes: Buffer): Model | undefined {
  try {
    return readerOf(path)?.(bytes);
  } catch {
    return undefined;
  }
}

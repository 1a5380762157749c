import { ImageFiles } from '../../images/image-files.js';
import { safeName, stemOf, type MeshFile } from '../../io/files.js';
import { checkLimit } from '../../limits.js';
import type { Image } from '../../scene/material.js';
import type { Scene } from '../../scene/scene.js';
import type { WriteContext } from '../format.js';
import { BINARY_CHUNK, GLB_MAGIC, JSON_CHUNK } from './constants.js';
import { GltfDocument, padded, unlessEmpty, type JsonObject } from './document.js';
import { addNeededTangents } from './mend.js';
import { MaterialWriter } from './write-materials.js';
import { MeshWriter } from './write-meshes.js';
import { NodeWriter } from './write-nodes.js';
import { TextureWriter } from './write-textures.js';

export async function writeGlb(scene: Scene, context: WriteContext): Promise<MeshFile[]> {
  const document = new GltfDocument();
  const json = await describe(scene, document, context, (image) => ({
    bufferView: document.addBlob(image.bytes),
  }));
  const byteLength = document.layOut();
  const pieces = document.serialize({ ...json, buffers: [{ byteLength }] });
  const binaryStart = 20 + padded(pieces.reduce((sum, { length }) => sum + length, 0)) + 8;
  checkLimit(context.limits, 'bytes', binaryStart + byteLength, 'The GLB file');

  const bytes = Buffer.from(new ArrayBuffer(binaryStart + byteLength));
  [GLB_MAGIC, 2, bytes.length, binaryStart - 28, JSON_CHUNK].forEach((word, i) =>
    bytes.writeUInt32LE(word, i * 4),
  );
  let at = 20;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  bytes.fill(' ', at, binaryStart - 8);
  bytes.writeUInt32LE(byteLength, binaryStart - 8);
  bytes.writeUInt32LE(BINARY_CHUNK, binaryStart - 4);
  document.fill(bytes.subarray(binaryStart));
  return packed([{ name: context.name, bytes }], context);
}

/** The JSON, then its buffer and its images as files beside it. */
export async function writeGltf(scene: Scene, context: WriteContext): Promise<MeshFile[]> {
  const document = new GltfDocument();
  const stem = safeName(stemOf(context.name), 'model');
  const images = new ImageFiles(`${stem}_`);
  const json = await describe(scene, document, context, (image) => ({
    uri: encodeURIComponent(images.add(image)),
  }));
  const byteLength = document.layOut();
  checkLimit(context.limits, 'bytes', byteLength, 'The glTF buffer');
  const buffer = { name: `${stem}.bin`, bytes: Buffer.from(new ArrayBuffer(byteLength)) };
  document.fill(buffer.bytes);
  const pieces = document.serialize({
    ...json,
    buffers: [{ uri: encodeURIComponent(buffer.name), byteLength }],
  });
  const main = { name: context.name, bytes: Buffer.concat(pieces) };
  return packed([main, buffer, ...images.list()], context);
}

async function packed(files: MeshFile[], context: WriteContext): Promise<MeshFile[]> {
  if ((context.options.compression ?? 'NONE') === 'NONE') return files;
  return (await import('./compress.js')).compress(files, context);
}

/** Fills the document, and returns the top of its JSON. `store` says where an image's bytes are to be found. */
async function describe(
  scene: Scene,
  document: GltfDocument,
  context: WriteContext,
  store: (image: Image) => JsonObject,
): Promise<JsonObject> {
  const materials = new MaterialWriter(
    document,
    new TextureWriter(document, context, store),
    context,
    !scene.noDefaultMaterial,
  );
  const nodes = new NodeWriter(
    document,
    new MeshWriter(document, materials, context),
    context,
  ).write(await addNeededTangents(scene, context.warnings));
  context.progress(0.5);
  await materials.finish();

  const { copyright, ...extras } = scene.metadata;
  const extensions = document.extensions({
    KHR_lights_punctual: unlessEmpty(document.lights) && { lights: document.lights },
    KHR_materials_variants: unlessEmpty(document.variants) && {
      variants: document.variants.map((name) => ({ name })),
    },
  });
  return {
    asset: {
      version: '2.0',
      generator: 'Sitegraph',
      copyright: copyright === undefined ? undefined : String(copyright),
      extras: unlessEmpty(extras),
    },
    extensionsUsed: unlessEmpty([...document.used]),
    extensionsRequired: unlessEmpty([...document.required]),
    extensions,
    scene: 0,
    scenes: [{ name: scene.name || undefined, nodes }],
  };
}

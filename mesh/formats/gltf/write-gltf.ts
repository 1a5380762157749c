import { checkLimit } from '../../checks/limits.js';
import { Warnings } from '../../checks/warnings.js';
import { ImageFiles } from '../../images/image-files.js';
import { type MeshFile, safeName, stemOf } from '../../io/files.js';
import { viewOf } from '../../io/text.js';
import type { Image } from '../../scene/material.js';
import type { Scene } from '../../scene/scene.js';
import type { WriteContext } from '../format.js';
import { BINARY_CHUNK, GLB_MAGIC, JSON_CHUNK } from './constants.js';
import { GltfDocument, type JsonObject, unlessEmpty } from './document.js';
import { addNeededTangents } from './mend.js';
import { padded } from './write-buffer.js';
import { MaterialWriter } from './write-materials.js';
import { MeshWriter } from './write-meshes.js';
import { NodeWriter } from './write-nodes.js';
import { TextureWriter } from './write-textures.js';

/** After the file's header and that of its first chunk. */
const JSON_START = 20;

export async function writeGlb(scene: Scene, context: WriteContext): Promise<MeshFile[]> {
  const document = new GltfDocument();
  const json = await describe(scene, document, context, (image) => ({
    bufferView: document.buffer.addBlob(image.bytes),
  }));
  const byteLength = document.buffer.layOut();
  checkLimit(context.limits, 'bytes', byteLength, 'The GLB file');
  const top = { ...json, buffers: [{ byteLength }] };
  const out = document.serialize(top, JSON_START, byteLength + 16);
  out.text(' '.repeat(padded(out.length) - out.length));
  const jsonLength = out.length - JSON_START;
  out.uint32(byteLength).uint32(BINARY_CHUNK);
  document.buffer.fill(out.claim(byteLength));

  const bytes = out.finish();
  const header = [GLB_MAGIC, 2, bytes.length, jsonLength, JSON_CHUNK];
  header.forEach((word, i) => viewOf(bytes).setUint32(i * 4, word, true));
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
  const byteLength = document.buffer.layOut();
  checkLimit(context.limits, 'bytes', byteLength, 'The glTF buffer');
  const buffer = { name: `${stem}.bin`, bytes: Buffer.from(new ArrayBuffer(byteLength)) };
  document.buffer.fill(buffer.bytes);
  const out = document.serialize({
    ...json,
    buffers: [{ uri: encodeURIComponent(buffer.name), byteLength }],
  });
  const main = { name: context.name, bytes: out.finish() };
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
  // Packed meshes ask for their materials first, which must not show in the order of the warnings.
  const apart = { ...context, warnings: new Warnings() };
  const materials = new MaterialWriter(
    document,
    new TextureWriter(document, apart, store),
    apart,
    !scene.noDefaultMaterial,
  );
  const mended = await addNeededTangents(scene, context);
  const meshes = new MeshWriter(mended, document, materials, context);
  const nodes = new NodeWriter(document, meshes, context).write(mended);
  context.progress(0.5);
  await materials.finish();
  context.warnings.addSorted(apart.warnings);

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

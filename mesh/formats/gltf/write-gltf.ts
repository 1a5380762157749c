import { checkLimit } from '../../checks/limits.js';
import { ImageFiles } from '../../images/image-files.js';
import { ByteWriter } from '../../io/byte-writer.js';
import { type MeshFile, safeName, stemOf } from '../../io/files.js';
import type { Image } from '../../scene/material.js';
import type { Scene } from '../../scene/scene.js';
import type { WriteContext } from '../format.js';
import { BINARY_CHUNK, GLB_MAGIC, JSON_CHUNK } from './constants.js';
import { GltfDocument, type JsonObject, unlessEmpty } from './document.js';
import { addNeededTangents } from './mend.js';
import { BufferWriter, padded } from './write-buffer.js';
import { FeatureWriter } from './write-features.js';
import { MaterialWriter } from './write-materials.js';
import { MeshWriter } from './write-meshes.js';
import { NodeWriter } from './write-nodes.js';
import { TextureWriter } from './write-textures.js';
import { writtenScene } from './written-scene.js';

/** The file's header takes 12 bytes, and that of each of its two chunks takes 8. */
const GLB_HEADERS = 28;

export async function writeGlb(scene: Scene, context: WriteContext): Promise<MeshFile[]> {
  const document = await createDocument(context);
  const json = await describe(scene, document, context, (image) => ({
    bufferView: document.buffer.addBlob(image.bytes),
  }));
  const byteLength = document.buffer.layOut();
  checkLimit(context.limits, 'bytes', byteLength, 'The GLB file');
  const top = { ...json, buffers: [{ byteLength }, ...document.buffer.listFallbacks()] };
  const text = document.serialize(top);
  const textLength = padded(text.length);
  const fileLength = GLB_HEADERS + textLength + byteLength;
  const out = new ByteWriter(fileLength).uint32(GLB_MAGIC).uint32(2).uint32(fileLength);
  out.uint32(textLength).uint32(JSON_CHUNK);
  out.bytes(text).text(' '.repeat(textLength - text.length));
  out.uint32(byteLength).uint32(BINARY_CHUNK);
  const binary = out.claim(byteLength);
  document.buffer.fill(binary);
  const files = [{ name: context.name, bytes: out.finish() }];
  return finish(files, context, () => writtenScene(document, top, binary, context));
}

/** Writes the JSON, then its buffer and its images as files beside it. */
export async function writeGltf(scene: Scene, context: WriteContext): Promise<MeshFile[]> {
  const document = await createDocument(context);
  const stem = safeName(stemOf(context.name), 'model');
  const images = new ImageFiles(`${stem}_`);
  const json = await describe(scene, document, context, (image) => ({
    uri: encodeURIComponent(images.add(image)),
  }));
  const byteLength = document.buffer.layOut();
  checkLimit(context.limits, 'bytes', byteLength, 'The glTF buffer');
  const buffer = { name: `${stem}.bin`, bytes: Buffer.from(new ArrayBuffer(byteLength)) };
  document.buffer.fill(buffer.bytes);
  const uri = encodeURIComponent(buffer.name);
  const top = { ...json, buffers: [{ uri, byteLength }, ...document.buffer.listFallbacks()] };
  const files = [{ name: context.name, bytes: document.serialize(top) }, buffer, ...images.list()];
  return finish(files, context, () => writtenScene(document, top, files, context));
}

async function createDocument({ options }: WriteContext): Promise<GltfDocument> {
  if (options.compression !== 'MESHOPT') return new GltfDocument(new BufferWriter());
  const { createMeshoptBuffer } = await import('./write-meshopt.js');
  return new GltfDocument(await createMeshoptBuffer());
}

/** Draco and meshopt quantise and merge vertices, so only their bytes tell what the file holds. */
async function finish(
  files: MeshFile[],
  context: WriteContext,
  scene: () => Scene,
): Promise<MeshFile[]> {
  const { compression = 'NONE' } = context.options;
  if (compression === 'DRACO') return (await import('./compress.js')).compress(files, context);
  if (compression === 'NONE') context.onScene?.(scene());
  return files;
}

/**
 * Fills the document, and returns the top of its JSON. `store` says where an image's bytes are to
 * be found.
 */
async function describe(
  scene: Scene,
  document: GltfDocument,
  context: WriteContext,
  store: (image: Image) => JsonObject,
): Promise<JsonObject> {
  const textures = new TextureWriter(document, context, store);
  const materials = new MaterialWriter(document, textures, context, !scene.noDefaultMaterial);
  const mended = await addNeededTangents(scene, context);
  const features = scene.features && new FeatureWriter(document, scene.features);
  const meshes = new MeshWriter(document, materials, context.warnings, features);
  const nodes = new NodeWriter(document, meshes, context, features).write(mended);
  context.progress(0.5);
  await materials.finish();

  const { copyright, ...extras } = scene.metadata;
  const extensions = document.extensions({
    KHR_lights_punctual: unlessEmpty(document.lights) && { lights: document.lights },
    KHR_materials_variants: unlessEmpty(document.variants) && {
      variants: document.variants.map((name) => ({ name })),
    },
    EXT_structural_metadata: features?.describeTable(),
  });
  const { used, required, buffer } = document;
  const { name, offset } = scene;
  return {
    asset: {
      version: '2.0',
      generator: 'Sitegraph',
      copyright: copyright === undefined ? undefined : String(copyright),
      extras: unlessEmpty(extras),
    },
    extensionsUsed: unlessEmpty([...used, ...buffer.extensions]),
    extensionsRequired: unlessEmpty([...required, ...buffer.extensions]),
    extensions,
    scene: 0,
    scenes: [{ name: name || undefined, nodes, extras: offset && { offset } }],
  };
}

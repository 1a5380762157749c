// Packs a finished glTF file with Draco or meshopt, through glTF-Transform.
import {
  Logger,
  NodeIO,
  Primitive,
  type Accessor,
  type Document,
  type GLTF,
} from '@gltf-transform/core';
import {
  ALL_EXTENSIONS,
  EXTMeshoptCompression,
  KHRDracoMeshCompression,
  KHRMeshQuantization,
} from '@gltf-transform/extensions';
import type { EncoderModule } from 'draco3dgltf';
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { boundsOf } from '../../geometry/bounds.js';
import type { MeshFile } from '../../io/files.js';
import { asBuffer } from '../../io/text.js';
import type { WriteContext } from '../format.js';

type Bytes = Uint8Array<ArrayBuffer>;
type Numbers = Float32Array<ArrayBuffer> | Uint16Array<ArrayBuffer> | Uint32Array<ArrayBuffer>;

/** These bits span a mesh's longest side, which gives under 2 mm in a building of 100 m. */
const POSITION_BITS = 16;
/** These bits span a texture, which gives a quarter of a pixel at 4,096 pixels. */
const UV_BITS = 14;
const COLOR_BITS = 12;

let loadingDraco: Promise<EncoderModule> | undefined;

/** Compresses a GLB, or a glTF with its buffer and images, and returns files of the same kind. */
export async function compress(files: MeshFile[], context: WriteContext): Promise<MeshFile[]> {
  const [{ name, bytes }, ...companions] = files;
  const isBinary = companions.length === 0;
  const io = new NodeIO().registerExtensions(ALL_EXTENSIONS);
  io.setLogger(new Logger(Logger.Verbosity.SILENT));
  const plain = isBinary
    ? await io.binaryToJSON(bytes)
    : {
        json: JSON.parse(asBuffer(bytes).toString()) as GLTF.IGLTF,
        resources: Object.fromEntries(
          companions.map((file) => [encodeURIComponent(file.name), file.bytes as Bytes]),
        ),
      };
  for (const extension of plain.json.extensionsUsed ?? []) {
    if (ALL_EXTENSIONS.some((known) => known.EXTENSION_NAME === extension)) continue;
    context.warnings.add('UNSUPPORTED_CONTENT', `A compressed file cannot keep ${extension}.`);
  }
  const document = await io.readJSON(plain);
  document.getRoot().getAsset().generator = plain.json.asset.generator;

  if (context.options.compression === 'MESHOPT') await useMeshopt(document, io);
  else if (listPrimitives(document).some(isTriangles)) await useDraco(document, io, context);
  else {
    context.warnings.add('OPTION_IGNORED', 'Draco packs only triangles, and the model has none.');
    return files;
  }

  if (isBinary) return [{ name, bytes: await io.writeBinary(document) }];
  const { json, resources } = await io.writeJSON(document);
  return [
    { name, bytes: Buffer.from(JSON.stringify(json)) },
    ...Object.entries(resources).map(([uri, data]) => ({
      name: decodeURIComponent(uri),
      bytes: data,
    })),
  ];
}

async function useDraco(document: Document, io: NodeIO, { warnings }: WriteContext): Promise<void> {
  if (!listPrimitives(document).every(isTriangles)) {
    warnings.add('OPTION_IGNORED', 'Draco packs only triangles, so lines and points stay plain.');
  }
  loadingDraco ??= import('draco3dgltf').then((it) => it.default.createEncoderModule());
  io.registerDependencies({ 'draco3d.encoder': await loadingDraco });
  // Zero bits leaves an attribute exact, as joint weights and feature ids must be.
  const quantizationBits = {
    POSITION: POSITION_BITS,
    TEX_COORD: UV_BITS,
    COLOR: COLOR_BITS,
    GENERIC: 0,
  };
  document
    .createExtension(KHRDracoMeshCompression)
    .setRequired(true)
    .setEncoderOptions({ quantizationBits });
}

async function useMeshopt(document: Document, io: NodeIO): Promise<void> {
  await MeshoptEncoder.ready;
  io.registerDependencies({ 'meshopt.encoder': MeshoptEncoder });
  const primitives = listPrimitives(document);
  // Instances that differ only in their materials share all their accessors.
  for (const primitive of new Map(
    primitives.map((it) => [it.getAttribute('POSITION'), it]),
  ).values()) {
    if (isTriangles(primitive)) reorder(primitive);
    for (const semantic of primitive.listSemantics())
      round(semantic, primitive.getAttribute(semantic));
  }
  // The filters store normals and tangents as small integers.
  if (primitives.some((it) => it.getAttribute('NORMAL'))) {
    document.createExtension(KHRMeshQuantization).setRequired(true);
  }
  const method = EXTMeshoptCompression.EncoderMethod.FILTER;
  document.createExtension(EXTMeshoptCompression).setRequired(true).setEncoderOptions({ method });
}

/** The codec stores differences, so it wants neighbours next to each other. */
function reorder(primitive: Primitive): void {
  const accessor = primitive.getIndices();
  const stored = numbersOf(accessor);
  if (!stored) return;
  const indices = new Uint32Array(stored);
  const [places] = MeshoptEncoder.reorderMesh(indices, true, true);
  stored.set(indices);
  for (const attribute of [primitive, ...primitive.listTargets()].flatMap((it) =>
    it.listAttributes(),
  )) {
    const [values, size] = [numbersOf(attribute), attribute.getElementSize()];
    if (!values) continue;
    const moved = values.slice();
    for (let i = 0; i < places.length; i++) {
      for (let n = 0; n < size; n++) moved[places[i] * size + n] = values[i * size + n];
    }
    attribute.setArray(moved);
  }
}

/**
 * A multiple of a power of two ends in zero bits, which pack to nothing and need no transform to
 * undo.
 */
function round(semantic: string, accessor: Accessor | null): void {
  const values = numbersOf(accessor);
  if (!(values instanceof Float32Array)) return;
  const step = stepOf(semantic, values);
  if (step > 0)
    for (let i = 0; i < values.length; i++) values[i] = Math.round(values[i] / step) * step;
}

function stepOf(semantic: string, values: Float32Array): number {
  if (semantic.startsWith('TEXCOORD_')) return 2 ** -UV_BITS;
  if (semantic.startsWith('COLOR_')) return 2 ** -COLOR_BITS;
  if (semantic !== 'POSITION') return 0;
  const { min, max } = boundsOf(values);
  const size = Math.max(...max.map((high, axis) => high - min[axis]));
  return 2 ** (Math.ceil(Math.log2(size)) - POSITION_BITS);
}

/** The library's own type names Float16Array, which Node 20 lacks; our writer makes only these. */
function numbersOf(accessor: Accessor | null): Numbers | undefined {
  return accessor?.getArray() as Numbers | undefined;
}

function listPrimitives(document: Document): Primitive[] {
  return document
    .getRoot()
    .listMeshes()
    .flatMap((mesh) => mesh.listPrimitives());
}

function isTriangles(primitive: Primitive): boolean {
  return primitive.getMode() === Primitive.Mode.TRIANGLES;
}

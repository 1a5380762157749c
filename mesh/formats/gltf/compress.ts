// Packs a finished glTF file with Draco, through glTF-Transform.
import { Logger, NodeIO, Primitive, type Document, type GLTF } from '@gltf-transform/core';
import { ALL_EXTENSIONS, KHRDracoMeshCompression } from '@gltf-transform/extensions';
import type { EncoderModule } from 'draco3dgltf';
import type { MeshFile } from '../../io/files.js';
import { asBuffer } from '../../io/text.js';
import type { WriteContext } from '../format.js';
import { COLOR_BITS, POSITION_BITS, UV_BITS } from './constants.js';

type Bytes = Uint8Array<ArrayBuffer>;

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

  if (listPrimitives(document).some(isTriangles)) await useDraco(document, io, context);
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

function listPrimitives(document: Document): Primitive[] {
  return document
    .getRoot()
    .listMeshes()
    .flatMap((mesh) => mesh.listPrimitives());
}

function isTriangles(primitive: Primitive): boolean {
  return primitive.getMode() === Primitive.Mode.TRIANGLES;
}

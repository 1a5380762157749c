// Staging prepares a model for another program's importer, which is less forgiving than our
// readers, and describes what such importers tend to drop: materials, cameras and lights.
import { defaultLimits } from '../checks/limits.js';
import { type Warning, Warnings } from '../checks/warnings.js';
import { MeshError, quote } from '../errors.js';
import type { MeshFormat } from '../formats/table.js';
import { toImage } from '../images/load-image.js';
import { toPngOrJpeg } from '../images/pixels.js';
import { type MeshFile, safeName, stemOf, UniqueNames } from '../io/files.js';
import {
  type Model,
  type ModelInput,
  readModel,
  type ReadOptions,
} from '../pipeline/read-model.js';
import { writeModel } from '../pipeline/write-model.js';
import type { Image } from '../scene/material.js';
import { listMaterials, listNodes, listTextures, mapNodes, memoize } from '../scene/walk.js';
import { originalFiles } from './original-files.js';
import { camerasAndLightsOf, type StagedCamera, type StagedLight } from './cameras-and-lights.js';
import { fileOfImage, StagedFiles } from './staged-files.js';
import { type StagedMaterial, SurfaceMaps } from './surfaces.js';

export interface StageOptions {
  /** These are the formats that the importer reads. A model in any other is converted to glTF. */
  formats: MeshFormat[];
  imageTypes: string[];
  /** These extra files are staged too. Each is named as the model would name it. */
  wanted: { reference: string; isImage: boolean }[];
  /** If true, only the description is made, and no files. */
  isTrial: boolean;
}

/** Describes a staged model, in metres with Y up. Names and paths are those of the staged files. */
export interface StagedModel {
  /** This is false if the model's original bytes are passed on, which then include its lights. */
  isConverted: boolean;
  materials: StagedMaterial[];
  cameras: StagedCamera[];
  lights: StagedLight[];
  objectNames: string[];
  /** Holds the path of each wanted file, or the reason why it has none. */
  wanted: ({ path: string } | { fault: 'missing' | 'notAnImage' })[];
  warnings: Warning[];
}

const READ_SHARE = 0.6;

/** Returns the files for the importer, with the model first, and a description of the model. */
export async function stageModel(
  input: ModelInput,
  options: StageOptions & Pick<ReadOptions, 'onProgress'>,
): Promise<{ description: StagedModel; files: MeshFile[] }> {
  const { onProgress: progress = () => undefined } = options;
  const model = await readModel(input, { onProgress: (done) => progress(done * READ_SHARE) });
  if (model.counts.triangles === 0) {
    const message = `The model ${quote(model.file.name)} has only lines or points, and no faces.`;
    throw new MeshError('NO_GEOMETRY', message);
  }
  const images = { limits: defaultLimits, warnings: new Warnings() };
  const originals = originalFiles(model, options);
  if (!originals) nameMaterials(model, images.warnings);

  const written = originals || options.isTrial ? undefined : await toGltf(model, options, progress);
  const files = new StagedFiles(originals ?? written?.files ?? []);
  const maps = new SurfaceMaps(files, images, options.isTrial);
  const materials: StagedMaterial[] = [];
  for (const material of listMaterials(model.scene)) materials.push(await maps.describe(material));

  const wanted: StagedModel['wanted'] = [];
  for (const { reference, isImage } of options.wanted) {
    const file = model.companions.find(reference, model.file.name);
    const usable = file && isImage ? await usableImage(file, options) : file;
    wanted.push(usable ? { path: files.add(usable) } : { fault: file ? 'notAnImage' : 'missing' });
  }

  const names = listNodes(model.scene).flatMap((node) => [node, ...node.meshes]);
  const description: StagedModel = {
    isConverted: !originals,
    materials,
    ...camerasAndLightsOf(model.scene),
    objectNames: [...new Set(names.map(({ name }) => name))],
    wanted,
    warnings: [
      ...model.warnings,
      ...(originals ? [] : model.dropped),
      ...(written?.warnings ?? []),
      ...images.warnings.list(),
    ],
  };
  return { description, files: options.isTrial ? [] : files.list() };
}

/** Settings find a material by its name, so each needs one of its own. */
function nameMaterials({ scene }: Model, warnings: Warnings): void {
  const materials = listMaterials(scene);
  const given = new Set(materials.map(({ name }) => name));
  const names = new UniqueNames();
  for (const name of given) names.claim(name);
  for (const material of materials) {
    const { name } = material;
    if (name && given.delete(name)) continue;
    material.name = names.claim(name || 'material');
    if (name)
      warnings.add('REPAIRED', `Another material ${quote(name)} is now ${quote(material.name)}.`);
  }
}

/** Writes plain glTF, with no extension that an importer would have to know. */
async function toGltf(
  { scene, file, format }: Model,
  { imageTypes }: StageOptions,
  progress: (share: number) => void,
): Promise<{ files: MeshFile[]; warnings: Warning[] }> {
  const images = { limits: defaultLimits, warnings: new Warnings() };
  const recode = memoize((image: Image) => toPngOrJpeg(image, images));
  for (const texture of listMaterials(scene).flatMap(listTextures)) {
    if (imageTypes.includes(texture.image.mediaType)) continue;
    texture.image = (await recode(texture.image)) ?? texture.image;
  }
  // Cameras and lights travel in the description, and must not arrive twice.
  const bare = mapNodes(scene, () => ({ camera: undefined, light: undefined, instanced: false }));
  const { files, warnings } = await writeModel(bare, 'GLTF', {
    name: safeName(stemOf(file.name), 'model'),
    sourceFormat: format,
    onProgress: (done) => progress(READ_SHARE + done * (1 - READ_SHARE)),
  });
  return { files, warnings: [...images.warnings.list(), ...warnings] };
}

async function usableImage(
  file: MeshFile,
  { imageTypes }: StageOptions,
): Promise<MeshFile | undefined> {
  // The caller is told which file is unusable, so the detailed warnings are dropped.
  const warnings = new Warnings();
  const image = toImage(file.name, file.bytes, warnings);
  if (!image) return undefined;
  const isTaken = imageTypes.includes(image.mediaType);
  const usable = isTaken ? image : await toPngOrJpeg(image, { limits: defaultLimits, warnings });
  return usable && fileOfImage(usable);
}

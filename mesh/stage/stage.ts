import { defaultLimits } from '../checks/limits.js';
import { type Warning, Warnings } from '../checks/warnings.js';
import { MeshError, quote } from '../errors.js';
import type { MeshFormat } from '../formats/table.js';
import { toImage } from '../images/load-image.js';
import { toPngOrJpeg } from '../images/pixels.js';
import { type MeshFile, safeName, stemOf, UniqueNames } from '../io/files.js';
import { type Model, type ModelInput, readModel } from '../pipeline/read-model.js';
import { writeModel } from '../pipeline/write-model.js';
import type { Image } from '../scene/material.js';
import { listMaterials, listNodes, listTextures, mapNodes, memoize } from '../scene/walk.js';
import { filesAsFound } from './as-found.js';
import { camerasAndLightsOf, type StagedCamera, type StagedLight } from './cameras-and-lights.js';
import { fileOfImage, StagedFiles } from './staged-files.js';
import { type StagedMaterial, SurfaceMaps } from './surfaces.js';

export interface StageInput {
  /** What the importer reads. A model in any other format becomes glTF. */
  formats: MeshFormat[];
  imageTypes: string[];
  /** More files to bring, named as the model would name them. */
  wanted: { reference: string; isImage: boolean }[];
  /** Gives the description alone, and no file. */
  isTrial: boolean;
}

/** In metres, with Y up. Names and paths are those of the files that come with it. */
export interface StagedModel {
  /** False if the model's own bytes are passed on, and so its own lights too. */
  isConverted: boolean;
  materials: StagedMaterial[];
  cameras: StagedCamera[];
  lights: StagedLight[];
  objectNames: string[];
  /** For each of `wanted`, its path or why it has none. */
  wanted: ({ path: string } | { fault: 'missing' | 'notAnImage' })[];
  warnings: Warning[];
}

const READ_SHARE = 0.6;

/**
 * Readies a model for another program's importer, which is less forgiving than our readers, and
 * describes what importers tend to drop. The model comes first among the files, at their top.
 */
export async function stageModel(
  source: ModelInput,
  input: StageInput,
  progress: (share: number) => void,
): Promise<{ value: StagedModel; files: MeshFile[] }> {
  const model = await readModel(source, { onProgress: (done) => progress(done * READ_SHARE) });
  if (model.counts.triangles === 0) {
    const message = `The model ${quote(model.file.name)} has only lines or points, and no faces.`;
    throw new MeshError('NO_GEOMETRY', message);
  }
  const images = { limits: defaultLimits, warnings: new Warnings() };
  const asFound = filesAsFound(model, input);
  if (!asFound) nameMaterials(model, images.warnings);

  const written = asFound || input.isTrial ? undefined : await toGltf(model, input, progress);
  const files = new StagedFiles(asFound ?? written?.files ?? []);
  const maps = new SurfaceMaps(files, images, input.isTrial);
  const materials: StagedMaterial[] = [];
  for (const material of listMaterials(model.scene)) materials.push(await maps.describe(material));

  const wanted: StagedModel['wanted'] = [];
  for (const { reference, isImage } of input.wanted) {
    const file = model.companions.find(reference, model.file.name);
    const usable = file && isImage ? await usableImage(file, input) : file;
    wanted.push(usable ? { path: files.add(usable) } : { fault: file ? 'notAnImage' : 'missing' });
  }

  const names = listNodes(model.scene).flatMap((node) => [node, ...node.meshes]);
  const value: StagedModel = {
    isConverted: !asFound,
    materials,
    ...camerasAndLightsOf(model.scene),
    objectNames: [...new Set(names.map(({ name }) => name))],
    wanted,
    warnings: [...model.warnings, ...(written?.warnings ?? []), ...images.warnings.list()],
  };
  return { value, files: input.isTrial ? [] : files.list() };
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

/** Plain glTF, with no extension that an importer would have to know. */
async function toGltf(
  { scene, file, format }: Model,
  { imageTypes }: StageInput,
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
  { imageTypes }: StageInput,
): Promise<MeshFile | undefined> {
  // The caller is told which file is at fault, so the reasons are not collected.
  const warnings = new Warnings();
  const image = toImage(file.name, file.bytes, warnings);
  if (!image) return undefined;
  const isTaken = imageTypes.includes(image.mediaType);
  const usable = isTaken ? image : await toPngOrJpeg(image, { limits: defaultLimits, warnings });
  return usable && fileOfImage(usable);
}

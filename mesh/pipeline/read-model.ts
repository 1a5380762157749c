// The first half of a conversion: it finds the model, calls its format's reader and checks the
// scene.
import { checkScene } from '../checks/check-scene.js';
import { checkLimit, defaultLimits, type Limits } from '../checks/limits.js';
import { type Warning, Warnings } from '../checks/warnings.js';
import { MeshError, quote } from '../errors.js';
import { formats, type MeshFormat } from '../formats/table.js';
import { type CompanionLookup, Companions, describeGuess } from '../io/companions.js';
import { type MeshFile, stemOf } from '../io/files.js';
import { type Inventory, takeInventory } from '../scene/inventory.js';
import type { Scene } from '../scene/scene.js';
import { findModel } from './find-model.js';

export interface ModelInput extends MeshFile {
  /**
   * These are the model's materials, textures and buffers. They are not listed until the model
   * names one.
   */
  companions?: Iterable<MeshFile>;
  /** This is asked for any file that is not among `companions`. */
  findCompanion?: CompanionLookup;
}

export interface ReadOptions {
  limits?: Partial<Limits>;
  onProgress?: (fraction: number) => void;
}

export interface Model extends Inventory {
  scene: Scene;
  format: MeshFormat;
  warnings: Warning[];
  /** These tell of what the file holds and the scene does not, which a conversion therefore loses. */
  dropped: Warning[];
  /** This is the file that was read: the input itself, or the model inside it if that was a zip. */
  file: MeshFile;
  /** Its `missing` holds what the model names but did not come with. */
  companions: Companions;
}

/** Reads a model of any format, or a zip that holds one. Throws a `MeshError` on bad input. */
export async function readModel(input: ModelInput, options: ReadOptions = {}): Promise<Model> {
  const limits = { ...defaultLimits, ...options.limits };
  const warnings = new Warnings();
  checkLimit(limits, 'bytes', input.bytes.length, `The file ${quote(input.name)}`);

  const { file, format, others } = await findModel(input, input.companions ?? [], limits, warnings);
  const { label, loadReader } = formats[format];
  if (!loadReader) throw new MeshError('UNSUPPORTED', `${label} files cannot be read.`);
  const reader = await loadReader();
  const companions = new Companions(others, input.findCompanion);
  const progress = options.onProgress ?? (() => undefined);
  const dropped = new Warnings();
  const context = { name: file.name, companions, warnings, dropped, limits, progress };
  const scene = await reader(file.bytes, context);
  scene.name ||= stemOf(file.name);
  for (const match of companions.found.filter((each) => companions.isDoubtful(each, file.name))) {
    warnings.add('GUESSED', describeGuess(match.reference, match.file.name));
  }

  const subject = `The ${label} file ${quote(file.name)}`;
  let inventory = takeInventory(scene, limits, subject);
  if (checkScene(inventory, label, warnings)) inventory = takeInventory(scene, limits, subject);
  const { counts } = inventory;
  if (counts.triangles + counts.lines + counts.points === 0) {
    const clues = warnings
      .list()
      .slice(0, 3)
      .map(({ message }) => ` ${message}`);
    throw new MeshError(
      'NO_GEOMETRY',
      `${subject} holds no faces, lines or points.${clues.join('')}`,
    );
  }
  progress(1);
  return {
    ...inventory,
    scene,
    format,
    warnings: warnings.list(),
    dropped: dropped.list(),
    file,
    companions,
  };
}

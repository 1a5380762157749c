// The first half of a conversion: it finds the model, calls its format's reader and checks the
// scene.
import { checkScene } from '../checks/check-scene.js';
import { checkLimit, defaultLimits, type Limits } from '../checks/limits.js';
import { type Warning, Warnings } from '../checks/warnings.js';
import { MeshError, quote } from '../errors.js';
import { formats, type MeshFormat } from '../formats/table.js';
import { type CompanionLookup, Companions, describeGuess } from '../io/companions.js';
import { type MeshFile, stemOf } from '../io/files.js';
import { type PointBudget, PointCollector } from '../operations/point-collector.js';
import { type Inventory, takeInventory } from '../scene/inventory.js';
import type { Scene } from '../scene/scene.js';
import { findModel } from './find-model.js';
import { readScan } from './read-scan.js';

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

/** Returns a budget of `most` points, or of as many as the limits allow if that is fewer. */
export function budgetWithin(most: number, limits?: Partial<Limits>): PointBudget {
  return (count) => Math.min(count, most, limits?.scanPoints ?? defaultLimits.scanPoints);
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

/**
 * Reads a model of any format, or a zip that holds one. Throws a `MeshError` on bad input. A scan
 * is thinned to its `budget` as it is read.
 */
export async function readModel(
  input: ModelInput,
  options: ReadOptions & { budget?: PointBudget } = {},
): Promise<Model> {
  const limits = { ...defaultLimits, ...options.limits };
  const warnings = new Warnings();
  // A file on disk is checked if it comes to be loaded.
  if (!input.pieces)
    checkLimit(limits, 'bytes', input.bytes.length, `The file ${quote(input.name)}`);

  const { file, format, others } = await findModel(input, input.companions ?? [], limits, warnings);
  const { label, loadReader, loadScanReader, unitless } = formats[format];
  const subject = `The ${label} file ${quote(file.name)}`;
  const companions = new Companions(others, input.findCompanion);
  const progress = options.onProgress ?? (() => undefined);
  const dropped = new Warnings();
  const context = { name: file.name, companions, warnings, dropped, limits, progress };
  let scene: Scene;
  if (loadScanReader) {
    const points = new PointCollector(subject, limits, options.budget);
    scene = { ...(await readScan(file, await loadScanReader(), points, context)), unitless };
  } else if (loadReader) scene = await (await loadReader())(file.bytes, context);
  else
    throw new MeshError(
      'UNSUPPORTED',
      `${label} can be written, but not read. Convert the model that ${quote(file.name)} was made from.`,
    );
  scene.name ||= stemOf(file.name);
  for (const match of companions.found.filter((each) => companions.isDoubtful(each, file.name))) {
    warnings.add('GUESSED', describeGuess(match.reference, match.file.name));
  }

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

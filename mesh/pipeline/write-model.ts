// The second half of a conversion: it applies the options, fits the scene to the format and writes
// it.
import { checkLimit, defaultLimits, type Limits } from '../checks/limits.js';
import { type Warning, Warnings } from '../checks/warnings.js';
import { MeshError } from '../errors.js';
import type { Writer } from '../formats/format.js';
import { formats, type MeshFormat, meshFormats } from '../formats/table.js';
import type { Simplification } from '../inspect/report.js';
import type { Drain } from '../io/byte-writer.js';
import { baseName, extensionOf, type MeshFile, stemOf } from '../io/files.js';
import { applyOptions } from '../operations/apply-options.js';
import type { MeshOptions } from '../options.js';
import { takeInventory } from '../scene/inventory.js';
import type { Scene } from '../scene/scene.js';
import type { SceneCounts } from '../scene/walk.js';
import { warnOfUnits, withDefaultUnits } from './default-units.js';
import { fitScene } from './fit-scene.js';

export interface WriteOptions extends MeshOptions {
  /** This names the main file. The format's extension is added if it is not there. */
  name?: string;
  /** The format that the scene was read from decides the unit of a result that declares none. */
  sourceFormat?: MeshFormat;
  limits?: Partial<Limits>;
  onProgress?: (fraction: number) => void;
  /**
   * This may receive the start of the main file as it is written. `files` then has only the rest.
   */
  drain?: Drain;
  /** Asks for the scene as it was written, to report on. */
  withScene?: boolean;
}

export interface Written {
  /** The main file comes first; the rest belong beside it. */
  files: MeshFile[];
  /** These count what was written. */
  counts: SceneCounts;
  warnings: Warning[];
  simplification?: Simplification;
  format: MeshFormat;
  /** The scene that the files hold, if `withScene` was set and the writer can tell it. */
  scene?: Scene;
}

/** Where options change the scene, they take about this share of the time. */
const APPLY_SHARE = 0.5;

/** Loads a format's writer. Throws if the format can only be read. */
export function loadWriter(format: MeshFormat): Promise<Writer> {
  return checkWritable(format)();
}

/** Returns the function that loads a format's writer. Throws if the format can only be read. */
export function checkWritable(format: MeshFormat): () => Promise<Writer> {
  const load = formats[format].loadWriter;
  if (load) return load;
  const writable = meshFormats
    .filter((it) => formats[it].loadWriter)
    .map((it) => formats[it].label);
  throw new MeshError(
    'UNSUPPORTED',
    `${formats[format].label} files cannot be written. These can: ${writable.join(', ')}.`,
  );
}

/**
 * Applies the options, which `optionsFor` should have checked, and writes the scene as `format`.
 */
export async function writeModel(
  source: Scene,
  format: MeshFormat,
  options: WriteOptions = {},
): Promise<Written> {
  const write = await loadWriter(format);
  const { label, extensions } = formats[format];
  const limits = { ...defaultLimits, ...options.limits };
  const warnings = new Warnings();

  const route = { from: options.sourceFormat, to: format, isUnitless: !!source.unitless };
  const settled = withDefaultUnits(options, route);
  warnOfUnits(options, route, warnings);

  let inventory = takeInventory(source, limits);
  const context = { limits, warnings };
  const { scene, simplification } = await applyOptions(source, formats[format], settled, context);
  if (scene !== source) inventory = takeInventory(scene, limits);
  const start = scene === source ? 0 : APPLY_SHARE;
  const progress = (done: number): void => options.onProgress?.(start + done * (1 - start));
  progress(0);

  const before = inventory.counts;
  const fitted = fitScene(scene, inventory, formats[format], warnings);
  if (fitted !== scene) inventory = takeInventory(fitted, limits);
  const { counts } = inventory;
  if (counts.triangles + counts.lines + counts.points === 0) {
    const kinds = { faces: before.triangles, lines: before.lines, points: before.points };
    const has = Object.entries(kinds)
      .flatMap(([kind, count]) => (count > 0 ? kind : []))
      .join(' and ');
    throw new MeshError(
      'NO_GEOMETRY',
      has
        ? `The model has only ${has}, which ${label} cannot hold.`
        : 'The model holds no faces, lines or points.',
    );
  }

  const given = baseName(options.name ?? scene.name) || 'model';
  const name = extensions.includes(extensionOf(given)) ? given : given + extensions[0];
  let drained = 0;
  const drain: Drain = (piece) => {
    checkLimit(limits, 'bytes', (drained += piece.length), 'The result');
    options.drain?.(piece);
  };
  let written: Scene | undefined;
  let files = await write(fitted, {
    name,
    ascii: !!options.ascii,
    options: settled,
    inventory,
    warnings,
    limits,
    progress,
    drain: options.drain && !options.zip ? drain : undefined,
    onScene: options.withScene ? (it) => (written = it) : undefined,
  });
  for (const [i, { bytes }] of files.entries())
    checkLimit(limits, 'bytes', bytes.length + (i === 0 ? drained : 0), 'The result');
  if (options.zip) {
    const { writeZip } = await import('../io/write-zip.js');
    files = [{ name: `${stemOf(name)}.zip`, bytes: await writeZip(files) }];
  }
  progress(1);
  return { files, counts, warnings: warnings.list(), simplification, format, scene: written };
}

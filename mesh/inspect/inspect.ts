// Makes the report on a model: its counts, measurements and contents, and any problems found in it.
import { type Warning, Warnings } from '../checks/warnings.js';
import type { MeshFormat } from '../formats/table.js';
import {
  budgetWithin,
  type ModelInput,
  readModel,
  type ReadOptions,
} from '../pipeline/read-model.js';
import type { Scene, Thinned } from '../scene/scene.js';
import { checkSkins } from './check-skins.js';
import { listContents } from './contents.js';
import { measureScene } from './measure.js';
import type { MeshReport } from './report.js';
import { Shapes } from './shape.js';
import { validateGltf } from './validate-gltf.js';

export interface ReportOptions {
  /** Caps each list of nodes, meshes, materials, textures or clips. The totals still count all. */
  listLimit?: number;
  missingCompanions?: Iterable<string>;
}

export interface Inspection {
  report: MeshReport;
  warnings: Warning[];
}

/** A scan is counted and measured as it is read, so its report needs few of its points. */
const SCAN_POINTS = 10_000;

/** Describes a scene that has been read from `format`, or written to it. */
export async function reportScene(
  scene: Scene,
  format: MeshFormat,
  { listLimit = 250, missingCompanions = [] }: ReportOptions = {},
): Promise<MeshReport> {
  const shapes = new Shapes();
  return {
    format,
    unitless: !!scene.unitless,
    ...measureScene(scene, shapes),
    ...(await listContents(scene, shapes, listLimit)),
    missingCompanions: [...missingCompanions].slice(0, listLimit),
    validation: null,
  };
}

/** Reads a model and reports all of it, with the Khronos validator's findings if it is glTF. */
export async function inspect(
  input: ModelInput,
  { listLimit = Infinity, limits, onProgress }: ReadOptions & { listLimit?: number } = {},
): Promise<Inspection> {
  const model = await readModel(input, {
    limits,
    budget: budgetWithin(SCAN_POINTS, limits),
    onProgress: (done) => onProgress?.(done * 0.6),
  });
  const { scene, format, companions } = model;
  const report = await reportScene(scene, format, {
    listLimit,
    missingCompanions: companions.missing,
  });
  if (scene.thinned) describeWhole(report, scene.thinned);
  onProgress?.(0.8);
  const warnings = new Warnings();
  checkSkins(scene, warnings);
  if (format === 'GLB' || format === 'GLTF')
    report.validation = await validateGltf(model, warnings);
  onProgress?.(1);
  return { report, warnings: [...model.warnings, ...warnings.list()] };
}

/** Corrects the report on a sample of a scan, so that it tells of all the points. */
function describeWhole(report: MeshReport, { pointCount, bounds }: Thinned): void {
  report.bounds = bounds;
  for (const part of [report, ...report.meshes]) part.pointCount = part.vertexCount = pointCount;
  for (const layer of report.meshes.flatMap(({ layers }) => layers)) layer.valueCount = pointCount;
}

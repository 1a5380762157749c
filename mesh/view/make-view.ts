// Makes the GLB that a browser shows: upright, near the origin, compressed and self-contained.
import { defaultLimits } from '../checks/limits.js';
import { type Warning, Warnings } from '../checks/warnings.js';
import type { Vector3 } from '../geometry/matrix.js';
import { type MeshFile, stemOf } from '../io/files.js';
import {
  budgetWithin,
  type ModelInput,
  readModel,
  type ReadOptions,
} from '../pipeline/read-model.js';
import { writeModel } from '../pipeline/write-model.js';
import { chooseOffset } from './core.js';
import { fitMaterials } from './fit-materials.js';
import { mergeElements } from './merge-elements.js';
import { dropHidden, standUpright } from './pose.js';
import { setPrecision } from './precision.js';
import { rebase } from './rebase.js';

export interface ModelView {
  /** The file is a GLB, named after the model. */
  file: MeshFile;
  /** A point of the view plus this is that point in the upright model. It is in whole metres. */
  offset: Vector3;
  warnings: Warning[];
}

/** Reading and writing take about these shares of the time. */
const READ_SHARE = 0.6;
const WRITE_SHARE = 0.2;
/** A scan is thinned to this, which a phone can still turn smoothly. */
const SCAN_POINTS = 2_000_000;

/** Reads a model of any format and returns its view. Throws a `MeshError` on bad input. */
export async function makeView(input: ModelInput, options: ReadOptions = {}): Promise<ModelView> {
  const { limits, onProgress } = options;
  const model = await readModel(input, {
    limits,
    budget: budgetWithin(SCAN_POINTS, limits),
    onProgress: (done) => onProgress?.(done * READ_SHARE),
  });
  const context = { limits: { ...defaultLimits, ...limits }, warnings: new Warnings() };
  if (model.scene.thinned) {
    const message = `The view shows ${model.counts.points} of the scan's ${model.scene.thinned.pointCount} points.`;
    context.warnings.add('POINTS_DROPPED', message);
  }

  const upright = standUpright(dropHidden(model.scene), model.format);
  const offset = chooseOffset(upright);
  const near =
    model.format === 'IFC'
      ? mergeElements(upright, offset)
      : rebase(await fitMaterials(upright, context), offset);

  // A model that was once a view has an offset of its own, which would contradict this one.
  const metadata = Object.fromEntries(
    Object.entries(near.metadata).filter(([key]) => key !== 'offset'),
  );
  const { files, warnings } = await writeModel({ ...setPrecision(near), metadata, offset }, 'GLB', {
    name: `${stemOf(input.name)}.glb`,
    compression: 'MESHOPT',
    limits,
    onProgress: (done) => onProgress?.(1 - (1 - done) * WRITE_SHARE),
  });
  return {
    file: files[0],
    offset,
    warnings: [...model.warnings, ...context.warnings.list(), ...warnings],
  };
}

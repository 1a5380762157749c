import type { Design } from '../../../mesh/design.js';
import type { MeshFormat } from '../../../mesh/files.js';
import { buildScene, writeModel } from '../../../mesh/index.js';
import type { MeshOptions } from '../../../mesh/options.js';
import { type ConvertValue, withReport, WRITTEN_SHARE } from './convert.js';
import type { Task } from './task.js';

export interface BuildInput {
  design: Design;
  /** Holds the design's large parts as JSON text, so that the server need not parse them again. */
  bulk?: string;
  format: MeshFormat;
  options: MeshOptions;
  /** Gives the id by which the design's textures name each of the task's files. */
  fileIds: string[];
}

export const buildTask: Task<BuildInput, ConvertValue> = async (input, { open, progress }) => {
  const { bulk = '{}', format, options, fileIds } = input;
  const design = { ...input.design, ...(JSON.parse(bulk) as Partial<Design>) };
  const { scene, warnings } = buildScene(design, new Map(fileIds.map((id, i) => [id, open(i)])));
  // A design is in metres with Y up, unless the options name another unit or up axis.
  scene.unitless = Boolean(options.sourceUnit ?? options.sourceUpAxis);
  const { sourceUnit = 'METER', sourceUpAxis = 'Y' } = options;
  const written = await writeModel(scene, format, {
    ...options,
    ...(scene.unitless && { sourceUnit, sourceUpAxis }),
    name: design.name,
    withScene: true,
    onProgress: (done) => progress(done * WRITTEN_SHARE),
  });
  return withReport({ ...written, warnings: [...warnings, ...written.warnings] }, progress);
};

import { mergeModels, type Part, readModel, writeModel } from '../../../mesh/index.js';
import { type ConvertValue, withReport, WRITTEN_SHARE } from './convert.js';
import type { Task } from './task.js';

export interface MergeInput {
  name: string;
  /** Each `model` is an index among the task's files, in the order of first use. */
  parts: Part[];
}

const READ_SHARE = 0.4;

export const mergeTask: Task<MergeInput, ConvertValue> = async ({ name, parts }, context) => {
  const count = new Set(parts.map(({ model }) => model)).size;
  const merged = await mergeModels(name, parts, async (index) =>
    readModel(context.open(index), {
      limits: context.limits,
      onProgress: (done) => context.progress((READ_SHARE * (index + done)) / count),
    }),
  );
  const written = await writeModel(merged.scene, 'GLB', {
    name,
    withScene: true,
    onProgress: (done) => context.progress(READ_SHARE + done * (WRITTEN_SHARE - READ_SHARE)),
  });
  const warnings = [...merged.warnings, ...written.warnings];
  return withReport({ ...written, warnings }, context.progress);
};

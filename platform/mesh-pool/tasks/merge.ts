import { readModel, writeModel } from '../../../mesh/index.js';
import { mergeModels, type Part } from '../../../mesh/merge.js';
import type { ConvertValue } from './convert.js';
import type { Task } from './task.js';

export interface MergeInput {
  name: string;
  /** Each `model` is an index among the task's files, in the order of first use. */
  parts: Part[];
}

const READ_SHARE = 0.7;

export const mergeTask: Task<MergeInput, ConvertValue> = async ({ name, parts }, context) => {
  const count = new Set(parts.map(({ model }) => model)).size;
  const merged = await mergeModels(name, parts, async (index) =>
    readModel(context.open(index), {
      onProgress: (done) => context.progress((READ_SHARE * (index + done)) / count),
    }),
  );
  const { files, warnings } = await writeModel(merged.scene, 'GLB', {
    name,
    onProgress: (done) => context.progress(READ_SHARE + done * (1 - READ_SHARE)),
  });
  return { files, value: { warnings: [...merged.warnings, ...warnings] } };
};

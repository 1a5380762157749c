import { type StagedModel, type StageOptions, stageModel } from '../../../mesh/index.js';
import type { Task } from './task.js';

export const stageTask: Task<StageOptions, StagedModel> = async (options, context) => {
  const onProgress = context.progress;
  const { description, files } = await stageModel(context.open(0), { ...options, onProgress });
  return { value: description, files };
};

import { type StagedModel, type StageInput, stageModel } from '../../../mesh/index.js';
import type { Task } from './task.js';

export const stageTask: Task<StageInput, StagedModel> = (input, context) =>
  stageModel(context.open(0), input, context.progress);

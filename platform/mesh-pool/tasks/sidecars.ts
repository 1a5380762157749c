import { Companions } from '../../../mesh/io/companions.js';
import { stemOf } from '../../../mesh/io/files.js';
import { defaultLimits } from '../../../mesh/limits.js';
import { findModel } from '../../../mesh/pipeline/find-model.js';
import { Warnings } from '../../../mesh/warnings.js';
import type { Task } from './task.js';

export interface SidecarsInput {
  /** `*` stands for the model's own name, without its extension. */
  names: string[];
}

/** Gives the first of the named files that lies with a model, in its zip or beside it. */
export const sidecarsTask: Task<SidecarsInput, null> = async ({ names }, context) => {
  const input = context.open(0);
  const { file, others } = await findModel(input, [], defaultLimits, new Warnings());
  const companions = new Companions(others, input.findCompanion);
  for (const name of names) {
    const found = companions.find(name.split('*').join(stemOf(file.name)), file.name);
    if (found) return { value: null, files: [found] };
  }
  return { value: null };
};

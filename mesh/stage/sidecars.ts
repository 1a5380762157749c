import { defaultLimits } from '../checks/limits.js';
import { Warnings } from '../checks/warnings.js';
import { Companions } from '../io/companions.js';
import { type MeshFile, stemOf } from '../io/files.js';
import { findModel } from '../pipeline/find-model.js';
import type { ModelInput } from '../pipeline/read-model.js';

/**
 * Returns the first of the named files that comes with a model, in its zip or beside it. In a name,
 * `*` stands for the model's own name without its extension.
 */
export async function findSidecar(
  input: ModelInput,
  names: string[],
): Promise<MeshFile | undefined> {
  const { file, others } = await findModel(input, [], defaultLimits, new Warnings());
  const companions = new Companions(others, input.findCompanion);
  for (const name of names) {
    const found = companions.find(name.split('*').join(stemOf(file.name)), file.name);
    if (found) return found;
  }
  return undefined;
}

import type { Reference } from '../../../mesh/formats/format.js';
import { listReferences } from '../../../mesh/references.js';
import type { Task } from './task.js';

export const referencesTask: Task<null, Reference[]> = async (_input, { open }) => ({
  value: await listReferences(open(0)),
});

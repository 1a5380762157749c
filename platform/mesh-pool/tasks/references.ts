import type { Reference } from '../../../mesh/files.js';
import { listReferences } from '../../../mesh/index.js';
import type { Task } from './task.js';

export const referencesTask: Task<null, Reference[]> = async (_input, { open }) => ({
  value: await listReferences(open(0)),
});

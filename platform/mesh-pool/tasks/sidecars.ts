import { findSidecar } from '../../../mesh/index.js';
import type { Task } from './task.js';

export const sidecarsTask: Task<{ names: string[] }, null> = async ({ names }, context) => {
  const found = await findSidecar(context.open(0), names);
  return { value: null, files: found ? [found] : [] };
};

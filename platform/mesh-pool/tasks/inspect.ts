import { inspect, type Inspection } from '../../../mesh/index.js';
import type { Task } from './task.js';

/** The lists are capped because the report is stored with its job and loaded along with it. */
const LIST_LIMIT = 10_000;

export const inspectTask: Task<null, Inspection> = async (_input, { open, limits, progress }) => ({
  value: await inspect(open(0), { listLimit: LIST_LIMIT, limits, onProgress: progress }),
});

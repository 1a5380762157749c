import { makeView, type Warning } from '../../../mesh/index.js';
import type { Task } from './task.js';

export interface ViewValue {
  offset: number[];
  warnings: Warning[];
}

export const viewTask: Task<null, ViewValue> = async (_input, { open, limits, progress }) => {
  const { file, offset, warnings } = await makeView(open(0), { limits, onProgress: progress });
  return { files: [file], value: { offset, warnings } };
};

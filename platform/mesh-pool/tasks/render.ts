import { renderThumbnail, type Warning } from '../../../mesh/index.js';
import type { PictureOptions } from '../../../mesh/options.js';
import type { Task } from './task.js';

export const renderTask: Task<PictureOptions, { warnings: Warning[] }> = async (input, context) => {
  const options = { ...input, limits: context.limits, onProgress: context.progress };
  const { file, warnings } = await renderThumbnail(context.open(0), options);
  return { files: [file], value: { warnings } };
};

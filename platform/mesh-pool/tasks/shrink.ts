import { type PictureShape, shrinkPicture } from '../../../mesh/pictures.js';
import type { Task } from './task.js';

export const shrinkTask: Task<PictureShape, null> = async (shape, context) => ({
  files: [await shrinkPicture(context.open(0), shape)],
  value: null,
});

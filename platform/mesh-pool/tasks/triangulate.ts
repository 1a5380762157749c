import {
  type PolygonsDesign,
  triangulatePolygons,
  type Triangulation,
} from '../../../mesh/design.js';
import type { Task } from './task.js';

export const triangulateTask: Task<PolygonsDesign & { normals: boolean }, Triangulation> = async (
  input,
) => ({ value: triangulatePolygons(input, input.normals) });

import type { PolygonsDesign } from '../../../mesh/build/design.js';
import { triangulatePolygons, type Triangulation } from '../../../mesh/build/polygons.js';
import type { Task } from './task.js';

export const triangulateTask: Task<PolygonsDesign & { normals: boolean }, Triangulation> = async (
  input,
) => ({ value: triangulatePolygons(input, input.normals) });

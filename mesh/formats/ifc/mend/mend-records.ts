// Rewrites the records that web-ifc would get wrong as others that it gets right.
import type { Records } from '../records.js';
import { applyPointIndices, keepBodies } from './shapes.js';

export interface Mended {
  /** Holds the product shapes that ought to give triangles. */
  shapesWithSurface: Set<number>;
  /** Describes the damaged record that a shape or a placement depends on, if there is any. */
  damageOf: (id: number) => string | undefined;
}

export function mendRecords(records: Records): Mended {
  const shapesWithSurface = keepBodies(records);
  applyPointIndices(records);
  return { shapesWithSurface, damageOf: records.step.damageOf };
}

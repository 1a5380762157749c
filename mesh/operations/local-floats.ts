import { boundsOf } from '../geometry/bounds.js';

/**
 * Returns points as the 32-bit floats that meshoptimizer takes, moved so that survey coordinates
 * keep their detail.
 */
export function localFloats(points: Float64Array): Float32Array {
  const { min } = boundsOf(points);
  const floats = new Float32Array(points.length);
  for (let i = 0; i < points.length; i++) floats[i] = points[i] - min[i % 3];
  return floats;
}

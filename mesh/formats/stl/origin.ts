// Binary STL holds world coordinates as 32-bit floats, which at 5,000 km are half a metre apart.
import {
  type Bounds,
  boundsOf,
  distantCentre,
  FLOAT32_REACH,
  FLOAT32_WARNING_REACH,
  losesDetailAsFloat32,
} from '../../geometry/bounds.js';
import type { Vector3 } from '../../geometry/matrix.js';

/** A move is worth making if it brings the farthest point at least this many times nearer. */
const LEAST_GAIN = 4;
/** A model so much smaller than its distance loses detail, whatever its unit may be. */
const LARGE_GAIN = 1000;

/**
 * Returns the point to measure a model from, or undefined if it should stay where it is. `placed`
 * lists its points in world space, and `metres` is the length of their unit, if that is known.
 */
export function chooseOrigin(
  placed: () => Iterable<Float64Array>,
  metres: number | undefined,
): Vector3 | undefined {
  const isRoundedPast = (reach: number): boolean => {
    for (const points of placed()) if (losesDetailAsFloat32(points, reach)) return true;
    return false;
  };
  if (!isRoundedPast(FLOAT32_REACH / (metres ?? 1))) return undefined;

  let bounds: Bounds | undefined;
  for (const points of placed()) bounds = boundsOf(points, bounds);
  if (!bounds) return undefined;
  const { min, max } = bounds;
  const radius = Math.max(...min.map((least, axis) => (max[axis] - least) / 2));
  const gain = Math.max(...[...min, ...max].map(Math.abs)) / radius;
  // Numbers with no unit may be millimetres, in which an ordinary building reaches this far.
  const mayBeNear = metres === undefined && !isRoundedPast(FLOAT32_WARNING_REACH);
  return gain >= (mayBeNear ? LARGE_GAIN : LEAST_GAIN) ? distantCentre(bounds) : undefined;
}

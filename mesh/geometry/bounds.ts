import type { Vector3 } from './matrix.js';

export interface Bounds {
  min: Vector3;
  max: Vector3;
}

/** Of x, y, z triples, and of `others` too if given. With no points, `min` is above `max`. */
export function boundsOf(points: Float64Array | Float32Array, others?: Bounds): Bounds {
  let [minX, minY, minZ] = others?.min ?? [Infinity, Infinity, Infinity];
  let [maxX, maxY, maxZ] = others?.max ?? [-Infinity, -Infinity, -Infinity];
  for (let i = 0; i < points.length; i += 3) {
    const x = points[i];
    const y = points[i + 1];
    const z = points[i + 2];
    if (x < minX) minX = x;
    if (x > maxX) maxX = x;
    if (y < minY) minY = y;
    if (y > maxY) maxY = y;
    if (z < minZ) minZ = z;
    if (z > maxZ) maxZ = z;
  }
  return { min: [minX, minY, minZ], max: [maxX, maxY, maxZ] };
}

/** Below this a 32-bit float is within 0.00025 of any number: a quarter of a millimetre. */
export const FLOAT32_REACH = 8192;

/** Past this the rounding shows even in a model that is measured in metres: a warning is due. */
export const FLOAT32_WARNING_REACH = 65_536;

/**
 * What to subtract from points before they become 32-bit floats, and to keep in a node instead.
 * Undefined where nothing would be gained: near the origin, or for points that are floats already.
 */
export function localOrigin(points: Float64Array): Vector3 | undefined {
  return losesDetailAsFloat32(points) ? distantCentre(boundsOf(points)) : undefined;
}

/** A round point in the middle of the bounds, unless they reach to the origin anyway. */
export function distantCentre({ min, max }: Bounds): Vector3 | undefined {
  // A centre that is itself a 32-bit float survives readers that hold a node's place in those.
  const centre = min.map((low, i) => Math.fround(Math.round((low + max[i]) / 2))) as Vector3;
  return centre.some((part, i) => Math.abs(part) > (max[i] - min[i]) / 2 + 1) ? centre : undefined;
}

export function losesDetailAsFloat32(points: Float64Array, reach = FLOAT32_REACH): boolean {
  for (let i = 0; i < points.length; i++) {
    if (Math.abs(points[i]) > reach && Math.fround(points[i]) !== points[i]) return true;
  }
  return false;
}

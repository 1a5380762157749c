import type { Vector3 } from './matrix.js';

export interface Bounds {
  min: Vector3;
  max: Vector3;
}

/** A mesh's arrays never change, so what one pass over a long one has found is kept for the next. */
function rememberLong<Values extends ArrayBufferView, Result>(
  find: (values: Values) => Result,
): (values: Values) => Result {
  const known = new WeakMap<Values, Result>();
  return (values) => {
    if (values.byteLength < 16_384) return find(values);
    const result = known.get(values) ?? find(values);
    known.set(values, result);
    return result;
  };
}

/** Of x, y, z triples, and of `others` too if given. With no points, `min` is above `max`. */
export function boundsOf(points: Float64Array | Float32Array, others?: Bounds): Bounds {
  let minX = others ? others.min[0] : Infinity;
  let minY = others ? others.min[1] : Infinity;
  let minZ = others ? others.min[2] : Infinity;
  let maxX = others ? others.max[0] : -Infinity;
  let maxY = others ? others.max[1] : -Infinity;
  let maxZ = others ? others.max[2] : -Infinity;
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

/** The largest size of any coordinate; NaN if one is not a number. */
export const reachOf = rememberLong((points: Float64Array): number => {
  let reach = 0;
  for (let i = 0; i < points.length; i++) {
    const size = Math.abs(points[i]);
    if (size <= reach) continue;
    if (Number.isNaN(size)) return NaN;
    reach = size;
  }
  return reach;
});

/** -1 if there are none. */
export const highestIndex = rememberLong((indices: Uint32Array): number => {
  let highest = -1;
  for (let i = 0; i < indices.length; i++) if (indices[i] > highest) highest = indices[i];
  return highest;
});

export const isAllFinite = rememberLong((values: Float32Array): boolean => {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
});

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
  if (reachOf(points) <= reach) return false;
  for (let i = 0; i < points.length; i++) {
    if (Math.abs(points[i]) > reach && Math.fround(points[i]) !== points[i]) return true;
  }
  return false;
}

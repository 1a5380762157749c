import type { Vector3 } from './matrix.js';

export interface Bounds {
  min: Vector3;
  max: Vector3;
}

/** Far past any real model, and small enough that sums of such numbers fit a 32-bit float. */
export const LARGEST = 1e30;

const LONG = 2048;

/** A mesh's arrays never change, so what one pass over a long one has found is kept for the next. */
function rememberLong<Values extends ArrayLike<number> & object, Result>(
  find: (values: Values) => Result,
): (values: Values) => Result {
  const known = new WeakMap<Values, Result>();
  return (values) => {
    if (values.length < LONG) return find(values);
    const result = known.get(values) ?? find(values);
    known.set(values, result);
    return result;
  };
}

/** V8 compiles a loop far better if it is called many times. A multiple of three. */
export const AT_A_TIME = 1536;

/** The least x, y and z so far, then the greatest, then a sum that any NaN or infinity turns to NaN. */
const extremes = new Float64Array(7);

function widen(points: Float64Array | Float32Array, start: number, end: number): void {
  const found = extremes;
  let sum = found[6];
  for (let axis = 0; axis < 3; axis++) {
    let least = found[axis];
    let greatest = found[axis + 3];
    for (let i = start + axis; i < end; i += 3) {
      const value = points[i];
      if (value < least) least = value;
      if (value > greatest) greatest = value;
      sum += value * 0;
    }
    found[axis] = least;
    found[axis + 3] = greatest;
  }
  found[6] = sum;
}

/** The least x, y and z, then the greatest. The result is good until the next call. */
export function extremesIn(
  points: Float64Array | Float32Array,
  start: number,
  end: number,
): Float64Array {
  for (let i = 0; i < 7; i++) extremes[i] = i < 3 ? Infinity : i < 6 ? -Infinity : 0;
  for (let at = start; at < end; at += AT_A_TIME) widen(points, at, Math.min(at + AT_A_TIME, end));
  return extremes;
}

/** Like `extremesIn`, of all the points. */
export const extremesOf = rememberLong((points: Float64Array | Float32Array): Float64Array => {
  const found = extremesIn(points, 0, points.length - (points.length % 3));
  return points.length < LONG ? found : found.slice();
});

/** Of x, y, z triples, and of `others` too if given. With no points, `min` is above `max`. */
export function boundsOf(points: Float64Array | Float32Array, others?: Bounds): Bounds {
  const found = extremesOf(points);
  const min: Vector3 = [found[0], found[1], found[2]];
  const max: Vector3 = [found[3], found[4], found[5]];
  for (let axis = 0; others && axis < 3; axis++) {
    min[axis] = Math.min(min[axis], others.min[axis]);
    max[axis] = Math.max(max[axis], others.max[axis]);
  }
  return { min, max };
}

/** The largest size of any coordinate; NaN if one is not finite. */
export function reachOf(points: Float64Array): number {
  return reachIn(extremesOf(points));
}

/** The same, from their extremes. */
export function reachIn(found: Float64Array): number {
  return Math.max(0, -found[0], -found[1], -found[2], found[3], found[4], found[5]) + found[6];
}

/** No less than the size of any of the numbers, and NaN if one is. */
export function sumOfSizes(
  values: Float64Array | Float32Array,
  start: number,
  end: number,
): number {
  let sum = 0;
  for (let i = start; i < end; i++) sum += Math.abs(values[i]);
  return sum;
}

export function highestIn(indices: Uint32Array, start: number, end: number): number {
  let highest = indices[start];
  for (let i = start + 1; i < end; i++) if (indices[i] > highest) highest = indices[i];
  return highest;
}

/** -1 if there are none. */
export const highestIndex = rememberLong((indices: Uint32Array): number => {
  const { length } = indices;
  let highest = -1;
  for (let at = 0; at < length; at += AT_A_TIME)
    highest = Math.max(highest, highestIn(indices, at, Math.min(at + AT_A_TIME, length)));
  return highest;
});

function isFiniteIn(values: Float32Array, start: number, end: number): boolean {
  // No sum of so few 32-bit floats is too large for a double.
  let sum = 0;
  let i = start;
  for (; i + 3 < end; i += 4) sum += values[i] + values[i + 1] + (values[i + 2] + values[i + 3]);
  for (; i < end; i++) sum += values[i];
  return Number.isFinite(sum);
}

export const isAllFinite = rememberLong((values: Float32Array): boolean => {
  const { length } = values;
  for (let at = 0; at < length; at += AT_A_TIME)
    if (!isFiniteIn(values, at, Math.min(at + AT_A_TIME, length))) return false;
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
  return losesDetailAsFloat32(points) ? distantCentreIn(extremesOf(points)) : undefined;
}

/** A round point in the middle of the bounds, unless they reach to the origin anyway. */
export function distantCentre({ min, max }: Bounds): Vector3 | undefined {
  return distantCentreIn([...min, ...max]);
}

/** The same, from extremes. */
export function distantCentreIn(found: ArrayLike<number>): Vector3 | undefined {
  const centre: Vector3 = [NaN, NaN, NaN];
  let isDistant = false;
  for (let axis = 0; axis < 3; axis++) {
    const least = found[axis];
    const greatest = found[axis + 3];
    // A centre that is itself a 32-bit float survives readers that hold a node's place in those.
    centre[axis] = Math.fround(Math.round((least + greatest) / 2));
    isDistant ||= Math.abs(centre[axis]) > (greatest - least) / 2 + 1;
  }
  return isDistant ? centre : undefined;
}

export function losesDetailAsFloat32(points: Float64Array, reach = FLOAT32_REACH): boolean {
  return !(reachOf(points) <= reach) && hasRoundedBeyond(points, reach, 0, points.length);
}

/** Whether a 32-bit float would round one of the numbers that are larger than `reach`. */
export function hasRoundedBeyond(
  points: Float64Array,
  reach: number,
  start: number,
  end: number,
): boolean {
  for (let i = start; i < end; i++) {
    if (Math.abs(points[i]) > reach && Math.fround(points[i]) !== points[i]) return true;
  }
  return false;
}

// Measurements of a mesh's arrays, and the test for coordinates that 32-bit floats would round.
import type { Vector3 } from './matrix.js';

export interface Bounds {
  min: Vector3;
  max: Vector3;
}

/** No real model reaches this coordinate, and sums of smaller ones still fit a 32-bit float. */
export const LARGEST = 1e30;

/**
 * Long arrays are processed this many numbers at a time, because V8 optimises a function that is
 * called often better than one long loop. It is a multiple of three, so that no point is split.
 */
export const BATCH_SIZE = 1536;

/**
 * Caches a measurement of each long array. A mesh's arrays never change, and many meshes may share
 * one, which would otherwise be measured again for each of them.
 */
export function cachePerArray<Values extends ArrayLike<number> & object, Result>(
  measure: (values: Values) => Result,
): (values: Values) => Result {
  const known = new WeakMap<Values, Result>();
  return (values) => {
    if (values.length < BATCH_SIZE) return measure(values);
    const result = known.get(values) ?? measure(values);
    known.set(values, result);
    return result;
  };
}

/** Expands the bounds to hold the points from `start` to `end`. Returns whether all are finite. */
function expand(
  { min, max }: Bounds,
  points: Float64Array | Float32Array,
  start: number,
  end: number,
): boolean {
  let zero = 0;
  for (let axis = 0; axis < 3; axis++) {
    let least = min[axis];
    let greatest = max[axis];
    for (let i = start + axis; i < end; i += 3) {
      const value = points[i];
      if (value < least) least = value;
      if (value > greatest) greatest = value;
      zero += value * 0;
    }
    min[axis] = least;
    max[axis] = greatest;
  }
  return zero === 0;
}

const measurePoints = cachePerArray((points: Float64Array | Float32Array) => {
  const min: Vector3 = [Infinity, Infinity, Infinity];
  const max: Vector3 = [-Infinity, -Infinity, -Infinity];
  const found = { min, max, isFinite: true };
  const end = points.length - (points.length % 3);
  for (let at = 0; at < end; at += BATCH_SIZE)
    if (!expand(found, points, at, Math.min(at + BATCH_SIZE, end))) found.isFinite = false;
  return found;
});

/**
 * Returns the bounds of x, y, z triples, joined with `others`. With no points, `min` is above
 * `max`.
 */
export function boundsOf(points: Float64Array | Float32Array, others?: Bounds): Bounds {
  const found = measurePoints(points);
  const { min, max } = others ?? found;
  return {
    min: min.map((part, axis) => Math.min(part, found.min[axis])) as Vector3,
    max: max.map((part, axis) => Math.max(part, found.max[axis])) as Vector3,
  };
}

/** Returns the largest absolute value of any coordinate, or NaN if one is not finite. */
export function reachOf(points: Float64Array): number {
  const { min, max, isFinite } = measurePoints(points);
  return isFinite ? Math.max(0, -min[0], -min[1], -min[2], max[0], max[1], max[2]) : NaN;
}

function highestIn(indices: Uint32Array, start: number, end: number): number {
  let highest = indices[start];
  for (let i = start + 1; i < end; i++) if (indices[i] > highest) highest = indices[i];
  return highest;
}

/** Returns the highest of the indices, or -1 if there are none. */
export const highestIndex = cachePerArray((indices: Uint32Array): number => {
  const { length } = indices;
  let highest = -1;
  for (let at = 0; at < length; at += BATCH_SIZE)
    highest = Math.max(highest, highestIn(indices, at, Math.min(at + BATCH_SIZE, length)));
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

export const isAllFinite = cachePerArray((values: Float32Array): boolean => {
  const { length } = values;
  for (let at = 0; at < length; at += BATCH_SIZE)
    if (!isFiniteIn(values, at, Math.min(at + BATCH_SIZE, length))) return false;
  return true;
});

/** Below this a 32-bit float is within 0.00025 of any number: a quarter of a millimetre. */
export const FLOAT32_REACH = 8192;

/**
 * Past this the rounding shows even in a model that is measured in metres, so writers warn of it.
 */
export const FLOAT32_WARNING_REACH = 65_536;

/**
 * Returns what to subtract from points before they become 32-bit floats, and to keep in a node
 * instead. It is undefined near the origin and for points that are floats already.
 */
export function localOrigin(points: Float64Array): Vector3 | undefined {
  return losesDetailAsFloat32(points) ? distantCentre(measurePoints(points)) : undefined;
}

/** Returns a round point in the middle of the bounds, or undefined if they reach to the origin. */
export function distantCentre({ min, max }: Bounds): Vector3 | undefined {
  // A centre that is itself a 32-bit float survives readers that hold a node's place in those.
  const centre = min.map((least, axis) => Math.fround(Math.round((least + max[axis]) / 2)));
  const isDistant = centre.some((part, axis) => Math.abs(part) > (max[axis] - min[axis]) / 2 + 1);
  return isDistant ? (centre as Vector3) : undefined;
}

/** Tells whether a 32-bit float would round one of the coordinates that are larger than `reach`. */
export function losesDetailAsFloat32(points: Float64Array, reach = FLOAT32_REACH): boolean {
  return !(reachOf(points) <= reach) && largestRounded(points) > reach;
}

const largestRounded = cachePerArray((points: Float64Array): number => {
  let largest = 0;
  for (let i = 0; i < points.length; i++) {
    const size = Math.abs(points[i]);
    if (size > largest && Math.fround(size) !== size) largest = size;
  }
  return largest;
});

// Reads points, directions, placements and transformation operators.
import { cross, transformPoint, type Matrix, type Vector3 } from '../../../geometry/matrix.js';
import type { Records } from '../records.js';
import { idOf, listOf, numberOf, type Value } from '../values.js';
import type { Point } from './edges.js';
import { Unmendable } from './mender.js';

const [X, Y, Z]: Vector3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** A coordinate system. Its axes are of unit length and at right angles, and may be left-handed. */
export interface Frame {
  axes: Vector3[];
  origin: Vector3;
  scales: number[];
}

export function toVector(coordinates: Value | undefined): Vector3 {
  const [x = NaN, y = NaN, z = 0] = listOf(coordinates).map(numberOf);
  if (!Number.isFinite(x + y + z)) throw new Unmendable('lacks the coordinates of a point');
  return [x, y, z];
}

export function readVector(records: Records, point: Value | undefined): Vector3 {
  return toVector(records.argumentsOf(idOf(point))[0]);
}

export const flatten = ([x, y]: Vector3): Point => [x, y];

/** Returns a vector of unit length, or undefined if the direction is omitted. */
export function readDirection(records: Records, direction: Value | undefined): Vector3 | undefined {
  if (!direction) return undefined;
  const unit = orthogonalTo([], readVector(records, direction));
  if (!unit) throw new Unmendable('has a direction of no length');
  return unit;
}

/** Reads an `IfcAxis2Placement2D` or `3D`, which may be omitted. */
export function readPlacement(records: Records, placement: Value | undefined): Matrix {
  const [location, ...directions] = records.argumentsOf(idOf(placement));
  const given = directions.slice(0, 2).map((each) => readDirection(records, each));
  const isFlat = records.is(idOf(placement), 'IfcAxis2Placement2D');
  const origin: Vector3 = placement ? readVector(records, location) : [0, 0, 0];
  const axes = isFlat ? completeAxes(given[0]) : completeAxes(given[1], undefined, given[0]);
  return toMatrix({ axes, origin, scales: [1, 1, 1] });
}

/** Reads any `IfcCartesianTransformationOperator`, with the schema's defaults for what it omits. */
export function readOperator(records: Records, id: number | undefined): Frame {
  const [first, second, origin, scale, ...rest] = records.argumentsOf(id);
  const isSolid = records.is(id, 'IfcCartesianTransformationOperator3D');
  const [x, y, z] = [first, second, isSolid ? rest.shift() : null].map((axis) =>
    readDirection(records, axis),
  );
  const scales = [scale, rest[0], rest[1]].map((each) => numberOf(each) ?? numberOf(scale) ?? 1);
  // In space an omitted second axis stays as near to Y as it can, even if that makes a mirror.
  const axes = isSolid ? completeAxes(x, y ?? Y, z) : completeAxes(x ?? (y && cross(y, Z)), y);
  return { axes, origin: readVector(records, origin), scales };
}

export function toMatrix({ axes, origin, scales }: Frame): Matrix {
  return [...axes.flatMap((axis, i) => [...axis.map((it) => it * scales[i]), 0]), ...origin, 1];
}

/** Returns what a matrix does to points in the XY plane. */
export function inPlane(matrix: Matrix): (point: Point) => Point {
  return ([x, y]) => flatten(transformPoint(matrix, [x, y, 0]));
}

/** Follows the schema's function `IfcBaseAxis`. */
function completeAxes(first = X, second?: Vector3, z = Z): Vector3[] {
  const x = orthogonalTo([z], first) ?? orthogonalTo([z], Y) ?? X;
  return [x, (second && orthogonalTo([z, x], second)) ?? cross(z, x), z];
}

/** Returns the direction of the part of `vector` that is at right angles to all `axes`, if any. */
function orthogonalTo(axes: Vector3[], vector: Vector3): Vector3 | undefined {
  const rest: Vector3 = [...vector];
  for (const axis of axes) {
    const along = axis[0] * rest[0] + axis[1] * rest[1] + axis[2] * rest[2];
    for (let i = 0; i < 3; i++) rest[i] -= along * axis[i];
  }
  const length = Math.hypot(...rest);
  return length > 1e-9 ? [rest[0] / length, rest[1] / length, rest[2] / length] : undefined;
}

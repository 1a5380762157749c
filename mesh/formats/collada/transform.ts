import {
  cross,
  IDENTITY,
  multiply,
  rotation,
  scaling,
  translation,
  type Matrix,
  type Vector3,
} from '../../geometry/matrix.js';
import type { XmlElement } from '../../io/xml-element.js';
import { readTuple } from './numbers.js';

const RADIANS = Math.PI / 180;

/** Maps each transform element to its count of numbers and a function that makes its matrix. */
const TRANSFORMS = new Map<string, [number, (numbers: number[]) => Matrix]>([
  ['matrix', [16, fromRows]],
  ['translate', [3, ([x, y, z]) => translation(x, y, z)]],
  ['rotate', [4, ([x, y, z, degrees]) => rotation([x, y, z], degrees * RADIANS)]],
  ['scale', [3, ([x, y, z]) => scaling(x, y, z)]],
  ['lookat', [9, (n) => lookAt(vectorAt(n, 0), vectorAt(n, 3), vectorAt(n, 6))]],
  ['skew', [7, (n) => skew(n[0] * RADIANS, unit(vectorAt(n, 1)), unit(vectorAt(n, 4)))]],
]);

/** Multiplies the transforms among a node's children, in the order in which they are written. */
export function nodeMatrix(children: XmlElement[]): Matrix {
  return children.reduce(transformed, IDENTITY);
}

function transformed(matrix: Matrix, child: XmlElement): Matrix {
  const transform = TRANSFORMS.get(child.name);
  // Some exporters write empty transform elements.
  if (!transform || child.scanText().skipWhitespace() < 0) return matrix;
  const [count, build] = transform;
  return multiply(matrix, build(readTuple(child, count)));
}

/** Makes a matrix from sixteen numbers in row-major order. */
export function fromRows(n: ArrayLike<number>): Matrix {
  return [n[0], n[4], n[8], 0, n[1], n[5], n[9], 0, n[2], n[6], n[10], 0, n[3], n[7], n[11], 1];
}

function lookAt(eye: Vector3, target: Vector3, up: Vector3): Matrix {
  const z = unit(eye.map((part, i) => part - target[i]) as Vector3);
  const x = unit(cross(up, z));
  return [...x, 0, ...cross(z, x), 0, ...z, 0, ...eye, 1];
}

/**
 * This is RenderMan's skew: points slide along `along`, far enough to rotate `turned` by the angle.
 */
function skew(radians: number, turned: Vector3, along: Vector3): Matrix {
  const across = unit(cross(along, cross(turned, along)));
  const before = Math.asin(turned.reduce((sum, part, i) => sum + part * along[i], 0));
  const slide = Math.tan(before + radians) - Math.tan(before) || 0;
  return IDENTITY.map((value, i) => value + slide * (along[i % 4] ?? 0) * (across[i >> 2] ?? 0));
}

function vectorAt(numbers: number[], start: number): Vector3 {
  return numbers.slice(start, start + 3) as Vector3;
}

function unit(vector: Vector3): Vector3 {
  const length = Math.hypot(...vector) || 1;
  return vector.map((part) => part / length) as Vector3;
}

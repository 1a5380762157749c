// The eigenvalues and eigenvectors of a symmetric 3 × 3 matrix, by Jacobi's method.
import { IDENTITY, type Matrix, multiply, transpose, type Vector3 } from '../../geometry/matrix.js';

/** The entries of a symmetric matrix are xx, yy, zz, xy, xz and yz. */
export type Symmetric = number[];

export interface PrincipalAxes {
  /** The largest comes first. */
  values: Vector3;
  /** The columns are the axes, which may be left-handed. */
  axes: Matrix;
}

/** Each sweep squares the error, so this many reach the precision of a double. */
const SWEEPS = 6;
const PLANES = [
  [0, 1],
  [0, 2],
  [1, 2],
];

export function principalAxesOf(tensor: Symmetric): PrincipalAxes {
  const [axes, reduced] = [[...IDENTITY], [...toMatrix(tensor)]];
  const negligible = 1e-15 * (tensor[0] + tensor[1] + tensor[2]);
  for (let step = 0; step < SWEEPS * PLANES.length; step++) {
    const [p, q] = PLANES[step % PLANES.length];
    const entry = reduced[p * 4 + q];
    if (!(Math.abs(entry) > negligible)) continue;
    const angle = Math.atan((2 * entry) / (reduced[p * 5] - reduced[q * 5])) / 2;
    rotate(axes, p * 4, q * 4, 1, angle);
    rotate(reduced, p * 4, q * 4, 1, angle);
    rotate(reduced, p, q, 4, angle);
  }
  const order = [0, 1, 2].sort((a, b) => reduced[b * 5] - reduced[a * 5]);
  return {
    values: order.map((axis) => reduced[axis * 5]) as Vector3,
    axes: axes.map((entry, at) => (at < 12 ? axes[order[at >> 2] * 4 + (at % 4)] : entry)),
  };
}

/** Turns two rows or two columns in their plane. Their entries start at `p` and `q`. */
function rotate(matrix: number[], p: number, q: number, stride: number, angle: number): void {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  for (let i = 0; i < 3 * stride; i += stride) {
    const first = matrix[p + i];
    matrix[p + i] = cos * first + sin * matrix[q + i];
    matrix[q + i] = cos * matrix[q + i] - sin * first;
  }
}

/** Returns the tensor of a body once it has been turned or mirrored. `turn` must not translate. */
export function turnTensor(tensor: Symmetric, turn: Matrix): Symmetric {
  const m = multiply(turn, multiply(toMatrix(tensor), transpose(turn)));
  return [m[0], m[5], m[10], m[1], m[2], m[6]];
}

export function toMatrix([xx, yy, zz, xy, xz, yz]: Symmetric): Matrix {
  return [xx, xy, xz, 0, xy, yy, yz, 0, xz, yz, zz, 0, 0, 0, 0, 1];
}

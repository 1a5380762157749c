// The eigenvalues and eigenvectors of a symmetric 3 × 3 matrix, by Jacobi's method.
import {
  determinant,
  IDENTITY,
  type Matrix,
  multiply,
  scaling,
  transpose,
  type Vector3,
} from '../../geometry/matrix.js';

/** The entries of a symmetric matrix are xx, yy, zz, xy, xz and yz. */
export type Symmetric = number[];

export interface PrincipalAxes {
  /** The largest comes first. */
  values: Vector3;
  /** The columns of this rotation are the axes. */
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
  let [axes, reduced] = [IDENTITY, toMatrix(tensor)];
  const negligible = 1e-15 * (tensor[0] + tensor[1] + tensor[2]);
  for (let step = 0; step < SWEEPS * PLANES.length; step++) {
    const [p, q] = PLANES[step % PLANES.length];
    const entry = reduced[p * 4 + q];
    if (!(Math.abs(entry) > negligible)) continue;
    const angle = Math.atan((2 * entry) / (reduced[p * 5] - reduced[q * 5])) / 2;
    const turn = [...IDENTITY];
    turn[p * 5] = turn[q * 5] = Math.cos(angle);
    turn[q * 4 + p] = -(turn[p * 4 + q] = Math.sin(angle));
    reduced = multiply(transpose(turn), multiply(reduced, turn));
    axes = multiply(axes, turn);
  }
  const order = [0, 1, 2].sort((a, b) => reduced[b * 5] - reduced[a * 5]);
  const sorted = [...order, 3].flatMap((column) => axes.slice(column * 4, column * 4 + 4));
  return {
    values: order.map((axis) => reduced[axis * 5]) as Vector3,
    axes: multiply(sorted, scaling(1, 1, Math.sign(determinant(sorted)))),
  };
}

/** Returns the tensor of a body once it has been turned or mirrored. `turn` must not translate. */
export function turnTensor(tensor: Symmetric, turn: Matrix): Symmetric {
  const m = multiply(turn, multiply(toMatrix(tensor), transpose(turn)));
  return [m[0], m[5], m[10], m[1], m[2], m[6]];
}

export function toMatrix([xx, yy, zz, xy, xz, yz]: Symmetric): Matrix {
  return [xx, xy, xz, 0, xy, yy, yz, 0, xz, yz, zz, 0, 0, 0, 0, 1];
}

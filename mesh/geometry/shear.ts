import { IDENTITY, multiply, rotation, transpose, type Matrix, type Vector3 } from './matrix.js';

/**
 * Returns two matrices without shear whose product, outer × inner, is `m`: its singular value
 * decomposition by one-sided Jacobi rotations. `inner` is a pure rotation.
 */
export function splitShear(m: Matrix): { outer: Matrix; inner: Matrix } {
  let outer = m;
  let turned = IDENTITY;
  const dot = (a: number, b: number): number =>
    outer[a * 4] * outer[b * 4] +
    outer[a * 4 + 1] * outer[b * 4 + 1] +
    outer[a * 4 + 2] * outer[b * 4 + 2];
  // Each step sets two axes at right angles, and the error is squared with every three.
  for (let step = 0; step < 24; step++) {
    const [a, b, c] = [step % 3, (step + 1) % 3, (step + 2) % 3];
    const angle = Math.atan((2 * dot(a, b)) / (dot(a, a) - dot(b, b))) / 2 || 0;
    const turn = rotation([0, 1, 2].map((axis) => +(axis === c)) as Vector3, angle);
    outer = multiply(outer, turn);
    turned = multiply(turned, turn);
  }
  return { outer, inner: transpose(turned) };
}

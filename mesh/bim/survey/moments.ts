// The first three moments of a set of weighted points. Each is given as a length, which changes
// about as much as the points move, so that one tolerance in metres fits them all.
import { type Matrix, transformPoint, type Vector3 } from '../../geometry/matrix.js';
import { principalAxesOf, type Symmetric, toMatrix, turnTensor } from './principal-axes.js';

export interface Moments {
  weight: number;
  mean: Vector3;
  /** This is the square root of the covariance. */
  spread: Symmetric;
  /** This points from the mean to the side on which the points reach further. */
  skew: Vector3;
}

export class MomentSums {
  /** These are the sums of 1, of p, of p ⊗ p and of |p|² p. */
  private readonly sums = new Array<number>(13).fill(0);

  /** The points must lie about the origin, or rounding would swamp the result. */
  add(x: number, y: number, z: number, weight: number): void {
    const { sums } = this;
    const wx = weight * x;
    const wy = weight * y;
    const wz = weight * z;
    const square = x * x + y * y + z * z;
    sums[0] += weight;
    sums[1] += wx;
    sums[2] += wy;
    sums[3] += wz;
    sums[4] += wx * x;
    sums[5] += wy * y;
    sums[6] += wz * z;
    sums[7] += wx * y;
    sums[8] += wx * z;
    sums[9] += wy * z;
    sums[10] += wx * square;
    sums[11] += wy * square;
    sums[12] += wz * square;
  }

  finish(): Moments {
    const weight = this.sums[0];
    const means = this.sums.map((sum) => sum / (weight || 1));
    const [x, y, z] = means.slice(1);
    const mean: Vector3 = [x, y, z];
    const covariance = [x * x, y * y, z * z, x * y, x * z, y * z].map((n, i) => means[4 + i] - n);
    const variance = covariance[0] + covariance[1] + covariance[2];
    const meanSquare = variance + x * x + y * y + z * z;
    const skew = transformPoint(toMatrix(covariance), mean).map((pull, i) =>
      variance > 1e-12 ? (means[10 + i] - 2 * pull - meanSquare * mean[i]) / (3 * variance) : 0,
    ) as Vector3;
    const { values, axes } = principalAxesOf(covariance);
    const deviations = values.map((value) => Math.sqrt(Math.max(value, 0)));
    return { weight, mean, spread: turnTensor([...deviations, 0, 0, 0], axes), skew };
  }
}

/** Lists the moments as they would be after a turn or a reflection about the origin. */
export function listTurned({ mean, spread, skew }: Moments, turn: Matrix): number[] {
  return [
    ...transformPoint(turn, mean),
    ...turnTensor(spread, turn),
    ...transformPoint(turn, skew),
  ];
}

/** Lists lengths that no turn or reflection about the origin changes. */
export function listInvariants({ mean, spread, skew }: Moments): number[] {
  const { values } = principalAxesOf(spread);
  const stretch = toMatrix(spread.map((entry) => entry / (values[0] || 1)));
  const between = mean.map((part, i) => (part - skew[i]) / 2) as Vector3;
  const vectors = [mean, skew, between].flatMap((it) => [it, transformPoint(stretch, it)]);
  return [...values, ...vectors.map((vector) => Math.hypot(...vector))];
}

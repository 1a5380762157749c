import { cross, type Matrix, type Vector3 } from '../geometry/matrix.js';

/**
 * A pinhole camera that faces the origin. In its own space X runs right, Y down and Z away, so a
 * point is seen at `centre + focal × (x, y) / z`. Inverse depth is 1 / z, which is linear on
 * screen.
 */
export interface View {
  /** Transforms the scene into the camera's space. */
  matrix: Matrix;
  width: number;
  height: number;
  /** The focal length and the centre are in samples. */
  focal: number;
  centreX: number;
  centreY: number;
}

/**
 * Returns the direction to a viewer at `azimuth` degrees from +Z towards +X, and `elevation`
 * degrees up.
 */
export function directionOf(azimuth: number, elevation: number): Vector3 {
  const [a, e] = [azimuth, elevation].map((degrees) => (degrees * Math.PI) / 180);
  return [Math.sin(a) * Math.cos(e), Math.sin(e), Math.cos(a) * Math.cos(e)];
}

/** Makes a view that takes in the unit sphere, which holds the whole scene. */
export function viewFrom(
  azimuth: number,
  elevation: number,
  distance: number,
  width: number,
  height = width,
): View {
  const z = directionOf(azimuth + 180, -elevation);
  const x = directionOf(azimuth + 90, 0);
  const y = cross(z, x);
  return {
    matrix: [x[0], y[0], z[0], 0, x[1], y[1], z[1], 0, x[2], y[2], z[2], 0, 0, 0, distance, 1],
    width,
    height,
    focal: (Math.min(width, height) / 2) * Math.sqrt(distance * distance - 1),
    centreX: width / 2,
    centreY: height / 2,
  };
}

/**
 * Writes each point's x and y on screen and its inverse depth. `m` transforms into the view's
 * space.
 */
export function project(points: Float64Array, m: Matrix, view: View, target: Float64Array): void {
  const { focal, centreX, centreY } = view;
  const [m0, m1, m2, , m4, m5, m6, , m8, m9, m10, , m12, m13, m14] = m;
  for (let i = 0; i < points.length; i += 3) {
    const x = points[i];
    const y = points[i + 1];
    const z = points[i + 2];
    const inverseDepth = 1 / (m2 * x + m6 * y + m10 * z + m14);
    target[i] = centreX + focal * inverseDepth * (m0 * x + m4 * y + m8 * z + m12);
    target[i + 1] = centreY + focal * inverseDepth * (m1 * x + m5 * y + m9 * z + m13);
    target[i + 2] = inverseDepth;
  }
}

/** Transforms a direction in the scene into the view's space. */
export function toViewDirection({ matrix: m }: View, [x, y, z]: Vector3): Vector3 {
  return [0, 1, 2].map((i) => m[i] * x + m[i + 4] * y + m[i + 8] * z) as Vector3;
}

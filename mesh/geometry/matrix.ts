// Vectors and affine matrices, as plain arrays of doubles.

export type Vector3 = [number, number, number];
/** The components are x, y, z and w. */
export type Quaternion = [number, number, number, number];
/**
 * A matrix is affine, 4 × 4, for column vectors, and stored by column as in glTF. Entries 12 to 14
 * translate.
 */
export type Matrix = readonly number[];
export type Axis = 'X' | 'Y' | 'Z';

export interface Trs {
  translation: Vector3;
  rotation: Quaternion;
  scale: Vector3;
}

export const IDENTITY: Matrix = translation(0, 0, 0);

export function translation(x: number, y: number, z: number): Matrix {
  return [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1];
}

export function scaling(x: number, y = x, z = x): Matrix {
  return [x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0, 0, 0, 0, 1];
}

export function rotation(axis: Vector3, radians: number): Matrix {
  const length = Math.hypot(...axis);
  if (length === 0 || radians === 0) return IDENTITY;
  const k = Math.sin(radians / 2) / length;
  return compose({ rotation: [axis[0] * k, axis[1] * k, axis[2] * k, Math.cos(radians / 2)] });
}

/** Turns about the fixed axes in the order given: 'XYZ' turns about X first. */
export function eulerRotation(radians: Vector3, order = 'XYZ'): Matrix {
  return [...order].reduce((matrix, name) => {
    const i = 'XYZ'.indexOf(name);
    return multiply(rotation([+(i === 0), +(i === 1), +(i === 2)], radians[i]), matrix);
  }, IDENTITY);
}

/**
 * Returns the matrix from a right-handed space with the given unit and up axis into metres and Y
 * up.
 */
export function toMetresYUp(metresPerUnit: number, up: Axis): Matrix {
  const s = metresPerUnit;
  if (up === 'Z') return [s, 0, 0, 0, 0, 0, -s, 0, 0, s, 0, 0, 0, 0, 0, 1];
  if (up === 'X') return [0, s, 0, 0, -s, 0, 0, 0, 0, 0, s, 0, 0, 0, 0, 1];
  return scaling(s);
}

export function isIdentity(m: Matrix): boolean {
  return m === IDENTITY || (m[12] === 0 && m[13] === 0 && m[14] === 0 && isTranslation(m));
}

/** Tells whether the matrix neither turns nor scales. */
export function isTranslation(m: Matrix): boolean {
  for (let i = 0; i < 12; i++) if (m[i] !== IDENTITY[i]) return false;
  return true;
}

/** Returns the matrix that applies `b`, then `a`. */
export function multiply(a: Matrix, b: Matrix): Matrix {
  if (a === IDENTITY) return b;
  if (b === IDENTITY) return a;
  const product: number[] = [];
  for (let c = 0; c < 16; c += 4) {
    for (let r = 0; r < 4; r++) {
      product.push(a[r] * b[c] + a[r + 4] * b[c + 1] + a[r + 8] * b[c + 2] + a[r + 12] * b[c + 3]);
    }
  }
  return product;
}

export function transpose(m: Matrix): Matrix {
  return m.map((_, i) => m[(i % 4) * 4 + (i >> 2)]);
}

/** The determinant is negative if the matrix mirrors. */
export function determinant(m: Matrix): number {
  return (
    m[0] * (m[5] * m[10] - m[6] * m[9]) +
    m[1] * (m[6] * m[8] - m[4] * m[10]) +
    m[2] * (m[4] * m[9] - m[5] * m[8])
  );
}

export function cross(a: Vector3, b: Vector3): Vector3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

function axesOf(m: Matrix): Vector3[] {
  return [0, 4, 8].map((i) => [m[i], m[i + 1], m[i + 2]]);
}

/**
 * Returns a positive multiple of the inverse transpose, which is defined even for a singular
 * matrix.
 */
export function normalMatrix(m: Matrix): Matrix {
  const [x, y, z] = axesOf(m);
  const cofactors = [...cross(y, z), 0, ...cross(z, x), 0, ...cross(x, y), 0, 0, 0, 0, 1];
  return determinant(m) < 0 ? multiply(scaling(-1), cofactors) : cofactors;
}

/** Returns undefined if the matrix is singular. */
export function invert(m: Matrix): Matrix | undefined {
  const volume = Math.abs(determinant(m));
  if (volume === 0) return undefined;
  const linear = multiply(scaling(1 / volume), transpose(normalMatrix(m)));
  return multiply(linear, translation(-m[12], -m[13], -m[14]));
}

export function transformPoint(m: Matrix, [x, y, z]: Vector3): Vector3 {
  return [
    m[0] * x + m[4] * y + m[8] * z + m[12],
    m[1] * x + m[5] * y + m[9] * z + m[13],
    m[2] * x + m[6] * y + m[10] * z + m[14],
  ];
}

/**
 * A scale that is not positive can be read out of a matrix in several ways; animation needs the one
 * meant.
 */
const ambiguous = new WeakMap<Matrix, Trs>();

/** Scales, rotates, then translates. The quaternion need not have unit length. */
export function compose(parts: Partial<Trs>): Matrix {
  const [x, y, z, w] = parts.rotation ?? [0, 0, 0, 1];
  const [sx, sy, sz] = parts.scale ?? [1, 1, 1];
  const [tx, ty, tz] = parts.translation ?? [0, 0, 0];
  const k = 2 / (x * x + y * y + z * z + w * w || 1);
  // prettier-ignore
  const matrix = [
    (1 - k * (y * y + z * z)) * sx, k * (x * y + z * w) * sx, k * (x * z - y * w) * sx, 0,
    k * (x * y - z * w) * sy, (1 - k * (x * x + z * z)) * sy, k * (y * z + x * w) * sy, 0,
    k * (x * z + y * w) * sz, k * (y * z - x * w) * sz, (1 - k * (x * x + y * y)) * sz, 0,
    tx, ty, tz, 1,
  ];
  if (Math.min(sx, sy, sz) <= 0) {
    const length = Math.hypot(x, y, z, w);
    ambiguous.set(matrix, {
      translation: [tx, ty, tz],
      rotation: length > 0 ? [x / length, y / length, z / length, w / length] : [0, 0, 0, 1],
      scale: [sx, sy, sz],
    });
  }
  return matrix;
}

/** Returns the matrix with another translation. It still decomposes into the same rotation. */
export function withTranslation(m: Matrix, place: Vector3): Matrix {
  const meant = ambiguous.get(m);
  return meant ? compose({ ...meant, translation: place }) : [...m.slice(0, 12), ...place, 1];
}

/**
 * Tells whether the axes are not at right angles, which translation, rotation and scale cannot
 * express.
 */
export function isSheared(m: Matrix): boolean {
  const axes = axesOf(m);
  return axes.some((a, i) => {
    const b = axes[(i + 1) % 3];
    const dot = a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    return Math.abs(dot) > 1e-5 * Math.hypot(...a) * Math.hypot(...b);
  });
}

/**
 * Reverses `compose`. Shear is lost, and a mirror of unknown origin becomes a negative scale in X.
 */
export function decompose(m: Matrix): Trs {
  const meant = ambiguous.get(m);
  if (meant) return meant;
  const axes = axesOf(m);
  const scale = axes.map((axis) => Math.hypot(...axis)) as Vector3;
  if (determinant(m) < 0) scale[0] = -scale[0];
  // The direction of an axis that is all rounding error means nothing.
  const least = Math.max(...scale.map(Math.abs)) * 1e-14;
  const units = axes.map((axis, i) =>
    Math.abs(scale[i]) <= least ? undefined : divide(axis, scale[i]),
  );
  return {
    translation: [m[12], m[13], m[14]],
    rotation: toQuaternion(completeFrame(units)),
    scale,
  };
}

function divide(vector: Vector3, by: number): Vector3 {
  return [vector[0] / by, vector[1] / by, vector[2] / by];
}

/** Returns a unit vector at right angles to the given one. */
export function perpendicular(vector: Vector3): Vector3 {
  const steep = Math.abs(vector[0]) > Math.abs(vector[1]);
  const result = cross(vector, steep ? [0, 1, 0] : [1, 0, 0]);
  const length = Math.hypot(...result);
  return length > 0 ? divide(result, length) : [1, 0, 0];
}

/** Invents the axes that a scale of zero has erased. */
function completeFrame(axes: (Vector3 | undefined)[]): Vector3[] {
  const first = axes.findIndex((axis) => axis !== undefined);
  const a = axes[first];
  if (!a) return axesOf(IDENTITY);
  const last = axes[(first + 2) % 3];
  const b = axes[(first + 1) % 3] ?? (last ? cross(last, a) : perpendicular(a));
  const frame = [a, b, last ?? cross(a, b)];
  return frame.map((_, i) => frame[(i + 3 - first) % 3]);
}

function toQuaternion([x, y, z]: Vector3[]): Quaternion {
  // Each row is the quaternion times one of its parts; the largest part gives the most exact row.
  const rows: Quaternion[] = [
    [1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2], y[2] - z[1]],
    [x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1], z[0] - x[2]],
    [z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2], x[1] - y[0]],
    [y[2] - z[1], z[0] - x[2], x[1] - y[0], 1 + x[0] + y[1] + z[2]],
  ];
  const best = rows[rows.reduce((most, row, i) => (row[i] > rows[most][most] ? i : most), 0)];
  const length = Math.hypot(...best);
  return best.map((part) => part / length) as Quaternion;
}

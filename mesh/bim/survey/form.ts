// Measures an element's shape. No measure depends on how the surface is cut into triangles or into
// pieces, on their order, or on their winding.
import { type Bounds, boundsOf } from '../../geometry/bounds.js';
import { determinant, type Matrix, type Vector3 } from '../../geometry/matrix.js';
import type { Mesh } from '../../scene/mesh.js';
import { CornerFinder, type Corners } from './corners.js';
import { type Moments, MomentSums } from './moments.js';

/** A mesh of triangles, and where it is. */
export interface Piece {
  mesh: Mesh;
  matrix: Matrix;
}

export interface Form {
  /** This is the centroid of the surface. The other measures are taken from it. */
  centre: Vector3;
  box: Bounds;
  /** Its weight is the area. */
  surface: Moments;
  corners: Corners;
  /** This is true if a piece is placed as its mirror image. */
  isMirrored: boolean;
}

/** A triangle with less than this area, in square metres, has no normal to speak of. */
const LEAST_AREA = 1e-16;

export function measureForm(pieces: Piece[]): Form {
  const { points, indices } = join(pieces);
  const { min, max } = boundsOf(points);
  const middle = min.map((least, axis) => (least + max[axis]) / 2);
  for (let i = 0; i < points.length; i++) points[i] -= middle[i % 3];

  const sums = new MomentSums();
  const finder = new CornerFinder(points);
  for (let i = 0; i < indices.length; i += 3) {
    addTriangle(points, indices[i], indices[i + 1], indices[i + 2], sums, finder);
  }
  const [surface, corners] = [sums.finish(), finder.finish()];
  const centre = surface.mean.map((part, axis) => part + middle[axis]) as Vector3;
  return {
    centre,
    box: { min: subtract(min, centre), max: subtract(max, centre) },
    surface: { ...surface, mean: [0, 0, 0] },
    corners: { ...corners, mean: subtract(corners.mean, surface.mean) },
    isMirrored: pieces.some(({ matrix }) => determinant(matrix) < 0),
  };
}

export function subtract(a: Vector3, b: Vector3): Vector3 {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

function join(pieces: Piece[]): { points: Float64Array; indices: Uint32Array } {
  const points = new Float64Array(pieces.reduce((n, { mesh }) => n + mesh.positions.length, 0));
  const indices = new Uint32Array(pieces.reduce((n, { mesh }) => n + mesh.indices.length, 0));
  let [at, corner] = [0, 0];
  for (const { mesh, matrix: m } of pieces) {
    const { positions: p } = mesh;
    for (let i = 0; i < mesh.indices.length; i++) indices[corner++] = mesh.indices[i] + at / 3;
    for (let i = 0; i < p.length; i += 3) {
      for (let r = 0; r < 3; r++) {
        points[at++] = m[r] * p[i] + m[r + 4] * p[i + 1] + m[r + 8] * p[i + 2] + m[r + 12];
      }
    }
  }
  return { points, indices };
}

function addTriangle(
  points: Float64Array,
  a: number,
  b: number,
  c: number,
  sums: MomentSums,
  finder: CornerFinder,
): void {
  const x = points[a * 3];
  const y = points[a * 3 + 1];
  const z = points[a * 3 + 2];
  const ux = points[b * 3] - x;
  const uy = points[b * 3 + 1] - y;
  const uz = points[b * 3 + 2] - z;
  const vx = points[c * 3] - x;
  const vy = points[c * 3 + 1] - y;
  const vz = points[c * 3 + 2] - z;
  const nx = uy * vz - uz * vy;
  const ny = uz * vx - ux * vz;
  const nz = ux * vy - uy * vx;
  const area = Math.sqrt(nx * nx + ny * ny + nz * nz) / 2;
  if (!(area > LEAST_AREA)) return;

  for (const { u, v, share } of CUBIC_RULE) {
    sums.add(x + u * ux + v * vx, y + u * uy + v * vy, z + u * uz + v * vz, share * area);
  }
  const k = 1 / (2 * area);
  finder.addEdge(a, b, nx * k, ny * k, nz * k);
  finder.addEdge(b, c, nx * k, ny * k, nz * k);
  finder.addEdge(c, a, nx * k, ny * k, nz * k);
}

/** These four points integrate any cubic over a triangle exactly. */
const CUBIC_RULE = [
  { u: 1 / 3, v: 1 / 3, share: -27 / 48 },
  { u: 0.2, v: 0.2, share: 25 / 48 },
  { u: 0.6, v: 0.2, share: 25 / 48 },
  { u: 0.2, v: 0.6, share: 25 / 48 },
];

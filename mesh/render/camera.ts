// Chooses the up axis, the viewing angles and the framing of a thumbnail.
import { formats, type MeshFormat } from '../formats/table.js';
import type { Bounds } from '../geometry/bounds.js';
import { determinant, multiply, type Axis, type Vector3 } from '../geometry/matrix.js';
import { transformPoints } from '../geometry/transform.js';
import { polygonNormal } from '../geometry/triangulate.js';
import type { Drawable, RenderScene } from './drawables.js';
import { project, type View } from './view.js';

export interface Angles {
  azimuth: number;
  elevation: number;
}

/** The model fills this fraction of the picture's width or height. */
const FILL = 0.88;
/** A model is flat along an axis if it is this much thinner there than along both others. */
const FLAT = 0.08;
/** A sample of this many triangles is enough to tell which way a mesh mostly faces. */
const MAX_SAMPLED_FACES = 50_000;

/**
 * Visits an even sample of the triangles. The length of each normal is twice the area that it
 * represents.
 */
function sampleFaces(
  drawables: Drawable[],
  visit: (normal: Vector3, points: Float64Array, at: number) => void,
): void {
  for (const { mesh, matrix } of drawables) {
    if (mesh.kind !== 'polygons') continue;
    const points = transformPoints(mesh.positions, matrix);
    const step = Math.ceil(mesh.indices.length / 3 / MAX_SAMPLED_FACES);
    const weight = determinant(matrix) < 0 ? -step : step;
    for (let i = 0; i < mesh.indices.length; i += step * 3) {
      const [x, y, z] = polygonNormal(points, mesh.indices, i, i + 3);
      visit([x * weight, y * weight, z * weight], points, mesh.indices[i] * 3);
    }
  }
}

/**
 * Guesses the up axis for a format that names none. It is whichever of Y and Z the model clearly
 * has a flat base on, or along which a point cloud is clearly lowest. Otherwise it is Y, but Z for
 * STL, as most such files are made for printers.
 */
export function guessUp(drawables: Drawable[], { min, max }: Bounds, format: MeshFormat): Axis {
  const { usualUpAxis } = formats[format];
  if (usualUpAxis) return usualUpAxis;
  const fallback = format === 'STL' ? 'Z' : 'Y';
  const size = max.map((high, i) => high - min[i]);
  if (drawables.every(({ mesh }) => mesh.kind === 'points')) {
    return size[2] < 0.6 * Math.min(size[0], size[1]) ? 'Z' : fallback;
  }
  const base = [0, 0, 0];
  let area = 0;
  sampleFaces(drawables, (normal, points, at) => {
    const length = Math.hypot(...normal);
    area += length;
    for (let axis = 1; axis < 3; axis++) {
      const isLowest = points[at + axis] - min[axis] < size[axis] * 0.002;
      if (isLowest && normal[axis] < -0.999 * length) base[axis] += length;
    }
  });
  if (fallback === 'Z') return base[1] > Math.max(base[2] * 3, area * 0.01) ? 'Y' : 'Z';
  return base[2] > Math.max(base[1] * 30, area * 0.03) ? 'Z' : 'Y';
}

/** Looks from the front, the right and above. A flat model is seen more nearly face on. */
export function chooseAngles({ drawables, extent }: RenderScene): Angles {
  const [width, height, depth] = extent;
  const flatAxis = extent.findIndex(
    (half, i) => half < FLAT * Math.min(extent[(i + 1) % 3], extent[(i + 2) % 3]),
  );
  if (flatAxis < 0) {
    const lowness = 1 - Math.min(height / Math.max(width, depth, 1e-9), 1);
    return { azimuth: depth > 1.6 * width ? 55 : 35, elevation: 25 + 10 * lowness ** 2 };
  }
  let [facing, area] = [0, 0];
  sampleFaces(drawables, (normal) => {
    facing += normal[flatAxis];
    area += Math.abs(normal[flatAxis]);
  });
  if (flatAxis === 1) return { azimuth: 25, elevation: 48 };
  return { azimuth: (flatAxis === 0 ? 68 : 22) + (facing < -0.5 * area ? 180 : 0), elevation: 14 };
}

/** Zooms and shifts the lens until the model is in the middle and nearly fills the picture. */
export function frame({ drawables, scratch }: RenderScene, view: View, fill = FILL): View {
  const plain = { ...view, focal: 1, centreX: 0, centreY: 0 };
  let left = Infinity;
  let right = -Infinity;
  let top = Infinity;
  let bottom = -Infinity;
  for (const { mesh, matrix } of drawables) {
    project(mesh.positions, multiply(view.matrix, matrix), plain, scratch);
    for (let i = 0; i < mesh.positions.length; i += 3) {
      if (scratch[i] < left) left = scratch[i];
      if (scratch[i] > right) right = scratch[i];
      if (scratch[i + 1] < top) top = scratch[i + 1];
      if (scratch[i + 1] > bottom) bottom = scratch[i + 1];
    }
  }
  const tight = fill * Math.min(view.width / (right - left), view.height / (bottom - top));
  // A single point, or a line seen from its end, has no size to fit.
  const focal = Math.min(tight, view.focal * 100);
  return {
    ...view,
    focal,
    centreX: (view.width - focal * (left + right)) / 2,
    centreY: (view.height - focal * (top + bottom)) / 2,
  };
}

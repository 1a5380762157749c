// Gives the faces of a solid with openings the colours that they had before it was cut.
import type { Bounds } from '../../../geometry/bounds.js';
import { cross, transformPoint, type Vector3 } from '../../../geometry/matrix.js';
import type { Built, IfcModel, Solid } from '../model.js';
import { boxAround, indexByBox } from './box-tree.js';
import type { Palette } from './cut-shapes.js';

/** Vertices are in single precision, so a point may miss a face by this share of the face's size. */
const TOLERANCE = 1e-4;

/** Holds a position in world space, and then the six numbers that a solid has for a vertex. */
type Corner = number[];

interface Patch {
  corners: Corner[];
  color: Solid['color'];
}

/** A triangle of the shape as it was before the cut. */
interface Face {
  color: Solid['color'];
  box: Bounds;
  isInPlane: (corner: Corner) => boolean;
  /** These give a point's barycentric coordinates, which are negative outside the face. */
  weights: ((corner: Corner) => number)[];
}

export function buildPainted(
  model: IfcModel,
  { id, palette }: { id: number; palette?: Palette },
): Built {
  const built = model.build(id);
  if (!palette) return built;
  const faces = model
    .build(palette.twin)
    .solids.filter((solid) => palette.parts.has(solid.id))
    .flatMap((part) => listTriangles(part).map(toFace));
  const facesNear = indexByBox(faces);
  return { ...built, solids: built.solids.flatMap((solid) => paint(solid, facesNear)) };
}

/** Returns one solid for each colour. */
function paint(solid: Solid, facesNear: (box: Bounds) => Face[]): Solid[] {
  const groups = new Map<string, { color: Solid['color']; numbers: number[] }>();
  const patches = listTriangles(solid).flatMap((it) =>
    divide(it, facesNear(boxAround(it.corners))),
  );
  for (const { corners, color } of patches) {
    const group = groups.get(String(color)) ?? { color, numbers: [] };
    groups.set(String(color), group);
    for (const corner of toTriangles(corners).flat()) group.numbers.push(...corner.slice(3));
  }
  return [...groups.values()].map(({ color, numbers }) => ({
    ...solid,
    color,
    vertices: Float32Array.from(numbers),
    indices: Uint32Array.from({ length: numbers.length / 6 }, (_, i) => i),
  }));
}

/** web-ifc triangulates each plane anew when it cuts, so one triangle may span several colours. */
function divide(triangle: Patch, faces: Face[]): Patch[] {
  const { corners } = triangle;
  const area = areaOf(corners);
  const patches = faces
    .filter(({ isInPlane }) => corners.every(isInPlane))
    .filter(({ weights }) => weights.every((weight) => corners.some((it) => weight(it) > 0)))
    .map(({ color, weights }) => ({ color, corners: weights.reduce(clip, corners) }))
    .filter((patch) => areaOf(patch.corners) > area * 1e-6);
  const covered = patches.reduce((sum, patch) => sum + areaOf(patch.corners), 0);
  // A face that the cut has made lies on none of the others.
  if (!(covered > area / 2)) return [triangle];
  const isMixed = patches.some(({ color }) => String(color) !== String(patches[0].color));
  const isTiled = Math.abs(covered - area) < area / 100;
  return isMixed && isTiled ? patches : [{ corners, color: patches[0].color }];
}

/** Keeps the part of a convex polygon in which `weight` is not negative. */
function clip(polygon: Corner[], weight: (corner: Corner) => number): Corner[] {
  return polygon.flatMap((from, i) => {
    const to = polygon[(i + 1) % polygon.length];
    const [a, b] = [weight(from), weight(to)].map((it) => (Math.abs(it) < 1e-6 ? 0 : it));
    const kept = a >= 0 ? [from] : [];
    return a * b < 0 ? [...kept, from.map((it, k) => it + ((to[k] - it) * a) / (a - b))] : kept;
  });
}

function listTriangles({ vertices, indices, matrix, color }: Solid): Patch[] {
  return Array.from({ length: indices.length / 3 }, (_, i) => ({
    color,
    corners: Array.from(indices.subarray(i * 3, i * 3 + 3), (at) => {
      const vertex = [...vertices.subarray(at * 6, at * 6 + 6)];
      return [...transformPoint(matrix, vertex as Vector3), ...vertex];
    }),
  }));
}

function toFace({ corners: [a, b, c], color }: Patch): Face {
  const [u, v] = [minus(b, a), minus(c, a)];
  const normal = cross(u, v);
  const length = Math.hypot(...normal);
  const slack = TOLERANCE * Math.max(Math.hypot(...u), Math.hypot(...v));
  const along = (axis: Vector3, p: Corner): number =>
    axis[0] * (p[0] - a[0]) + axis[1] * (p[1] - a[1]) + axis[2] * (p[2] - a[2]);
  const [s, t] = [cross(v, normal), cross(normal, u)].map(
    (axis) => (p: Corner) => along(axis, p) / length ** 2,
  );
  return {
    color,
    box: boxAround([a, b, c], slack),
    isInPlane: (p) => Math.abs(along(normal, p)) < slack * length,
    weights: [s, t, (p) => 1 - s(p) - t(p)],
  };
}

const minus = (a: Corner, b: Corner): Vector3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

function toTriangles(polygon: Corner[]): Corner[][] {
  return polygon.slice(2).map((corner, i) => [polygon[0], polygon[i + 1], corner]);
}

function areaOf(polygon: Corner[]): number {
  return toTriangles(polygon).reduce(
    (sum, [a, b, c]) => sum + Math.hypot(...cross(minus(b, a), minus(c, a))) / 2,
    0,
  );
}

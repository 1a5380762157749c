// Gives the faces of a solid with openings the colours that they had before it was cut.
import { cross, transformPoint, type Vector3 } from '../../../geometry/matrix.js';
import type { Solid } from '../model.js';

/** Vertices are in single precision, so a point may miss its face by this share of the face's size. */
const TOLERANCE = 1e-4;

interface Face {
  corners: Vector3[];
  color: Solid['color'];
}

/** Splits each solid by the colours of the `parts` that its triangles lie on. */
export function paint(solids: Solid[], parts: Solid[]): Solid[] {
  const faces = parts.flatMap((part) =>
    listTriangles(part).map((corners): Face => ({ corners, color: part.color })),
  );
  const tests = faces.map(({ corners }) => containedIn(corners));
  let last = 0;
  // A triangle mostly lies on the same face as the one before, or on one soon after.
  const findFace = (point: Vector3): Face | undefined => {
    for (let i = 0; i < faces.length; i++) {
      if (tests[(last + i) % faces.length](point)) return faces[(last = (last + i) % faces.length)];
    }
    return undefined;
  };

  return solids.flatMap((solid) => {
    const groups = new Map<string, { color: Solid['color']; corners: number[] }>();
    listTriangles(solid).forEach(([a, b, c], i) => {
      const centre = a.map((it, k) => (it + b[k] + c[k]) / 3) as Vector3;
      const { color } = findFace(centre) ?? solid;
      const group = groups.get(String(color)) ?? { color, corners: [] };
      groups.set(String(color), group);
      group.corners.push(...solid.indices.subarray(i * 3, i * 3 + 3));
    });
    return [...groups.values()].map(({ color, corners }) => {
      const vertices = new Float32Array(corners.length * 6);
      corners.forEach((at, i) => vertices.set(solid.vertices.subarray(at * 6, at * 6 + 6), i * 6));
      return { ...solid, color, vertices, indices: Uint32Array.from(corners.keys()) };
    });
  });
}

/** Returns the corners of each triangle in world space. */
function listTriangles({ vertices: v, indices, matrix }: Solid): Vector3[][] {
  return Array.from({ length: indices.length / 3 }, (_, i) =>
    Array.from(indices.subarray(i * 3, i * 3 + 3), (at) =>
      transformPoint(matrix, [v[at * 6], v[at * 6 + 1], v[at * 6 + 2]]),
    ),
  );
}

function containedIn([a, b, c]: Vector3[]): (point: Vector3) => boolean {
  const [u, v] = [b, c].map((corner) => corner.map((it, k) => it - a[k]) as Vector3);
  const normal = cross(u, v);
  const area = Math.hypot(...normal);
  const size = Math.max(Math.hypot(...u), Math.hypot(...v));
  const [towardsB, towardsC] = [cross(v, normal), cross(normal, u)];
  const along = (axis: Vector3, [x, y, z]: Vector3): number =>
    axis[0] * (x - a[0]) + axis[1] * (y - a[1]) + axis[2] * (z - a[2]);
  return (point) => {
    if (!(Math.abs(along(normal, point)) < TOLERANCE * size * area)) return false;
    const [s, t] = [along(towardsB, point) / area ** 2, along(towardsC, point) / area ** 2];
    return Math.min(s, t, 1 - s - t) > -TOLERANCE;
  };
}

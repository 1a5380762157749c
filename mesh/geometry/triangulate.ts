import earcut from 'earcut';
import { selectCorners } from '../scene/layers.js';
import { countPolygons, countTriangles, type Mesh } from '../scene/mesh.js';
import type { Vector3 } from './matrix.js';

/** Cuts each polygon of n corners into n - 2 triangles that lie inside it and face its way. */
export function triangulate(mesh: Mesh): Mesh {
  const { polygonStarts: starts, positions, indices } = mesh;
  if (!starts) return mesh;
  const polygons = new Uint32Array(countTriangles(mesh));
  if (polygons.length === countPolygons(mesh)) return { ...mesh, polygonStarts: undefined };

  const corners = new Uint32Array(polygons.length * 3);
  for (let polygon = 0, to = 0, triangle = 0; polygon < starts.length - 1; polygon++) {
    to = cutPolygon(positions, indices, starts[polygon], starts[polygon + 1], corners, to);
    while (triangle * 3 < to) polygons[triangle++] = polygon;
  }
  return selectCorners(mesh, corners, polygons);
}

/**
 * Lists the corners of one polygon's triangles in `corners` from `at` on. Returns where they end.
 */
function cutPolygon(
  positions: Float64Array,
  indices: Uint32Array,
  start: number,
  end: number,
  corners: Uint32Array,
  at: number,
): number {
  const size = end - start;
  let to = at;
  if (size <= 4) {
    // One diagonal of a quad always serves, even of a twisted one, where earcut would leave a gap.
    const apex = size === 3 || splitsAtFirstCorner(positions, indices, start) ? 0 : 1;
    for (let i = 2; i < size; i++) {
      corners[to++] = start + apex;
      corners[to++] = start + apex + i - 1;
      corners[to++] = start + ((apex + i) % size);
    }
  } else {
    const outline = indices.subarray(start, end);
    for (const corner of triangulateOutline(positions, outline)) corners[to++] = start + corner;
  }
  return to;
}

/** Tells whether the two halves of a quad, cut from its first corner, face the same way. */
function splitsAtFirstCorner(p: Float64Array, indices: Uint32Array, start: number): boolean {
  const a = indices[start] * 3;
  let bd = 0;
  let bc = 0;
  let cc = 0;
  let cd = 0;
  for (let axis = 0; axis < 3; axis++) {
    const b = p[indices[start + 1] * 3 + axis] - p[a + axis];
    const c = p[indices[start + 2] * 3 + axis] - p[a + axis];
    const d = p[indices[start + 3] * 3 + axis] - p[a + axis];
    bd += b * d;
    bc += b * c;
    cc += c * c;
    cd += c * d;
  }
  // (b × c) · (c × d), by Lagrange's identity.
  return bc * cd - bd * cc > 0;
}

/**
 * Returns Newell's normal of the corners from `start` up to `end`. Its length is twice their area.
 */
export function polygonNormal(
  p: Float64Array,
  indices: ArrayLike<number>,
  start = 0,
  end = indices.length,
): Vector3 {
  const a = indices[start] * 3;
  const normal: Vector3 = [0, 0, 0];
  for (let corner = start + 2; corner < end; corner++) {
    const b = indices[corner - 1] * 3;
    const c = indices[corner] * 3;
    const ux = p[b] - p[a];
    const uy = p[b + 1] - p[a + 1];
    const uz = p[b + 2] - p[a + 2];
    const vx = p[c] - p[a];
    const vy = p[c + 1] - p[a + 1];
    const vz = p[c + 2] - p[a + 2];
    normal[0] += uy * vz - uz * vy;
    normal[1] += uz * vx - ux * vz;
    normal[2] += ux * vy - uy * vx;
  }
  return normal;
}

/**
 * Triangulates one polygon. `outline` lists its control points, then those of any holes, which
 * begin at `holeStarts`. The result is triples of places in `outline`.
 */
export function triangulateOutline(
  positions: Float64Array,
  outline: ArrayLike<number>,
  holeStarts: number[] = [],
): number[] {
  const normal = polygonNormal(positions, outline, 0, holeStarts[0]);
  const sizes = normal.map(Math.abs);
  const facing = sizes.indexOf(Math.max(...sizes));
  // Seen along its normal, the outline runs counter-clockwise, as earcut's triangles do.
  const u = (facing + (normal[facing] < 0 ? 2 : 1)) % 3;
  const v = 3 - facing - u;
  const flat = new Array<number>(outline.length * 2);
  for (let i = 0; i < outline.length; i++) {
    flat[i * 2] = positions[outline[i] * 3 + u] - positions[outline[0] * 3 + u];
    flat[i * 2 + 1] = positions[outline[i] * 3 + v] - positions[outline[0] * 3 + v];
  }
  const triangles = earcut(flat, holeStarts);
  if (holeStarts.length === 0) restoreSkippedCorners(triangles, flat);
  return triangles;
}

/**
 * earcut leaves out corners that lie on a straight edge, which would open a crack against the
 * neighbour that uses them. This splits the triangle on that edge at each of them.
 */
function restoreSkippedCorners(triangles: number[], flat: number[]): void {
  const size = flat.length / 2;
  const wanted = (size - 2) * 3;
  if (triangles.length < wanted) {
    if (triangles.length === 0) triangles.push(0, 1, 2);
    const used = new Set(triangles);
    for (let edge = 0; edge < triangles.length; edge++) {
      const first = edge - (edge % 3);
      const next = first + ((edge + 1) % 3);
      const skipped = (triangles[edge] + 1) % size;
      let end = skipped;
      while (!used.has(end)) end = (end + 1) % size;
      if (end === skipped || end !== triangles[next] || !runsStraight(flat, triangles[edge], end))
        continue;
      const apex = triangles[first + ((edge + 2) % 3)];
      // The neighbouring edge moves to the last new triangle, where this loop meets it later.
      triangles[next] = skipped;
      for (let corner = skipped; corner !== end; corner = (corner + 1) % size) {
        triangles.push(corner, (corner + 1) % size, apex);
        used.add(corner);
      }
    }
    // What is still missing had no area: a spike, or the doubled edge that leads to a hole.
    while (triangles.length < wanted) triangles.push(0, 0, 1);
  }
  triangles.length = wanted;
}

/** Tells whether the outline goes from one corner to the other with no detour, such as a spike. */
function runsStraight(flat: number[], from: number, to: number): boolean {
  const size = flat.length / 2;
  const distance = (a: number, b: number): number =>
    Math.hypot(flat[a * 2] - flat[b * 2], flat[a * 2 + 1] - flat[b * 2 + 1]);
  let length = 0;
  for (let corner = from; corner !== to; corner = (corner + 1) % size)
    length += distance(corner, (corner + 1) % size);
  return length <= distance(from, to) * (1 + 1e-9);
}

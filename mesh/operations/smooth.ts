// meshoptimizer's own normals depend on how quads are cut: a cube's lean by ten degrees.
import { writeUnitVectors } from '../geometry/complete-normals.js';
import { mix, tableSize } from '../geometry/vertices.js';
import { cornerPolygons, pick } from '../scene/layers.js';
import { polygonStart, sequence, type Mesh } from '../scene/mesh.js';
import { weldPoints } from './weld.js';

/**
 * This margin keeps an edge of exactly the crease angle smooth, however its normals were rounded.
 */
const ROUNDING = 1e-6;

/**
 * Returns a normal for each corner, averaged over the faces that reach it across edges flatter than
 * the crease, each weighted by its angle there. `faces` holds a unit normal for each polygon.
 */
export function smoothCorners(
  mesh: Mesh,
  faces: Float32Array,
  creaseDegrees: number,
): Float32Array {
  const polygons = cornerPolygons(mesh);
  const next = polygons.map((polygon, corner) =>
    corner + 1 < polygonStart(mesh, polygon + 1) ? corner + 1 : polygonStart(mesh, polygon),
  );
  const least = Math.cos((creaseDegrees * Math.PI) / 180) - ROUNDING;
  const fans = new DisjointSets(next.length);
  // Faces are neighbours wherever their points coincide, so an unwelded mesh is smoothed too.
  forEachSharedEdge(pick(weldPoints(mesh.positions).numbers, mesh.indices), next, (a, b) => {
    const [i, j] = [polygons[a] * 3, polygons[b] * 3];
    if (faces[i] * faces[j] + faces[i + 1] * faces[j + 1] + faces[i + 2] * faces[j + 2] < least)
      return;
    fans.join(a, next[b]);
    fans.join(next[a], b);
  });

  const sums = new Float32Array(next.length * 3);
  for (let before = 0; before < next.length; before++) {
    const corner = next[before];
    const angle = angleAt(mesh, before, corner, next[corner]);
    const at = fans.find(corner) * 3;
    for (let axis = 0; axis < 3; axis++)
      sums[at + axis] += angle * faces[polygons[corner] * 3 + axis];
  }
  writeUnitVectors(sums, sums, 0, 3);
  return pick(
    sums,
    next.map((_, corner) => fans.find(corner)),
    3,
  );
}

/** Visits each two corners whose edges run between the same points, in opposite directions. */
function forEachSharedEdge(
  points: Uint32Array,
  next: Uint32Array,
  visit: (a: number, b: number) => void,
): void {
  // Open addressing; an entry is a corner plus one.
  const table = new Uint32Array(tableSize(points.length));
  const mask = table.length - 1;
  const slotOf = (from: number, to: number): number => {
    let slot = mix(mix(0, from), to) & mask;
    while (
      table[slot] !== 0 &&
      (points[table[slot] - 1] !== from || points[next[table[slot] - 1]] !== to)
    ) {
      slot = (slot + 1) & mask;
    }
    return slot;
  };
  for (let corner = 0; corner < points.length; corner++) {
    const twin = table[slotOf(points[next[corner]], points[corner])];
    if (twin !== 0) visit(corner, twin - 1);
    table[slotOf(points[corner], points[next[corner]])] = corner + 1;
  }
}

function angleAt(
  { positions: p, indices }: Mesh,
  before: number,
  corner: number,
  after: number,
): number {
  let [uv, uu, vv] = [0, 0, 0];
  for (let axis = 0; axis < 3; axis++) {
    const u = p[indices[before] * 3 + axis] - p[indices[corner] * 3 + axis];
    const v = p[indices[after] * 3 + axis] - p[indices[corner] * 3 + axis];
    uv += u * v;
    uu += u * u;
    vv += v * v;
  }
  // A corner with no angle of its own must still get its face's normal.
  return Math.max(Math.atan2(Math.sqrt(Math.max(uu * vv - uv * uv, 0)), uv), ROUNDING);
}

/** Groups the corners that share a normal, as a union-find forest. */
class DisjointSets {
  private readonly parents: Uint32Array;

  constructor(count: number) {
    this.parents = sequence(count);
  }

  find(corner: number): number {
    const { parents } = this;
    let at = corner;
    while (parents[at] !== at) at = parents[at] = parents[parents[at]];
    return at;
  }

  join(a: number, b: number): void {
    this.parents[this.find(a)] = this.find(b);
  }
}

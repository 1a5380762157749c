import { cornerIndices } from '../scene/layers.js';
import { countPolygons, createMesh, polygonStart, type Layer, type Mesh } from '../scene/mesh.js';
import { BATCH_SIZE, cachePerArray } from './bounds.js';
import { polygonNormal } from './triangulate.js';
import { unifyVertices } from './vertices.js';

/**
 * Replaces zero normals by those of the surface. With `fromGroups`, a mesh that has smoothing
 * groups and no normals is given the normals that the groups describe.
 */
export function completeNormals(mesh: Mesh, fromGroups: boolean): Mesh {
  const { normals } = mesh;
  if (!normals) {
    const isSmooth = fromGroups && mesh.kind === 'polygons' && mesh.smoothingGroups?.some(Boolean);
    return isSmooth ? { ...mesh, normals: surfaceNormals(mesh) } : mesh;
  }
  const given = normals.values;
  const zeros = countZeros(given);
  if (zeros === 0) return mesh;
  if (mesh.kind !== 'polygons') {
    if (zeros * 3 === given.length) return { ...mesh, normals: undefined };
    const values = given.map((part, i) => (i % 3 === 1 && isZero(given, i - 1) ? 1 : part));
    return { ...mesh, normals: { ...normals, values } };
  }

  const made = surfaceNormals(mesh);
  const values = new Float32Array(given.length + made.values.length);
  values.set(given);
  values.set(made.values, given.length);
  const indices = cornerIndices(mesh, normals).map((index, corner) =>
    isZero(given, index * 3) ? given.length / 3 + made.indices[corner] : index,
  );
  for (let i = 0; i < given.length; i += 3) if (isZero(given, i)) values[i + 1] = 1;
  return { ...mesh, normals: { ...normals, mapping: 'corner', values, indices } };
}

const countZeros = cachePerArray((values: Float32Array): number => {
  let zeros = 0;
  for (let at = 0; at < values.length; at += BATCH_SIZE)
    zeros += countZerosIn(values, at, Math.min(at + BATCH_SIZE, values.length));
  return zeros;
});

function countZerosIn(values: Float32Array, start: number, end: number): number {
  let zeros = 0;
  for (let at = start; at < end; at += 3) if (isZero(values, at)) zeros++;
  return zeros;
}

function isZero(values: Float32Array, at: number): boolean {
  return Math.abs(values[at]) + Math.abs(values[at + 1]) + Math.abs(values[at + 2]) < 1e-12;
}

/**
 * Computes normals, averaged by area over the polygons of one smoothing group that meet at a
 * control point.
 */
function surfaceNormals(mesh: Mesh): Layer & { indices: Uint32Array } {
  const count = countPolygons(mesh);
  // Corners share a normal where they share a vertex, once each flat polygon is a group of its own.
  const groups = new Uint32Array(count * 2);
  for (let polygon = 0; polygon < count; polygon++) {
    const group = mesh.smoothingGroups?.[polygon] ?? 0;
    groups[polygon * 2 + (group ? 0 : 1)] = group || polygon + 1;
  }
  const { indices, positions } = unifyVertices(
    createMesh({
      positions: mesh.positions,
      indices: mesh.indices,
      polygonStarts: mesh.polygonStarts,
      uvSets: [{ mapping: 'polygon', size: 2, values: new Float32Array(groups.buffer) }],
    }),
  );

  const sums = new Float64Array(positions.length);
  for (let polygon = 0; polygon < count; polygon++) {
    const [start, end] = [polygonStart(mesh, polygon), polygonStart(mesh, polygon + 1)];
    const normal = polygonNormal(mesh.positions, mesh.indices, start, end);
    for (let corner = start; corner < end; corner++) {
      for (let axis = 0; axis < 3; axis++) sums[indices[corner] * 3 + axis] += normal[axis];
    }
  }
  const values = new Float32Array(sums.length);
  writeUnitVectors(sums, values, 0, 3);
  return { mapping: 'corner', size: 3, values, indices };
}

/** Writes each vector at unit length, and +Y for a zero vector. A fourth component becomes ±1. */
export function writeUnitVectors(
  source: Float32Array | Float64Array,
  target: Float32Array,
  offset: number,
  size: number,
): void {
  for (let i = 0, to = offset; i < source.length; i += size, to += size) {
    const x = source[i];
    const y = source[i + 1];
    const z = source[i + 2];
    const squared = x * x + y * y + z * z;
    const scale = Math.abs(squared - 1) < 1e-6 || squared === 0 ? 1 : 1 / Math.sqrt(squared);
    target[to] = x * scale;
    target[to + 1] = squared === 0 ? 1 : y * scale;
    target[to + 2] = z * scale;
    if (size === 4) target[to + 3] = source[i + 3] < 0 ? -1 : 1;
  }
}

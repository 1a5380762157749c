import { allocate } from '../io/pool.js';
import { mapLayers, selectCorners } from '../scene/layers.js';
import { countPolygons, polygonStart, sequence, type Layer, type Mesh } from '../scene/mesh.js';
import { determinant, isIdentity, normalMatrix, type Matrix } from './matrix.js';

/** Bakes a matrix into a mesh. If it mirrors, the polygons are reversed so that they face out. */
export function transformMesh(mesh: Mesh, matrix: Matrix): Mesh {
  if (isIdentity(matrix)) return mesh;
  const mirrors = determinant(matrix) < 0;
  const moved = mapLayers(mesh, (layer, role) => {
    if (role === 'normals') return transformDirections(layer, normalMatrix(matrix), mirrors);
    return role === 'tangents' || role === 'binormals'
      ? transformDirections(layer, matrix, mirrors)
      : layer;
  });
  moved.positions = transformPoints(mesh.positions, matrix);
  return mirrors && mesh.kind === 'polygons' ? reverseWinding(moved) : moved;
}

export function transformPoints(points: Float64Array, m: Matrix): Float64Array {
  if (isIdentity(m)) return points;
  const result = allocate(Float64Array, points.length);
  for (let i = 0; i < points.length; i += 3) {
    const x = points[i];
    const y = points[i + 1];
    const z = points[i + 2];
    result[i] = m[0] * x + m[4] * y + m[8] * z + m[12];
    result[i + 1] = m[1] * x + m[5] * y + m[9] * z + m[13];
    result[i + 2] = m[2] * x + m[6] * y + m[10] * z + m[14];
  }
  return result;
}

function transformDirections(layer: Layer, m: Matrix, mirrors: boolean): Layer {
  const { values: source, size } = layer;
  const values = allocate(Float32Array, source.length);
  for (let i = 0; i < source.length; i += size) {
    const x = m[0] * source[i] + m[4] * source[i + 1] + m[8] * source[i + 2];
    const y = m[1] * source[i] + m[5] * source[i + 1] + m[9] * source[i + 2];
    const z = m[2] * source[i] + m[6] * source[i + 1] + m[10] * source[i + 2];
    const length = Math.sqrt(x * x + y * y + z * z) || 1;
    values[i] = x / length;
    values[i + 1] = y / length;
    values[i + 2] = z / length;
    if (size === 4) values[i + 3] = mirrors ? -source[i + 3] : source[i + 3];
  }
  return { ...layer, values };
}

/** Each polygon keeps its first corner, so that a quad is still cut along the same diagonal. */
export function reverseWinding(mesh: Mesh): Mesh {
  const count = countPolygons(mesh);
  const corners = new Uint32Array(mesh.indices.length);
  for (let polygon = 0; polygon < count; polygon++) {
    const start = polygonStart(mesh, polygon);
    const end = polygonStart(mesh, polygon + 1);
    corners[start] = start;
    for (let corner = start + 1; corner < end; corner++) corners[corner] = start + end - corner;
  }
  return selectCorners(mesh, corners, sequence(count), mesh.polygonStarts);
}

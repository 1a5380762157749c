import { completeNormals, writeUnitVectors } from '../geometry/complete-normals.js';
import { polygonNormal, triangulate } from '../geometry/triangulate.js';
import { unifyVertices } from '../geometry/vertices.js';
import { pick } from '../scene/layers.js';
import { countPolygons, polygonStart, sequence, type Layer, type Mesh } from '../scene/mesh.js';
import { localFloats } from './local-floats.js';
import { smoothCorners } from './smooth.js';
import { weldPoints } from './weld.js';

// A static import would be loaded with the converter's bundle, needed or not.
const { MeshoptTangents } = await import('meshoptimizer/tangents');
await MeshoptTangents.ready;

export function unitNormals(source: Mesh): Mesh {
  const mesh = completeNormals(source, false);
  if (!mesh.normals) return mesh;
  const values = new Float32Array(mesh.normals.values.length);
  writeUnitVectors(mesh.normals.values, values, 0, 3);
  return { ...mesh, normals: { ...mesh.normals, values } };
}

export function flatNormals(mesh: Mesh): Mesh {
  return mesh.kind === 'polygons' ? withNormals(mesh, 'polygon', faceNormals(mesh)) : mesh;
}

export function smoothNormals(mesh: Mesh, creaseAngle = 60): Mesh {
  if (mesh.kind !== 'polygons') return mesh;
  return withNormals(mesh, 'corner', smoothCorners(mesh, faceNormals(mesh), creaseAngle));
}

/** Returns a unit normal for each polygon, or zero for one that has no area. */
function faceNormals(mesh: Mesh): Float32Array {
  const values = new Float32Array(countPolygons(mesh) * 3);
  for (let polygon = 0; polygon < values.length / 3; polygon++) {
    const [start, end] = [polygonStart(mesh, polygon), polygonStart(mesh, polygon + 1)];
    const normal = polygonNormal(mesh.positions, mesh.indices, start, end);
    const length = Math.hypot(...normal) || 1;
    for (let axis = 0; axis < 3; axis++) values[polygon * 3 + axis] = normal[axis] / length;
  }
  return values;
}

/** Adds tangents along the UV set of the normal map, or else the first. The mesh must have UVs. */
export function addTangents(source: Mesh): Mesh {
  const shaded = completeNormals(source, true);
  const mesh = shaded.normals ? shaded : flatNormals(shaded);
  const mapped = mesh.materials.find(({ textures }) => textures.normal)?.textures.normal;
  const corners = triangleCorners(mesh);
  const { indices, positions, normals, uvSets } = unifyVertices(unitNormals(mesh));
  // V runs up here, as it does in MikkTSpace, so the signs are already those that glTF wants.
  const made = MeshoptTangents.generateTangents(
    pick(indices, corners),
    localFloats(positions),
    3,
    normals?.values ?? new Float32Array(positions.length),
    3,
    (uvSets[mapped?.uvSet ?? 0] ?? uvSets[0]).values,
    2,
    ['Compatible'],
  );
  const lookup = new Uint32Array(mesh.indices.length);
  corners.forEach((corner, i) => (lookup[corner] = i));
  const tangents: Layer = { mapping: 'corner', size: 4, values: made, indices: lookup };
  return { ...mesh, tangents, binormals: undefined };
}

/**
 * Replaces the normals, storing each distinct one once, and drops what was derived from the old
 * ones.
 */
function withNormals(mesh: Mesh, mapping: Layer['mapping'], values: Float32Array): Mesh {
  writeUnitVectors(values, values, 0, 3);
  const { positions, numbers } = weldPoints(values);
  return {
    ...mesh,
    normals: { mapping, size: 3, values: new Float32Array(positions), indices: numbers },
    tangents: undefined,
    binormals: undefined,
    smoothingGroups: undefined,
    morphTargets: mesh.morphTargets?.map((it) => ({
      ...it,
      normals: undefined,
      tangents: undefined,
    })),
  };
}

/** Lists the mesh's corners, three to each triangle, so that its polygons can stay whole. */
function triangleCorners(mesh: Mesh): Uint32Array {
  const indices = sequence(mesh.indices.length);
  const tracer: Layer = { mapping: 'corner', size: 2, values: new Float32Array(), indices };
  return triangulate({ ...mesh, uvSets: [tracer] }).uvSets[0].indices ?? indices;
}

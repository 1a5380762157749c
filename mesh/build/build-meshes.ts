import { completeNormals } from '../geometry/complete-normals.js';
import { cross, type Vector3 } from '../geometry/matrix.js';
import { cornerIndices, pick } from '../scene/layers.js';
import { countPolygons, createMesh, type Layer, type Mesh } from '../scene/mesh.js';
import type { LayerDesign, MeshDesign } from './design.js';
import { meshOfPolygons } from './polygons.js';
import { makeBox, makeCylinder, makeSphere } from './primitives.js';

/** Builds the shape and its layers, without materials. */
export function buildGeometry(design: MeshDesign): Mesh {
  const { box, sphere, cylinder, controlPoints = [], polygons = [] } = design;
  if (box) return makeBox(box);
  if (sphere) return makeSphere(sphere);
  if (cylinder) return makeCylinder(cylinder);

  const mesh = meshOfPolygons({ controlPoints, polygons });
  mesh.normals = design.normals && toLayer(design.normals, 3);
  mesh.binormals = design.binormals && toLayer(design.binormals, 3);
  mesh.colors = design.colors && toLayer(design.colors, 4);
  mesh.uvSets = design.uvSets?.map((it) => ({ ...toLayer(it, 2), name: it.name })) ?? [];
  if (design.smoothingGroups) smooth(mesh, design.smoothingGroups);
  if (design.tangents) {
    const tangents = toLayer(design.tangents, 4);
    const isSigned = design.tangents.values.every(({ length }) => length === 4);
    mesh.tangents = isSigned ? tangents : signTangents(mesh, tangents);
  }
  return mesh;
}

/** A component that is left out, such as a colour's alpha, is 1. */
function toLayer({ mapping, values, indices }: LayerDesign, size: number): Layer {
  const numbers = new Float32Array(values.length * size).fill(1);
  values.forEach((value, i) => numbers.set(value, i * size));
  return { mapping, size, values: numbers, indices: indices && Uint32Array.from(indices) };
}

/**
 * Formats hold smoothing groups only per polygon, so those given per point or corner become
 * normals.
 */
function smooth(mesh: Mesh, { mapping, values, indices }: LayerDesign<number>): void {
  const groups = Uint32Array.from(indices?.map((index) => values[index]) ?? values);
  if (mapping === 'polygon') {
    mesh.smoothingGroups = groups;
    return;
  }
  if (mesh.normals) return;
  // Corners that should share a normal are given one point, and the whole mesh is then smoothed.
  const firstCorners = new Map<string, number>();
  const shared = mesh.indices.map((point, corner) => {
    const group = groups[mapping === 'corner' ? corner : point];
    const key = `${point} ${group}`;
    if (group === 0 || !firstCorners.has(key)) firstCorners.set(key, corner);
    return firstCorners.get(key) ?? corner;
  });
  const parted = createMesh({
    positions: pick(mesh.positions, mesh.indices, 3),
    indices: shared,
    polygonStarts: mesh.polygonStarts,
    smoothingGroups: new Uint32Array(countPolygons(mesh)).fill(1),
  });
  mesh.normals = completeNormals(parted, true).normals;
}

/** glTF has no binormals, only a tangent's sign, which says on which side its binormal lies. */
function signTangents(mesh: Mesh, tangents: Layer): Layer {
  const { normals, binormals } = mesh.binormals ? completeNormals(mesh, true) : mesh;
  if (!normals || !binormals) return tangents;
  const [n, t, b] = [normals, tangents, binormals].map((layer) =>
    pick(layer.values, cornerIndices(mesh, layer), layer.size),
  );
  const at = (values: Float32Array, i: number): Vector3 => [
    values[i],
    values[i + 1],
    values[i + 2],
  ];
  for (let corner = 0; corner < mesh.indices.length; corner++) {
    const implied = cross(at(n, corner * 3), at(t, corner * 4));
    const agreement = implied.reduce((sum, part, i) => sum + part * b[corner * 3 + i], 0);
    t[corner * 4 + 3] = agreement < 0 ? -1 : 1;
  }
  return { mapping: 'corner', size: 4, values: t };
}

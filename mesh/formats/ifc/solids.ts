import { highestIndex, reachOf } from '../../geometry/bounds.js';
import { determinant, multiply, scaling, type Matrix } from '../../geometry/matrix.js';
import { PointWelder } from '../../geometry/point-welder.js';
import { polygonNormal } from '../../geometry/triangulate.js';
import { allocate, copyAs } from '../../io/pool.js';
import type { Material } from '../../scene/material.js';
import { createMesh, type Mesh } from '../../scene/mesh.js';
import type { Solid } from './model.js';

/** A vertex of web-ifc's has this many numbers: a position, and then a normal. */
const STRIDE = 6;

interface Shape {
  /** The positions were multiplied by this to be in metres. */
  scale: number;
  bare: Mesh;
  /** Each of these has the arrays of `bare`, and one material. */
  meshes: Map<Material, Mesh>;
}

/** Turns web-ifc's solids into meshes. All the instances of a solid share one mesh. */
export class Solids {
  private readonly shapes = new Map<number, Shape>();

  /** Returns undefined if the solid has no triangles, or has numbers that are not finite. */
  place(
    solid: Solid,
    name: string,
    material: Material,
  ): { mesh: Mesh; matrix: Matrix } | undefined {
    if (!solid.matrix.every(Number.isFinite)) return undefined;
    let shape = this.shapes.get(solid.id);
    // An opening may be cut from one instance and not from another.
    if (!shape || !isShapeOf(shape, solid)) shape = toShape(solid, name);
    if (!shape) return undefined;
    this.shapes.set(solid.id, shape);
    const mesh = shape.meshes.get(material) ?? { ...shape.bare, materials: [material] };
    shape.meshes.set(material, mesh);
    return { mesh, matrix: multiply(solid.matrix, scaling(1 / shape.scale)) };
  }
}

function isShapeOf({ bare, scale }: Shape, { vertices, indices }: Solid): boolean {
  const { positions, indices: points } = bare;
  if (points.length !== indices.length) return false;
  for (let corner = 0; corner < points.length; corner++) {
    const point = points[corner] * 3;
    const vertex = indices[corner] * STRIDE;
    for (let axis = 0; axis < 3; axis++)
      if (positions[point + axis] !== vertices[vertex + axis] * scale) return false;
  }
  return true;
}

function toShape({ vertices, indices, matrix }: Solid, name: string): Shape | undefined {
  const count = vertices.length / STRIDE;
  if (indices.length === 0 || highestIndex(indices) >= count) return undefined;
  const scale = Number(Math.cbrt(Math.abs(determinant(matrix))).toPrecision(12)) || 1;
  const welder = new PointWelder(count);
  const points = welder.weldCorners(indices, allocate(Uint32Array, count), (vertex, target, at) => {
    for (let axis = 0; axis < 3; axis++)
      target[at + axis] = vertices[vertex * STRIDE + axis] * scale;
  });
  const positions = copyAs(Float64Array, welder.positions.finish());
  if (!Number.isFinite(reachOf(positions))) return undefined;

  const values = readNormals(vertices, indices, positions, points);
  const normals = { mapping: 'corner', size: 3, values, indices } as const;
  const bare = createMesh({ name, positions, indices: points, normals });
  return { scale, bare, meshes: new Map() };
}

/**
 * Returns each vertex's normal, turned to the side that its triangle faces. web-ifc reverses some
 * triangles after it has worked out their normals, such as the sides of a downward extrusion.
 */
function readNormals(
  vertices: Float32Array,
  indices: Uint32Array,
  positions: Float64Array,
  points: Uint32Array,
): Float32Array {
  const normals = allocate(Float32Array, vertices.length / 2);
  for (let to = 0, from = 3; to < normals.length; to += 3, from += STRIDE) {
    // A normal that is not finite stays zero, which means "none here".
    if (!Number.isFinite(vertices[from] + vertices[from + 1] + vertices[from + 2])) continue;
    for (let axis = 0; axis < 3; axis++) normals[to + axis] = vertices[from + axis];
  }
  for (let first = 0; first < indices.length; first += 3) {
    const face = polygonNormal(positions, points, first, first + 3);
    for (let corner = first; corner < first + 3; corner++) {
      const at = indices[corner] * 3;
      if (face[0] * normals[at] + face[1] * normals[at + 1] + face[2] * normals[at + 2] >= 0)
        continue;
      for (let axis = 0; axis < 3; axis++) normals[at + axis] *= -1;
    }
  }
  return normals;
}

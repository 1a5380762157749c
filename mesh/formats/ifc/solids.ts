import { determinant, multiply, scaling, type Matrix } from '../../geometry/matrix.js';
import { PointWelder } from '../../geometry/point-welder.js';
import { polygonNormal } from '../../geometry/triangulate.js';
import { asBuffer } from '../../io/text.js';
import type { Material } from '../../scene/material.js';
import { createMesh, type Mesh } from '../../scene/mesh.js';
import { memoize } from '../../scene/walk.js';
import type { Solid } from './model.js';

interface Shape {
  source: Float32Array;
  /** The positions were multiplied by this to be in metres. */
  scale: number;
  withMaterial: (material: Material) => Mesh;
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
    if (!shape || !sameNumbers(shape.source, solid.vertices)) shape = toShape(solid, name);
    if (!shape) return undefined;
    this.shapes.set(solid.id, shape);
    return {
      mesh: shape.withMaterial(material),
      matrix: multiply(solid.matrix, scaling(1 / shape.scale)),
    };
  }
}

function sameNumbers(...arrays: Float32Array[]): boolean {
  const [a, b] = arrays.map((it) =>
    asBuffer(new Uint8Array(it.buffer, it.byteOffset, it.byteLength)),
  );
  return a.equals(b);
}

function toShape({ vertices, indices, matrix }: Solid, name: string): Shape | undefined {
  const count = vertices.length / 6;
  if (indices.length === 0 || indices.some((index) => index >= count)) return undefined;
  const scale = Number(Math.cbrt(Math.abs(determinant(matrix))).toPrecision(12)) || 1;
  const positions = new Float64Array(count * 3);
  const values = new Float32Array(count * 3);
  for (let i = 0; i < count * 3; i++) {
    const at = i + 3 * Math.floor(i / 3);
    positions[i] = vertices[at] * scale;
    values[i] = Number.isFinite(vertices[at + 3]) ? vertices[at + 3] : 0;
  }
  if (!positions.every(Number.isFinite)) return undefined;

  alignNormals(values, positions, indices);
  const normals = { mapping: 'corner', size: 3, values, indices } as const;
  const welder = new PointWelder(count);
  const points = indices.map((i) =>
    welder.indexOf(positions[i * 3], positions[i * 3 + 1], positions[i * 3 + 2]),
  );
  const mesh = createMesh({
    name,
    positions: welder.positions.finish().slice(),
    indices: points,
    normals,
  });
  const withMaterial = memoize((material: Material) => ({ ...mesh, materials: [material] }));
  return { source: vertices, scale, withMaterial };
}

/**
 * Turns each normal to the side that its triangles face. web-ifc reverses some triangles after it
 * has worked out their normals, such as the sides of a solid that is extruded downwards.
 */
function alignNormals(normals: Float32Array, positions: Float64Array, indices: Uint32Array): void {
  const agreement = new Float64Array(normals.length / 3);
  for (let first = 0; first < indices.length; first += 3) {
    const [x, y, z] = polygonNormal(positions, indices, first, first + 3);
    for (let corner = first; corner < first + 3; corner++) {
      const at = indices[corner] * 3;
      agreement[indices[corner]] += x * normals[at] + y * normals[at + 1] + z * normals[at + 2];
    }
  }
  for (let i = 0; i < normals.length; i++) if (agreement[Math.floor(i / 3)] < 0) normals[i] *= -1;
}

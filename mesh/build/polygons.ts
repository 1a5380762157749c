import { polygonNormal, triangulate } from '../geometry/triangulate.js';
import { createMesh, type Mesh } from '../scene/mesh.js';
import type { PolygonsDesign } from './design.js';

export function meshOfPolygons({ controlPoints, polygons }: PolygonsDesign): Mesh {
  const positions = new Float64Array(controlPoints.length * 3);
  controlPoints.forEach((point, i) => positions.set(point, i * 3));
  const polygonStarts = new Uint32Array(polygons.length + 1);
  polygons.forEach(({ length }, i) => (polygonStarts[i + 1] = polygonStarts[i] + length));
  const indices = new Uint32Array(polygonStarts[polygons.length]);
  polygons.forEach((polygon, i) => indices.set(polygon, polygonStarts[i]));
  return createMesh({ positions, indices, polygonStarts });
}

export interface Triangulation {
  triangles: number[][];
  /** Holds the index of the polygon that each triangle is part of. */
  polygonIndices: number[];
  /** Holds a unit normal for each triangle. It is zero only if the whole polygon has no area. */
  normals?: number[][];
}

/** The polygons must have passed `checkPolygons`. */
export function triangulatePolygons(design: PolygonsDesign, withNormals = false): Triangulation {
  const { positions, indices } = triangulate(meshOfPolygons(design));
  const result: Triangulation = { triangles: [], polygonIndices: [] };
  if (withNormals) result.normals = [];
  let at = 0;
  design.polygons.forEach((polygon, index) => {
    let whole: number[] | undefined;
    for (const end = at + (polygon.length - 2) * 3; at < end; at += 3) {
      result.triangles.push([indices[at], indices[at + 1], indices[at + 2]]);
      result.polygonIndices.push(index);
      result.normals?.push(
        toUnit(polygonNormal(positions, indices, at, at + 3)) ??
          (whole ??= toUnit(polygonNormal(positions, polygon)) ?? [0, 0, 0]),
      );
    }
  });
  return result;
}

function toUnit(vector: number[]): number[] | undefined {
  const length = Math.hypot(...vector);
  return length > 0 ? vector.map((part) => part / length + 0) : undefined;
}

import { malformed, quote } from '../errors.js';
import { highestIndex, isAllFinite, LARGEST, reachOf } from '../geometry/bounds.js';
import { IDENTITY, type Matrix } from '../geometry/matrix.js';
import { unifyVertices } from '../geometry/vertices.js';
import type { Inventory } from '../scene/inventory.js';
import { listLayers, selectPolygons } from '../scene/layers.js';
import { countPolygons, type Layer, type Mesh, sequence } from '../scene/mesh.js';
import type { Warnings } from './warnings.js';

/**
 * Runs the checks that every reader shares, so that no writer meets a wrong index or a NaN. Repairs
 * are made in place, since nothing else has the meshes yet. Returns whether points were dropped.
 */
export function checkScene(
  { nodes, meshes }: Inventory,
  format: string,
  warnings: Warnings,
): boolean {
  const invalid = nodes.find(({ matrix }) => matrix !== IDENTITY && !isUsable(matrix));
  if (invalid) {
    throw malformed(
      format,
      `node ${quote(invalid.name)}`,
      'its transform is not made of usable numbers',
    );
  }

  let dropped = false;
  for (const mesh of meshes) dropped = checkMesh(mesh, format, warnings) || dropped;
  return dropped;
}

function isUsable(matrix: Matrix): boolean {
  for (let i = 0; i < matrix.length; i++) if (!(Math.abs(matrix[i]) < LARGEST)) return false;
  return true;
}

function checkMesh(mesh: Mesh, format: string, warnings: Warnings): boolean {
  const layers = listLayers(mesh);
  const defect = findDefect(mesh, layers);
  if (defect) throw malformed(format, `mesh ${quote(mesh.name)}`, defect);
  for (const layer of layers) {
    if (isAllFinite(layer.values)) continue;
    layer.values = layer.values.map((value) => (Number.isFinite(value) ? value : 0));
    warnings.add(
      'REPAIRED',
      `Normals, UVs or colours of ${quote(mesh.name)} that were not numbers are now 0.`,
    );
  }
  if (reachOf(mesh.positions) < LARGEST) return false;
  dropInvalidPoints(mesh, format, warnings);
  return true;
}

function findDefect(mesh: Mesh, layers: readonly Layer[]): string | undefined {
  const { indices, polygonStarts: starts } = mesh;
  const polygon = countPolygons(mesh);
  const counts = {
    controlPoint: Math.floor(mesh.positions.length / 3),
    corner: indices.length,
    polygon,
  };
  if (!Number.isInteger(polygon)) return `${indices.length} indices do not make whole ${mesh.kind}`;
  const stray = highestIndex(indices);
  if (stray >= counts.controlPoint)
    return `it uses vertex ${stray}, but has only ${counts.controlPoint}`;
  if (starts) {
    if (starts[0] !== 0 || starts[polygon] !== indices.length)
      return 'its polygons and indices disagree';
    for (let i = 0; i < polygon; i++) {
      if (starts[i + 1] - starts[i] < 3) return `polygon ${i} has fewer than three corners`;
    }
  }
  for (const layer of layers) {
    const values = Math.floor(layer.values.length / layer.size);
    const length = layer.indices?.length ?? values;
    const needed = counts[layer.mapping];
    if (length < needed) return `a layer has ${length} values where ${needed} are needed`;
    const beyond = layer.indices ? highestIndex(layer.indices) : -1;
    if (beyond >= values) return `a layer uses value ${beyond}, but has only ${values}`;
  }
  return undefined;
}

/**
 * Drops the points that scanners write as NaN where a ray hit nothing. In a face, such a point is
 * an error.
 */
function dropInvalidPoints(mesh: Mesh, format: string, warnings: Warnings): void {
  const { positions, indices } = mesh;
  const isPlaced = (corner: number): boolean =>
    Math.abs(positions[indices[corner] * 3]) < LARGEST &&
    Math.abs(positions[indices[corner] * 3 + 1]) < LARGEST &&
    Math.abs(positions[indices[corner] * 3 + 2]) < LARGEST;
  const usable = sequence(indices.length).filter(isPlaced);
  const lost = indices.length - usable.length;
  if (lost > 0 && mesh.kind !== 'points') {
    const point = indices[indices.findIndex((_, corner) => !isPlaced(corner))];
    const found = positions.subarray(point * 3, point * 3 + 3).join(', ');
    throw malformed(
      format,
      `mesh ${quote(mesh.name)}`,
      `vertex ${point} is at (${found}), which is no usable position`,
    );
  }
  if (lost > 0) warnings.add('REPAIRED', `${lost} points with no position were left out.`);
  Object.assign(mesh, unifyVertices(lost > 0 ? selectPolygons(mesh, usable) : mesh));
}

import { checkLimit, type Limits } from '../../checks/limits.js';
import { MeshError } from '../../errors.js';
import {
  type Bounds,
  boundsOf,
  distantCentre,
  losesDetailAsFloat32,
} from '../../geometry/bounds.js';
import type { Vector3 } from '../../geometry/matrix.js';
import { transformMesh } from '../../geometry/transform.js';
import { triangulate } from '../../geometry/triangulate.js';
import { unifyVertices } from '../../geometry/vertices.js';
import { splitByMaterial } from '../../scene/layers.js';
import type { Material } from '../../scene/material.js';
import { createMesh, type Mesh } from '../../scene/mesh.js';
import type { Scene } from '../../scene/scene.js';
import { listPlacements, memoize } from '../../scene/walk.js';
import { MAX_BLOCKS } from './layout.js';

/**
 * Lists every instance in world space, split into meshes of one material and one index per vertex.
 */
export function listPieces(scene: Scene, limits: Limits): Mesh[] {
  const piecesOf = memoize((mesh: Mesh) => {
    const { kind, positions, indices, polygonStarts, materials, polygonMaterials, colors } = mesh;
    const surface = kind === 'polygons' && {
      normals: mesh.normals,
      uvSets: mesh.uvSets.slice(0, 1),
    };
    const held = createMesh({
      kind,
      positions,
      indices,
      polygonStarts,
      materials,
      polygonMaterials,
      colors,
      ...surface,
    });
    return splitByMaterial(triangulate(held)).map(unifyVertices);
  });
  const placed = listPlacements(scene).flatMap(({ mesh, node, world }) =>
    piecesOf(mesh).map((piece) => ({ piece, world, name: node.name || mesh.name })),
  );
  const minSize = placed.reduce(
    (sum, { piece }) => sum + (piece.positions.length + piece.indices.length) * 4,
    0,
  );
  checkLimit(limits, 'bytes', minSize, 'The REX file');
  return placed.map(({ piece, world, name }) => ({ ...transformMesh(piece, world), name }));
}

/**
 * Returns a point near the model if 32-bit floats would otherwise lose detail. It is exact as a
 * float.
 */
export function chooseOrigin(pieces: Mesh[]): Vector3 | undefined {
  if (!pieces.some(({ positions }) => losesDetailAsFloat32(positions))) return undefined;
  let bounds: Bounds | undefined;
  for (const { positions } of pieces) bounds = boundsOf(positions, bounds);
  return bounds && distantCentre(bounds);
}

/** Gives each piece a block, or groups them by kind and material if they exceed `room` blocks. */
export function groupPieces(pieces: Mesh[], room: number): Mesh[][] {
  if (pieces.length <= room) return pieces.map((piece) => [piece]);
  const groupsOf = memoize((_: Material | undefined) => memoize((_: string): Mesh[] => []));
  const groups = new Set<Mesh[]>();
  for (const piece of pieces) {
    const { kind, normals, uvSets, colors, materials } = piece;
    const group = groupsOf(materials[0])([kind, !normals, uvSets.length, !colors].join());
    group.push(piece);
    groups.add(group);
  }
  if (groups.size <= room) return [...groups];
  const [needed, most] = [MAX_BLOCKS - room + groups.size, MAX_BLOCKS].map((n) =>
    n.toLocaleString('en-US'),
  );
  throw new MeshError(
    'LIMIT_EXCEEDED',
    `The REX file needs ${needed} blocks for its materials, images, meshes and polylines; the format holds ${most}.`,
  );
}

/** A block holds one polyline, so segments are chained wherever one starts at the last one's end. */
export function toPolylines({ positions, indices }: Mesh): Uint32Array[] {
  const coincide = (a: number, b: number): boolean =>
    [0, 1, 2].every((axis) => positions[a * 3 + axis] === positions[b * 3 + axis]);
  const lines: number[][] = [];
  for (let i = 0; i < indices.length; i += 2) {
    if (i === 0 || !coincide(indices[i - 1], indices[i])) lines.push([indices[i]]);
    lines[lines.length - 1].push(indices[i + 1]);
  }
  return lines.map((line) => Uint32Array.from(line));
}

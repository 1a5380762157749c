// Takes a building apart into its pieces: shapes of one colour, each placed for one element.
import { createHash } from 'node:crypto';
import { type Matrix, multiply, translation, type Vector3 } from '../geometry/matrix.js';
import { triangulate } from '../geometry/triangulate.js';
import { unifyVertices } from '../geometry/vertices.js';
import { splitByMaterial } from '../scene/layers.js';
import { createMaterial, type Material } from '../scene/material.js';
import { createMesh, type Mesh } from '../scene/mesh.js';
import type { FeatureTable, Scene, SceneNode } from '../scene/scene.js';
import { listNodes, memoize } from '../scene/walk.js';

const UNSTYLED = createMaterial();

/**
 * A shape is bare triangles and one material. A building's faces are flat, and a viewer shades a
 * mesh that has no normals flat, so faces can share their corners.
 */
export interface Shape {
  mesh: Mesh;
  material: Material;
}

export interface Piece {
  shape: Shape;
  /** This places the shape in the view. */
  matrix: Matrix;
  featureId: number;
}

/** Lists the GlobalId of each feature id. Elements that have no shape have their rows too. */
export function tabulateFeatures(scene: Scene): FeatureTable {
  const globalIds: (string | undefined)[] = [];
  for (const { featureId, metadata } of listNodes(scene)) {
    const globalId = metadata?.globalId;
    if (featureId !== undefined)
      globalIds[featureId] = typeof globalId === 'string' ? globalId : '';
  }
  return { globalIds: Array.from(globalIds, (id) => id ?? '') };
}

/** Pieces that look alike share one `Shape`, even if the file spells each of them out. */
export function listPieces(scene: Scene, [x, y, z]: Vector3, nullFeatureId: number): Piece[] {
  const known = memoize((_: Material) => new Map<string, Shape>());
  const toShape = (part: Mesh): Shape => {
    const { positions, indices, polygonStarts, materials } = part;
    const mesh = triangulate(unifyVertices(createMesh({ positions, indices, polygonStarts })));
    const material = materials[0] ?? UNSTYLED;
    const key = createHash('sha256').update(mesh.positions).update(mesh.indices).digest('base64');
    const shape = known(material).get(key) ?? { mesh, material };
    known(material).set(key, shape);
    return shape;
  };
  const shapesOf = memoize((mesh: Mesh) => splitByMaterial(mesh).map(toShape));

  const pieces: Piece[] = [];
  const add = (node: SceneNode, parent: Matrix, inherited: number): void => {
    const matrix = multiply(parent, node.matrix);
    const featureId = node.featureId ?? inherited;
    for (const mesh of node.meshes)
      for (const shape of shapesOf(mesh)) pieces.push({ shape, matrix, featureId });
    for (const child of node.children) add(child, matrix, featureId);
  };
  for (const root of scene.roots) add(root, translation(-x, -y, -z), nullFeatureId);
  return pieces.filter(({ shape }) => shape.mesh.indices.length > 0);
}

export function groupBy<Key>(pieces: Piece[], keyOf: (piece: Piece) => Key): Piece[][] {
  const groups = new Map<Key, Piece[]>();
  for (const piece of pieces) {
    const key = keyOf(piece);
    if (!groups.get(key)?.push(piece)) groups.set(key, [piece]);
  }
  return [...groups.values()];
}

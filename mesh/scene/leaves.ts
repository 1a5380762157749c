import { IDENTITY, isTranslation, translation, type Matrix } from '../geometry/matrix.js';
import { LARGEST } from '../geometry/bounds.js';
import { Growable } from '../io/growable.js';
import type { PackedMesh } from './packed-mesh.js';
import { createNode, type Scene, type SceneNode } from './scene.js';
import { listNodes, memoize } from './walk.js';

/** Siblings that follow one another in a table. */
export interface Leaves {
  table: LeafTable;
  first: number;
  end: number;
  triangles: number;
}

/** Nodes that have no more than a name, a packed mesh and a translation, as a list of each. */
export class LeafTable {
  readonly names: string[] = [];
  readonly meshes: PackedMesh[] = [];
  readonly translations = new Growable(Float64Array);

  /**
   * Adds a leaf to `before`, the siblings just before it, or else to new ones, and returns those.
   * Undefined if the matrix is not a usable translation.
   */
  add(name: string, matrix: Matrix, mesh: PackedMesh, before?: Leaves): Leaves | undefined {
    const { translations } = this;
    if (matrix !== IDENTITY && !isUsableTranslation(matrix)) return undefined;
    const at = translations.claim(3);
    if (matrix !== IDENTITY) for (let i = 0; i < 3; i++) translations.data[at + i] = matrix[12 + i];
    this.names.push(name);
    const first = this.meshes.push(mesh) - 1;
    const leaves =
      before?.table === this && before.end === first
        ? before
        : { table: this, first, end: first, triangles: 0 };
    leaves.end++;
    leaves.triangles += mesh.cornerCount / 3;
    return leaves;
  }

  nodeAt(index: number): SceneNode {
    const { data } = this.translations;
    const x = data[index * 3];
    const y = data[index * 3 + 1];
    const z = data[index * 3 + 2];
    const matrix = x === 0 && y === 0 && z === 0 ? IDENTITY : translation(x, y, z);
    return createNode({ name: this.names[index], matrix, packed: this.meshes[index] });
  }
}

function isUsableTranslation(matrix: Matrix): boolean {
  const size = Math.abs(matrix[12]) + Math.abs(matrix[13]) + Math.abs(matrix[14]);
  return size < LARGEST && isTranslation(matrix);
}

/** Adds to a list of siblings one that only shows a packed mesh. With no table, it is a node like any other. */
export function addLeaf(
  siblings: SceneNode[],
  table: LeafTable | undefined,
  name: string,
  matrix: Matrix,
  packed: PackedMesh,
): void {
  const before = siblings.at(-1)?.leaves;
  const leaves = table?.add(name, matrix, packed, before);
  if (!leaves) siblings.push(createNode({ name, matrix, packed }));
  else if (leaves !== before) siblings.push(createNode({ leaves }));
}

/** How many nodes these stand for, without their descendants. */
export function countSiblings(siblings: SceneNode[]): number {
  return siblings.reduce((sum, { leaves }) => sum + (leaves ? leaves.end - leaves.first : 1), 0);
}

/** Gives every leaf a node of its own. Returns what the scene's `nodes` then are. */
export function spreadLeaves(scene: Scene, nodes: SceneNode[]): SceneNode[] {
  if (!nodes.some(({ leaves }) => leaves)) return nodes;
  const nodesOf = memoize(({ table, first, end }: Leaves) =>
    Array.from({ length: end - first }, (_, i) => table.nodeAt(first + i)),
  );
  const spread = (siblings: SceneNode[]): SceneNode[] =>
    siblings.flatMap((node) => (node.leaves ? nodesOf(node.leaves) : node));
  scene.roots = spread(scene.roots);
  for (const node of nodes) if (node.children.length > 0) node.children = spread(node.children);
  return listNodes(scene);
}

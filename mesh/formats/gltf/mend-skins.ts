// Repairs the skins that exporters write but glTF forbids, without changing their pose.
// https://registry.khronos.org/glTF/specs/2.0/glTF-2.0.html#skins
import type { Warnings } from '../../checks/warnings.js';
import { quote } from '../../errors.js';
import { IDENTITY, invert, type Matrix, multiply, transpose } from '../../geometry/matrix.js';
import { influencesOf } from '../../geometry/pose.js';
import type { Mesh } from '../../scene/mesh.js';
import { createNode, type Scene, type SceneNode, type Skin } from '../../scene/scene.js';
import { listNodes, memoize } from '../../scene/walk.js';

/** These are the places of a matrix's last row, which must be 0, 0, 0, 1. */
const LAST_ROW = [3, 7, 11, 15];
/** A number in the last row that is smaller than this is rounding, and not a translation. */
const ROUNDING = 1e-4;

/** Lists a node and then its ancestors, up to its root. */
type Lineage = (node: SceneNode) => SceneNode[];

/** Mends, in place, a scene that has just been read. */
export function mendSkins(scene: Scene, warnings: Warnings): void {
  const nodes = listNodes(scene);
  const parents = new Map(nodes.flatMap((node) => node.children.map((it) => [it, node] as const)));
  const lineageOf: Lineage = (node) => {
    // The scene has not been checked yet, and a set ends a cycle.
    const line = new Set([node]);
    for (const below of line) line.add(parents.get(below) ?? below);
    return [...line];
  };
  const apart = new Set<SceneNode>();
  const users = new Map<Skin, SceneNode[]>();
  for (const node of nodes)
    if (node.skin && !users.get(node.skin)?.push(node)) users.set(node.skin, [node]);

  for (const [skin, skinned] of users) {
    const warn = (fault: string): void =>
      warnings.add('REPAIRED', `The skin ${quote(skin.name)} ${fault}.`);
    const lines = skin.joints.map(lineageOf);
    const roots = new Set(lines.map((line) => line[line.length - 1]));
    if (roots.size > 1) {
      for (const root of roots) apart.add(root);
      warn('had joints with no common root, and was given one');
    }
    const { skeleton } = skin;
    if (skeleton && !lines.every((line) => line.includes(skeleton))) {
      skin.skeleton = undefined;
      warn('named a skeleton that is not above all its joints, which was ignored');
    }
    if (!skin.inverseBindMatrices.every(isAffine)) {
      skin.inverseBindMatrices = skin.inverseBindMatrices.map((it, i) => toAffine(it, lines[i]));
      warn('had inverse bind matrices that do not end in 0, 0, 0, 1, which were mended');
    }
    if (new Set(skin.joints).size < skin.joints.length) {
      separateJoints(skin);
      warn('named a joint twice, which was given a second node');
    }
    const bound = memoize((mesh: Mesh) => withoutStrayJoints(mesh, skin.joints.length));
    for (const node of skinned.filter(({ meshes }) => meshes.some((it) => bound(it) !== it))) {
      node.meshes = node.meshes.map(bound);
      warn('lacks joints that its vertices name, whose weights were left out');
    }
  }
  if (apart.size === 0) return;
  const root = createNode({ name: 'Skeleton', children: [...apart] });
  scene.roots = [...scene.roots.filter((node) => !apart.has(node)), root];
}

function isAffine(matrix: Matrix): boolean {
  return LAST_ROW.every((i) => matrix[i] === IDENTITY[i]);
}

/** A matrix that says nothing, such as one of zeros, binds its joint where that now stands. */
function toAffine(matrix: Matrix, lineage: SceneNode[]): Matrix {
  if (isAffine(matrix)) return matrix;
  const isByRows =
    isAffine(transpose(matrix)) && [3, 7, 11].some((i) => Math.abs(matrix[i]) > ROUNDING);
  const mended = isByRows
    ? transpose(matrix)
    : matrix.map((value, i) => (LAST_ROW.includes(i) ? IDENTITY[i] : value));
  if (invert(mended)) return mended;
  const world = lineage.reduce((below, node) => multiply(node.matrix, below), IDENTITY);
  return invert(world) ?? IDENTITY;
}

/** Each repeat becomes a child of its joint, which moves with it and keeps its own bind matrix. */
function separateJoints(skin: Skin): void {
  const seen = new Set<SceneNode>();
  skin.joints = skin.joints.map((joint) => {
    const node = seen.has(joint) ? createNode({ name: joint.name }) : joint;
    if (node !== joint) joint.children.push(node);
    seen.add(joint);
    return node;
  });
}

function withoutStrayJoints(mesh: Mesh, count: number): Mesh {
  const changed = influencesOf(mesh).flatMap(({ joints, weights }, set) => {
    const isStray = (i: number): boolean => joints.values[i] >= count;
    if (!weights.values.some((weight, i) => weight > 0 && isStray(i))) return [];
    const values = weights.values.map((weight, i) => (isStray(i) ? 0 : weight));
    return [[`WEIGHTS_${set}`, { ...weights, values }] as const];
  });
  if (changed.length === 0) return mesh;
  return { ...mesh, attributes: { ...mesh.attributes, ...Object.fromEntries(changed) } };
}

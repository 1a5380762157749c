// Moves a scene to the origin. A translation on the root would leave large numbers below it, which
// cancel only in 64 bits, so each node whose own origin is far from what it holds gets a new one.
import {
  IDENTITY,
  invert,
  type Matrix,
  multiply,
  transformPoint,
  translation,
  type Vector3,
  withTranslation,
} from '../geometry/matrix.js';
import { transformPoints } from '../geometry/transform.js';
import { trimSharedPoints } from '../geometry/vertices.js';
import type { Mesh } from '../scene/mesh.js';
import type { AnimationChannel, Scene, SceneNode, Skin } from '../scene/scene.js';
import { memoize } from '../scene/walk.js';
import { farCentre, findCore, NEAR } from './core.js';

const ORIGIN: Vector3 = [0, 0, 0];

/** A node is copied for each place where it is drawn. `pivot` is its new origin, in its old space. */
interface Copy {
  node: SceneNode;
  pivot: Vector3;
}

/** Returns the scene with `offset` taken from every point, in every pose. */
export function rebase(scene: Scene, offset: Vector3): Scene {
  const channels = scene.animations.flatMap((clip) => clip.channels);
  const turning = new Set(
    channels.filter((it) => ['rotation', 'scale'].includes(it.property)).map((it) => it.node),
  );
  const copiesOf = memoize((_: SceneNode): Copy[] => []);
  const skinned: Copy[] = [];
  const coreOf = memoize((meshes: Mesh[]) =>
    findCore(meshes.map((mesh) => ({ mesh, world: IDENTITY }))),
  );
  const moverBy = memoize((pivot: string) =>
    memoize((mesh: Mesh) => moveMesh(mesh, JSON.parse(pivot) as Vector3)),
  );

  /** Returns the new origins of a node and of its meshes. They differ only under a skin. */
  const choosePivots = (node: SceneNode, world: Matrix): [Vector3, Vector3] => {
    // These turn about their origin, or look or shine from it.
    const isPinned = turning.has(node) || node.camera || node.light;
    if (node.meshes.length === 0) return [isPinned ? ORIGIN : locate(offset, world), ORIGIN];
    const centre = farCentre(coreOf(node.meshes), largestScale(world));
    if (isSkinned(node)) return [isPinned ? ORIGIN : locate(offset, world), centre];
    return isPinned ? [ORIGIN, ORIGIN] : [centre, centre];
  };
  const copy = (source: SceneNode, parentWorld: Matrix, parentPivot: Vector3): SceneNode => {
    const world = multiply(parentWorld, source.matrix);
    const [pivot, meshPivot] = choosePivots(source, world);
    const { meshes } = source;
    const node = {
      ...source,
      matrix: betweenPivots(source.matrix, pivot, parentPivot),
      meshes: isOrigin(meshPivot) ? meshes : meshes.map(moverBy(JSON.stringify(meshPivot))),
      children: source.children.map((child) => copy(child, world, pivot)),
    };
    copiesOf(source).push({ node, pivot });
    if (node.skin) skinned.push({ node, pivot: meshPivot });
    return node;
  };
  const roots = scene.roots.map((root) => copy(root, IDENTITY, offset));

  const firstCopy = (node: SceneNode): Copy => copiesOf(node)[0] ?? { node, pivot: ORIGIN };
  const rebound = memoize((_: Skin) => new Map<string, Skin>());
  for (const { node, pivot } of skinned) {
    const skin = node.skin as Skin;
    node.skin = rebound(skin).get(pivot.join()) ?? rebind(skin, pivot, firstCopy);
    rebound(skin).set(pivot.join(), node.skin);
  }
  const animations = scene.animations.map((clip) => ({
    ...clip,
    channels: clip.channels.flatMap((it) =>
      copiesOf(it.node).map(({ node }) => retarget(it, node)),
    ),
  }));
  return { ...scene, roots, animations };
}

/** Returns where a point of the world lies in a node's space, or zero if it is near its origin. */
function locate(point: Vector3, world: Matrix): Vector3 {
  const isNear = point.every((part, axis) => Math.abs(world[12 + axis] - part) <= NEAR);
  const inverse = isNear ? undefined : invert(world);
  return inverse ? transformPoint(inverse, point) : ORIGIN;
}

/** Joints place such a node's meshes, and its own transform does not. */
function isSkinned({ skin, meshes }: SceneNode): boolean {
  return !!skin && meshes.every((mesh) => mesh.attributes?.JOINTS_0);
}

/** Returns `matrix` as it is once the spaces that it maps from and to have these new origins. */
function betweenPivots(matrix: Matrix, from: Vector3, to: Vector3): Matrix {
  if (isOrigin(from) && isOrigin(to)) return matrix;
  const place = transformPoint(matrix, from).map((part, axis) => part - to[axis]);
  return withTranslation(matrix, place as Vector3);
}

function moveMesh(source: Mesh, [x, y, z]: Vector3): Mesh {
  const mesh = trimSharedPoints(source);
  return { ...mesh, positions: transformPoints(mesh.positions, translation(-x, -y, -z)) };
}

function rebind(skin: Skin, meshPivot: Vector3, copyOf: (node: SceneNode) => Copy): Skin {
  const joints = skin.joints.map(copyOf);
  return {
    ...skin,
    joints: joints.map(({ node }) => node),
    skeleton: skin.skeleton && copyOf(skin.skeleton).node,
    inverseBindMatrices: joints.map(({ pivot }, i) =>
      betweenPivots(skin.inverseBindMatrices[i] ?? IDENTITY, meshPivot, pivot),
    ),
  };
}

/** A track of translations moves as far as its node did. The tangents of a spline do not. */
function retarget(channel: AnimationChannel, node: SceneNode): AnimationChannel {
  if (channel.property !== 'translation') return { ...channel, node };
  const shift = [12, 13, 14].map((i) => node.matrix[i] - channel.node.matrix[i]);
  const isTangent = (i: number): boolean =>
    channel.interpolation === 'cubicSpline' && Math.floor(i / 3) % 3 !== 1;
  const values = channel.values.map((value, i) => (isTangent(i) ? value : value + shift[i % 3]));
  return { ...channel, node, values };
}

function isOrigin(point: Vector3): boolean {
  return point.every((part) => part === 0);
}

function largestScale(m: Matrix): number {
  return Math.max(...[0, 4, 8].map((i) => Math.hypot(m[i], m[i + 1], m[i + 2])));
}

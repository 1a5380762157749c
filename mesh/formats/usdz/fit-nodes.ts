// Reduces transforms to what RealityKit holds: a position, a rotation and a positive scale, all in
// 32-bit floats.
import type { Warnings } from '../../checks/warnings.js';
import { determinant, isSheared, multiply, scaling } from '../../geometry/matrix.js';
import { splitShear } from '../../geometry/shear.js';
import { transformMesh } from '../../geometry/transform.js';
import type { Mesh } from '../../scene/mesh.js';
import { createNode, createScene, type Scene, type SceneNode } from '../../scene/scene.js';
import { listPlacements, memoize } from '../../scene/walk.js';
import { chooseOffset } from '../../view/core.js';
import { rebase } from '../../view/rebase.js';

const MIRROR = scaling(-1, 1, 1);

/** Stands a distant model on the origin, and leaves no large numbers that cancel only as doubles. */
export function bringNear(scene: Scene, warnings: Warnings): Scene {
  const offset = chooseOffset(scene);
  if (offset.some(Boolean)) {
    offset[1] = Math.round(lowestOf(scene) * 1000) / 1000;
    warnings.add(
      'ORIGIN_MOVED',
      `AR shows what is near the origin, so the model is measured from (${offset.join(', ')}). The file does not hold that offset.`,
    );
  }
  return rebase(scene, offset);
}

function lowestOf(scene: Scene): number {
  let lowest = Infinity;
  for (const { mesh, world: m } of listPlacements(scene)) {
    const { positions: p, indices } = mesh;
    for (const i of indices)
      lowest = Math.min(
        lowest,
        m[1] * p[i * 3] + m[5] * p[i * 3 + 1] + m[9] * p[i * 3 + 2] + m[13],
      );
  }
  return lowest;
}

/**
 * Returns a scene of fitted meshes in which no node mirrors or shears. A mirror is handed down the
 * tree, and at last baked into the meshes.
 */
export function fitNodes(scene: Scene): Scene {
  const shapes = new Map<Uint32Array, Mesh>();
  const mirror = memoize((mesh: Mesh): Mesh => {
    const shape = shapes.get(mesh.indices) ?? transformMesh(mesh, MIRROR);
    shapes.set(mesh.indices, shape);
    return { ...shape, name: mesh.name, materials: mesh.materials };
  });
  const fit = (node: SceneNode, owesMirror: boolean): SceneNode => {
    const { name } = node;
    const whole = owesMirror ? multiply(MIRROR, node.matrix) : node.matrix;
    const mirrors = determinant(whole) < 0;
    const matrix = mirrors ? multiply(whole, MIRROR) : whole;
    const meshes = mirrors ? node.meshes.map(mirror) : node.meshes;
    const children = node.children.map((child) => fit(child, mirrors));
    if (!isSheared(matrix)) return createNode({ name, matrix, meshes, children });
    const { outer, inner } = splitShear(matrix);
    const content = createNode({ name, matrix: inner, meshes, children });
    return createNode({ name, matrix: outer, children: [content] });
  };
  return createScene({ name: scene.name, roots: scene.roots.map((root) => fit(root, false)) });
}

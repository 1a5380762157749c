import type { Warnings } from '../checks/warnings.js';
import { IDENTITY, type Matrix, multiply } from '../geometry/matrix.js';
import { bakePose } from '../geometry/pose.js';
import { transformMesh } from '../geometry/transform.js';
import { createNode, type Scene, type SceneNode } from '../scene/scene.js';
import { listMeshes, listNodes } from '../scene/walk.js';

/**
 * Returns a scene with a root for each node that holds anything. Meshes are moved into world space.
 */
export function flatten(scene: Scene, warnings: Warnings): Scene {
  if (scene.animations.length > 0) warnings.add('ANIMATION_DROPPED', 'Flattening drops animation.');
  if (listNodes(scene).some(({ skin }) => skin)) {
    warnings.add('SKINS_DROPPED', 'Flattening fixes skinned meshes in their rest pose.');
  }
  if (listMeshes(scene).some(({ morphTargets }) => morphTargets?.length)) {
    warnings.add('MORPHS_DROPPED', 'Flattening fixes morph targets at their default weights.');
  }

  const roots: SceneNode[] = [];
  const collect = (node: SceneNode, parent: Matrix, isHidden: boolean): void => {
    const { name, camera, light, metadata, castsShadows, receivesShadows } = node;
    const matrix = multiply(parent, node.matrix);
    const visible = isHidden ? false : node.visible;
    if (node.meshes.length > 0) {
      // Later steps look for instances among the meshes that share an index array; these are none.
      const meshes = node.meshes.map((mesh) =>
        transformMesh({ ...mesh, indices: mesh.indices.subarray() }, matrix),
      );
      roots.push(createNode({ name, meshes, visible, metadata, castsShadows, receivesShadows }));
    } else if (Object.keys(metadata ?? {}).length > 0) {
      warnings.add('METADATA_DROPPED', 'Flattening drops the metadata of nodes that have no mesh.');
    }
    if (camera ?? light) roots.push(createNode({ name, matrix, camera, light, visible }));
    for (const child of node.children) collect(child, matrix, visible === false);
  };
  for (const root of bakePose(scene).roots) collect(root, IDENTITY, false);
  return { ...scene, roots, animations: [] };
}

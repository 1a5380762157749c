import type { Limits } from '../checks/limits.js';
import type { Mesh } from './mesh.js';
import type { Scene, SceneNode } from './scene.js';
import { countScene, listNodes, meshesOf, type SceneCounts } from './walk.js';

/**
 * An inventory lists a scene's contents, so that each step of a conversion need not walk it again.
 */
export interface Inventory {
  counts: SceneCounts;
  /** Each node and each mesh is listed once, however often it is drawn. */
  nodes: SceneNode[];
  meshes: Mesh[];
}

/** Lists a scene's contents. Throws if the scene has a cycle or exceeds the limits. */
export function takeInventory(scene: Scene, limits: Limits, subject?: string): Inventory {
  const counts = countScene(scene, limits, subject);
  const nodes = listNodes(scene);
  return { counts, nodes, meshes: meshesOf(nodes) };
}

import type { Limits } from '../limits.js';
import type { Mesh } from '../scene/mesh.js';
import type { Scene, SceneNode } from '../scene/scene.js';
import { countScene, listNodes, meshesOf, type SceneCounts } from '../scene/walk.js';

/** What a scene holds. It is handed from step to step, as a scene of many meshes is slow to walk. */
export interface Inventory {
  counts: SceneCounts;
  /** Each once, however often it is drawn. */
  nodes: SceneNode[];
  meshes: Mesh[];
}

/** Refuses a cycle, or a scene past the limits. */
export function takeInventory(scene: Scene, limits: Limits, subject?: string): Inventory {
  const counts = countScene(scene, limits, subject);
  const nodes = listNodes(scene);
  return { counts, nodes, meshes: meshesOf(nodes) };
}

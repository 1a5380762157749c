import type { Limits } from '../limits.js';
import type { Mesh } from '../scene/mesh.js';
import type { PackedMesh } from '../scene/packed-mesh.js';
import { unpackNode, type Scene, type SceneNode } from '../scene/scene.js';
import { countScene, listNodes, meshesOf, type SceneCounts } from '../scene/walk.js';

/** What a scene holds. It is handed from step to step, as a scene of many meshes is slow to walk. */
export interface Inventory {
  counts: SceneCounts;
  /** Each once, however often it is drawn. */
  nodes: SceneNode[];
  /** Without those that are packed. */
  meshes: Mesh[];
  /** Once for each node that has it. */
  packed: PackedMesh[];
}

/** Refuses a cycle, or a scene past the limits. */
export function takeInventory(scene: Scene, limits: Limits, subject?: string): Inventory {
  const counts = countScene(scene, limits, subject);
  const nodes = listNodes(scene);
  return { counts, nodes, meshes: meshesOf(nodes), packed: packedOf(nodes) };
}

/** Gives the nodes ordinary meshes in place of the packed ones that `isChosen`. */
export function unpackWhere(
  inventory: Inventory,
  isChosen: (mesh: PackedMesh) => boolean,
): Inventory {
  const { counts, nodes, packed } = inventory;
  if (!packed.some(isChosen)) return inventory;
  for (const node of nodes) if (node.packed && isChosen(node.packed)) unpackNode(node);
  return { counts, nodes, meshes: meshesOf(nodes), packed: packedOf(nodes) };
}

function packedOf(nodes: SceneNode[]): PackedMesh[] {
  return nodes.map((node) => node.packed).filter((mesh) => mesh !== undefined);
}

import type { Limits } from '../checks/limits.js';
import { type Leaves, spreadLeaves } from './leaves.js';
import type { Mesh } from './mesh.js';
import type { Pack, PackedMesh } from './packed-mesh.js';
import { type Scene, type SceneNode, unpackNode } from './scene.js';
import { countScene, memoize, meshesOf, type SceneCounts } from './walk.js';

/** What a scene holds. It is handed from step to step, as a scene of many meshes is slow to walk. */
export interface Inventory {
  counts: SceneCounts;
  /** Each once, however often it is drawn. */
  nodes: SceneNode[];
  meshes: Mesh[];
  packed: PackedMesh[];
}

/** Refuses a cycle, or a scene past the limits. */
export function takeInventory(scene: Scene, limits: Limits, subject?: string): Inventory {
  const nodes: SceneNode[] = [];
  const packed: PackedMesh[] = [];
  const meshes = new Set<Mesh>();
  const met = new Set<SceneNode>();
  // The first node to have a packed mesh is noted by the mesh's number, which is quicker than a set.
  const ownersIn = memoize(({ count }: Pack) => new Array<SceneNode | undefined>(count));
  const noteLeaves = (node: SceneNode, { table, first, end }: Leaves): void => {
    for (let i = first; i < end; i++) {
      const mesh = table.meshes[i];
      const owners = ownersIn(mesh.pack);
      if (!owners[mesh.number]) packed.push(mesh);
      owners[mesh.number] ??= node;
    }
  };
  const counts = countScene(scene, limits, subject, (node) => {
    if (node.packed) {
      const owners = ownersIn(node.packed.pack);
      const owner = owners[node.packed.number];
      if (!owner) {
        owners[node.packed.number] = node;
        nodes.push(node);
        packed.push(node.packed);
      }
      if (!owner || owner === node) return;
    }
    if (met.size === met.add(node).size) return;
    nodes.push(node);
    if (node.leaves) noteLeaves(node, node.leaves);
    for (let i = 0; i < node.meshes.length; i++) meshes.add(node.meshes[i]);
  });
  return { counts, nodes, meshes: [...meshes], packed };
}

/** Gives the nodes ordinary meshes in place of the packed ones that `isChosen`. */
export function unpackWhere(
  scene: Scene,
  inventory: Inventory,
  isChosen: (mesh: PackedMesh) => boolean,
): Inventory {
  const { counts, packed } = inventory;
  if (!packed.some(isChosen)) return inventory;
  const nodes = spreadLeaves(scene, inventory.nodes);
  for (const node of nodes) if (node.packed && isChosen(node.packed)) unpackNode(node);
  return { counts, nodes, meshes: meshesOf(nodes), packed: packed.filter((it) => !it.isUnpacked) };
}

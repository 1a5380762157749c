// The scene that a glTF file holds, put together from what its writer still has in memory.
import { checkScene } from '../../checks/check-scene.js';
import { Warnings } from '../../checks/warnings.js';
import { Companions } from '../../io/companions.js';
import type { MeshFile } from '../../io/files.js';
import { copyAs } from '../../io/pool.js';
import { takeInventory } from '../../scene/inventory.js';
import { mapLayers } from '../../scene/layers.js';
import type { Mesh } from '../../scene/mesh.js';
import { createScene, type Scene } from '../../scene/scene.js';
import { memoize } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';
import type { GltfDocument, JsonObject } from './document.js';
import { Json } from './json.js';
import { Accessors } from './read-accessors.js';
import { Buffers } from './read-buffers.js';
import { MaterialReader } from './read-materials.js';
import { NodeReader } from './read-nodes.js';

/**
 * The meshes are the ones that were written, so no vertex is decoded. Nodes, materials and
 * animations take their final form only in the JSON, so the reader's own code interprets those.
 */
export function writtenScene(
  { lists, parts }: GltfDocument,
  top: JsonObject,
  data: Uint8Array | MeshFile[],
  { name, limits }: WriteContext,
): Scene {
  const root = new Json({ ...top, ...lists });
  const [binary, files] = Array.isArray(data) ? [undefined, data] : [data, []];
  const [companions, warnings] = [new Companions(files), new Warnings()];
  const context = {
    name,
    limits,
    companions,
    warnings,
    dropped: warnings,
    progress: () => undefined,
  };
  const buffers = new Buffers(root, binary, context);
  const materials = new MaterialReader(root, buffers, context);
  const round = memoize((it: Float64Array) => copyAs(Float64Array, copyAs(Float32Array, it)));

  const read = memoize((index: number): Mesh[] => {
    const json = root.item('meshes', index);
    // In glTF the name and the morph weights belong to the whole mesh, and layers have no names.
    const { name, morphTargets: shared = [] } = parts[index][0].mesh;
    const geometries = parts[index].flatMap((part) => part.geometries);
    return geometries.map((geometry, i) => {
      const primitive = json.item('primitives', i);
      const mesh = mapLayers(geometry.mesh, (it) =>
        it.name === undefined ? it : { ...it, name: undefined },
      );
      mesh.name = name;
      mesh.positions = round(mesh.positions);
      mesh.morphTargets?.forEach((it, n) =>
        Object.assign(it, { name: shared[n].name, weight: shared[n].weight }),
      );
      if (primitive.has('material')) mesh.materials = [materials.read(primitive.count('material'))];
      return mesh;
    });
  });
  const nodes = new NodeReader(root, new Accessors(root, buffers, limits), { read }, context);
  const roots = nodes.readRoots(root.item('scenes', 0).indices('nodes', root, 'nodes'));
  const scene = createScene({ roots, animations: nodes.readAnimations() });
  checkScene(takeInventory(scene, limits), 'glTF', warnings);
  return scene;
}

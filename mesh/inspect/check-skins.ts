import type { Warnings } from '../checks/warnings.js';
import { quote } from '../errors.js';
import { influencesOf } from '../geometry/pose.js';
import { unifyVertices } from '../geometry/vertices.js';
import type { Mesh } from '../scene/mesh.js';
import type { Scene, SceneNode, Skin } from '../scene/scene.js';
import { listMeshes, listNodes } from '../scene/walk.js';

/** Warns of skins that are valid, or nearly so, but that many viewers draw wrongly. */
export function checkSkins(scene: Scene, warnings: Warnings): void {
  const nodes = listNodes(scene);
  const skins = new Set(nodes.flatMap((node) => node.skin ?? []));
  if (skins.size === 0) return;

  for (const mesh of listMeshes(scene)) {
    const max = influencesOf(mesh).length > 1 ? maxJointsPerVertex(mesh) : 0;
    if (max <= 4) continue;
    warnings.add(
      'TOO_MANY_JOINTS',
      `The mesh ${quote(mesh.name)} has up to ${max} joints to a vertex, and most viewers use only four.`,
    );
  }
  const parents = new Map(nodes.flatMap((node) => node.children.map((it) => [it, node] as const)));
  for (const skin of skins) {
    const roots = rootsOf(skin, parents);
    if (roots.length === 1) continue;
    const names = roots.slice(0, 3).map(({ name }) => quote(name));
    warnings.add(
      'SKIN_WITHOUT_ROOT',
      `The skin ${quote(skin.name)} has ${roots.length} root joints, such as ${names.join(' and ')}, where many tools need one.`,
    );
  }
}

function maxJointsPerVertex(mesh: Mesh): number {
  const unified = unifyVertices(mesh);
  const counts = new Uint16Array(unified.positions.length / 3);
  for (const { weights } of influencesOf(unified)) {
    weights.values.forEach((weight, i) => (counts[i >> 2] += +(weight > 0)));
  }
  return counts.reduce((max, count) => Math.max(max, count), 0);
}

/** Returns the joints that have no other joint among their ancestors. */
function rootsOf(skin: Skin, parents: Map<SceneNode, SceneNode>): SceneNode[] {
  const joints = new Set(skin.joints);
  return [...joints].filter((joint) => {
    let above = parents.get(joint);
    while (above && !joints.has(above)) above = parents.get(above);
    return !above;
  });
}

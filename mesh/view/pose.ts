// Makes a view show what the model's thumbnail shows, and the same way up.
import { MeshError } from '../errors.js';
import type { MeshFormat } from '../formats/table.js';
import { multiply, toMetresYUp } from '../geometry/matrix.js';
import { guessUp } from '../render/camera.js';
import { boundsOfDrawables, listDrawables } from '../render/drawables.js';
import type { Scene, SceneNode } from '../scene/scene.js';
import { listMeshes, listNodes, mapNodes } from '../scene/walk.js';

/** Turns a model whose format names no up axis. Its numbers keep their unknown unit. */
export function standUpright(scene: Scene, format: MeshFormat): Scene {
  if (!scene.unitless) return scene;
  const drawables = listDrawables(scene);
  const turn = toMetresYUp(1, guessUp(drawables, boundsOfDrawables(drawables), format));
  const roots = scene.roots.map((root) => ({ ...root, matrix: multiply(turn, root.matrix) }));
  return { ...scene, roots };
}

/** Viewers ignore KHR_node_visibility. A hidden node stays, empty, since it may be a joint. */
export function dropHidden(scene: Scene): Scene {
  if (listNodes(scene).every(({ visible }) => visible !== false)) return scene;
  const shown = new Set<SceneNode>();
  const show = (node: SceneNode): void => {
    if (node.visible === false || shown.has(node)) return;
    shown.add(node);
    node.children.forEach(show);
  };
  scene.roots.forEach(show);
  // A node with several parents may be shown under one and hidden under another.
  const emptied = mapNodes(scene, (node) =>
    shown.has(node)
      ? {}
      : {
          meshes: [],
          children: node.children.filter((child) => !shown.has(child)),
          light: undefined,
          skin: undefined,
          visible: undefined,
        },
  );
  if (listMeshes(emptied).every(({ indices }) => indices.length === 0))
    throw new MeshError('NO_GEOMETRY', 'All of the model is hidden.');
  return emptied;
}

import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Matrix } from '../../geometry/matrix.js';
import { ByteWriter, type Drain } from '../../io/byte-writer.js';
import { safeName, stemOf, type MeshFile } from '../../io/files.js';
import type { Mesh } from '../../scene/mesh.js';
import type { Scene, SceneNode } from '../../scene/scene.js';
import { memoize, walkScene } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';
import { writeMtl } from './write-mtl.js';
import { ObjectWriter } from './write-objects.js';

/** Writes an object for each node that has meshes, with the transforms baked in. */
export async function writeObj(scene: Scene, context: WriteContext): Promise<MeshFile[]> {
  const { meshes } = context.inventory;
  const hasMaterials = meshes.some((it) => it.materials.length > 0);
  const library = `${safeName(stemOf(context.name), 'model')}.mtl`;
  const objects: [SceneNode, Matrix][] = [];
  let capacity = 0;
  walkScene(scene, (node, world) => {
    if (node.meshes.length > 0) objects.push([node, world]);
    for (const mesh of node.meshes) capacity += estimateBytes(mesh);
  });

  let hasDrained = false;
  const drain: Drain = (piece) => {
    context.drain?.(piece);
    hasDrained = true;
  };
  const out = new ByteWriter(capacity, context.drain && drain);
  const writer = new ObjectWriter(out);
  if (hasMaterials) out.text(`mtllib ${library}\n`);
  for (const [i, [node, world]] of objects.entries()) {
    context.progress(i / objects.length);
    for (const slices = writer.writeObject(node, world); !slices.next().done; hasDrained = false)
      if (hasDrained) await nextTurn();
  }

  const hasAlpha = memoize((colors: Float32Array) => colors.some((x, i) => i % 4 === 3 && x < 1));
  if (meshes.some(({ colors }) => colors && hasAlpha(colors.values))) {
    context.warnings.add('VERTEX_COLORS_DROPPED', 'OBJ cannot hold the alpha of vertex colours.');
  }
  const main = { name: context.name, bytes: out.finish() };
  return hasMaterials ? [main, ...(await writeMtl(library, writer.materials, context))] : [main];
}

/** Returns a size that the text of nearly any such mesh stays under. */
function estimateBytes({ positions, indices }: Mesh): number {
  return Math.min(positions.length / 3, indices.length) * 150 + indices.length * 32 + 200;
}

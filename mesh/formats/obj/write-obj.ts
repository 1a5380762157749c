import { setImmediate as nextTurn } from 'node:timers/promises';
import { IDENTITY, multiply, type Matrix } from '../../geometry/matrix.js';
import { ByteWriter, type Drain } from '../../io/byte-writer.js';
import { safeName, stemOf, type MeshFile } from '../../io/files.js';
import type { Scene, SceneNode } from '../../scene/scene.js';
import { walkScene } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';
import { writeMtl } from './write-mtl.js';
import { ObjectWriter } from './write-objects.js';

/** Writes an object for each node that has meshes, with the transforms baked in. */
export async function writeObj(scene: Scene, context: WriteContext): Promise<MeshFile[]> {
  const { packed, meshes, counts } = context.inventory;
  const hasMaterials =
    packed.some((it) => it.material) || meshes.some((it) => it.materials.length > 0);
  const hasAlpha = meshes.some((it) => it.colors?.values.some((x, i) => i % 4 === 3 && x < 1));
  const library = `${safeName(stemOf(context.name), 'model')}.mtl`;
  let hasDrained = false;
  const drain: Drain = (piece) => {
    context.drain?.(piece);
    hasDrained = true;
  };
  const pause = async (): Promise<void> => {
    hasDrained = false;
    await nextTurn();
  };
  const writer = new ObjectWriter(new ByteWriter(roomFor(scene), context.drain && drain));
  if (hasMaterials) writer.out.text(`mtllib ${library}\n`);

  let done = 0;
  for (const [node, world] of placeNodes(scene.roots, IDENTITY)) {
    if (done++ % 256 === 0 || !node.packed) context.progress((done - 1) / counts.nodes);
    const slices = writer.writeObject(node, world);
    while (slices && !slices.next().done) if (hasDrained) await pause();
    if (hasDrained) await pause();
  }
  if (hasAlpha) {
    context.warnings.add('VERTEX_COLORS_DROPPED', 'OBJ cannot hold the alpha of vertex colours.');
  }
  const main = { name: context.name, bytes: writer.out.finish() };
  return hasMaterials ? [main, ...(await writeMtl(library, writer.materials, context))] : [main];
}

/** Each node and leaf, once for each place where it is drawn, parents first. */
function* placeNodes(nodes: SceneNode[], parent: Matrix): Iterable<[SceneNode, Matrix]> {
  for (const node of nodes) {
    const { leaves, children } = node;
    const world = multiply(parent, node.matrix);
    if (!leaves) yield [node, world];
    for (let i = leaves?.first ?? 0; leaves && i < leaves.end; i++) {
      const leaf = leaves.table.nodeAt(i);
      yield [leaf, multiply(world, leaf.matrix)];
    }
    if (children.length > 0) yield* placeNodes(children, world);
  }
}

/** Enough bytes for nearly any scene of that size. */
function roomFor(scene: Scene): number {
  let room = 0;
  const add = (pointCount: number, cornerCount: number): void => {
    room += pointCount * 150 + cornerCount * 32 + 200;
  };
  walkScene(scene, ({ meshes, packed, leaves }) => {
    const small = leaves?.table.meshes.slice(leaves.first, leaves.end) ?? (packed ? [packed] : []);
    for (const { pointCount, cornerCount } of small) add(pointCount, cornerCount);
    for (const { positions, indices } of meshes) add(positions.length / 3, indices.length);
  });
  return room;
}

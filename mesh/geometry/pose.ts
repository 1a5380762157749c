import type { Layer, Mesh } from '../scene/mesh.js';
import { createNode, type Scene, type SceneNode } from '../scene/scene.js';
import { mapNodes, memoize, walkScene } from '../scene/walk.js';
import {
  determinant,
  IDENTITY,
  multiply,
  normalMatrix,
  transformPoint,
  type Matrix,
  type Vector3,
} from './matrix.js';
import { reverseWinding } from './transform.js';
import { unifyVertices } from './vertices.js';

/**
 * Returns the scene as it stands before any animation, with no skins or morph targets left. A
 * skinned mesh is placed by its joints, not by its own node, so it moves to a new root.
 */
export function bakePose(scene: Scene): Scene {
  const worlds = new Map<SceneNode, Matrix>();
  walkScene(scene, (node, world) => worlds.set(node, world));
  const morphed = memoize(applyMorphs);
  const skinned: SceneNode[] = [];
  const posed = mapNodes(scene, ({ skin, name, meshes, visible }) => {
    if (!skin) return { meshes: meshes.map(morphed) };
    const joints = skin.joints.map((joint, i) =>
      multiply(worlds.get(joint) ?? joint.matrix, skin.inverseBindMatrices[i] ?? IDENTITY),
    );
    const bound = meshes.filter((mesh) => influencesOf(mesh).length > 0);
    skinned.push(
      createNode({ name, visible, meshes: bound.map((mesh) => applySkin(morphed(mesh), joints)) }),
    );
    return { skin: undefined, meshes: meshes.filter((mesh) => !bound.includes(mesh)).map(morphed) };
  });
  const animations = posed.animations
    .map((clip) => ({ ...clip, channels: clip.channels.filter((it) => it.property !== 'weights') }))
    .filter((clip) => clip.channels.length > 0);
  return { ...posed, roots: [...posed.roots, ...skinned], animations };
}

function applyMorphs(source: Mesh): Mesh {
  if (!source.morphTargets) return source;
  if (source.morphTargets.every(({ weight }) => weight === 0))
    return { ...source, morphTargets: undefined };
  const { morphTargets = [], ...mesh } = unifyVertices(source);
  const morph = <T extends Float32Array | Float64Array>(
    base: T,
    size: number,
    key: 'positions' | 'normals' | 'tangents',
  ): T => {
    const result = base.slice() as T;
    for (const { weight, [key]: offsets } of morphTargets) {
      offsets?.values.forEach(
        (offset, i) => (result[Math.floor(i / 3) * size + (i % 3)] += weight * offset),
      );
    }
    return result;
  };
  const { normals, tangents } = mesh;
  return {
    ...mesh,
    positions: morph(mesh.positions, 3, 'positions'),
    normals: normals && { ...normals, values: morph(normals.values, 3, 'normals') },
    tangents: tangents && { ...tangents, values: morph(tangents.values, 4, 'tangents') },
  };
}

/** Lists a mesh's sets of joints and weights. Each set gives a vertex four joints. */
export function influencesOf({ attributes }: Mesh): { joints: Layer; weights: Layer }[] {
  const sets = [];
  for (let i = 0; attributes?.[`JOINTS_${i}`] && attributes[`WEIGHTS_${i}`]; i++) {
    sets.push({ joints: attributes[`JOINTS_${i}`], weights: attributes[`WEIGHTS_${i}`] });
  }
  return sets;
}

export function applySkin(source: Mesh, matrices: Matrix[]): Mesh {
  const mesh = unifyVertices(source);
  const influences = influencesOf(mesh);
  const positions = mesh.positions.slice();
  const [normals, tangents] = [mesh.normals, mesh.tangents].map(
    (it) => it && { ...it, values: it.values.slice() },
  );
  let mirrored = 0;
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    const matrix = blend(influences, vertex, matrices);
    const move = (values: Float32Array | Float64Array, size: number, by: Matrix): Vector3 => {
      const at = vertex * size;
      return transformPoint(by, [values[at], values[at + 1], values[at + 2]]);
    };
    const turn = ({ values, size }: Layer, by: Matrix): void => {
      const turned = move(values, size, by);
      const length = Math.hypot(...turned) || 1;
      values.set(
        turned.map((part) => part / length),
        vertex * size,
      );
    };
    positions.set(move(positions, 3, matrix), vertex * 3);
    if (normals) turn(normals, normalMatrix(matrix));
    if (tangents)
      turn(
        tangents,
        matrix.map((value, i) => (i < 12 ? value : 0)),
      );
    mirrored += Math.sign(-determinant(matrix));
  }
  const others = Object.entries(mesh.attributes ?? {}).filter(
    ([key]) => !/^(JOINTS|WEIGHTS)_/.test(key),
  );
  const posed = { ...mesh, positions, normals, tangents, attributes: Object.fromEntries(others) };
  return mirrored > 0 && mesh.kind === 'polygons' ? reverseWinding(posed) : posed;
}

function blend(
  influences: ReturnType<typeof influencesOf>,
  vertex: number,
  matrices: Matrix[],
): Matrix {
  const sum = new Array<number>(16).fill(0);
  for (const { joints, weights } of influences) {
    for (let i = vertex * 4; i < vertex * 4 + 4; i++) {
      const [matrix, weight] = [matrices[joints.values[i]], weights.values[i]];
      if (matrix && weight > 0) for (let n = 0; n < 16; n++) sum[n] += matrix[n] * weight;
    }
  }
  // The last entry has summed the weights, which exporters do not always make add up to one.
  const total = sum[15];
  return total > 0 ? sum.map((value) => value / total) : (matrices[0] ?? IDENTITY);
}

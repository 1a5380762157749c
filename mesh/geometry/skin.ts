import type { Layer, Mesh } from '../scene/mesh.js';
import { IDENTITY, type Matrix } from './matrix.js';
import { applySkin } from './pose.js';

/** FBX and COLLADA describe a joint by the control points that it moves, and how strongly. */
export interface Joint {
  /** This takes the mesh to where this joint alone would hold it. */
  matrix: Matrix;
  points: ArrayLike<number>;
  weights: ArrayLike<number>;
}

/** No real rig gives one point this many joints. Past it, the weakest are dropped. */
const MAX_JOINTS_PER_POINT = 32;

/** Returns the mesh as its joints pose it. A point that no joint moves stays where it is. */
export function bakeSkin(mesh: Mesh, joints: Joint[]): Mesh {
  const count = mesh.positions.length / 3;
  const createLayer = (): Layer => ({
    mapping: 'controlPoint',
    size: 4,
    values: new Float32Array(count * 4),
  });
  const sets: { joints: Layer; weights: Layer }[] = [];
  const used = new Uint8Array(count);
  const weightAt = (point: number, slot: number): number =>
    sets[slot >> 2].weights.values[point * 4 + (slot % 4)];

  joints.forEach(({ points, weights }, joint) => {
    for (let i = 0; i < points.length; i++) {
      const [point, weight] = [points[i], weights[i]];
      if (!(point in used && weight > 0)) continue;
      let slot = used[point];
      if (slot < MAX_JOINTS_PER_POINT) used[point]++;
      else {
        slot = 0;
        for (let k = 1; k < used[point]; k++)
          if (weightAt(point, k) < weightAt(point, slot)) slot = k;
        if (weight <= weightAt(point, slot)) continue;
      }
      const set = (sets[slot >> 2] ??= { joints: createLayer(), weights: createLayer() });
      set.joints.values[point * 4 + (slot % 4)] = joint + 1;
      set.weights.values[point * 4 + (slot % 4)] = weight;
    }
  });
  if (sets.length === 0) return mesh;

  const attributes = { ...mesh.attributes };
  sets.forEach((set, i) => {
    attributes[`JOINTS_${i}`] = set.joints;
    attributes[`WEIGHTS_${i}`] = set.weights;
  });
  return applySkin({ ...mesh, attributes }, [IDENTITY, ...joints.map(({ matrix }) => matrix)]);
}

// Finds where most of a model lies. Bounds would not do: one stray point moves them without limit.
import { type Matrix, transformPoint, type Vector3 } from '../geometry/matrix.js';
import { listPosed } from '../inspect/measure.js';
import type { Mesh } from '../scene/mesh.js';
import type { Scene } from '../scene/scene.js';

/** Within this many metres of the origin, a 32-bit float is right to 0.03 mm. */
export const NEAR = 1000;
/** A model is about this many times as wide as the radius of its core. */
const WIDTH_IN_RADII = 4;
const MAX_SAMPLED_MESHES = 4096;
const LEAST_SAMPLES = 8;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** Half of the points lie within `radius` of `centre` on every axis. */
export interface Core {
  centre: Vector3;
  radius: number;
}

/** Returns the whole metres to move a model by, which are zero if it is near the origin. */
export function chooseOffset(scene: Scene): Vector3 {
  return farCentre(findCore(listPosed(scene)));
}

/** Returns a round centre, or zero if the core is near the origin. A unit is `scale` metres. */
export function farCentre({ centre, radius }: Core, scale = 1): Vector3 {
  const distance = Math.max(...centre.map(Math.abs));
  if (distance * scale <= NEAR || distance <= radius * WIDTH_IN_RADII) return [0, 0, 0];
  return centre.map((part) => Math.round(part) + 0) as Vector3;
}

/**
 * Takes medians of a sample. A mesh counts by the square root of its size, so that neither one
 * finely meshed object nor a few small markers outvote a building.
 */
export function findCore(placements: { mesh: Mesh; world: Matrix }[]): Core {
  const points: Vector3[] = [];
  const step = Math.ceil(placements.length / MAX_SAMPLED_MESHES);
  for (let n = 0; n < placements.length; n += step) {
    const { positions, indices } = placements[n].mesh;
    const count = Math.min(Math.max(Math.sqrt(indices.length), LEAST_SAMPLES), indices.length);
    for (let i = 0; i < count; i++) {
      // An irrational stride cannot fall in step with the rows of a scan.
      const corner = count === indices.length ? i : ((i * GOLDEN_RATIO) % 1) * indices.length;
      const at = indices[Math.floor(corner)] * 3;
      const point: Vector3 = [positions[at], positions[at + 1], positions[at + 2]];
      points.push(transformPoint(placements[n].world, point));
    }
  }
  const [x, y, z] = [0, 1, 2].map((axis) => median(points.map((point) => point[axis])));
  const distances = points.map((it) =>
    Math.max(Math.abs(it[0] - x), Math.abs(it[1] - y), Math.abs(it[2] - z)),
  );
  return { centre: [x, y, z], radius: median(distances) };
}

function median(values: number[]): number {
  return new Float64Array(values).sort()[values.length >> 1] ?? 0;
}

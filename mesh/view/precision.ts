import { IDENTITY } from '../geometry/matrix.js';
import { mapGeometry } from '../operations/map-geometry.js';
import type { Scene } from '../scene/scene.js';
import { findCore } from './core.js';

/** However wide a mesh is, the step of its coordinates is at most 0.06 mm. */
const COARSEST_STEP = 2 ** -14;
/** A small mesh gets a finer step: about 16 bits across it, leaving out any stray points. */
const STEPS_PER_RADIUS = 2 ** 13;

/** Tells the writer how far it may round each mesh. */
export function setPrecision(scene: Scene): Scene {
  return mapGeometry(scene, (mesh, scale) => {
    const { radius } = findCore([{ mesh, world: IDENTITY }]);
    return { ...mesh, precision: Math.min(COARSEST_STEP / scale, radius / STEPS_PER_RADIUS) };
  });
}

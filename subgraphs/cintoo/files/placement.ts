import { compose, multiply, toMetresYUp, transpose } from '../../../mesh/design.js';
import type { CintooVector } from '../common-types.js';
import type { CintooPlacement } from './types.js';

const TO_Y_UP = toMetresYUp(1, 'Z');
const TO_Z_UP = transpose(TO_Y_UP);

/**
 * A file's GLB is Y up already, so it is turned into Cintoo's axes, placed, and turned back.
 * Work zones have no placement of their own, so every file is taken to be placed in the project's
 * coordinates. That Z is up in those is a guess.
 */
export function matrixOf({ translation: at, rotation: turn, scale }: CintooPlacement): number[] {
  const inProject = compose({
    translation: [at.x, at.y, at.z],
    rotation: [turn.x, turn.y, turn.z, turn.w],
    scale: [scale.x, scale.y, scale.z],
  });
  return [...multiply(TO_Y_UP, multiply(inProject, TO_Z_UP))];
}

/** Turns a point of the project into the space of its placements. */
export function positionOf({ x, y, z }: CintooVector): number[] {
  return [x, z, -y];
}

export function pointOf([x, y, z]: number[]): CintooVector {
  return { x, y: -z, z: y };
}

// REX has placed things in two ways. The manual of 2019 has Euler angles, all on references. Later
// installations have quaternions: a reference's `localTransformation` and a file's
// `dataTransformation`. See `coreapi/` in https://github.com/roboticeyes/gorexos.
import { z } from 'zod';
import { compose, decompose, eulerRotation, IDENTITY, type Matrix } from '../../../mesh/design.js';
import type { RexPose, RexTransformation } from './placing-types.js';

const RADIANS = Math.PI / 180;

export const vectorWire = z.object({ x: z.number(), y: z.number(), z: z.number() });

export const poseWire = z
  .object({
    translation: vectorWire,
    rotation: vectorWire.extend({ w: z.number() }),
    scale: z.number().nullish(),
  })
  // Some of REX's clients send no scale, and its Go clients write an unset number as 0.
  .transform(({ scale, ...pose }): RexPose => ({ ...pose, scale: scale || 1 }));

/** REX does not document the order of its angles. This turns about X, then Y, then Z. */
export function poseOf(transformation?: RexTransformation | null): RexPose | null | undefined {
  if (!transformation) return transformation;
  const { position, rotation: angles, scale } = transformation;
  const turn = eulerRotation([angles.x * RADIANS, angles.y * RADIANS, angles.z * RADIANS]);
  const [x, y, z, w] = decompose(turn).rotation;
  return { translation: position, rotation: { x, y, z, w }, scale: scale ?? 1 };
}

export function matrixOf(pose?: RexPose | null): Matrix {
  if (!pose) return IDENTITY;
  const { translation: move, rotation: turn, scale } = pose;
  return compose({
    translation: [move.x, move.y, move.z],
    rotation: [turn.x, turn.y, turn.z, turn.w],
    scale: [scale, scale, scale],
  });
}

// Tells whether two forms are the same, and if they are not, whether one is a copy of the other.
import {
  determinant,
  IDENTITY,
  type Matrix,
  multiply,
  scaling,
  transpose,
} from '../../geometry/matrix.js';
import { type Form, subtract } from './form.js';
import { listInvariants, listTurned, type Moments } from './moments.js';
import { principalAxesOf } from './principal-axes.js';

/** Less than this many metres is no change. */
export const TOLERANCE = 0.0002;
/** Exporters round coordinates by up to this many metres. */
const ROUNDING = 0.00001;
/** Vertices are 32-bit floats, which blurs each measure by this share of the shape's size. */
const FLOAT_ERROR = 3e-7;
/** The area of a thin face magnifies noise, so a surface's measures may differ by this share. */
const SURFACE_ERROR = 0.002;
/** Noise changes how much a blunt corner counts by about this much. */
const BLUNT_ERROR = 0.03;
/** Points that were moved were also rounded anew, so a copy may be this many times as noisy. */
const COPY_LEEWAY = 4;

/** Returns the least change of a form that counts. It is finer for a small one, so a turn shows. */
export function toleranceOf(form: Form): number {
  const size = sizeOf(form);
  return Math.min(TOLERANCE, ROUNDING + size * 0.0002) + size * FLOAT_ERROR;
}

export function areSame(before: Form, after: Form): boolean {
  return agree(before, after, 1, (a, b) => [listTurned(a, IDENTITY), listTurned(b, IDENTITY)]);
}

/** Tells whether `turn`, about the centre, takes the first form to the second. */
export function turnsInto(before: Form, after: Form, turn: Matrix): boolean {
  return agree(before, after, COPY_LEEWAY, (a, b) => [listTurned(a, turn), listTurned(b, IDENTITY)]);
}

/** Tells whether some turn or reflection could take one form to the other. */
export function areCongruent(before: Form, after: Form): boolean {
  return agree(before, after, COPY_LEEWAY, (a, b) => [listInvariants(a), listInvariants(b)]);
}

/**
 * Tells whether one of two congruent forms is the other's mirror image. Any upright prism's is also
 * that prism turned upside down, which is the less likely edit.
 */
export function areMirrorImages(before: Form, after: Form): boolean {
  if (before.isMirrored !== after.isMirrored) return true;
  const [from, to] = [before, after].map(({ surface }) => principalAxesOf(surface.spread).axes);
  const turns = [1, -1]
    .flatMap((x) => [1, -1].flatMap((y) => [1, -1].map((z) => scaling(x, y, z))))
    .map((flip) => multiply(to, multiply(flip, transpose(from))))
    .filter((turn) => turnsInto(before, after, turn));
  const isReflection = (turn: Matrix): boolean => determinant(turn) < 0;
  return turns.some(isReflection) && turns.every((turn) => isReflection(turn) || turn[10] < -0.999);
}

export function areNear(a: number[], b: number[], tolerance: number): boolean {
  return a.every((value, i) => !(Math.abs(value - b[i]) > tolerance));
}

function agree(
  before: Form,
  after: Form,
  leeway: number,
  list: (before: Moments, after: Moments) => [number[], number[]],
): boolean {
  const size = Math.max(sizeOf(before), sizeOf(after));
  const tolerance = Math.max(toleranceOf(before), toleranceOf(after));
  const [sideBefore, sideAfter] = [before, after].map(({ surface }) => Math.sqrt(surface.weight));
  if (Math.abs(sideBefore - sideAfter) > tolerance + sideBefore * SURFACE_ERROR) return false;
  const surfaces = list(before.surface, after.surface);
  if (!areNear(...surfaces, tolerance + size * SURFACE_ERROR)) return false;

  const count = Math.max(before.corners.weight, after.corners.weight);
  const blunt = Math.max(before.corners.bluntCount, after.corners.bluntCount);
  const gained = Math.abs(before.corners.weight - after.corners.weight);
  const doubt = leeway * BLUNT_ERROR * Math.sqrt(blunt);
  // Noise can weld or part a few vertices, and then the corners' moments cannot be compared. A new
  // hole or notch has four corners at the least.
  if (gained > doubt || count === 0) return gained < 3.5 + count / 1000 + blunt / 2;
  // Among many corners, both noise and a real change count for less.
  const noise = Math.max(leeway * ROUNDING, (tolerance / 2) * Math.sqrt(8 / Math.max(count, 8)));
  const corners = list(before.corners, after.corners);
  return areNear(...corners, noise + size * (FLOAT_ERROR + doubt / count));
}

function sizeOf({ box }: Form): number {
  return Math.hypot(...subtract(box.max, box.min));
}

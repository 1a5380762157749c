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
const SURFACE_ERROR = 0.0002;
/** Points that were moved were also rounded anew, so a copy may be this many times as noisy. */
const COPY_LEEWAY = 4;
/** A new hole or notch has at least this many corners. */
const FEATURE_CORNERS = 4;

/** Turns two sets of moments into lists of lengths that should be equal. */
type Lister = (before: Moments, after: Moments) => [number[], number[]];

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
  return agree(before, after, COPY_LEEWAY, (a, b) => [
    listTurned(a, turn),
    listTurned(b, IDENTITY),
  ]);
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

function agree(before: Form, after: Form, leeway: number, list: Lister): boolean {
  const size = Math.max(sizeOf(before), sizeOf(after));
  const tolerance = Math.max(toleranceOf(before), toleranceOf(after));
  const [sideBefore, sideAfter] = [before, after].map(({ surface }) => Math.sqrt(surface.weight));
  const blur = tolerance + leeway * SURFACE_ERROR * Math.max(size, sideBefore);
  if (Math.abs(sideBefore - sideAfter) > blur) return false;
  if (!areNear(...list(before.surface, after.surface), blur)) return false;

  const [a, b] = [before.corners, after.corners];
  const count = a.weight;
  if (count !== b.weight || count === 0) {
    // Noise can make or weld a few corners, and then their moments cannot be compared.
    const doubtful = Math.max(a.bluntCount, b.bluntCount) + Math.floor(count / 1000);
    return Math.abs(count - b.weight) < FEATURE_CORNERS + doubtful;
  }
  // Among many corners, both noise and a real change count for less.
  const noise = Math.max(leeway * ROUNDING, (tolerance / 2) * Math.sqrt(8 / Math.max(count, 8)));
  // One marginal corner may have come as another went.
  const exchanged = Math.sqrt(Math.max(a.marginalCount, b.marginalCount)) / count;
  return areNear(...list(a, b), noise + size * (FLOAT_ERROR + exchanged));
}

function sizeOf({ box }: Form): number {
  return Math.hypot(...subtract(box.max, box.min));
}

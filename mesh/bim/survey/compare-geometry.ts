// Tells a move from a change of shape. An element's position may be in its placement or in its
// points, so a shape that differs in the placement's own axes may only have moved within them.
import {
  compose,
  IDENTITY,
  multiply,
  type Quaternion,
  transformPoint,
  transpose,
  type Vector3,
} from '../../geometry/matrix.js';
import {
  areCongruent,
  areMirrorImages,
  areNear,
  areSame,
  TOLERANCE,
  toleranceOf,
  turnsInto,
} from './compare-forms.js';
import type { Digest } from './digests.js';
import { type Form, subtract } from './form.js';

export interface Geometry {
  /** This is the placement's rotation in the world. */
  rotation: Quaternion;
  /** This is the form's centre in the world, or without a form, the placement's origin. */
  position: Vector3;
  /** This is measured in the placement's axes. */
  form?: Form;
  /** This digests the records that make the form, unless it is plain and not cut. */
  recipe?: Digest;
}

export interface GeometryChange {
  isReshaped: boolean;
  isMoved: boolean;
}

/** Less than about a hundredth of a degree is no turn. */
const LEAST_TURN = 0.0002;
/** The rotation is stored in 32-bit floats, and so errs by this share of what it turns. */
const ROTATION_ERROR = 3e-7;
/** A recipe's sum changes by no less than a length in it does, in metres. */
const RECIPE_TOLERANCE = 0.00001;

export function compareGeometry(before: Geometry, after: Geometry): GeometryChange {
  const [from, to] = [before, after].map(({ rotation }) => compose({ rotation }));
  const turn = multiply(transpose(to), from);
  const isTurned = !areNear([...turn], [...IDENTITY], LEAST_TURN);
  const travel = subtract(after.position, before.position);
  const drift = subtract(after.form?.centre ?? [0, 0, 0], before.form?.centre ?? [0, 0, 0]);
  const shift = subtract(travel, transformPoint(to, drift));
  const isPlacedAnew =
    isTurned || Math.hypot(...shift) > TOLERANCE + Math.hypot(...drift) * ROTATION_ERROR;

  const [a, b] = [before.form, after.form];
  if (!a || !b) return { isReshaped: a !== b, isMoved: isPlacedAnew };
  if (haveSameRecipe(before, after)) return { isReshaped: false, isMoved: isPlacedAnew };

  const tolerance = Math.max(toleranceOf(a), toleranceOf(b));
  const [lower, upper] = [subtract(b.box.min, a.box.min), subtract(b.box.max, a.box.max)];
  const faceShifts = drift.map((part, axis) => [part + lower[axis], part + upper[axis]]);
  // A shape that fills the same box has not moved, even if a half turn would explain its change.
  if (faceShifts.flat().every((distance) => Math.abs(distance) <= tolerance)) {
    return { isReshaped: !areSame(a, b), isMoved: isPlacedAnew };
  }

  const isCopy = areCongruent(a, b);
  if (isCopy && isPlacedAnew && Math.hypot(...travel) <= TOLERANCE && turnsInto(a, b, turn)) {
    // The placement and the points have changed, but so as to cancel.
    return { isReshaped: false, isMoved: false };
  }
  if (isCopy) {
    const isReshaped = !turnsInto(a, b, IDENTITY) && areMirrorImages(a, b);
    return { isReshaped, isMoved: isPlacedAnew || !isReshaped };
  }
  // A shape that grows or shrinks keeps one of two opposite faces, or sends them opposite ways.
  const isCarried = faceShifts.some(
    (pair) => Math.min(...pair) > TOLERANCE || Math.max(...pair) < -TOLERANCE,
  );
  return { isReshaped: true, isMoved: isPlacedAnew || isCarried };
}

function haveSameRecipe({ recipe: a }: Geometry, { recipe: b }: Geometry): boolean {
  return !!a && a.text === b?.text && Math.abs(a.numbers - b.numbers) <= RECIPE_TOLERANCE;
}

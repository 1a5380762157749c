// https://help.autodesk.com/view/FBX/2020/ENU/ under "Computing transformation matrices"
import {
  eulerRotation,
  IDENTITY,
  multiply,
  scaling,
  translation,
  transpose,
  type Matrix,
  type Vector3,
} from '../../geometry/matrix.js';
import type { Properties } from './objects.js';

const ROTATION_ORDERS = ['XYZ', 'XZY', 'YZX', 'YXZ', 'ZXY', 'ZYX'];

/** These are values of `InheritType`. Any other means the plain product of parent and child. */
const SCALE_AFTER_ROTATION = 0;
const IGNORE_PARENT_SCALE = 2;

export interface NodeTransform {
  matrix: Matrix;
  /** The scale, along the node's own axes, that its children inherit. */
  scale: Vector3;
  /** The part of `scale` that came from its ancestors. */
  inherited: Vector3;
}

const ONES: Vector3 = [1, 1, 1];
export const ROOT_TRANSFORM: NodeTransform = { matrix: IDENTITY, scale: ONES, inherited: ONES };

export function nodeTransform(model: Properties, parent: NodeTransform): NodeTransform {
  const move = (name: string, sign = 1): Matrix => shift(model.vector(name, 0), sign);
  const own = model.vector('Lcl Scaling', 1);
  const rotation = rotationOf(model);
  const matrix = [
    move('Lcl Translation'),
    move('RotationOffset'),
    move('RotationPivot'),
    rotation,
    move('RotationPivot', -1),
    move('ScalingOffset'),
    move('ScalingPivot'),
    scaling(...own),
    move('ScalingPivot', -1),
  ].reduce(multiply);

  const mode = model.number('InheritType', 1);
  if ((mode !== SCALE_AFTER_ROTATION && mode !== IGNORE_PARENT_SCALE) || parent.scale.includes(0)) {
    return { matrix, scale: own, inherited: ONES };
  }
  // Scene nodes only multiply matrices, so the parent's scale is undone and the inherited one
  // applied.
  const inherited = mode === SCALE_AFTER_ROTATION ? parent.scale : parent.inherited;
  const scale = own.map((part, i) => part * inherited[i]) as Vector3;
  if ([...parent.scale, ...inherited].every((part) => part === inherited[0])) {
    return { matrix, scale, inherited };
  }
  const undo = scaling(1 / parent.scale[0], 1 / parent.scale[1], 1 / parent.scale[2]);
  const place = translation(matrix[12], matrix[13], matrix[14]);
  return { matrix: [place, undo, rotation, scaling(...scale)].reduce(multiply), scale, inherited };
}

function rotationOf(model: Properties): Matrix {
  // The order and the pre- and post-rotation count only while this switch is on.
  if (!model.number('RotationActive', 1) || model.number('RotationSpaceForLimitOnly', 0)) {
    return euler(model, 'Lcl Rotation');
  }
  return [
    euler(model, 'PreRotation'),
    euler(model, 'Lcl Rotation', ROTATION_ORDERS[model.number('RotationOrder', 0)]),
    transpose(euler(model, 'PostRotation')),
  ].reduce(multiply);
}

/** Returns the transform that applies to a node's own geometry, but not to its children. */
export function geometricTransform(model: Properties): Matrix {
  return [
    shift(model.vector('GeometricTranslation', 0), 1),
    euler(model, 'GeometricRotation'),
    scaling(...model.vector('GeometricScaling', 1)),
  ].reduce(multiply);
}

export function metresPerUnit(settings: Properties): number {
  const centimetres = settings.number('UnitScaleFactor', 1);
  if (centimetres > 0) return centimetres / 100;
  throw settings.record.error(`UnitScaleFactor must be above 0, but is ${centimetres}`);
}

/**
 * Returns the transform into metres and Y-up, or undefined unless the settings name three different
 * axes.
 */
export function sceneTransform(settings: Properties): Matrix | undefined {
  const names = ['CoordAxis', 'UpAxis', 'FrontAxis'];
  const axes = names.map((name, row) => settings.number(name, row));
  if (![0, 1, 2].every((axis) => axes.includes(axis))) return undefined;
  const matrix = [...scaling(0)];
  names.forEach((name, row) => {
    const sign = settings.number(`${name}Sign`, 1) < 0 ? -1 : 1;
    matrix[axes[row] * 4 + row] = sign * metresPerUnit(settings);
  });
  return matrix;
}

function shift([x, y, z]: Vector3, sign: number): Matrix {
  return x || y || z ? translation(x * sign, y * sign, z * sign) : IDENTITY;
}

function euler(model: Properties, name: string, order?: string): Matrix {
  const degrees = model.vector(name, 0);
  return eulerRotation(degrees.map((angle) => (angle * Math.PI) / 180) as Vector3, order);
}

// web-ifc takes an operator's omitted scales as 1 and its omitted axes as X, Y and Z, where the
// schema derives them from those that are given.
import type { ClassName, Records } from '../records.js';
import { idOf, type Reference, type Value } from '../values.js';
import { readOperator, type Frame } from './frames.js';
import type { Mender } from './mender.js';

const FLAT: ClassName = 'IfcCartesianTransformationOperator2DnonUniform';
const SOLID: ClassName = 'IfcCartesianTransformationOperator3DnonUniform';

export function completeOperators(mender: Mender): void {
  const { records } = mender;
  mender.each('IfcCartesianTransformationOperator', 'IfcRepresentationItem', (id, values) => {
    const isSolid = records.is(id, 'IfcCartesianTransformationOperator3D');
    const [first, second, , scale, ...rest] = values;
    const axes = isSolid ? [first, second, rest.shift()] : [first, second];
    const lacksAxis = axes.some(Boolean) && !axes.every(Boolean);
    if (!lacksAxis && (scale === null || scale === 1 || !rest.includes(null))) return;
    records.replace(id, isSolid ? SOLID : FLAT, spell(records, readOperator(records, id), isSolid));
  });

  // web-ifc ignores an operator in the plane where it places a mapped item.
  if (records.all('IfcCartesianTransformationOperator2D').length === 0) return;
  mender.each('IfcMappedItem', 'IfcRepresentationItem', (id, [source, target]) => {
    if (!records.is(idOf(target), 'IfcCartesianTransformationOperator2D')) return;
    const values = spell(records, readOperator(records, idOf(target)), true);
    records.replace(id, 'IfcMappedItem', [source, records.add(SOLID, values)]);
  });
}

/** Adds the operator that takes x to -x in the plane. */
export function addMirror(records: Records): Reference {
  const [x, y] = [records.add('IfcDirection', [[-1, 0]]), records.add('IfcDirection', [[0, 1]])];
  const origin = records.add('IfcCartesianPoint', [[0, 0]]);
  return records.add('IfcCartesianTransformationOperator2D', [x, y, origin, 1]);
}

export function addIdentity(records: Records): Reference {
  const origin = records.add('IfcCartesianPoint', [[0, 0, 0]]);
  return records.add('IfcCartesianTransformationOperator3D', [null, null, origin, 1, null]);
}

/** Returns the arguments of a non-uniform operator, with none omitted. */
function spell(records: Records, { axes, origin, scales }: Frame, isSolid: boolean): Value[] {
  const size = isSolid ? 3 : 2;
  const [x, y, ...z] = axes
    .slice(0, size)
    .map((axis) => records.add('IfcDirection', [axis.slice(0, size)]));
  const point = records.add('IfcCartesianPoint', [origin.slice(0, size)]);
  return [x, y, point, scales[0], ...z, ...scales.slice(1, size)];
}

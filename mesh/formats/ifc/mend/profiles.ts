// Rewrites the profiles that web-ifc lacks, or whose fillets and slopes it gets wrong.
import type { ClassName, Records } from '../records.js';
import { idOf, idsOf, numberOf, Reference, type Value } from '../values.js';
import { readPlacement } from './frames.js';
import type { Mender } from './mender.js';
import { addIdentity, addMirror } from './operators.js';
import { readRegions, toRing } from './regions.js';
import { FIRST_SIZE } from './sections.js';

/** web-ifc builds nothing of these. */
const LACKING: ClassName[] = [
  'IfcZShapeProfileDef',
  'IfcAsymmetricIShapeProfileDef',
  'IfcRoundedRectangleProfileDef',
  'IfcCenterLineProfileDef',
];

/** web-ifc is right about these unless one of the sizes in this range, a radius or slope, is given. */
const PLAIN_ONLY: [name: ClassName, from: number, to: number][] = [
  ['IfcIShapeProfileDef', 4, 7],
  ['IfcLShapeProfileDef', 3, 6],
  ['IfcTShapeProfileDef', 4, 9],
  ['IfcUShapeProfileDef', 4, 7],
  ['IfcCShapeProfileDef', 4, 5],
];

export function deriveMirroredProfiles(mender: Mender): void {
  const { records } = mender;
  let mirror: Reference | undefined;
  mender.each('IfcMirroredProfileDef', 'IfcProfileDef', (id, [type = null, , parent = null]) => {
    mirror ??= addMirror(records);
    records.replace(id, 'IfcDerivedProfileDef', [type, null, parent, mirror, null]);
  });
}

export function outlineProfiles(mender: Mender): void {
  const { records } = mender;
  // Some exporters repeat a profile for every member that has it.
  const known = new Map<string, Reference[]>();
  const outline = (id: number, [type, name, position, ...sizes]: Value[]): void => {
    const isPlaced = records.is(id, 'IfcParameterizedProfileDef');
    const place = isPlaced ? readPlacement(records, position) : position;
    const key = JSON.stringify([records.typeOf(id), place, sizes]);
    const curves =
      known.get(key) ?? readRegions(mender, id)[0].map((loop) => addLoop(records, toRing(loop)));
    known.set(key, curves);
    const [outer, ...voids] = curves;
    if (voids.length === 0)
      records.replace(id, 'IfcArbitraryClosedProfileDef', [type, name, outer]);
    else records.replace(id, 'IfcArbitraryProfileDefWithVoids', [type, name, outer, voids]);
  };
  for (const name of LACKING) mender.each(name, 'IfcProfileDef', outline);
  for (const [name, from, to] of PLAIN_ONLY) {
    mender.each(name, 'IfcProfileDef', (id, values) => {
      if (values.slice(FIRST_SIZE + from, FIRST_SIZE + to).some(numberOf)) outline(id, values);
    });
  }
}

/** web-ifc reads this curve in any schema, and it takes two records however long it is. */
function addLoop(records: Records, ring: number[][]): Reference {
  const points = records.add('IfcCartesianPointList2D', [[...ring, ring[0]]]);
  return records.add('IfcIndexedPolyCurve', [points, null, null]);
}

/**
 * web-ifc cannot extrude a composite profile within another, so those are made one. Nor can it
 * sweep any along a curve, so there each part gets a solid of its own.
 */
export function unpackComposites(mender: Mender): void {
  const { records } = mender;
  if (records.all('IfcCompositeProfileDef').length === 0) return;
  mender.each('IfcCompositeProfileDef', 'IfcProfileDef', (id, values) => {
    const parts = splitProfile(mender, id);
    if (idsOf(parts).join() !== idsOf(values[2]).join())
      records.replace(id, 'IfcCompositeProfileDef', values.with(2, parts));
  });
  const sweeps: ClassName[] = ['IfcSurfaceCurveSweptAreaSolid', 'IfcFixedReferenceSweptAreaSolid'];
  for (const name of sweeps) {
    mender.each(name, 'IfcRepresentationItem', (id, [profile, ...rest]) => {
      const parts = splitProfile(mender, idOf(profile) ?? 0);
      if (parts[0]?.id === idOf(profile)) return;
      const solids = parts.map((part) => records.add(name, [part, ...rest]));
      const body = records.add('IfcShapeRepresentation', [
        null,
        'Body',
        'AdvancedSweptSolid',
        solids,
      ]);
      const origin = records.add('IfcCartesianPoint', [[0, 0, 0]]);
      const placement = records.add('IfcAxis2Placement3D', [origin, null, null]);
      const map = records.add('IfcRepresentationMap', [placement, body]);
      records.replace(id, 'IfcMappedItem', [map, addIdentity(records)]);
    });
  }
}

function splitProfile(mender: Mender, id: number): Reference[] {
  const { records } = mender;
  const values = records.argumentsOf(id);
  const isComposite = records.is(id, 'IfcCompositeProfileDef');
  if (!isComposite && !records.is(id, 'IfcDerivedProfileDef')) return [new Reference(id)];
  const parts = mender.nested(() => idsOf(values[2]).flatMap((it) => splitProfile(mender, it)));
  mender.spend(parts.length * 10);
  if (isComposite) return parts;
  if (parts[0]?.id === idOf(values[2])) return [new Reference(id)];
  return parts.map((part) => records.add('IfcDerivedProfileDef', values.with(2, part)));
}

// web-ifc keeps what is left of a cut item under that item's id. If an element uses the item twice,
// the cuts of each instance would show in both, so each further instance is given its own copy.
import { memoize } from '../../../scene/walk.js';
import type { ClassName } from '../records.js';
import { idOf, idsOf, Reference } from '../values.js';
import { CONTAINERS, findCutShapes } from './cut-shapes.js';
import { type Mender, POINTS_PER_RECORD } from './mender.js';

/** web-ifc keeps no geometry under the id of one of these, but under those of its members. */
const GROUPS: [ClassName, number][] = [
  ['IfcProductDefinitionShape', 2],
  ...CONTAINERS,
  ['IfcCsgSolid', 0],
  ['IfcShellBasedSurfaceModel', 0],
  ['IfcFaceBasedSurfaceModel', 0],
  ['IfcGeometricSet', 0],
];

export function separateCutInstances(mender: Mender): void {
  const { records } = mender;
  const shapes = findCutShapes(records);
  if (shapes.size === 0) return;
  const valuesOf = memoize((id: number) => records.argumentsOf(id));
  const placeOf = memoize((id: number) => GROUPS.find(([name]) => records.is(id, name))?.[1]);
  const pointsIn = memoize((id: number) => valuesOf(id).flat(2).length / 3);
  let styledItems: Map<number | undefined, number> | undefined;

  const copyOf = (id: number): number => {
    mender.spend(POINTS_PER_RECORD + pointsIn(id));
    const copy = records.copy(id);
    styledItems ??= new Map(
      records.all('IfcStyledItem').map((each) => [idOf(records.argumentsOf(each)[0]), each]),
    );
    const styled = styledItems.get(id);
    if (styled !== undefined) records.add('IfcStyledItem', valuesOf(styled).with(0, copy));
    return copy.id;
  };

  /** Returns the record to use for `id`. Other shapes may share a group, so it is not changed. */
  const separate = (id: number, used: Set<number>): number => {
    const place = placeOf(id);
    if (place === undefined) {
      if (used.has(id) && records.typeOf(id)) return copyOf(id);
      used.add(id);
      return id;
    }
    const values = valuesOf(id);
    const members = idsOf(values[place]);
    const own = mender.nested(() => members.map((it) => separate(it, used)), members.length);
    if (own.every((member, i) => member === members[i])) return id;
    const references = own.map((member) => new Reference(member));
    const changed = values.with(place, Array.isArray(values[place]) ? references : references[0]);
    const copy = copyOf(id);
    records.replace(copy, records.typeOf(id) as ClassName, changed);
    return copy;
  };

  mender.each('IfcProductDefinitionShape', 'IfcProductRepresentation', (id) => {
    const own = shapes.has(id) ? separate(id, new Set()) : id;
    if (own !== id) records.replace(id, 'IfcProductDefinitionShape', records.argumentsOf(own));
  });
}

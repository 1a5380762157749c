// Only a closed solid can be cut, and a face set's parts of one colour are open.
import { memoize } from '../../../scene/walk.js';
import type { ClassName, Records } from '../records.js';
import { idOf, idsOf, Reference, type Value } from '../values.js';
import type { Mender } from './mender.js';
import { PLACEMENT, SHAPE } from './shapes.js';

/** Says where a product's face colours are to be found once its openings are cut. */
export interface Palette {
  /** This product lies in the same place, with its face sets in parts and with no openings. */
  twin: number;
  /** Holds the ids of the parts. */
  parts: Set<number>;
}

/** These classes lead from a product's shape to its items, each by one argument. */
export const CONTAINERS: [ClassName, number][] = [
  ['IfcShapeRepresentation', 3],
  ['IfcMappedItem', 0],
  ['IfcRepresentationMap', 1],
];

/**
 * Gives each shape that cuts or is cut its own copies of the representations that are about to be
 * split. It adds to `split` the boolean results that are made from a face set in it. `onCopy` is
 * told of every record that is copied.
 */
export function keepCutShapesWhole(
  mender: Mender,
  split: Map<number, Reference[]>,
  onCopy: (id: number, copy: number) => void,
): Map<number, Palette> {
  const { records } = mender;
  const hasOperands = addResults(records, split);
  // This returns undefined for a record that leads to no split face set.
  const copyOf = memoize((id: number): Reference | undefined => {
    if (split.has(id)) return new Reference(id);
    const [name, place] = CONTAINERS.find(([each]) => records.is(id, each)) ?? [];
    if (name === undefined || place === undefined) return undefined;
    const values = records.argumentsOf(id);
    const inner = mender.nested(() => copyAll(values[place]));
    const copy = inner ? records.add(name, values.with(place, inner)) : undefined;
    if (copy) onCopy(id, copy.id);
    return copy;
  });
  const copyAll = (value: Value): Value => {
    const ids = idsOf(value);
    if (!ids.some(copyOf)) return null;
    const copies = ids.map((id) => copyOf(id) ?? new Reference(id));
    return Array.isArray(value) ? copies : copies[0];
  };

  const cutShapes = findCutShapes(records);
  const originals = new Map<number | undefined, Reference>();
  mender.each('IfcProductDefinitionShape', 'IfcProductRepresentation', (id, [, , all]) => {
    const copies = (hasOperands || cutShapes.has(id)) && copyAll(all);
    if (!copies) return;
    originals.set(id, records.add('IfcProductDefinitionShape', [null, null, all]));
    records.replace(id, 'IfcProductDefinitionShape', [null, null, copies]);
  });

  const parts = new Set(idsOf([...new Set(split.values())]));
  const palettes = new Map<number, Palette>();
  for (const id of originals.size > 0 ? records.all('IfcProduct') : []) {
    const values = records.argumentsOf(id);
    const shape = originals.get(idOf(values[SHAPE]));
    if (!shape) continue;
    // An opening gets no node, and this one is cut from nothing.
    const twin = ['', null, null, null, null, values[PLACEMENT], shape, null, null];
    palettes.set(id, { twin: records.add('IfcOpeningElement', twin).id, parts });
  }
  return palettes;
}

/** A result has the colours of its first operand. Returns whether any was added. */
function addResults(records: Records, split: Map<number, Reference[]>): boolean {
  const resultsOf = memoize<number | undefined, number[]>(() => []);
  for (const id of [...records.all('IfcBooleanResult'), ...records.all('IfcCsgSolid')])
    resultsOf(idsOf(records.argumentsOf(id))[0]).push(id);
  const { size } = split;
  for (const [id, parts] of split) for (const result of resultsOf(id)) split.set(result, parts);
  return split.size > size;
}

/** Lists the shapes of the openings, of the elements that they are cut from, and of their parts. */
export function findCutShapes(records: Records): Set<number> {
  const cut = new Set(
    records.all('IfcRelVoidsElement').flatMap((id) => idsOf(records.argumentsOf(id).slice(4))),
  );
  const partsOf = memoize<number | undefined, number[][]>(() => []);
  for (const id of records.all('IfcRelAggregates')) {
    const [whole, parts] = records.argumentsOf(id).slice(4);
    partsOf(idOf(whole)).push(idsOf(parts));
  }
  for (const id of cut) for (const part of partsOf(id).flat()) cut.add(part);
  return new Set([...cut].flatMap((id) => idOf(records.argumentsOf(id)[SHAPE]) ?? []));
}

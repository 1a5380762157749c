// Chooses which of a product's representations, and which of a library's types, are drawn.
import type { ClassName, Records } from '../records.js';
import { idOf, idsOf, Reference, textOf } from '../values.js';
import type { Mender } from './mender.js';
import { addIdentity } from './operators.js';

/** These are the positions of a product's arguments. A type has its maps in place of a shape. */
export const [PLACEMENT, SHAPE, MAPS] = [5, 6, 6];

const BODY = /^(body|facetation)$/i;
const FALLBACK_BODY = /^body-fallback$/i;
/** These kinds of representation have no surface to draw. */
const FLAT = /^(axis|footprint|annotation|box|cog|plan|profile|surveypoints)$/i;

interface Representation {
  id: number;
  identifier: string;
  hasSurface: boolean;
}

/**
 * web-ifc draws every representation of an element, so a door would come with its clearance box.
 * This removes all but the body from each shape that has one, and returns the shapes that ought to
 * give triangles.
 */
export function keepBodies(records: Records): Set<number> {
  const solid = new Set<number>();
  for (const shape of records.all('IfcProductDefinitionShape')) {
    const all = idsOf(records.argumentsOf(shape)[2]).map((id) => readRepresentation(records, id));
    const chosen = chooseBodies(all);
    if (all.length === 0 || chosen.some(({ hasSurface }) => hasSurface)) solid.add(shape);
    if (chosen.length < all.length) {
      const kept = chosen.map(({ id }) => new Reference(id));
      records.replace(shape, 'IfcProductDefinitionShape', [null, null, kept]);
    }
  }
  return solid;
}

/**
 * A product library holds its shapes on types alone. If no product has a surface, each type that
 * has one gets a proxy at the origin. A proxy is no element, so the library still has none.
 */
export function showTypes(records: Records, shapesWithSurface: Set<number>): void {
  const isDrawn = (id: number): boolean =>
    shapesWithSurface.has(idOf(records.argumentsOf(id)[SHAPE]) ?? -1);
  if (records.all('IfcProduct').some(isDrawn)) return;
  for (const type of records.all('IfcTypeProduct')) {
    const values = records.argumentsOf(type);
    const maps = idsOf(values[MAPS]).map((map) => ({
      ...readRepresentation(records, idOf(records.argumentsOf(map)[1]) ?? -1),
      map: new Reference(map),
    }));
    const items = chooseBodies(maps)
      .filter(({ hasSurface }) => hasSurface)
      .map(({ map }) => records.add('IfcMappedItem', [map, addIdentity(records)]));
    if (items.length === 0) continue;
    const shape = addShape(records, items);
    shapesWithSurface.add(shape.id);
    const identity = [values[0], null, textOf(values[2]) || records.typeOf(type), null];
    const proxy = records.add('IfcProxy', [...identity, null, null, shape, null, null]);
    records.add('IfcRelDefinesByType', ['', null, null, null, [proxy], new Reference(type)]);
  }
}

/** web-ifc would draw at the origin a product whose placement could not be mended. */
export function hideUnplaced(mender: Mender): void {
  const { records } = mender;
  if (!mender.hasFaults) return;
  for (const id of records.all('IfcProduct')) {
    const values = records.argumentsOf(id);
    if (!values[SHAPE] || !mender.faultOf(idOf(values[PLACEMENT]) ?? -1)) continue;
    // web-ifc complains of a bare item, so the element that an opening is missing from is warned of.
    const blank = addShape(records, [records.add('IfcRepresentationItem', [])]);
    records.replace(id, records.typeOf(id) as ClassName, values.with(SHAPE, blank));
  }
}

function addShape(records: Records, items: Reference[]): Reference {
  const body = records.add('IfcShapeRepresentation', [null, 'Body', 'MappedRepresentation', items]);
  return records.add('IfcProductDefinitionShape', [null, null, [body]]);
}

function readRepresentation(records: Records, id: number): Representation {
  const [, identifier = '', type = ''] = records.argumentsOf(id).map(textOf);
  const isFlat =
    FLAT.test(identifier) || /curve|point|edge|vertex|annotation|boundingbox/i.test(type);
  return { id, identifier, hasSurface: !isFlat };
}

function chooseBodies<T extends Representation>(all: T[]): T[] {
  const choices = [BODY, FALLBACK_BODY].map((kind) => all.filter((it) => kind.test(it.identifier)));
  return choices.find((chosen) => chosen.length > 0) ?? all;
}

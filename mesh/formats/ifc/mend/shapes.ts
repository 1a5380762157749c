import type { ClassName, Records } from '../records.js';
import {
  idOf,
  idsOf,
  Integer,
  listOf,
  numberOf,
  Reference,
  textOf,
  type Value,
} from '../values.js';

const BODY = /^(body|facetation)$/i;
const FALLBACK_BODY = /^body-fallback$/i;
/** These kinds of representation have no surface to draw. */
const FLAT = /^(axis|footprint|annotation|box|cog|plan|profile|surveypoints)$/i;

/**
 * web-ifc draws every representation of an element, so a door would come with its clearance box.
 * This removes all but the body from each shape that has one, and returns the shapes that ought to
 * give triangles.
 */
export function keepBodies(records: Records): Set<number> {
  const solid = new Set<number>();
  for (const shape of records.all('IfcProductDefinitionShape')) {
    const all = idsOf(records.argumentsOf(shape)[2]).map((id) => {
      const [, identifier = '', type = ''] = records.argumentsOf(id).map(textOf);
      return { id, identifier, type };
    });
    const bodies = all.filter(({ identifier }) => BODY.test(identifier));
    const others = all.filter(({ identifier }) => FALLBACK_BODY.test(identifier));
    const chosen = bodies.length > 0 ? bodies : others;
    const hasSurface = ({ identifier, type }: (typeof all)[0]): boolean =>
      !FLAT.test(identifier) && !/curve|point|edge|vertex|annotation|boundingbox/i.test(type);
    if (all.length === 0 || (chosen.length > 0 ? chosen : all).some(hasSurface)) solid.add(shape);
    if (chosen.length > 0 && chosen.length < all.length) {
      const kept = chosen.map(({ id }) => new Reference(id));
      records.replace(shape, 'IfcProductDefinitionShape', [null, null, kept]);
    }
  }
  return solid;
}

/** web-ifc ignores a face set's `PnIndex`, so such a set gets its own list of points, in that order. */
export function applyPointIndices(records: Records): void {
  const places: [ClassName, number][] = [
    ['IfcTriangulatedFaceSet', 4],
    ['IfcPolygonalFaceSet', 3],
  ];
  for (const [type, place] of places) {
    for (const faceSet of records.all(type)) {
      const values = records.argumentsOf(faceSet);
      const order = listOf(values[place]);
      // The first edition of IFC4 has triples of normal indices here.
      if (order.length === 0 || order.some(Array.isArray)) continue;
      const points = listOf(records.argumentsOf(idOf(values[0]))[0]);
      const picked = order.map((index) => points[(numberOf(index) ?? 0) - 1] ?? null);
      const list = records.add('IfcCartesianPointList3D', [picked]);
      const rewritten = values.with(0, list).with(place, null);
      records.replace(faceSet, type, rewritten.with(3, toIntegers(rewritten[3])));
    }
  }
}

function toIntegers(value: Value): Value {
  if (Array.isArray(value)) return value.map(toIntegers);
  return typeof value === 'number' ? new Integer(value) : value;
}

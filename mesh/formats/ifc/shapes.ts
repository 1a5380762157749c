import { idsOf, textOf, toReference, type IfcModel } from './model.js';

const BODY = /^(body|facetation)$/i;
const FALLBACK_BODY = /^body-fallback$/i;
/** These kinds of representation have no surface to draw. */
const FLAT = /^(axis|footprint|annotation|box|cog|plan|profile|surveypoints)$/i;

/**
 * web-ifc draws every representation of an element, so a door would come with its clearance box.
 * This removes all but the body from each shape that has one, and returns the shapes that ought to
 * give triangles.
 */
export function keepBodies(model: IfcModel): Set<number> {
  const solid = new Set<number>();
  for (const shape of model.all('IFCPRODUCTDEFINITIONSHAPE')) {
    const [name, description, list] = model.argumentsOf(shape);
    const all = idsOf(list).map((id) => {
      const [, identifier, type] = model.argumentsOf(id).map(textOf);
      return { id, identifier, type };
    });
    const bodies = all.filter(({ identifier }) => BODY.test(identifier));
    const others = all.filter(({ identifier }) => FALLBACK_BODY.test(identifier));
    const chosen = bodies.length > 0 ? bodies : others;
    const hasSurface = ({ identifier, type }: (typeof all)[0]): boolean =>
      !FLAT.test(identifier) && !/curve|point|edge|vertex|annotation|boundingbox/i.test(type);
    if (all.length === 0 || (chosen.length > 0 ? chosen : all).some(hasSurface)) solid.add(shape);
    if (chosen.length > 0 && chosen.length < all.length) {
      model.write(shape, [name, description, chosen.map(({ id }) => toReference(id))]);
    }
  }
  return solid;
}

/** web-ifc ignores a face set's `PnIndex`, so such a set gets its own list of points, in that order. */
export function applyPointIndices(model: IfcModel): void {
  const places = { IFCTRIANGULATEDFACESET: 4, IFCPOLYGONALFACESET: 3 } as const;
  for (const [type, place] of Object.entries(places)) {
    for (const faceSet of model.all(type as keyof typeof places)) {
      const values = model.argumentsOf(faceSet);
      const order = values[place];
      // The first edition of IFC4 has triples of normal indices here.
      if (!Array.isArray(order) || order.length === 0 || order.some(Array.isArray)) continue;
      const [list] = idsOf(values[0]);
      const [points] = model.argumentsOf(list);
      if (!Array.isArray(points)) continue;
      const picked = order.map(
        (index) => points[Number((index as { value: unknown } | null)?.value) - 1] ?? null,
      );
      const id = model.unusedId();
      model.write(list, [picked], id);
      model.write(faceSet, values.with(0, toReference(id)).with(place, null));
    }
  }
}

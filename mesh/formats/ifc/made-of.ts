// Finds the IfcMaterials of an element, and the surface style of each (IfcMaterialResource).
import { memoize } from '../../scene/walk.js';
import type { ClassName, Records } from './records.js';
import { idsOf } from './values.js';

/**
 * A route lists classes, each with the argument that leads on from it, and ends with the class that
 * is sought. A record leads only to classes later in the list, so no file can make a chain long.
 */
type Route = [name: ClassName, position?: number][];

const TO_MATERIALS: Route = [
  ['IfcMaterialLayerSetUsage', 0],
  ['IfcMaterialProfileSetUsage', 0],
  ['IfcMaterialLayerSet', 0],
  ['IfcMaterialProfileSet', 2],
  ['IfcMaterialConstituentSet', 2],
  ['IfcMaterialList', 0],
  ['IfcMaterialLayer', 0],
  ['IfcMaterialProfile', 2],
  ['IfcMaterialConstituent', 2],
  ['IfcMaterial'],
];

const TO_STYLES: Route = [
  ['IfcMaterialDefinitionRepresentation', 2],
  ['IfcStyledRepresentation', 3],
  ['IfcStyledItem', 1],
  ['IfcPresentationStyleAssignment', 0],
  ['IfcSurfaceStyle'],
];

/** Every solid of an element looks through its materials, so no more than this many are kept. */
const MAX_FOUND = 32;

export class MadeOf {
  private readonly materials: Map<number, number[]>;
  private readonly types: Map<number, number[]>;
  private readonly styles = new Map<number, number>();

  constructor(records: Records) {
    this.materials = relate(records, 'IfcRelAssociatesMaterial', follow(records, TO_MATERIALS));
    this.types = relate(records, 'IfcRelDefinesByType', (type) => [type]);
    const stylesIn = follow(records, TO_STYLES);
    for (const definition of records.all('IfcMaterialDefinitionRepresentation')) {
      const [material] = idsOf(records.argumentsOf(definition)[3]);
      const [style] = stylesIn(definition);
      if (style !== undefined && !this.styles.has(material)) this.styles.set(material, style);
    }
  }

  /** Lists the element's materials in the order of their layers, or else those of its type. */
  materialsOf(element: number): number[] {
    const { materials, types } = this;
    return materials.get(element) ?? materials.get(types.get(element)?.[0] ?? -1) ?? [];
  }

  styleOf(material: number): number | undefined {
    return this.styles.get(material);
  }
}

/** Maps each object to what `resolve` finds in the first relation of a class that gives it any. */
function relate(
  records: Records,
  name: ClassName,
  resolve: (target: number) => number[],
): Map<number, number[]> {
  const related = new Map<number, number[]>();
  for (const relation of records.all(name)) {
    const [, , , , objects, target] = records.argumentsOf(relation);
    const found = idsOf(target).slice(0, 1).flatMap(resolve);
    if (found.length === 0) continue;
    for (const object of idsOf(objects)) if (!related.has(object)) related.set(object, found);
  }
  return related;
}

/** Returns a function that lists the distinct records at the end of a route, from any on it. */
function follow(records: Records, route: Route): (id: number) => number[] {
  const stageOf = (id: number): number => route.findIndex(([name]) => records.is(id, name));
  const endsFrom = memoize((id: number): number[] => {
    const stage = stageOf(id);
    if (stage < 0) return [];
    const [, position] = route[stage];
    if (position === undefined) return [id];
    const parts = idsOf(records.argumentsOf(id)[position]).filter((part) => stageOf(part) > stage);
    return [...new Set(parts.flatMap((part) => endsFrom(part)))].slice(0, MAX_FOUND);
  });
  return endsFrom;
}

// Gives each element its own properties and quantities, and those of its type that it does not override.
import type { BuildingElement, ElementProperty } from './building.js';
import type { ProjectUnits } from './project-units.js';
import { flatten, type PropertySet, SetReader } from './property-sets.js';
import { ValueReader } from './property-values.js';
import { append, compareText, follow, memoize, type Source } from './source.js';
import { sumWeights, type Weight } from './weight.js';

const [HAS_PROPERTY_SETS, OBJECTS, DEFINITION, OVERRIDING] = [5, 4, 5, 6];

type Lists = Pick<BuildingElement, 'properties' | 'quantities'>;

/** The sets that one relation gives to each of its objects, or that a type lists. */
interface Bundle extends Weight {
  sets: PropertySet[];
}

export class Properties {
  private readonly reader: SetReader;
  private readonly defined = new Map<number, Bundle[]>();
  /** In IFC2X3, a relation may replace some values of a shared set for one object. */
  private readonly overriding = new Map<number, Bundle[]>();

  constructor(
    private readonly source: Source,
    units: ProjectUnits,
    owners: Set<number>,
  ) {
    const { records } = source;
    this.reader = new SetReader(source, new ValueReader(source, units));
    for (const id of records.all('IfcRelDefinesByProperties')) {
      const values = records.argumentsOf(id);
      const related = follow(source, id, values[OBJECTS]);
      const objects = [...new Set(related)].filter((object) => owners.has(object));
      if (objects.length === 0) continue;
      const bundle = this.bundle(follow(source, id, values[DEFINITION]));
      if (bundle.sets.length === 0) continue;
      for (const object of objects) append(this.defined, object, bundle);
      if (values[OVERRIDING] === undefined) continue;
      const changes = this.reader.gather(bundle.sets[0].name, 'properties', id, values[OVERRIDING]);
      if (!changes) continue;
      for (const object of objects)
        append(this.overriding, object, { ...changes, sets: [changes] });
    }
  }

  /** Values that are overridden or repeated count too, since they cost as much to merge. */
  weightOf(element: number, type: number | undefined): Weight {
    const own = [...(this.defined.get(element) ?? []), ...(this.overriding.get(element) ?? [])];
    return sumWeights([this.ofType(type), ...own]);
  }

  /** Both lists are sorted by set, name and value. */
  of(element: number, type: number | undefined): Lists {
    let lists = this.listType(type);
    for (const bundles of [this.defined.get(element), this.overriding.get(element)]) {
      if (!bundles) continue;
      const { properties, quantities } = this.list(bundles);
      lists = {
        properties: override(lists.properties, properties),
        quantities: override(lists.quantities, quantities),
      };
    }
    return lists;
  }

  private readonly ofType = memoize((type: number | undefined): Bundle => {
    if (type === undefined) return this.bundle([]);
    const listed = this.source.records.argumentsOf(type)[HAS_PROPERTY_SETS];
    // The schema forbids relating a set to a type, but some exporters do.
    const bundles = [
      this.bundle(follow(this.source, type, listed)),
      ...(this.defined.get(type) ?? []),
    ];
    return { sets: bundles.flatMap(({ sets }) => sets), ...sumWeights(bundles) };
  });

  private readonly listType = memoize((type: number | undefined) => this.list([this.ofType(type)]));

  private readonly listSet = memoize((set: PropertySet) => sortDistinct(flatten(set)));

  private bundle(ids: number[]): Bundle {
    const sets = ids.map(this.reader.read).filter((set) => set !== null);
    return { sets, ...sumWeights(sets) };
  }

  private list(bundles: Bundle[]): Lists {
    const sets: PropertySet[] = [];
    for (const bundle of bundles) for (const set of bundle.sets) sets.push(set);
    sets.sort((a, b) => compareText(a.name, b.name));
    const concatenate = (list: PropertySet['list']): ElementProperty[] => {
      const chosen = sets.filter((set) => set.list === list);
      const all: ElementProperty[] = [];
      for (const set of chosen) for (const property of this.listSet(set)) all.push(property);
      const hasNamesakes = chosen.some((set, at) => set.name === chosen[at + 1]?.name);
      return hasNamesakes ? sortDistinct(all) : all;
    };
    return { properties: concatenate('properties'), quantities: concatenate('quantities') };
  }
}

function compareNames(a: ElementProperty, b: ElementProperty): number {
  return compareText(a.set ?? '', b.set ?? '') || compareText(a.name, b.name);
}

function compare(a: ElementProperty, b: ElementProperty): number {
  return (
    compareNames(a, b) ||
    compareText(JSON.stringify([a.unit, a.value]), JSON.stringify([b.unit, b.value]))
  );
}

/** A name that comes twice is kept twice, unless its values are the same. */
function sortDistinct(all: ElementProperty[]): ElementProperty[] {
  return all
    .sort(compare)
    .filter((property, at) => at === 0 || compare(all[at - 1], property) !== 0);
}

/** Merges two sorted lists. Where both have a name, only the entries of `own` stay. */
function override(inherited: ElementProperty[], own: ElementProperty[]): ElementProperty[] {
  if (own.length === 0) return inherited;
  if (inherited.length === 0) return own;
  const merged: ElementProperty[] = [];
  let at = 0;
  for (const property of own) {
    for (; at < inherited.length; at++) {
      const order = compareNames(inherited[at], property);
      if (order > 0) break;
      if (order < 0) merged.push(inherited[at]);
    }
    merged.push(property);
  }
  return merged.concat(inherited.slice(at));
}

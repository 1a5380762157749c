// Finds the elements that match a filter, by reading each column that it names.
import { isDeepStrictEqual } from 'node:util';
import type { PropertyValue } from '../../mesh/buildings.js';
import { searchWords } from '../index/folding.js';
import type { BuildingReader } from './building-reader.js';
import type { Attributes, ValueIn } from './columns.js';

export interface PropertyCondition {
  set?: string | null;
  name: string;
  equals?: unknown;
  min?: number | null;
  max?: number | null;
  exists?: boolean | null;
}

export interface ElementConditions {
  ifcTypes?: string[] | null;
  storeyIds?: string[] | null;
  globalIds?: string[] | null;
  search?: string | null;
  properties?: PropertyCondition[] | null;
  isDrawn?: true;
}

/** Holds 1 at the position of each element that matches. */
export type Matches = Uint8Array;

/** Exporters write 2.9999999999999 for 3, so numbers that differ by this share count as equal. */
const TOLERANCE = 1e-9;

/** Call it within the building's `query`. */
export async function match(building: BuildingReader, filter: ElementConditions): Promise<Matches> {
  const { elementCount, storeys, supertypes } = building.summary;
  const matches = new Uint8Array(elementCount).fill(1);
  const keep = async <Name extends keyof Attributes>(
    name: Name,
    test: (value: ValueIn<Name>) => boolean,
  ): Promise<void> => {
    for await (const { elements, values } of building.column(name)) {
      elements.forEach((position, i) => (matches[position] &&= Number(test(values[i]))));
    }
  };

  if (filter.ifcTypes) {
    const wanted = new Set(filter.ifcTypes.map((name) => name.toLowerCase()));
    const classes = new Set(
      Object.keys(supertypes).filter((name) =>
        [name, ...supertypes[name]].some((each) => wanted.has(each.toLowerCase())),
      ),
    );
    await keep('ifcType', (name) => classes.has(name));
  }
  if (filter.storeyIds) {
    const wanted = new Set(filter.storeyIds);
    await keep('storey', (storey) => storey !== null && wanted.has(storeys[storey].globalId));
  }
  if (filter.globalIds) {
    const wanted = new Set(filter.globalIds);
    await keep('globalId', (globalId) => wanted.has(globalId));
  }
  if (filter.search?.trim()) {
    const starts = searchWords(filter.search).map((word) => ` ${word}`);
    await keep('words', (words) => starts.length > 0 && starts.every((it) => words.includes(it)));
  }
  if (filter.isDrawn) await keep('isDrawn', (isDrawn) => isDrawn);
  for (const condition of filter.properties ?? []) {
    const holders = await holdersOf(building, condition);
    const wanted = Number(condition.exists ?? true);
    holders.forEach((holds, position) => (matches[position] &&= Number(holds === wanted)));
  }
  return matches;
}

export function positionsIn(matches: Matches): number[] {
  const positions: number[] = [];
  for (let position = 0; position < matches.length; position++) {
    if (matches[position]) positions.push(position);
  }
  return positions;
}

/** Finds the elements with a property or a quantity that meets the condition. */
async function holdersOf(building: BuildingReader, condition: PropertyCondition): Promise<Matches> {
  const holders = new Uint8Array(building.summary.elementCount);
  // An object that was written in a query has no prototype, which the copy gives it.
  const wanted = {
    ...condition,
    equals: JSON.parse(JSON.stringify(condition.equals ?? null)) as unknown,
  };
  const [name, wantedSet] = [condition.name.trim(), condition.set?.trim()];
  for (const column of [`property:${name}`, `quantity:${name}`] as const) {
    for await (const { set, elements, values } of building.column(column)) {
      if (wantedSet !== undefined && (set ?? '') !== wantedSet) continue;
      elements.forEach((position, i) => (holders[position] ||= Number(meets(values[i], wanted))));
    }
  }
  return holders;
}

/** A list meets a condition if it does as a whole, or if any of its items does. */
function meets(value: PropertyValue, condition: PropertyCondition): boolean {
  const { equals, min, max } = condition;
  if (Array.isArray(value) && value.some((item) => meets(item, condition))) return true;
  if (typeof value !== 'number') {
    if (min != null || max != null) return false;
    return equals == null || isDeepStrictEqual(value, equals);
  }
  const slack = Math.abs(value) * TOLERANCE;
  const isEqual =
    equals == null || (typeof equals === 'number' && Math.abs(value - equals) <= slack);
  return isEqual && value + slack >= (min ?? -Infinity) && value - slack <= (max ?? Infinity);
}

// Counts a building's elements in groups, and sums their quantities.
import type { Storey } from '../../mesh/buildings.js';
import { ApiError } from '../errors/errors.js';
import type { BuildingReader } from './building-reader.js';
import { type ElementConditions, match, positionsIn } from './filter.js';

export type GroupColumn = 'ifcType' | 'typeName' | 'storey' | 'materials';

export interface TakeoffRow {
  ifcType?: string;
  typeName?: string | null;
  storey?: Storey | null;
  material?: string | null;
  count: number;
  /** How many of its elements have other materials too, and so are also in other rows. */
  sharedCount: number;
  totals: QuantityTotal[];
}

export interface QuantityTotal {
  name: string;
  value: number;
  unit: string | null;
  missingCount: number;
}

export interface TakeoffQuery {
  groupBy: readonly GroupColumn[];
  /** With none named, each row has the quantities that any of its elements has. */
  quantities?: readonly string[] | null;
  filter: ElementConditions;
}

type Key = string | number | null;

/** A row in the making, with its value in each of the columns that it is grouped by. */
interface Group {
  keys: Key[];
  members: number[];
  sharedCount: number;
}

/** This bounds the rows of a takeoff, and also the totals of all its rows together. */
const MAX_CELLS = 100_000;
const collator = new Intl.Collator('en', { numeric: true });

export function takeOff(building: BuildingReader, query: TakeoffQuery): Promise<TakeoffRow[]> {
  return building.query(async () => {
    const members = positionsIn(await match(building, query.filter));
    let groups: Group[] = members.length > 0 ? [{ keys: [], members, sharedCount: 0 }] : [];
    // Materials come last, so that the count of shared elements is that of the final rows.
    const order = [...query.groupBy].sort((a, b) => +(a === 'materials') - +(b === 'materials'));
    for (const column of order) groups = split(groups, await building.attribute(column));

    const places = query.groupBy.map((column) => order.indexOf(column));
    groups.sort((a, b) => places.reduce((by, i) => by || compare(a.keys[i], b.keys[i]), 0));
    const rows = groups.map((group) => rowOf(group, order, building.summary.storeys));

    let cells = 0;
    for (const name of query.quantities ?? building.summary.quantityNames) {
      const quantity = await quantityOf(building, name);
      for (const [i, { members }] of groups.entries()) {
        const totals = totalsOf(members, quantity, Boolean(query.quantities));
        rows[i].totals.push(...totals);
        checkCells((cells += totals.length));
      }
    }
    return rows;
  });
}

/** An element with several materials joins the group of each. */
function split(groups: readonly Group[], values: readonly (Key | string[])[]): Group[] {
  const all: Group[] = [];
  for (const { keys, members } of groups) {
    const parts = new Map<Key, Group>();
    for (const member of members) {
      const value = values[member];
      const own = Array.isArray(value) ? (value.length > 0 ? value : [null]) : [value];
      for (const key of own) {
        let part = parts.get(key);
        if (!part) {
          parts.set(key, (part = { keys: [...keys, key], members: [], sharedCount: 0 }));
          checkCells(all.push(part));
        }
        part.members.push(member);
        if (own.length > 1) part.sharedCount++;
      }
    }
  }
  return all;
}

/** Storeys come lowest first, names as people sort them, and the group with no value last. */
function compare(a: Key, b: Key): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  return typeof a === 'number' ? a - Number(b) : collator.compare(a, String(b));
}

function rowOf(group: Group, columns: readonly GroupColumn[], storeys: Storey[]): TakeoffRow {
  const keyOf = <T extends Key>(column: GroupColumn): T | undefined =>
    group.keys[columns.indexOf(column)] as T | undefined;
  return {
    ifcType: keyOf<string>('ifcType'),
    typeName: keyOf<string | null>('typeName'),
    storey: storeys[keyOf<number | null>('storey') ?? -1] ?? null,
    material: keyOf<string | null>('materials'),
    count: group.members.length,
    sharedCount: group.sharedCount,
    totals: [],
  };
}

/** One quantity of every element. */
interface Quantity {
  name: string;
  values: Float64Array;
  /** Holds 0 for an element that lacks it, and otherwise one more than an index into `units`. */
  unitOf: Uint8Array;
  units: (string | null)[];
}

/** An element that has the quantity in several sets counts once, with the value that comes first. */
async function quantityOf(building: BuildingReader, name: string): Promise<Quantity> {
  const { elementCount } = building.summary;
  const quantity: Quantity = {
    name,
    values: new Float64Array(elementCount),
    unitOf: new Uint8Array(elementCount),
    units: [],
  };
  await building.account(elementCount);
  for await (const { unit, elements, values } of building.column(`quantity:${name.trim()}`)) {
    const index = quantity.units.indexOf(unit) + 1 || quantity.units.push(unit);
    elements.forEach((position, i) => {
      const value = values[i];
      if (quantity.unitOf[position] || typeof value !== 'number') return;
      quantity.values[position] = value;
      quantity.unitOf[position] = index;
    });
  }
  return quantity;
}

/** Values of different units are never added together, so one name may have a total for each. */
function totalsOf(
  members: readonly number[],
  { name, values, unitOf, units }: Quantity,
  isNamed: boolean,
): QuantityTotal[] {
  const totalIn = (unit: string | null): QuantityTotal => {
    return { name, value: 0, unit, missingCount: members.length };
  };
  const totals = units.map(totalIn);
  for (const member of members) {
    if (!unitOf[member]) continue;
    const total = totals[unitOf[member] - 1];
    total.value += values[member];
    total.missingCount--;
  }
  const found = totals.filter(({ missingCount }) => missingCount < members.length);
  // The last digits of a long sum are only rounding.
  for (const total of found) total.value = Number(total.value.toPrecision(12));
  return found.length === 0 && isNamed ? [totalIn(units[0] ?? null)] : found;
}

function checkCells(count: number): void {
  if (count <= MAX_CELLS) return;
  const message = `The takeoff has more than ${MAX_CELLS} rows or totals. Filter it, or name fewer groups or quantities.`;
  throw new ApiError('QUERY_TOO_COSTLY', message);
}

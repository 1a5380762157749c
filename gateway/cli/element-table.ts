// Lays a building's elements out as a table: a row for each, and a column for each property.
import { MeshError } from '../../mesh/errors.js';
import type { Building, ElementProperty, PropertyValue } from '../../mesh/index.js';
import type { Cell } from './csv.js';

const FIXED_HEADINGS = ['GlobalId', 'Class', 'Name', 'Type', 'Storey', 'Parent', 'Materials'];
const LISTS = ['properties', 'quantities'] as const;
/** Elements with names all of their own would make a table that grows as the square of the file. */
const MAX_CELLS = 1_000_000_000;

interface Column {
  path: string;
  /** This tells the column from others whose set and name differ only in where a dot falls. */
  key: string;
  unit: string | null;
}

export class ElementTable {
  readonly headings: string[];
  /** Maps the key and then the unit of a property to its position in a row. */
  private readonly positions = new Map<string, Map<string | null, number>>();

  constructor(private readonly building: Building) {
    const columns = listColumns(building);
    const cells = columns.length * building.elements.length;
    if (cells > MAX_CELLS) {
      const [found, most] = [cells, MAX_CELLS].map((n) => n.toLocaleString('en-US'));
      throw new MeshError('LIMIT_EXCEEDED', `The table has ${found} cells; the limit is ${most}.`);
    }
    columns.forEach(({ key, unit }, at) => {
      const units = this.positions.get(key) ?? new Map<string | null, number>();
      this.positions.set(key, units.set(unit, FIXED_HEADINGS.length + at));
    });
    const headings = columns.map(({ path, unit }) => (unit === null ? path : `${path} [${unit}]`));
    this.headings = numberRepeats([...FIXED_HEADINGS, ...headings]);
  }

  /** Yields the headings, and then a row for each element. */
  *rows(): Iterable<Cell[]> {
    const { elements, storeys } = this.building;
    yield this.headings;
    for (const element of elements) {
      const { globalId, ifcType, name, typeName, storey, parent, materials } = element;
      const row: Cell[] = [
        ...[globalId, ifcType, name, typeName],
        storey === null ? null : storeys[storey].name,
        parent === null ? null : elements[parent].globalId,
        materials.join('; '),
      ];
      row.length = this.headings.length;
      for (const list of LISTS) {
        for (const property of element[list]) {
          const at = this.positions.get(keyOf(list, property))?.get(property.unit);
          if (at === undefined || property.value === null) continue;
          // An element may have two values under one name.
          const [earlier, cell] = [row[at], toCell(property.value)];
          row[at] = earlier === undefined ? cell : `${earlier}; ${cell}`;
        }
      }
      yield row;
    }
  }
}

/** No name holds NUL, so it can part them. */
function keyOf(list: (typeof LISTS)[number], { set, name }: ElementProperty): string {
  return `${list}\0${set ?? ''}\0${name}`;
}

/** Lists properties and then quantities, by name. A name with several units has a column for each. */
function listColumns({ elements }: Building): Column[] {
  const found = new Map<string, Omit<Column, 'unit'> & { units: Set<string | null> }>();
  for (const list of LISTS) {
    for (const element of elements) {
      for (const property of element[list]) {
        const { set, name, value, unit } = property;
        const key = keyOf(list, property);
        let entry = found.get(key);
        if (!entry) {
          entry = { key, path: set === null ? name : `${set}.${name}`, units: new Set() };
          found.set(key, entry);
        }
        // An absent value has no unit, which is no reason for a second column.
        if (value !== null) entry.units.add(unit);
      }
    }
  }
  return [...found.values()]
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .flatMap(({ units, ...column }) =>
      (units.size > 0 ? [...units].sort() : [null]).map((unit) => ({ ...column, unit })),
    );
}

/** Programs look a column up by its heading, so a second `Name` becomes `Name (2)`. */
function numberRepeats(headings: string[]): string[] {
  const taken = new Set(headings);
  const lastNumbers = new Map<string, number>();
  return headings.map((heading) => {
    let number = (lastNumbers.get(heading) ?? 0) + 1;
    while (number > 1 && taken.has(`${heading} (${number})`)) number++;
    lastNumbers.set(heading, number);
    return number > 1 ? `${heading} (${number})` : heading;
  });
}

/** A list is joined with semicolons, and a range or a table is JSON. */
function toCell(value: PropertyValue): Cell {
  if (typeof value !== 'object' || value === null) return value;
  if (!Array.isArray(value)) return JSON.stringify(value);
  return value.length === 1 ? toCell(value[0]) : value.map(toCell).join('; ');
}

// Puts into words what a reference property points at (IfcObjectReferenceSelect).
import type { ClassName, Records } from '../formats/ifc/records.js';
import { idOf, numberOf } from '../formats/ifc/values.js';
import { memoize, readText } from './source.js';

/** Lists the arguments that name a record of each class. For any other, all its text does. */
const NAMING: [ClassName, number[]][] = [
  ['IfcMaterial', [0]],
  ['IfcOrganization', [1]],
  ['IfcPerson', [2, 1]],
  ['IfcClassificationReference', [1, 2]],
  ['IfcTimeSeries', [0]],
];

export class References {
  constructor(private readonly records: Records) {}

  /** Returns a date or a time as in ISO 8601, and otherwise a name. */
  readonly describe = memoize((id: number) => this.spell(id, this.describePart));

  /** A layer is named by its material, and a contact by its person, but no name lies deeper. */
  private readonly describePart = memoize((id: number) => this.spell(id, () => null));

  private spell(id: number, describePart: (id: number) => string | null): string | null {
    const { records } = this;
    const [type, values] = [records.typeOf(id), records.argumentsOf(id)];
    const digits = (at: number, width = 2): string =>
      String(Math.trunc(numberOf(values[at]) ?? 0)).padStart(width, '0');
    if (type === 'IfcCalendarDate') return `${digits(2, 4)}-${digits(1)}-${digits(0)}`;
    if (type === 'IfcLocalTime') return `${digits(0)}:${digits(1)}:${digits(2)}`;

    const positions = NAMING.find(([name]) => records.is(id, name))?.[1];
    const parts = positions?.map((at) => values[at]) ?? values.flat();
    const words = [...new Set(parts.map((part) => idOf(part) ?? readText(part)))]
      .map((part) => (typeof part === 'number' ? describePart(part) : part))
      .filter(Boolean);
    return words.join(type === 'IfcDateAndTime' ? 'T' : positions ? ' ' : ', ') || null;
  }
}

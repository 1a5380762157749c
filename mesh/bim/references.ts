// Puts into words what a reference property points at (IfcObjectReferenceSelect).
import type { ClassName, Records } from '../formats/ifc/records.js';
import { idOf, numberOf, type Value } from '../formats/ifc/values.js';
import { readText } from './source.js';

/** Lists the arguments that name a record of each class. For any other, all its text does. */
const NAMING: [ClassName, number[]][] = [
  ['IfcMaterial', [0]],
  ['IfcOrganization', [1]],
  ['IfcPerson', [2, 1]],
  ['IfcClassificationReference', [1, 2]],
  ['IfcTimeSeries', [0]],
];
/** The longest chain is from a list or a layer to its material, or from a role to its person. */
const MAX_DEPTH = 1;

/** Returns a date or a time as in ISO 8601, and otherwise a name. */
export function describeReference(
  records: Records,
  id: number | undefined,
  depth = 0,
): string | null {
  if (id === undefined || depth > MAX_DEPTH) return null;
  const values = records.argumentsOf(id);
  const digits = (at: number, width = 2): string =>
    String(Math.trunc(numberOf(values[at]) ?? 0)).padStart(width, '0');
  const type = records.typeOf(id);
  if (type === 'IfcCalendarDate') return `${digits(2, 4)}-${digits(1)}-${digits(0)}`;
  if (type === 'IfcLocalTime') return `${digits(0)}:${digits(1)}:${digits(2)}`;

  const positions = NAMING.find(([name]) => records.is(id, name))?.[1];
  const parts: Value[] = positions?.map((at) => values[at]) ?? values.flat();
  const words = [...new Set(parts.map((part) => idOf(part) ?? readText(part)))]
    .map((part) => (typeof part === 'number' ? describeReference(records, part, depth + 1) : part))
    .filter(Boolean);
  return words.join(type === 'IfcDateAndTime' ? 'T' : positions ? ' ' : ', ') || null;
}

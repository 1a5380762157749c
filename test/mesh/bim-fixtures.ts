import { readBuilding } from '../../mesh/index.js';
import { ifc } from './ifc-fixtures.js';

export interface Options {
  /** Maps the id of each of the project's units to its record. The default is the metre. */
  units?: Record<number, string>;
  schema?: string;
  limits?: NonNullable<Parameters<typeof readBuilding>[1]>['limits'];
}

export const si = (kind: string, name: string, prefix?: string) =>
  `IFCSIUNIT(*,.${kind}UNIT.,${prefix ? `.${prefix}.` : '$'},.${name}.)`;

export const MILLIMETRE = si('LENGTH', 'METRE', 'MILLI');

export const refs = (ids: number[]) => `(${ids.map((id) => `#${id}`).join(',')})`;

export const range = (first: number, count: number) =>
  Array.from({ length: count }, (_, at) => first + at);

/** Writes a file from records by their ids, which start at 10. */
export function building(records: Record<number, string>, { units, schema }: Options = {}) {
  const lines = Object.entries({ ...units, ...records }).map(([id, text]) => `#${id}=${text};`);
  const text = ifc(lines.join('\n'), { schema });
  return units ? text.replace('((#3))', `(${refs(Object.keys(units).map(Number))})`) : text;
}

export const readText = (text: string, { limits }: Options = {}) =>
  readBuilding({ name: 'a.ifc', bytes: Buffer.from(text) }, { limits });

export const read = (records: Record<number, string>, options?: Options) =>
  readText(building(records, options), options);

/** An element with no shape, whose GlobalId is its name. */
export const named = (name: string, type = 'IFCWALL') =>
  `${type}('${name}',$,'${name}',$,$,$,$,$,$)`;

export const storey = (name: string, elevation = '$', placement = '$') =>
  `IFCBUILDINGSTOREY('${name}',$,'${name}',$,$,${placement},$,$,$,${elevation})`;

export const wallType = (name: string, sets: number[] = []) =>
  `IFCWALLTYPE('${name}',$,'${name}',$,$,${refs(sets)},$,$,$,.STANDARD.)`;

export const single = (name: string, value: string, unit = '$') =>
  `IFCPROPERTYSINGLEVALUE('${name}',$,${value},${unit})`;

export const propertySet = (name: string, ids: number[]) =>
  `IFCPROPERTYSET('set',$,'${name}',$,${refs(ids)})`;

export const quantitySet = (name: string, ids: number[]) =>
  `IFCELEMENTQUANTITY('set',$,'${name}',$,$,${refs(ids)})`;

const relation = (type: string) => (objects: number[], target: number) =>
  `${type}('relation',$,$,$,${refs(objects)},#${target})`;

export const defines = relation('IFCRELDEFINESBYPROPERTIES');
export const types = relation('IFCRELDEFINESBYTYPE');
export const contains = relation('IFCRELCONTAINEDINSPATIALSTRUCTURE');
export const madeOf = relation('IFCRELASSOCIATESMATERIAL');
export const aggregates = (whole: number, parts: number[], type = 'IFCRELAGGREGATES') =>
  `${type}('relation',$,$,$,#${whole},${refs(parts)})`;

/** A wall with one set, `Set`, that holds `members`. It uses the ids from 1000 on. */
export function wallWith(members: string[], set = propertySet) {
  const ids = range(1003, members.length);
  return {
    1000: named('Wall'),
    1001: set('Set', ids),
    1002: defines([1000], 1001),
    ...Object.fromEntries(ids.map((id, at) => [id, members[at]])),
  };
}

/** Renumbers and reorders the records, and reverses each set of references, as another export might. */
export function scramble(text: string) {
  const [head, data, tail] = text.split(/(?<=DATA;)|(?=ENDSEC;\s*END-ISO)/);
  const records = data.split(/;\s*(?=#\d+\s*=|$)/).filter((record) => record.trim());
  const reverseSets = (record: string) =>
    /=\s*IFC(REL|PROPERTYSET|ELEMENTQUANTITY|UNITASSIGNMENT|COMPLEXPROPERTY|\w+TYPE\()/.test(record)
      ? record.replace(
          /\((#\d+(?:,#\d+)+)\)/g,
          (_, ids) => `(${ids.split(',').reverse().join(',')})`,
        )
      : record;
  const renumber = (record: string) =>
    record.replace(/'[^']*'|#(\d+)/g, (found, id) => (id ? `#${9_000_000 - Number(id)}` : found));
  return `${head}\n${records.reverse().map(reverseSets).map(renumber).join(';\n')};\n${tail}`;
}

/** Puts a building in a form that does not depend on the order of its elements. */
export function byGlobalId({
  elements,
  warnings,
  ...rest
}: Awaited<ReturnType<typeof readBuilding>>) {
  const entries = elements.map(({ parent, ...element }) => [
    element.globalId,
    { ...element, parent: parent === null ? null : elements[parent].globalId },
  ]);
  const messages = warnings.map(({ message }) => message).sort();
  return { ...rest, elements: Object.fromEntries(entries), messages };
}

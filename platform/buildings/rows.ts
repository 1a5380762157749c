// How a building is laid out in the database. A mesh process encodes it, and the server reads it.
//
// Each element has a row, from which it is shown. Its attributes, properties and quantities are also
// stored by column, so that a filter or a takeoff reads only the few columns that it names.
import type { Building, ElementProperty, SurveyedElement } from '../../mesh/buildings.js';
import { MeshError, quote } from '../../mesh/errors.js';
import type { Tables } from '../db/tables.js';
import { digestOf } from '../values/ids.js';
import { columnsOf, partsOf } from './columns.js';

export interface BuildingSummary extends Omit<Building, 'elements'> {
  elementCount: number;
  quantityNames: string[];
}

/** An element without its properties and quantities. */
export type StoredElement = Omit<SurveyedElement, 'properties' | 'quantities' | 'fingerprint'>;

type ElementRow = Omit<Tables['building_elements'], 'building'>;
type ColumnRow = Omit<Tables['building_columns'], 'building'>;

/** The rows of one statement. */
export type Batch = { elements: ElementRow[] } | { columns: ColumnRow[] };

/** The properties of one set, each as its name, its value and its unit. */
type PackedSet = [string | null, ...[string, ElementProperty['value'], string | null][]];

/** The server parses each of these whole, so their sizes bound how long it may be held up. */
const MAX_CHARACTERS = { element: 2 ** 16, values: 2 ** 20, summary: 2 ** 20, batch: 2 ** 18 };
const MAX_BYTES = 2 ** 31;

export function summaryOf({ elements, ...rest }: Building): BuildingSummary {
  const names = new Set<string>();
  for (const { quantities } of elements) for (const { name } of quantities) names.add(name);
  const summary = { ...rest, elementCount: elements.length, quantityNames: [...names].sort() };
  bounded(summary, MAX_CHARACTERS.summary, () => 'The storeys, classes and names of quantities');
  return summary;
}

/** Returns the JSON of each `Batch`. */
export function encodeBuilding(building: Building<SurveyedElement>): Buffer[] {
  const batches: Buffer[] = [];
  let size = 0;
  const add = (batch: Batch): void => {
    batches.push(Buffer.from(JSON.stringify(batch)));
    if ((size += batches[batches.length - 1].length) <= MAX_BYTES) return;
    throw new MeshError('LIMIT_EXCEEDED', "The building's data is over the limit of 2 GiB.");
  };
  for (const elements of batched(elementRowsOf(building))) add({ elements });
  for (const columns of batched(columnRowsOf(building))) add({ columns });
  return batches;
}

/** Returns text as a key that any database can index, however long or odd it is. */
export function keyOf(text: string): string {
  return /^[ -}]{0,100}$/.test(text) ? text : `~${digestOf(text)}`;
}

export function unpackProperties(text: string): ElementProperty[] {
  return (JSON.parse(text) as PackedSet[]).flatMap(([set, ...values]) =>
    values.map(([name, value, unit]) => ({ set, name, value, unit })),
  );
}

function packProperties(properties: readonly ElementProperty[]): PackedSet[] {
  const sets: PackedSet[] = [];
  for (const { set, name, value, unit } of properties) {
    if (sets.at(-1)?.[0] !== set) sets.push([set]);
    sets[sets.length - 1].push([name, value, unit]);
  }
  return sets;
}

function* elementRowsOf({ elements }: Building<SurveyedElement>): Generator<ElementRow> {
  for (const [position, { properties, quantities, fingerprint, ...rest }] of elements.entries()) {
    const owner = (part: string) => (): string =>
      `The ${part} of the ${rest.ifcType} ${quote(rest.globalId)}`;
    yield {
      position,
      global_key: keyOf(rest.globalId),
      element: bounded(rest, MAX_CHARACTERS.element, owner('names and materials')),
      fingerprint,
      quantities: bounded(packProperties(quantities), MAX_CHARACTERS.values, owner('quantities')),
      properties: bounded(packProperties(properties), MAX_CHARACTERS.values, owner('properties')),
    };
  }
}

function* columnRowsOf(building: Building<SurveyedElement>): Generator<ColumnRow> {
  let position = 0;
  for (const [name, runs] of columnsOf(building)) {
    for (const part of partsOf(runs)) {
      yield { position: position++, name: keyOf(name), runs: JSON.stringify(part) };
    }
  }
}

function* batched<Row extends ElementRow | ColumnRow>(rows: Iterable<Row>): Generator<Row[]> {
  let batch: Row[] = [];
  let size = 0;
  for (const row of rows) {
    batch.push(row);
    for (const value of Object.values<string | number>(row)) size += String(value).length;
    if (size < MAX_CHARACTERS.batch) continue;
    yield batch;
    [batch, size] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

function bounded(value: unknown, limit: number, subject: () => string): string {
  const text = JSON.stringify(value);
  if (text.length <= limit) return text;
  const [found, most] = [text.length, limit].map((n) => n.toLocaleString('en-US'));
  throw new MeshError(
    'LIMIT_EXCEEDED',
    `${subject()} come to ${found} characters; the limit is ${most}.`,
  );
}

import { notFound } from '../../../platform/errors/errors.js';

/** Maps each kind of record, as its URN spells it, to its name in messages. */
const nouns = {
  project: 'REX project',
  'project-file': 'REX file',
  'rex-reference': 'REX reference',
};
export type Kind = keyof typeof nouns;

export function urnOf(kind: Kind, number: string): string {
  return `robotic-eyes:${kind}:${number}`;
}

export function kindOf(urn: string): Kind {
  return urn.split(':')[1] as Kind;
}

/** The number that ends a URN is the record's id in every path. */
export function paramsOf(urn: string): { params: { id: string } } {
  return { params: { id: urn.slice(urn.lastIndexOf(':') + 1) } };
}

/**
 * Returns the URN for an id that was given as a URN or as a number, and undefined for anything
 * else.
 */
export function parseId(kind: Kind, id: string): string | undefined {
  const prefix = urnOf(kind, '');
  const number = id.startsWith(prefix) ? id.slice(prefix.length) : id;
  // REX's ids are 64-bit, and it answers 500 to one that it cannot convert.
  return /^[1-9]\d{0,17}$/.test(number) ? urnOf(kind, number) : undefined;
}

/** Works like `parseId` for a mutation's input, and throws NOT_FOUND for a malformed id. */
export function inputId(kind: Kind, id: string, ...field: (string | number)[]): string {
  const urn = parseId(kind, id);
  if (!urn) throw notFound(nouns[kind], field);
  return urn;
}

/** Reads the record that a mutation's input names, or refuses the mutation. */
export async function inputRecord<T>(
  kind: Kind,
  client: { get(urn: string): Promise<T | null> },
  id: string,
  ...field: (string | number)[]
): Promise<T> {
  const record = await client.get(inputId(kind, id, ...field));
  if (!record) throw notFound(nouns[kind], field);
  return record;
}

export interface Located {
  id: string;
  projectId: string;
}

/**
 * Returns the URNs of the file or the reference that an input's `field` names, and of its project.
 */
export async function locate(
  kind: Kind,
  projectOf: (urn: string) => Promise<{ id: string } | null>,
  id: string,
  field: string,
): Promise<Located> {
  const project = await inputRecord(kind, { get: projectOf }, id, field);
  return { id: inputId(kind, id, field), projectId: project.id };
}

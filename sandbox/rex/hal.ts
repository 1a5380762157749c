// Builds the HAL links, URNs and lists that all of REX's responses share.
import type { Call } from './api.js';
import { timestamp } from './errors.js';
import type { Audited } from './records.js';

const urnTypes = {
  projects: 'project',
  projectFiles: 'project-file',
  rexReferences: 'rex-reference',
};

export type Collection = keyof typeof urnTypes;

/** Says where an item appears: alone, in a list, or inside another item. */
export type Position = 'top' | 'listed' | 'embedded';

export interface Link {
  href: string;
  templated?: true;
}

export function urnOf(collection: Collection, { id }: Audited): string {
  return `robotic-eyes:${urnTypes[collection]}:${id}`;
}

export function byUrn<T extends Audited>(
  collection: Collection,
  records: Map<number, T>,
  urn: string,
): T | undefined {
  const record = records.get(Number(urn.split(':').at(-1)));
  return record && urnOf(collection, record) === urn ? record : undefined;
}

export function selfOf({ base }: Call, collection: Collection, { id }: Audited): string {
  return `${base}/${collection}/${id}`;
}

export function templated(href: string, template = '{?projection}'): Link {
  return { href: href + template, templated: true };
}

/** `self` is a template only inside another item, where the item's own relation is left out. */
export function ownLinks(self: string, relation: string, position: Position): Record<string, Link> {
  if (position === 'embedded') return { self: templated(self) };
  return { self: { href: self }, [relation]: templated(self) };
}

export function relationLinks(self: string, relations: string[]): Record<string, Link> {
  return Object.fromEntries(relations.map((name) => [name, templated(`${self}/${name}`)]));
}

export function plainLinks(self: string, relations: string[]): Record<string, Link> {
  return Object.fromEntries(relations.map((name) => [name, { href: `${self}/${name}` }]));
}

export function commonFields(collection: Collection, record: Audited): object {
  return {
    dateCreated: timestamp(record.dateCreated),
    createdBy: record.createdBy,
    lastUpdated: timestamp(record.lastUpdated),
    updatedBy: record.updatedBy,
    type: record.type,
    description: record.description,
    urn: urnOf(collection, record),
  };
}

export function wantsProjection({ state, query }: Call, name: string): boolean {
  return query.get('projection') === name && state.projections.has(name);
}

export function listOf(call: Call, key: string, items: object[]): object {
  const isOmitted = items.length === 0 && call.state.omitsEmptyEmbedded;
  return {
    _embedded: isOmitted ? undefined : { [key]: items },
    _links: { self: { href: call.base + call.path } },
  };
}

export function markCreated(call: Call, collection: Collection, record: Audited): void {
  call.reply.code(201).header('location', selfOf(call, collection, record));
}

// Reads REX's HAL documents. A list holds excerpts, so an absent field is one that has yet to be
// fetched, and only null means unset.
import { z } from 'zod';
import { timestamp } from '../../../platform/values/times.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { Unreadable } from '../../../platform/vendor/unreadable.js';
import { type Kind, urnOf } from './ids.js';

export interface Identified {
  /** The id is the record's URN. */
  id: string;
  /** A relation to the record is written as this link. The link is never followed. */
  self: string;
}

export const text = z.string().nullish();

export const auditShape = {
  dateCreated: timestamp.nullish(),
  createdBy: text,
  lastUpdated: timestamp.nullish(),
  updatedBy: text,
  type: text,
  description: text,
};

const TEMPLATE = /\{[^}]*\}/g;

/** Reads a link's address, without the template that it may end in. */
export const link = z
  .object({ href: z.string() })
  .transform(({ href }) => href.replace(TEMPLATE, ''));

function numberIn(self: string): string | undefined {
  return /\/(\d+)\/?(?:\?.*)?$/.exec(self)?.[1];
}

/** Excerpts have no URN and no id, so identity comes from the last segment of `self`. */
export function selfLink(kind: Kind): z.ZodType<Identified> {
  return link.transform((self, context) => {
    const number = numberIn(self);
    if (number) return { id: urnOf(kind, number), self };
    context.addIssue({ code: 'custom', message: 'expected a link that ends in an id' });
    return z.NEVER;
  });
}

/** Reads the URN alone, from a record or from an excerpt that is embedded in another. */
export function idWire(kind: Kind): z.ZodType<string> {
  return z
    .object({ _links: z.object({ self: selfLink(kind) }) })
    .transform(({ _links }) => _links.self.id);
}

/** Tells whether an unreadable record may be the one with this URN. */
export function mayBe(record: Unreadable, urn: string): boolean {
  const number = numberIn(String(record.at('_links.self.href')).replace(TEMPLATE, ''));
  return !number || urn.endsWith(`:${number}`);
}

export function whole<T extends { isWhole?: boolean }>(wire: z.ZodType<T>): z.ZodType<T> {
  return wire.transform((record) => ({ ...record, isWhole: true }));
}

/**
 * Reads the items of a list. An empty list may have no `_embedded`. An answer that also lacks
 * `_links` is not HAL and is rejected, since taking it for an empty list would make a sync delete
 * everything in it.
 */
export function embedded<T>(name: string, items: z.ZodType<T>): z.ZodType<T> {
  const bare = z.object({ _links: z.object({}), _embedded: z.strictObject({}).optional() });
  return z.preprocess(
    (body) => (bare.safeParse(body).success ? { _embedded: { [name]: [] } } : body),
    z.object({ _embedded: z.object({ [name]: items }) }).transform((list) => list._embedded[name]),
  );
}

export function listWire<T>(name: string, item: z.ZodType<T>): z.ZodType<Records<T>> {
  return embedded(name, recordsOf(item));
}

export interface Search {
  name: string;
  parameters: string[];
}

export const searchesWire: z.ZodType<Search[]> = z
  .object({ _links: z.record(z.string(), z.object({ href: z.string() })) })
  .transform(({ _links: { self: _, ...searches } }) =>
    Object.entries(searches).map(([name, { href }]) => ({
      name,
      parameters: /\{[?&]([^}]+)\}/.exec(href)?.[1].split(',') ?? [],
    })),
  );

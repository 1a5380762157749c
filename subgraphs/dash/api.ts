// Implements the conventions that all of Dash's routes share: envelopes, searches and paging.
import { z } from 'zod';
import { ApiError } from '../../platform/errors/errors.js';
import type { VendorHttp } from '../../platform/vendor/http.js';
import {
  type OrderedRecords,
  type Records,
  recordsIn,
  recordsOf,
  type Slot,
} from '../../platform/vendor/records.js';
import type { RequestOptions } from '../../platform/vendor/request.js';
import type { Unbound } from '../../platform/vendor/session.js';
import type { Unreadable } from '../../platform/vendor/unreadable.js';
import type { DashRecord } from './record.js';
import type { Criterion, Sort } from './search/criteria.js';

export interface Search {
  /** Only links, presets and collections can be searched without one. */
  criterion?: Criterion;
  sorts: Sort[];
  action?: string | null;
  aggregations?: Record<string, { type: 'TERMS'; field: Sort['field'] }>;
}

export interface Window {
  offset: number;
  limit: number;
}

export interface Found<T> extends OrderedRecords<T> {
  total: number;
}

/** Offset paging reaches only this far into assets and download events, whatever the total. */
export const OFFSET_CEILING = 10_000;
/** This is the largest page that Dash has been seen to serve, in a search of assets by offset. */
export const LARGEST_PAGE = 1000;
/** This is the manual's default, and the largest page that any source shows elsewhere. */
export const DEFAULT_PAGE = 100;

const permittedActions = z
  .array(
    z.object({ action: z.string(), resourceType: z.string(), resourceId: z.string().nullish() }),
  )
  .nullish()
  .transform((actions) => actions ?? []);

const bucket = z.object({ key: z.coerce.string().nullish(), count: z.number() });
const aggregated = z.object({
  // With nothing to count, Dash sends a list in place of the map.
  aggregations: z.preprocess(
    (value) => (Array.isArray(value) && value.length === 0 ? {} : value),
    z.record(z.string(), z.object({ buckets: z.array(bucket) })),
  ),
});
export type Bucket = z.infer<typeof bucket>;

/** Dash's docs and its clients disagree on which replies have an envelope, so all may lack one. */
function inEnvelope(body: unknown): unknown {
  return typeof body === 'object' && body !== null && 'result' in body ? body : { result: body };
}

/** Reads a record in an envelope, and moves the envelope's `permittedActions` onto it. */
export function enveloped<T extends object>(
  wire: z.ZodType<T>,
): z.ZodType<T & Unbound<DashRecord>> {
  return z
    .preprocess(inEnvelope, z.object({ result: wire, permittedActions }))
    .transform((body) => Object.assign(body.result, { permittedActions: body.permittedActions }));
}

/**
 * Each resource's client extends this class, which knows how Dash's searches are sent and paged.
 */
export abstract class DashClient {
  constructor(protected readonly http: VendorHttp) {}

  protected async search<T extends object>(
    path: string,
    wire: z.ZodType<T>,
    search: Search,
    { offset, limit }: Window,
    options?: RequestOptions,
  ): Promise<Found<T & Unbound<DashRecord>>> {
    const page = z.object({ results: recordsOf(enveloped(wire)), totalResults: z.number() });
    const json = { ...search, from: offset, pageSize: limit };
    const { results, totalResults } = await this.http.post(path, page, {
      json,
      safe: true,
      ...options,
    });
    return { ...results, total: totalResults };
  }

  /** Counts, for each field, how many of the matches have each of its values. */
  protected async countBy(
    path: string,
    search: Search,
    fields: Sort['field'][],
  ): Promise<Bucket[][]> {
    if (fields.length === 0) return [];
    const terms = fields.map((field, index) => [`by${index}`, { type: 'TERMS', field }] as const);
    const json = { ...search, from: 0, pageSize: 0, aggregations: Object.fromEntries(terms) };
    const { aggregations } = await this.http.post(path, aggregated, { json, safe: true });
    return terms.map(([name]) => aggregations[name]?.buckets ?? []);
  }
}

/**
 * Tells whether an unreadable record may have this text in a field, in an envelope or out of one.
 */
export function mayHave(
  record: Unreadable,
  field: string,
  wanted: Parameters<Unreadable['mayHave']>[1],
): boolean {
  return record.mayHave(field, wanted) && record.mayHave(`result.${field}`, wanted);
}

/** Tells whether Dash is up but refused the call or gave a reply that cannot be read. */
export function isUnusable(error: unknown): boolean {
  return (
    error instanceof ApiError && ['SOURCE_REFUSED', 'SOURCE_BAD_RESPONSE'].includes(error.code)
  );
}

/** Reads every page of a search. */
export async function allOf<T>(search: (window: Window) => Promise<Found<T>>): Promise<Records<T>> {
  const all: Slot<T>[] = [];
  for (;;) {
    const { slots, total } = await search({ offset: all.length, limit: DEFAULT_PAGE });
    all.push(...slots);
    if (slots.length === 0 || all.length >= total) return recordsIn(all);
  }
}

/** Dash ignores a bare null in a PATCH, so a field that can be cleared is sent in a wrapper. */
export function clearable<T>(value: T | null | undefined): { value: T | null } | undefined {
  return value === undefined ? undefined : { value };
}

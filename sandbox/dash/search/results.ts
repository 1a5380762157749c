import { z } from 'zod';
import { badRequest } from '../errors.js';
import { compileCriterion, type Dialect, type Predicate } from './criterion.js';
import type { Value } from './pattern.js';

/**
 * Gives items by position, possibly with gaps. An array fits, and so do rows that are generated on
 * demand.
 */
export interface Rows<T> {
  readonly length: number;
  at(position: number): T | undefined;
}

export interface Page<Wire> {
  results: Wire[];
  totalResults: number;
}

type Aggregations = Record<string, { type: 'TERMS'; buckets: Bucket[] }>;
interface Bucket {
  key: string | null;
  count: number;
}

export const sorts = z.array(z.object({ field: z.unknown(), order: z.enum(['ASC', 'DESC']) }));
export const criterion = z.looseObject({ type: z.string() });
export const aggregations = z
  .record(z.string(), z.object({ type: z.literal('TERMS'), field: z.unknown() }))
  .nullish();

export const searchRequest = z.object({
  from: z.int32().min(0),
  pageSize: z.int32().min(0),
  criterion,
  sorts,
});

/** Three searches use this form, in which the criterion and sorts may be left out. */
export const lenientSearchRequest = searchRequest.extend({
  criterion: criterion.nullish().transform((given) => given ?? { type: 'MATCH_ALL' }),
  sorts: sorts.nullish().transform((given) => given ?? []),
});

type SearchRequest = z.infer<typeof searchRequest>;

/** Answers an offset search over a list. */
export function search<T, Wire>(
  items: Iterable<T>,
  request: SearchRequest,
  dialect: Dialect<T>,
  toWire: (item: T) => Wire,
): Page<Wire> {
  const rows = [...items];
  const found = select(rows, compileCriterion(request.criterion, dialect), request.sorts, dialect);
  return pageOf(rows, found, request, toWire);
}

export function pageOf<T, Wire>(
  rows: Rows<T>,
  found: Uint32Array,
  { from, pageSize }: { from: number; pageSize: number },
  toWire: (item: T) => Wire,
): Page<Wire> {
  const results = [...itemsAt(rows, found.subarray(from, from + pageSize))].map(toWire);
  return { results, totalResults: found.length };
}

export function refusePastWindow({ from, pageSize }: SearchRequest): void {
  if (from + pageSize <= 10_000) return;
  throw badRequest(`from + pageSize must be at most 10000, but was ${from + pageSize}`);
}

export function* itemsAt<T>(rows: Rows<T>, positions: Uint32Array): Generator<T> {
  for (const position of positions) {
    const item = rows.at(position);
    if (item !== undefined) yield item;
  }
}

/** Returns the positions of the matching rows, in order. No row is kept, so a million cost 4 MB. */
export function select<T>(
  rows: Rows<T>,
  matches: Predicate<T>,
  order: z.infer<typeof sorts>,
  dialect: Dialect<T>,
): Uint32Array {
  const keyed = order.map((sort) => ({
    column: dialect.column(sort.field, 'sort'),
    sign: sort.order === 'ASC' ? 1 : -1,
    keys: [] as (Value | undefined)[],
  }));
  const found: number[] = [];
  for (let position = 0; position < rows.length; position++) {
    const item = rows.at(position);
    if (item === undefined || !matches(item)) continue;
    found.push(position);
    for (const { column, keys } of keyed) {
      const key = column.sortKey ? column.sortKey(item) : column.values(item).at(0);
      keys.push(typeof key === 'string' ? key.toLowerCase() : key);
    }
  }

  const ranks = found.map((_, rank) => rank);
  ranks.sort((left, right) => {
    for (const { keys, sign } of keyed) {
      const a = keys[left];
      const b = keys[right];
      if (a === b) continue;
      // Items with no value come last in either direction.
      if (a === undefined || b === undefined) return a === undefined ? 1 : -1;
      return a < b ? -sign : sign;
    }
    return 0;
  });
  return new Uint32Array(ranks.length).map((_, rank) => found[ranks[rank]]);
}

/** Counts every match by value, largest bucket first. Items with no value share the key null. */
export function aggregate<T>(
  rows: Rows<T>,
  found: Uint32Array,
  requested: z.infer<typeof aggregations>,
  dialect: Dialect<T>,
): Aggregations {
  const entries = Object.entries(requested ?? {}).map(([name, { field }]) => {
    const column = dialect.column(field, 'aggregation');
    const counts = new Map<Value | null, number>();
    for (const item of itemsAt(rows, found)) {
      const values = column.values(item);
      for (const key of values.length > 0 ? values : [null]) {
        counts.set(key, (counts.get(key) ?? 0) + 1);
      }
    }
    const label = (key: Value): string =>
      column.kind === 'time' ? new Date(key).toISOString() : String(key);
    const buckets = [...counts]
      .map(([key, count]) => ({ key: key === null ? null : label(key), count }))
      .sort((a, b) => b.count - a.count);
    return [name, { type: 'TERMS', buckets }] as const;
  });
  return Object.fromEntries(entries);
}

// Turns a list's filter into SQL conditions, for pages, counts and usage alike.
import { type RawBuilder, sql } from 'kysely';
import { among, type Database } from '../db/database.js';
import { searchWords } from './folding.js';
import { type ItemType, typeNumbers } from './items.js';

export interface RowFilter {
  sources: readonly string[];
  kinds?: readonly string[] | null;
  lifecycles?: readonly string[] | null;
  search?: string | null;
  externalIds?: readonly string[] | null;
  updatedAfter?: string | null;
  updatedBefore?: string | null;
}

/** The items that a list, a count or a sum is about. */
export interface Selection {
  type: ItemType;
  filter: RowFilter;
  /** An item must also be in one container of each of these sets. */
  within: readonly (readonly string[])[];
}

export type Part = RawBuilder<unknown>;

export function allOf(conditions: readonly Part[]): Part {
  return sql.join(conditions, sql` and `);
}

/** Returns the conditions on the table `t` that `items`, `members` and `rollups` can all answer. */
export function categoriesOf({ dialect }: Database, filter: RowFilter): Part[] {
  const oneOf = (column: string, values?: readonly string[] | null): Part[] => {
    if (!values) return [];
    if (values.length === 0) return [sql`1 = 0`];
    return [sql`${dialect.unindexed(`t.${column}`)} in (${sql.join([...new Set(values)])})`];
  };
  return [
    ...oneOf('source', filter.sources),
    ...oneOf('kind', filter.kinds),
    ...oneOf('lifecycle', filter.lifecycles),
  ];
}

export function timeRange(column: Part, { updatedAfter, updatedBefore }: RowFilter): Part[] {
  return [
    ...(updatedAfter ? [sql`${column} > ${Date.parse(updatedAfter)}`] : []),
    ...(updatedBefore ? [sql`${column} < ${Date.parse(updatedBefore)}`] : []),
  ];
}

/**
 * Returns a query for the `key` of each item that matches the search and the external ids, if
 * either is given.
 */
export function hitsOf(db: Database, { type, filter }: Selection): Part | undefined {
  const { search, externalIds } = filter;
  const words = search?.trim() ? searchWords(search) : undefined;
  if (words?.length === 0) return sql`select key from items where 1 = 0`;
  const found = words && db.dialect.keysWithWords(typeNumbers[type], words);
  if (!externalIds) return found;
  const named = sql`select key from items where ${among(db, 'external_id', externalIds)}`;
  return found ? sql`${named} and ${db.dialect.unindexed('key')} in (${found})` : named;
}

/** The condition that a row `t` of `items` or `rollups` is in one of these containers. */
export function inSetsWith({ dialect }: Database, containers: readonly string[]): Part {
  return sql`t.containers in (select s.containers from container_sets s
    where s.container in ${dialect.table(containers)})`;
}

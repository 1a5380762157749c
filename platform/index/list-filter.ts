// Turns a list's filter into SQL conditions, for pages, counts and usage alike.
import { type RawBuilder, sql } from 'kysely';
import { among, type Database } from '../db/database.js';
import type { Group } from './containers.js';
import { searchWords } from './folding.js';
import { termFields } from './issue-rows.js';
import { type ItemType, typeNumbers } from './items.js';
import { folderWordsList } from './postings.js';

export interface RowFilter {
  sources: readonly string[];
  /** The kinds of assets or files, or the statuses of issues. */
  kinds?: readonly string[] | null;
  lifecycles?: readonly string[] | null;
  search?: string | null;
  externalIds?: readonly string[] | null;
  updatedAfter?: string | null;
  updatedBefore?: string | null;
  assignees?: readonly string[] | null;
  labels?: readonly string[] | null;
  elementGlobalIds?: readonly string[] | null;
  dueBefore?: string | null;
  inFolder?: readonly string[] | null;
  underFolder?: readonly string[] | null;
  /** These are in lower case, with no dot. */
  extensions?: readonly string[] | null;
  metadata?: readonly { name: string; values: readonly string[] }[] | null;
  isOutdated?: boolean | null;
  /** The scene that the scenes are parts of. */
  parentId?: string;
  /** For a limited caller, the only projects whose folders it may search and whose changes it sees. */
  grantedProjectIds?: readonly string[];
}

/** The items that a list, a count or a sum is about. */
export interface Selection {
  type: ItemType;
  filter: RowFilter;
  /** An item must also be in one container of each of these sets. */
  within: readonly (readonly string[])[];
}

export function keptTo<S extends Selection>(selection: S, group: Group): S {
  return group === 'all' ? selection : { ...selection, within: [...selection.within, group] };
}

export type Part = RawBuilder<unknown>;

export function allOf(conditions: readonly Part[]): Part {
  return sql.join(conditions, sql` and `);
}

/** Returns the conditions on the table `t` that `items`, `members` and `rollups` can all answer. */
export function categoriesOf({ dialect }: Database, filter: RowFilter): Part[] {
  const within = (column: string, values?: readonly string[] | null): Part[] =>
    values ? [oneOf(dialect.unindexed(`t.${column}`), values)] : [];
  return [
    ...within('source', filter.sources),
    ...within('kind', filter.kinds),
    ...within('lifecycle', filter.lifecycles),
  ];
}

export function timeRange(column: Part, { updatedAfter, updatedBefore }: RowFilter): Part[] {
  return [
    ...(updatedAfter ? [sql`${column} > ${Date.parse(updatedAfter)}`] : []),
    ...(updatedBefore ? [sql`${column} < ${Date.parse(updatedBefore)}`] : []),
  ];
}

/**
 * Returns a query for the `key` of each item that matches the search, the external ids and an
 * issue's terms, if any of them is given.
 */
export function hitsOf(db: Database, selection: Selection): Part | undefined {
  const { filter } = selection;
  const { search, externalIds } = filter;
  const words = search?.trim() ? searchWords(search) : undefined;
  if (words?.length === 0) return sql`select key from items where 1 = 0`;
  const found = words ? [keysWithWords(db, selection, words)] : [];
  const isIn = (keys: Part): Part => sql`${db.dialect.unindexed('key')} in (${keys})`;
  if (externalIds) {
    const conditions = [among(db, 'external_id', externalIds), ...found.map(isIn)];
    return sql`select key from items where ${allOf(conditions)}`;
  }
  const [first, ...others] = keysWithTerms(filter);
  if (!first) return found.at(0);
  // An issue can match several terms. Going through its one rollup item gives it once, as `distinct`
  // would, but leaves PostgreSQL free to look each key up, whatever number of rows it expects.
  const conditions = [sql`key in (${first})`, ...[...others, ...found].map(isIn)];
  return sql`select key from rollup_items where ${allOf(conditions)}`;
}

/** An item in several folders is found through those of them that the caller sees. */
function keysWithWords(db: Database, { type, filter }: Selection, words: string[]): Part {
  const { dialect } = db;
  const list = typeNumbers[type];
  const keys = dialect.keysWithWords(list, words);
  if (type !== 'Asset' && type !== 'File') return keys;
  return sql`${keys} union all select distinct f.key
    from (${dialect.keysWithWords(folderWordsList(list), words)}) w cross join item_folders f
    where f.words_key = w.key and ${isAnyOf(db, 'f.container', filter.grantedProjectIds)}`;
}

function keysWithTerms(filter: RowFilter): Part[] {
  const keysWith = (field: string, condition: Part): Part =>
    sql`select key from issue_terms where field = ${sql.lit(field)} and ${condition}`;
  const lists = termFields.flatMap((field) => {
    const values = filter[field];
    return values ? keysWith(field, oneOf(sql`value`, values)) : [];
  });
  const { dueBefore } = filter;
  return dueBefore ? [...lists, keysWith('dueDate', sql`value < ${dueBefore}`)] : lists;
}

/** Tests a column in each row against a list, where no list lets everything through. */
export function isAnyOf({ dialect }: Database, column: string, values?: readonly string[]): Part {
  return values ? sql`${dialect.unindexed(column)} in ${dialect.table(values)}` : sql`1 = 1`;
}

/** The values are given one by one, so that PostgreSQL can tell how common each is. */
function oneOf(column: Part, values: readonly string[]): Part {
  return values.length > 0 ? sql`${column} in (${sql.join([...new Set(values)])})` : sql`1 = 0`;
}

/** The condition that a row `t` of `items` or `rollups` is in one of these containers. */
export function inSetsWith({ dialect }: Database, containers: readonly string[]): Part {
  return sql`t.containers in (select s.containers from container_sets s
    where s.container in ${dialect.table(containers)})`;
}

// The conditions of a filter that an item's postings answer. Each can find its own matches, or test
// the items that something narrower has found.
import { sql } from 'kysely';
import type { Database } from '../db/database.js';
import { endOfPath, keyOfPath, NO_PROJECT } from './folder-paths.js';
import { typeNumbers } from './items.js';
import { allOf, isAnyOf, type Part, type RowFilter, type Selection } from './list-filter.js';
import { numberOfTerm, type Term } from './postings.js';

export interface Condition {
  /** A query for the `key` of each item that meets it, once. A negation has none. */
  keys?: Part;
  /** Whether it is likely to match less than the projects that a list is kept to. */
  isNarrow: boolean;
  /** Returns the condition for the item whose key is in a column. */
  holdsFor(key: Part): Part;
}

/** Returns the conditions of a selection, with the narrow ones first. */
export function conditionsOf(db: Database, selection: Selection): Condition[] {
  const { isOutdated, parentId, extensions, metadata } = selection.filter;
  const anyOf = (field: Term['field'], name: string, values: readonly string[]): Condition =>
    termCondition(db, selection, field, name, values);
  return [
    ...(parentId ? [anyOf('parent', '', [parentId])] : []),
    ...(isOutdated == null ? [] : [outdatedCondition(db, selection)]),
    ...(hasFolder(selection.filter) ? [folderCondition(db, selection)] : []),
    ...(extensions ? [anyOf('extension', '', extensions)] : []),
    ...(metadata ?? []).map(({ name, values }) => anyOf('metadata', name, values)),
  ];
}

/** Everything is under the top, so `underFolder: []` is no condition. */
export function hasFolder({ inFolder, underFolder }: RowFilter): boolean {
  return Boolean(inFolder ?? underFolder?.length);
}

/**
 * Returns the projects that are in every set of a selection, or undefined if it has none. An item's
 * folders count in those alone, since it may be in other folders in its other projects.
 */
export function commonContainersOf({ within }: Selection): string[] | undefined {
  const sets = within.slice(1).map((containers) => new Set(containers));
  return within.at(0)?.filter((container) => sets.every((set) => set.has(container)));
}

/** The condition that a row `f` of `item_folders` is in a selection's folder, in one of its projects. */
export function isInFolder(db: Database, selection: Selection): Part {
  const isListed = isAnyOf(db, 'f.container', commonContainersOf(selection));
  return allOf([...pathConditionsOf(selection.filter), isListed]);
}

function pathConditionsOf({ inFolder, underFolder }: RowFilter): Part[] {
  const above = underFolder && keyOfPath(underFolder);
  return [
    ...(inFolder ? [sql`f.path = ${keyOfPath(inFolder)}`] : []),
    ...(above ? [sql`f.path >= ${above} and f.path < ${endOfPath(above)}`] : []),
  ];
}

function folderCondition(db: Database, selection: Selection): Condition {
  const common = commonContainersOf(selection);
  const containers = common
    ? db.dialect.table(common)
    : sql`(select container from container_sets union select ${sql.lit(NO_PROJECT)})`;
  const where = allOf([
    sql`f.container in ${containers} and f.list = ${sql.lit(typeNumbers[selection.type])}`,
    ...pathConditionsOf(selection.filter),
  ]);
  return {
    keys: sql`select distinct ${db.dialect.unindexed('f.key')} as key from item_folders f where ${where}`,
    isNarrow: true,
    holdsFor: (key) =>
      sql`exists (select 1 from item_folders f where f.key = ${key} and ${isInFolder(db, selection)})`,
  };
}

function termCondition(
  db: Database,
  { type }: Selection,
  field: Term['field'],
  name: string,
  values: readonly string[],
): Condition {
  const terms = values.map((value) => numberOfTerm(typeNumbers[type], { field, name, value }));
  // With one value, PostgreSQL can tell how common it is, and no item can match twice.
  const isOne = terms.length === 1;
  const isWanted = (term: Part): Part =>
    isOne ? sql`${term} = ${terms[0]}` : sql`${term} in ${db.dialect.table(terms)}`;
  const distinct = sql.raw(isOne ? '' : 'distinct');
  return {
    keys: sql`select ${distinct} ${db.dialect.unindexed('v.key')} as key from item_terms v
      where ${isWanted(sql`v.term`)}`,
    isNarrow: field === 'parent',
    holdsFor: (key) => sql`exists (select 1 from item_terms v
      where v.key = ${key} and v.field = ${sql.lit(field)} and ${isWanted(db.dialect.unindexed('v.term'))})`,
  };
}

/** An asset is outdated when its current file is. A change that the caller cannot see does not count. */
function outdatedCondition(db: Database, { type, filter }: Selection): Condition {
  const { grantedProjectIds, isOutdated } = filter;
  const isSeen = isAnyOf(db, 'o.project_id', grantedProjectIds);
  const keys =
    type === 'Asset'
      ? sql`select distinct a.key from outdated_files o cross join items a
          where a.id = o.asset_id and ${isSeen}`
      : sql`select distinct o.key from outdated_files o where ${isSeen}`;
  return {
    keys: isOutdated ? keys : undefined,
    isNarrow: true,
    holdsFor: (key) => sql`${key} ${sql.raw(isOutdated ? 'in' : 'not in')} (${keys})`,
  };
}

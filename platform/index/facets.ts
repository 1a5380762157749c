// Counts the selected assets by source, kind, project, extension and metadata.
import { sql } from 'kysely';
import type { Database } from '../db/database.js';
import { NO_PROJECT } from './folder-paths.js';
import { isAnyOf, type Part, type Selection } from './list-filter.js';
import { commonContainersOf, hasFolder, isInFolder } from './posting-filters.js';
import { itemsOf, sumOf, totalsOf } from './totals.js';

export type FacetDimension = 'source' | 'kind' | 'project' | 'extension' | 'metadata';

export interface FacetQuery extends Selection {
  dimensions: readonly FacetDimension[];
  /** How many values to give of each. Every source is always given, so that they can be added up. */
  limit: number;
}

export interface FacetRow {
  dimension: FacetDimension;
  /** This is the name of the metadata, and empty for the other dimensions. */
  name: string;
  value: string;
  count: number;
}

/** Returns the commonest values of each dimension, by name, then commonest first, then by value. */
export async function countFacets(
  db: Database,
  query: FacetQuery,
): Promise<{ rows: FacetRow[]; assetsRead: number }> {
  const { dimensions, filter, limit } = query;
  const byProject = dimensions.includes('project');
  const fields = dimensions.filter((name) => name === 'extension' || name === 'metadata');
  // These read the single assets, as `a`.
  const ofAssets = [
    ...(byProject && hasFolder(filter) ? [countsOfFolders(db, query)] : []),
    ...(fields.length > 0 ? [countsOfTerms(db, fields)] : []),
  ];
  // These read the totals of each rollup, as `u`.
  const ofTotals = [
    sumsBy(db, 'source', 'u.source'),
    ...(dimensions.includes('kind') ? [sumsBy(db, 'kind', 'u.kind')] : []),
    ...(byProject && !hasFolder(filter) ? [countsOfProjects(db, query)] : []),
  ];
  // Where single assets must be read, they are found once for all dimensions.
  const tables =
    ofAssets.length === 0
      ? sql`u as materialized (${totalsOf(db, query)})`
      : sql`a as materialized (select i.key, i.rollup from ${itemsOf(db, query)}),
        u as materialized (select t.containers, t.source, t.kind, x.items
          from (select rollup, count(*) as items from a group by rollup) x
          cross join rollups t where t.id = x.rollup)`;
  const statement = sql<FacetRow>`with ${tables} select dimension, name, value, count
    from (select c.*,
        row_number() over (partition by dimension, name order by count desc, value) as place
      from (${sql.join([...ofTotals, ...ofAssets], sql` union all `)}) c where count > 0) r
    where place <= ${limit} or dimension = 'source' order by name, place`;
  const { rows } = await statement.execute(db.scan);
  const read = ofAssets.length > 0 ? rows.filter(({ dimension }) => dimension === 'source') : [];
  return { rows, assetsRead: read.reduce((sum, { count }) => sum + count, 0) };
}

function sumsBy(db: Database, dimension: FacetDimension, column: string, join = sql``): Part {
  return sql`select ${sql.lit(dimension)} as dimension, '' as name, ${sql.ref(column)} as value,
    ${sumOf('u.items')} as count from u ${join} group by ${db.dialect.unindexed(column)}`;
}

/** A shared asset's other projects are no part of the list, and may not be the caller's to see. */
function countsOfProjects(db: Database, selection: Selection): Part {
  const isListed = isAnyOf(db, 's.container', commonContainersOf(selection));
  const join = sql`cross join container_sets s where s.containers = u.containers and ${isListed}`;
  return sumsBy(db, 'project', 's.container', join);
}

/** Under a filter by folder, an asset counts only in the projects where it is in that folder. */
function countsOfFolders(db: Database, selection: Selection): Part {
  return sql`select 'project', '', f.container, count(distinct f.key)
    from a cross join item_folders f
    where f.key = a.key and f.container <> ${sql.lit(NO_PROJECT)} and ${isInFolder(db, selection)}
    group by ${db.dialect.unindexed('f.container')}`;
}

/** Terms are counted by their numbers, and only one row of each is then read for its text. */
function countsOfTerms({ dialect }: Database, fields: readonly string[]): Part {
  return sql`select d.field, d.name, d.value, g.count
    from (select t.term, min(t.key) as key, count(*) as count from a cross join item_terms t
      where t.key = a.key and ${dialect.unindexed('t.field')} in (${sql.join(fields)})
      group by ${dialect.unindexed('t.term')}) g
    cross join item_terms d where d.term = g.term and d.key = g.key`;
}

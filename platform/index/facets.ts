// Counts the selected assets by source, kind, project, extension and metadata.
import { sql } from 'kysely';
import type { Database } from '../db/database.js';
import { NO_PROJECT } from './folder-paths.js';
import type { Part, Selection } from './list-filter.js';
import { commonContainersOf, hasFolder, isInFolder } from './posting-filters.js';
import { itemsOf, sumOf, totalsOf } from './totals.js';

export type FacetDimension = 'source' | 'kind' | 'project' | 'extension' | 'metadata';

export interface FacetQuery extends Selection {
  dimensions: readonly FacetDimension[];
  /** How many values to give of each. Sources are never cut short, so that they can be added up. */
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
export async function countFacets(db: Database, query: FacetQuery): Promise<FacetRow[]> {
  const counts = [countsOfRollups, countsOfFolders, countsOfTerms].flatMap(
    (countsOf) => countsOf(db, query) ?? [],
  );
  const statements = counts.map(
    (part) => sql<FacetRow>`select dimension, name, value, count
      from (select c.*,
          row_number() over (partition by dimension, name order by count desc, value) as place
        from (${part}) c where count > 0) r
      where place <= ${query.limit} or dimension = 'source' order by name, place`,
  );
  const rows: FacetRow[][] = [];
  for (const statement of statements) rows.push((await statement.execute(db.scan)).rows);
  return rows.flat();
}

function countsOfRollups(db: Database, query: FacetQuery): Part | undefined {
  const { dimensions, filter } = query;
  const countBy = (dimension: FacetDimension, column: string, from: Part): Part[] =>
    dimensions.includes(dimension)
      ? [
          sql`select ${sql.lit(dimension)} as dimension, '' as name, ${sql.ref(column)} as value,
            ${sumOf('u.items')} as count from ${from} group by ${db.dialect.unindexed(column)}`,
        ]
      : [];
  // A shared asset's other projects are no part of the list, and may not be the caller's to see.
  const common = commonContainersOf(query);
  const isListed = common
    ? sql`and ${db.dialect.unindexed('s.container')} in ${db.dialect.table(common)}`
    : sql``;
  const projects = sql`u cross join container_sets s where s.containers = u.containers ${isListed}`;
  const parts = [
    ...countBy('source', 'u.source', sql`u`),
    ...countBy('kind', 'u.kind', sql`u`),
    ...(hasFolder(filter) ? [] : countBy('project', 's.container', projects)),
  ];
  if (parts.length === 0) return undefined;
  return sql`with u as materialized (${totalsOf(db, query)}) ${sql.join(parts, sql` union all `)}`;
}

/** Under a filter by folder, an asset counts only in the projects where it is in that folder. */
function countsOfFolders(db: Database, query: FacetQuery): Part | undefined {
  if (!query.dimensions.includes('project') || !hasFolder(query.filter)) return undefined;
  return sql`select 'project' as dimension, '' as name, f.container as value,
      count(distinct f.key) as count
    from (select i.key from ${itemsOf(db, query)}) a cross join item_folders f
    where f.key = a.key and f.container <> ${sql.lit(NO_PROJECT)} and ${isInFolder(db, query)}
    group by ${db.dialect.unindexed('f.container')}`;
}

/** Terms are counted by their numbers, and only one row of each is then read for its text. */
function countsOfTerms(db: Database, query: FacetQuery): Part | undefined {
  const fields = query.dimensions.filter((name) => name === 'extension' || name === 'metadata');
  if (fields.length === 0) return undefined;
  const { unindexed } = db.dialect;
  return sql`select d.field as dimension, d.name, d.value, g.count
    from (select t.term, min(t.key) as key, count(*) as count
      from (select i.key from ${itemsOf(db, query)}) a cross join item_terms t
      where t.key = a.key and ${unindexed('t.field')} in (${sql.join(fields)})
      group by ${unindexed('t.term')}) g
    cross join item_terms d where d.term = g.term and d.key = g.key`;
}

import { sql } from 'kysely';
import { joinSiteLinks } from '../access/sites.js';
import type { Database } from '../db/database.js';
import { allOf, type Part, type Selection } from './list-filter.js';
import { sumOf, totalsOf } from './totals.js';

export interface UsageQuery extends Omit<Selection, 'type'> {
  by: { site: boolean; project: boolean; source: boolean; kind: boolean };
  /** The only sites to group by, or null for all. */
  siteIds: readonly string[] | null;
}

export interface UsageRow {
  site: string | null;
  project: string | null;
  source: string | null;
  kind: string | null;
  files: number;
  unknown_sizes: number;
  bytes: number;
}

/** Adds up the listed files. A file in two projects counts in each, but once in a site that has both. */
export async function sumUsage(db: Database, query: UsageQuery): Promise<UsageRow[]> {
  const { by } = query;
  const dimensions = { site: 'p.site', project: 'p.project', source: 'u.source', kind: 'u.kind' };
  const names = Object.keys(dimensions) as (keyof typeof dimensions)[];
  // To avoid sorting a few projects' rollups, SQLite would otherwise scan all rollups in order.
  const refOf = query.within.length > 0 ? db.dialect.unindexed : sql.ref;
  const grouped = names.filter((name) => by[name]).map((name) => refOf(dimensions[name]));
  const columns = names.map((name) => `${by[name] ? dimensions[name] : 'null'} as ${name}`);
  const totals = totalsOf(db, { ...query, type: 'File' });
  const places = sql`left join (${placesOf(db, query)}) p on p.containers = u.containers`;
  const from =
    by.site || by.project ? sql`(${rolledUp(totals, by.kind)}) u ${places}` : sql`(${totals}) u`;
  const statement = sql<UsageRow>`select ${sql.raw(columns.join(', '))}, ${sumOf('u.items')} as files,
      ${sumOf('u.unknown_sizes')} as unknown_sizes, ${sumOf('u.bytes')} as bytes
    from ${from} where u.items > 0
    ${grouped.length > 0 ? sql`group by ${sql.join(grouped)}` : sql``}`;
  return (await statement.execute(db.scan)).rows;
}

/**
 * These columns begin the rollups' key, so they are summed without a sort and leave fewer rows for
 * the next grouping.
 */
function rolledUp(totals: Part, byKind: boolean): Part {
  const leading = sql.raw(byKind ? 'containers, source, kind' : 'containers, source');
  return sql`select ${leading}, sum(items) as items, sum(unknown_sizes) as unknown_sizes,
    sum(bytes) as bytes from (${totals}) t group by ${leading}`;
}

/** Returns a query for the projects and sites that each set of containers counts toward. */
function placesOf({ dialect }: Database, { by, within, siteIds }: UsageQuery): Part {
  const links = joinSiteLinks(dialect, 's.container', { siteIds, keepsUnlinked: by.project });
  const conditions = within.map(
    (ids) => sql`${dialect.unindexed('s.container')} in ${dialect.table(ids)}`,
  );
  return sql`select distinct s.containers,
      ${sql.raw(by.project ? 's.container' : 'null')} as project,
      ${sql.raw(by.site ? 'l.site_id' : 'null')} as site
    from container_sets s ${by.site ? links : sql``}
    where ${allOf([sql`s.container not like '@%'`, ...conditions])}`;
}

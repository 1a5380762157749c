import { sql } from 'kysely';
import { joinSiteLinks } from '../access/sites.js';
import type { Database } from '../db/database.js';
import { allOf, type Part, type RowFilter, type Selection } from './list-filter.js';
import { sumOf, totalsOf } from './totals.js';

export interface UsageGrouping extends Pick<Selection, 'within'> {
  by: { site: boolean; project: boolean; source: boolean; kind: boolean };
  /** The only sites to group by, or null for all. */
  siteIds: readonly string[] | null;
}

export type UsageQuery = UsageGrouping & Omit<Selection, 'type'>;

export interface UsageRow {
  site: string | null;
  project: string | null;
  source: string | null;
  kind: string | null;
  files: number;
  unknown_sizes: number;
  bytes: number;
}

interface Summands<Key> {
  /** A query like that of `totalsOf`. */
  totals: Part;
  /** A query for each `project` and `site` that a set of `containers` counts toward. */
  places: Part;
  /** Further columns of `totals` to group by. */
  keys: readonly Key[];
}

/** The files that `usage` adds up when it has no filter. Those that the gateway holds have no source. */
export function liveFilesAt(sources: readonly { name: string }[]): RowFilter {
  return { sources: [...sources.map(({ name }) => name), ''], lifecycles: ['LIVE'] };
}

/** Adds up the listed files. A file in two projects counts in each, but once in a site that has both. */
export async function sumUsage(db: Database, query: UsageQuery): Promise<UsageRow[]> {
  const totals = totalsOf(db, { ...query, type: 'File' });
  const rows = await sumTotals(db, { totals, places: placesOf(db, query), keys: [] }, query);
  // A rollup remains when its last file has gone.
  return rows.filter(({ files }) => files > 0);
}

export async function sumTotals<Key extends string>(
  db: Database,
  { totals, places, keys }: Summands<Key>,
  query: UsageGrouping,
): Promise<(UsageRow & Record<Key, number>)[]> {
  const { by } = query;
  const dimensions = { site: 'p.site', project: 'p.project', source: 'u.source', kind: 'u.kind' };
  const names = Object.keys(dimensions) as (keyof typeof dimensions)[];
  // To avoid sorting a few projects' rollups, SQLite would otherwise scan all rollups in order.
  const refOf = query.within.length > 0 ? db.dialect.unindexed : sql.ref;
  const grouped = [...keys, ...names.flatMap((name) => (by[name] ? dimensions[name] : []))];
  const columns = names.map((name) => `${by[name] ? dimensions[name] : 'null'} as ${name}`);
  const joined = sql`left join (${places}) p on p.containers = u.containers`;
  const from =
    by.site || by.project
      ? sql`(${rolledUp(totals, by.kind ? ['kind', ...keys] : keys)}) u ${joined}`
      : sql`(${totals}) u`;
  const statement = sql<
    UsageRow & Record<Key, number>
  >`select ${sql.raw([...keys, ...columns].join(', '))},
      ${sumOf('u.items')} as files, ${sumOf('u.unknown_sizes')} as unknown_sizes,
      ${sumOf('u.bytes')} as bytes
    from ${from}
    ${grouped.length > 0 ? sql`group by ${sql.join(grouped.map((column) => refOf(column)))}` : sql``}`;
  return (await statement.execute(db.scan)).rows;
}

/**
 * These columns begin the rollups' key, so they are summed without a sort and leave fewer rows for
 * the next grouping.
 */
function rolledUp(totals: Part, more: readonly string[]): Part {
  const leading = sql.raw(['containers', 'source', ...more].join(', '));
  return sql`select ${leading}, sum(items) as items, sum(unknown_sizes) as unknown_sizes,
    sum(bytes) as bytes from (${totals}) t group by ${leading}`;
}

/** Returns a query for the projects and sites that each set of containers counts toward. */
function placesOf({ dialect }: Database, { by, within, siteIds }: UsageGrouping): Part {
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

/** Returns a query for each `container` of each set of `containers`, and each `site` that it is in, or ''. */
export function linksOfSets({ dialect }: Database): Part {
  return sql`select s.containers, s.container, coalesce(l.site_id, '') as site from container_sets s
    ${joinSiteLinks(dialect, 's.container', { siteIds: null, keepsUnlinked: true })}`;
}

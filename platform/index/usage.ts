import { type RawBuilder, sql } from 'kysely';
import type { Database } from '../db/database.js';
import { typeNumbers } from './items.js';
import { allOf, compileFilter, isTallied, type RowFilter } from './list-filter.js';

export interface UsageQuery {
  filter: RowFilter;
  /** A file must be in one container of each of these sets. */
  within: readonly (readonly string[])[];
  by: { site: boolean; project: boolean; source: boolean; kind: boolean };
  /** The only sites that may head a group; null for any. */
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

type Part = RawBuilder<unknown>;

/** Adds up the listed files. A file in two projects counts in each, but once in a site that has both. */
export async function sumUsage(db: Database, query: UsageQuery): Promise<UsageRow[]> {
  const { by, within } = query;
  const placed = within.map(
    (containers) => sql`exists (select 1 from container_sets s
      where s.containers = u.containers and ${db.dialect.unindexed('s.container')} in ${db.dialect.table(containers)})`,
  );
  const dimensions = { site: 'p.site', project: 'p.project', source: 'u.source', kind: 'u.kind' };
  const names = Object.keys(dimensions) as (keyof typeof dimensions)[];
  const grouped = names
    .filter((name) => by[name])
    .map((name) => dimensions[name])
    .join(', ');
  const columns = names.map((name) => `${by[name] ? dimensions[name] : 'null'} as ${name}`);
  const sums = ['files', 'unknown_sizes', 'bytes'].map(
    (name) => `cast(coalesce(sum(u.${name}), 0) as bigint) as ${name}`,
  );

  const places = sql`left join (${placesOf(db, query)}) p on p.containers = u.containers`;
  const statement = sql<UsageRow>`select ${sql.raw([...columns, ...sums].join(', '))}
    from (${await totalsOf(db, query.filter)}) u ${by.site || by.project ? places : sql``}
    where ${allOf([sql`u.files > 0`, ...placed])}
    ${sql.raw(grouped && `group by ${grouped}`)}`;
  return (await statement.execute(db.read)).rows;
}

/** Totals for each set of containers: kept ready, unless the filter asks about single files. */
async function totalsOf(db: Database, filter: RowFilter): Promise<Part> {
  const { conditions, keys } = await compileFilter(db, filter);
  const list = sql.lit(typeNumbers.File);
  if (isTallied(filter)) {
    return sql`select containers, source, kind, items as files, unknown_sizes, bytes
      from tallies t where t.list = ${list} and ${allOf(conditions)}`;
  }
  return sql`select t.containers, t.source, t.kind, count(*) as files,
      count(*) - count(t.size) as unknown_sizes, coalesce(sum(t.size), 0) as bytes
    from ${keys ? db.dialect.rowsWithKeys('items', keys) : sql`items t`}
    where ${db.dialect.unindexed('t.list')} = ${list} and ${allOf(conditions)} group by t.containers, t.source, t.kind`;
}

/** For each set of containers, the projects and sites that it counts toward. */
function placesOf({ dialect }: Database, { by, within, siteIds }: UsageQuery): Part {
  const isShown = siteIds ? sql`and l.site_id in ${dialect.table(siteIds)}` : sql``;
  const links = sql`${sql.raw(by.project ? 'left join' : 'join')} site_projects l
    on l.project_id = s.container ${isShown}`;
  const conditions = within.map(
    (ids) => sql`${dialect.unindexed('s.container')} in ${dialect.table(ids)}`,
  );
  return sql`select distinct s.containers,
      ${sql.raw(by.project ? 's.container' : 'null')} as project,
      ${sql.raw(by.site ? 'l.site_id' : 'null')} as site
    from container_sets s ${by.site ? links : sql``}
    where ${allOf([sql`s.container not like '@%'`, ...conditions])}`;
}

import { type RawBuilder, sql } from 'kysely';
import type { Database } from '../db/database.js';
import { typeNumbers } from './items.js';
import { allOf, compileFilter, inSetsWith, isTallied, type RowFilter } from './list-filter.js';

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
  const { by } = query;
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
    from (${await totalsOf(db, query)}) u ${by.site || by.project ? places : sql``}
    where u.files > 0
    ${sql.raw(grouped && `group by ${grouped}`)}`;
  return (await statement.execute(db.read)).rows;
}

/** Totals for each set of containers: kept ready, unless the filter asks about single files. */
async function totalsOf(db: Database, { filter, within, by }: UsageQuery): Promise<Part> {
  const { dialect } = db;
  const { conditions, keys } = await compileFilter(db, 'File', filter);
  const list = sql.lit(typeNumbers.File);
  const where = allOf([...conditions, ...within.map((containers) => inSetsWith(db, containers))]);
  if (!isTallied(filter)) {
    return sql`select t.containers, t.source, t.kind, count(*) as files,
        count(*) - count(t.size) as unknown_sizes, coalesce(sum(t.size), 0) as bytes
      from ${keys ? dialect.rowsWithKeys('items', keys) : sql`items t`}
      where ${dialect.unindexed('t.list')} = ${list} and ${where}
      group by t.containers, t.source, t.kind`;
  }
  // These lead the table's key, so they add up without a sort and leave fewer rows for the next one.
  const leading = sql.raw(by.kind ? 'containers, source, kind' : 'containers, source');
  return sql`select ${leading}, sum(items) as files, sum(unknown_sizes) as unknown_sizes,
      sum(bytes) as bytes
    from tallies t where t.list = ${list} and ${where} group by ${leading}`;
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

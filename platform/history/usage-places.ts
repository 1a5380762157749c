// A place is a set of containers together with the sites that its projects were linked to at some
// time. Linking a project moves its files to a new place, and so leaves their past where it was.
import { sql } from 'kysely';
import type { Database, Sql } from '../db/database.js';
import { allOf, type Part } from '../index/list-filter.js';
import { linksOfSets, type UsageGrouping } from '../index/usage.js';

/** Adds the present `place` to each row of a query that has `containers`. It is '' if they are none. */
export function withPlaces(db: Database, rows: Part): Part {
  return sql`select r.*, coalesce(p.place, '') as place
    from (${rows}) r left join (${presentPlaces(db)}) p on p.containers = r.containers`;
}

function presentPlaces(db: Database): Part {
  return sql`select containers,
      string_agg(container || '=' || site, ' ' order by container, site) as place
    from (${linksOfSets(db)}) links group by containers`;
}

/** Stores the members of each present place that the query `used` gives. */
export async function storePlaces(db: Database, write: Sql, used: Part): Promise<void> {
  await sql`insert into usage_places (place, container, site)
    select p.place, links.container, links.site
    from (${presentPlaces(db)}) p join (${linksOfSets(db)}) links on links.containers = p.containers
    where p.place in (${used}) on conflict do nothing`.execute(write);
}

/** Deletes each place that the query `used` does not give. */
export async function prunePlaces(write: Sql, used: Part): Promise<void> {
  await sql`delete from usage_places
    where place in (select place from usage_places except ${used})`.execute(write);
}

/** The condition that a row's `place` has one of these containers. */
export function inPlacesWith({ dialect }: Database, containers: readonly string[]): Part {
  return sql`place in (select place from usage_places where container in ${dialect.table(containers)})`;
}

/** Returns a query for the projects and sites that each place, given as `containers`, counts toward. */
export function pastPlaces({ dialect }: Database, { by, within, siteIds }: UsageGrouping): Part {
  const isShown = siteIds ? sql`in ${dialect.table(siteIds)}` : sql`<> ''`;
  const links = sql`${sql.raw(by.project ? 'left join' : 'join')} usage_places l
    on l.place = s.place and l.container = s.container and ${dialect.unindexed('l.site')} ${isShown}`;
  const granted = within.map((ids) => sql`s.container in ${dialect.table(ids)}`);
  return sql`select distinct s.place as containers,
      ${sql.raw(by.project ? 's.container' : 'null')} as project,
      ${sql.raw(by.site ? 'l.site' : 'null')} as site
    from usage_places s ${by.site ? links : sql``}
    where ${allOf([sql`s.container not like '@%'`, ...granted])}`;
}

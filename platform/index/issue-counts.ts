// Counts issues in groups, with one statement however many sites and projects there are.
import { sql } from 'kysely';
import { joinSiteLinks } from '../access/sites.js';
import type { Database } from '../db/database.js';
import { projectOfIssueSpace } from './containers.js';
import type { IssueItem } from './items.js';
import type { Part, Selection } from './list-filter.js';
import { itemsOf, sumOf, totalsOf } from './totals.js';

export interface IssueCountQuery extends Omit<Selection, 'type'> {
  by: Record<Dimension, boolean>;
  /** The only sites to group by, or null for all. */
  siteIds: readonly string[] | null;
}

export interface IssueCountRow {
  site: string | null;
  project: string | null;
  status: IssueItem['status'] | null;
  assignee: string | null;
  count: number;
}

const dimensions = {
  site: 'l.site_id',
  project: 'u.project',
  status: 'u.kind',
  assignee: 'u.assignee',
};
type Dimension = keyof typeof dimensions;

/**
 * Returns the groups that have any issue, largest first, or with no dimension, the one total. An
 * issue counts once for each of its sites and assignees only where the groups tell those apart.
 */
export async function countIssues(db: Database, query: IssueCountQuery): Promise<IssueCountRow[]> {
  const { by, siteIds } = query;
  const names = Object.keys(dimensions) as Dimension[];
  const columns = names.map((name) => `${by[name] ? dimensions[name] : 'null'} as ${name}`);
  const grouped = names.filter((name) => by[name]).map((name) => sql.ref(dimensions[name]));
  const selection: Selection = { ...query, type: 'Issue' };
  const totals = by.assignee ? totalsByAssignee(db, selection) : totalsOf(db, selection);
  const links = joinSiteLinks(db.dialect, 'u.project', { siteIds, keepsUnlinked: true });
  const statement = sql<IssueCountRow>`select ${sql.raw(columns.join(', '))},
      ${sumOf('u.items')} as count
    from (select x.*, ${projectOfIssueSpace('x.containers')} as project from (${totals}) x) u
    ${by.site ? links : sql``}
    where u.items > 0
    ${grouped.length > 0 ? sql`group by ${sql.join(grouped)}` : sql``}`;
  const { rows } = await statement.execute(db.scan);
  // Ties are settled here, since the two databases put nulls at opposite ends.
  const named = rows.map((row) => ({ row, name: names.map((name) => row[name]).join('\n') }));
  return named
    .sort((a, b) => b.row.count - a.row.count || (a.name < b.name ? -1 : 1))
    .map(({ row }) => row);
}

/** The rollups know nothing of assignees, so this goes through the single issues. */
function totalsByAssignee(db: Database, selection: Selection): Part {
  return sql`select r.containers, r.kind, g.assignee, g.items
    from (select s.rollup, a.value as assignee, count(*) as items
      from (select i.key, i.rollup from ${itemsOf(db, selection)}) s
      left join issue_terms a on a.key = s.key and a.field = 'assignees'
      group by ${db.dialect.unindexed('s.rollup')}, a.value) g
    cross join rollups r where r.id = g.rollup`;
}

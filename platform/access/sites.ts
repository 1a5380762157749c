import { type RawBuilder, sql } from 'kysely';
import { among, type Database, type Dialect } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { indexWords, searchWords, sortKey } from '../index/folding.js';
import { groupBy } from '../values/collections.js';
import { randomId } from '../values/ids.js';

export interface SiteRecord {
  type: 'Site';
  id: string;
  name: string;
  nameKey: string;
}

export type SiteLink = Tables['site_projects'];

interface SiteFilter {
  ids?: readonly string[] | null;
  search?: string | null;
}

interface LinkedProject {
  id: string;
  source: string;
}

/**
 * Stores sites and their links to projects. A link holds only a project's id, so it survives while
 * the vendor does not list the project.
 */
export class Sites {
  constructor(
    private readonly db: Database,
    private readonly onAccessChanged: () => void,
  ) {}

  async create(name: string, projects: readonly LinkedProject[]): Promise<SiteRecord> {
    const row = { id: randomId('Site'), ...nameColumns(name) };
    await this.db.write.transaction().execute(async (write) => {
      await write.insertInto('sites').values(row).execute();
      if (projects.length === 0) return;
      await write.insertInto('site_projects').values(linksOf(row.id, projects)).execute();
    });
    return toRecord(row);
  }

  async rename(id: string, name: string): Promise<SiteRecord> {
    await this.db.write.updateTable('sites').set(nameColumns(name)).where('id', '=', id).execute();
    return toRecord({ id, ...nameColumns(name) });
  }

  async delete(id: string): Promise<void> {
    await this.db.write.transaction().execute(async (write) => {
      await write.deleteFrom('site_projects').where('site_id', '=', id).execute();
      await write.deleteFrom('sites').where('id', '=', id).execute();
    });
    this.onAccessChanged();
  }

  async link(id: string, projects: readonly LinkedProject[]): Promise<void> {
    if (projects.length === 0) return;
    await this.db.write
      .insertInto('site_projects')
      .values(linksOf(id, projects))
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    this.onAccessChanged();
  }

  async unlink(id: string, projectIds: readonly string[]): Promise<void> {
    await this.db.write
      .deleteFrom('site_projects')
      .where('site_id', '=', id)
      .where(among(this.db, 'project_id', projectIds))
      .execute();
    this.onAccessChanged();
  }

  async find(ids: readonly string[]): Promise<(SiteRecord | null)[]> {
    if (ids.length === 0) return [];
    const sites = new Map((await this.list({ ids })).map((site) => [site.id, site]));
    return ids.map((id) => sites.get(id) ?? null);
  }

  /** Lists sites by name, then by id. */
  async list(
    filter: SiteFilter,
    page?: { after?: [nameKey: string, id: string]; limit: number; isBackward?: boolean },
  ): Promise<SiteRecord[]> {
    let query = this.matching(filter).select(['id', 'name', 'name_key']);
    const [beyond, direction] = page?.isBackward
      ? (['<', 'desc'] as const)
      : (['>', 'asc'] as const);
    if (page?.after)
      query = query.where(sql`(name_key, id)`, beyond, sql`(${sql.join(page.after)})`);
    if (page) query = query.limit(page.limit);
    return (await query.orderBy('name_key', direction).orderBy('id', direction).execute()).map(
      toRecord,
    );
  }

  async count(filter: SiteFilter): Promise<number> {
    const query = this.matching(filter).select(({ fn }) => fn.countAll<number>().as('total'));
    return (await query.executeTakeFirstOrThrow()).total;
  }

  /** Returns, for each id, the links that have it in `column`. */
  async links(column: 'site_id' | 'project_id', ids: readonly string[]): Promise<SiteLink[][]> {
    const links = this.db.read.selectFrom('site_projects').selectAll();
    const rows = await links.where(among(this.db, column, ids)).execute();
    const byId = groupBy(rows, (row) => row[column]);
    return ids.map((id) => byId.get(id) ?? []);
  }

  /**
   * Returns the ids of these sites' projects, by source. The database joins them into one string,
   * which is cheaper to fetch than a row for each.
   */
  async projectsIn(siteIds: readonly string[]): Promise<Map<string, string[]>> {
    const rows = await this.db.read
      .selectFrom('site_projects')
      .select(['source', sql<string>`string_agg(project_id, ' ')`.as('ids')])
      .where(among(this.db, 'site_id', siteIds))
      .groupBy('source')
      .execute();
    return new Map(rows.map(({ source, ids }) => [source, ids.split(' ')]));
  }

  private matching({ ids, search }: SiteFilter) {
    let query = this.db.read.selectFrom('sites');
    if (ids) query = query.where(among(this.db, 'id', ids));
    for (const word of searchWords(search ?? ''))
      query = query.where('words', 'like', `% ${word}%`);
    return query;
  }
}

/** A join that gives, as `l`, the links of the project in `projectColumn`, for another table's query. */
export function joinSiteLinks(
  dialect: Dialect,
  projectColumn: string,
  { siteIds, keepsUnlinked }: { siteIds: readonly string[] | null; keepsUnlinked: boolean },
): RawBuilder<unknown> {
  const isShown = siteIds ? sql`and l.site_id in ${dialect.table(siteIds)}` : sql``;
  return sql`${sql.raw(keepsUnlinked ? 'left join' : 'join')} site_projects l
    on l.project_id = ${sql.ref(projectColumn)} ${isShown}`;
}

function nameColumns(name: string): Omit<Tables['sites'], 'id'> {
  return { name, name_key: sortKey(name), words: ` ${indexWords([name]).join(' ')}` };
}

function linksOf(siteId: string, projects: readonly LinkedProject[]): SiteLink[] {
  const sources = new Map(projects.map(({ id, source }) => [id, source]));
  return [...sources].map(([id, source]) => ({ site_id: siteId, project_id: id, source }));
}

function toRecord(row: Omit<Tables['sites'], 'words'>): SiteRecord {
  return { type: 'Site', id: row.id, name: row.name, nameKey: row.name_key };
}

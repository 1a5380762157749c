import { LRUCache } from 'lru-cache';
import { prepareLatestSeq } from '../db/counters.js';
import { among, type Database } from '../db/database.js';
import { ChangeFeed, type FeedPart } from './change-feed.js';
import { type Grant, grantedContainers, type Group } from './containers.js';
import { itemOf, type ItemRow } from './entries.js';
import { countFacets, type FacetQuery, type FacetRow } from './facets.js';
import { type FolderQuery, type FolderSlice, listFolders } from './folders.js';
import { countIssues, type IssueCountQuery, type IssueCountRow } from './issue-counts.js';
import { commentsOf, type CommentWindow } from './issue-rows.js';
import {
  type CommentRecord,
  type FileItem,
  type Item,
  type ProjectItem,
  typeNumbers,
} from './items.js';
import { keptTo, type Selection } from './list-filter.js';
import { ListQuery, type ListSpec, type Position } from './list-query.js';
import { Neighbours } from './neighbours.js';
import { hasFolder } from './posting-filters.js';
import { countIn } from './totals.js';
import { sumUsage, type UsageQuery, type UsageRow } from './usage.js';

/** The cache holds this much stored JSON, which is about 8,000 items. */
const MAX_ITEM_CHARACTERS = 4 * 2 ** 20;
const MAX_PAGE_CHARACTERS = 2 * 2 ** 20;
const CHARACTERS_PER_POSITION = 100;

const BATCH_SIZE = 500;
const heldFileColumns = ['list', 'created_at', 'changed_at', 'data'] as const;

export interface HeldFileRow {
  file: FileItem;
  isListed: boolean;
  createdAt: number | null;
  changedAt: number;
}

interface Cached {
  seq: number;
  items: LRUCache<string, Item>;
  pages: LRUCache<string, Position[][]>;
  facets: LRUCache<string, FacetRow[]>;
}

/**
 * Runs the queries on the index. It applies no grant unless it is given one, so resolvers fetch
 * items through `CatalogView`. Items, pages and facets are cached until the index changes, which each read
 * asks the database, so a change by any process shows at once. Requests share the cached objects,
 * and must not alter them.
 */
export class IndexReader {
  /** Returns the number of the index's latest change. */
  readonly latestChange: () => Promise<number>;
  private cached?: Cached;

  constructor(private readonly db: Database) {
    this.latestChange = prepareLatestSeq(db.read);
  }

  async items(ids: readonly string[]): Promise<(Item | undefined)[]> {
    const { items } = await this.current();
    const kept = ids.map((id) => items.get(id));
    const missing = ids.filter((_, index) => !kept[index]);
    if (missing.length === 0) return kept;

    const query = this.db.read.selectFrom('items').select('data');
    const loaded = new Map<string, Item>();
    for (const row of await query.where(among(this.db, 'id', missing)).execute()) {
      const item = itemOf(row);
      loaded.set(item.id, item);
      items.set(item.id, item, { size: row.data.length });
    }
    return ids.map((id, index) => kept[index] ?? loaded.get(id));
  }

  /** Returns, for each group, up to `limit` positions that follow `after`. */
  async pages(
    spec: ListSpec,
    groups: readonly Group[],
    limit: number,
    after?: Position,
  ): Promise<Position[][]> {
    const { pages } = await this.current();
    const key = JSON.stringify([spec, groups, limit, after]);
    const kept = pages.get(key);
    if (kept) return kept;

    const found = await forGroups(spec, groups, (each, some) =>
      new ListQuery(this.db, each).page(some, limit, after),
    );
    pages.set(key, found, { size: key.length + found.flat().length * CHARACTERS_PER_POSITION });
    return found;
  }

  /** Counts the selected items in each group. */
  counts(selection: Selection, groups: readonly Group[]): Promise<number[]> {
    return forGroups(selection, groups, (each, some) => countIn(this.db, each, some));
  }

  /** `charge` is told how many single assets were read, unless the answer was cached. */
  async facets(query: FacetQuery, charge: (assets: number) => void): Promise<FacetRow[]> {
    const { facets } = await this.current();
    const key = JSON.stringify(query);
    const kept = facets.get(key);
    if (kept) return kept;

    const { rows, assetsRead } = await countFacets(this.db, query);
    facets.set(key, rows, { size: key.length + JSON.stringify(rows).length });
    charge(assetsRead);
    return rows;
  }

  /** Returns a slice of the folders at one path, in each of these projects. */
  folders(projectIds: readonly string[], query: FolderQuery): Promise<FolderSlice[]> {
    return listFolders(this.db, projectIds, query);
  }

  usage(query: UsageQuery): Promise<UsageRow[]> {
    return sumUsage(this.db, query);
  }

  issueCounts(query: IssueCountQuery): Promise<IssueCountRow[]> {
    return countIssues(this.db, query);
  }

  comments(issueIds: readonly string[], window: CommentWindow): Promise<CommentRecord[][]> {
    return commentsOf(this.db, issueIds, window);
  }

  /** Returns every container that a grant covers at this moment. */
  containersOf(grant: Grant): Promise<string[]> {
    return grantedContainers(this.db, grant);
  }

  /** Opens a feed of the changes at these sources, and to the gateway's own files. */
  changeFeed(sources: readonly string[], parts: readonly FeedPart[]): ChangeFeed {
    return new ChangeFeed(this.db, sources, parts);
  }

  /** Starts a new search by folder and name. It caches what it reads, so use it for one task only. */
  neighbours(): Neighbours {
    return new Neighbours(this.db);
  }

  /** Returns every project, including those of sources that are no longer configured. */
  async projects(): Promise<ProjectItem[]> {
    const items = this.db.read.selectFrom('items').select('data');
    return (await items.where('list', '=', typeNumbers.Project).execute()).map(itemOf<ProjectItem>);
  }

  /** Returns the ids of the listed files that were made from any of these, newest first. */
  async idsDerivedFrom(originIds: readonly string[]): Promise<string[]> {
    const rows = await this.db.read
      .selectFrom('items')
      .select('id')
      .where(among(this.db, 'origin_id', originIds))
      .where('list', '>', 0)
      .orderBy('key', 'desc')
      .execute();
    return rows.map(({ id }) => id);
  }

  /**
   * Returns the listed files at vendors that were made from any of these files, or from any version
   * of these assets. `originId` is the one of the given ids that each goes back to.
   */
  async copiesOf(originIds: readonly string[]): Promise<{ id: string; originId: string }[]> {
    const copiesBy = (column: 'origin.id' | 'origin.asset_id') =>
      this.db.read
        .selectFrom('items as origin')
        .innerJoin('items as made', 'made.origin_id', 'origin.id')
        .select(['made.id', `${column} as originId`])
        .where(among(this.db, column, originIds))
        .where(this.db.dialect.unindexed('made.list'), '>', 0)
        .where('made.owner', 'is', null)
        .$castTo<{ id: string; originId: string }>();
    return copiesBy('origin.id').unionAll(copiesBy('origin.asset_id')).execute();
  }

  /** Yields the gateway's own files that were created before `time`, read in batches. */
  async *heldFilesBefore(time: number): AsyncGenerator<HeldFileRow[]> {
    for (let after = 0; ;) {
      const rows = await this.db.read
        .selectFrom('items')
        .select(['key', ...heldFileColumns])
        .where('source', '=', '')
        .where('key', '>', after)
        .where('created_at', '<', time)
        .orderBy('key')
        .limit(BATCH_SIZE)
        .execute();
      if (rows.length === 0) return;
      after = rows[rows.length - 1].key;
      yield rows.map(heldFileRowOf);
    }
  }

  /** Returns those that exist of the gateway's own files with these ids. */
  async heldFiles(ids: readonly string[]): Promise<HeldFileRow[]> {
    const items = this.db.read.selectFrom('items').select(heldFileColumns);
    return (await items.where(among(this.db, 'id', ids)).execute()).map(heldFileRowOf);
  }

  private async current(): Promise<Cached> {
    const seq = await this.latestChange();
    if (this.cached?.seq !== seq) {
      this.cached = {
        seq,
        items: new LRUCache({ maxSize: MAX_ITEM_CHARACTERS }),
        pages: new LRUCache({ maxSize: MAX_PAGE_CHARACTERS }),
        facets: new LRUCache({ maxSize: MAX_PAGE_CHARACTERS }),
      };
    }
    return this.cached;
  }
}

/**
 * Reads all groups together, unless the filter names a folder. An item may be in that folder in one
 * of its projects and not in another, so each group is then read by itself.
 */
async function forGroups<S extends Selection, T>(
  selection: S,
  groups: readonly Group[],
  read: (selection: S, groups: readonly Group[]) => Promise<T[]>,
): Promise<T[]> {
  if (!hasFolder(selection.filter)) return read(selection, groups);
  const results: T[] = [];
  for (const group of groups) results.push(...(await read(keptTo(selection, group), [group])));
  return results;
}

function heldFileRowOf(row: Pick<ItemRow, (typeof heldFileColumns)[number]>): HeldFileRow {
  return {
    file: itemOf<FileItem>(row),
    isListed: row.list > 0,
    createdAt: row.created_at,
    changedAt: row.changed_at,
  };
}

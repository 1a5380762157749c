import { sql } from 'kysely';
import { LRUCache } from 'lru-cache';
import { among, type Database } from '../db/database.js';
import { type Prepared, prepared } from '../db/prepared.js';
import type { Group } from './containers.js';
import { itemOf } from './entries.js';
import type { Item } from './items.js';
import { ListQuery, type ListSpec, type Position } from './list-query.js';

/** Of stored JSON: some 8,000 items. */
const MAX_ITEM_CHARACTERS = 4 * 2 ** 20;
const MAX_PAGE_CHARACTERS = 2 * 2 ** 20;
const CHARACTERS_PER_POSITION = 100;

interface Known {
  seq: number;
  items: LRUCache<string, Item>;
  pages: LRUCache<string, Position[][]>;
}

/**
 * Reads items and pages, under no grant. It keeps them for as long as the index stays as it is,
 * which each read asks the database, so a change by any process shows at once. Requests share what
 * they are given, and must not alter it.
 */
export class IndexReader {
  private readonly latestChange: Prepared<{ value: number }>;
  private known?: Known;

  constructor(private readonly db: Database) {
    const counters = db.read.selectFrom('counters').select('value');
    this.latestChange = prepared(db.read, counters.where('name', '=', sql.lit('seq')));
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

  /** For each group, up to `limit` positions that follow `after`. */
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

    const found = await new ListQuery(this.db, spec).page(groups, limit, after);
    pages.set(key, found, { size: key.length + found.flat().length * CHARACTERS_PER_POSITION });
    return found;
  }

  private async current(): Promise<Known> {
    const seq = (await this.latestChange())?.value ?? 0;
    if (this.known?.seq !== seq) {
      this.known = {
        seq,
        items: new LRUCache({ maxSize: MAX_ITEM_CHARACTERS }),
        pages: new LRUCache({ maxSize: MAX_PAGE_CHARACTERS }),
      };
    }
    return this.known;
  }
}

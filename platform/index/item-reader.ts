import { sql } from 'kysely';
import { LRUCache } from 'lru-cache';
import { among, type Database } from '../db/database.js';
import { type Prepared, prepared } from '../db/prepared.js';
import { itemOf } from './entries.js';
import type { Item } from './items.js';

/** Of stored JSON: some 8,000 items. */
const MAX_CHARACTERS = 4 * 2 ** 20;

/**
 * Reads items by id, under no grant. It keeps them parsed for as long as the index stays as it is,
 * which each read asks the database, so a change by any process shows at once. Requests share the
 * items, and must not alter them.
 */
export class ItemReader {
  private readonly latestChange: Prepared<{ value: number }>;
  private known?: { seq: number; items: LRUCache<string, Item> };

  constructor(private readonly db: Database) {
    const counters = db.read.selectFrom('counters').select('value');
    this.latestChange = prepared(db.read, counters.where('name', '=', sql.lit('seq')));
  }

  async read(ids: readonly string[]): Promise<(Item | undefined)[]> {
    const [{ value: seq }] = await this.latestChange();
    if (this.known?.seq !== seq) {
      this.known = { seq, items: new LRUCache({ maxSize: MAX_CHARACTERS }) };
    }
    const { items } = this.known;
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
}

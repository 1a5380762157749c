// Every change to the items goes through `IndexWriter`, which then tells listeners.
import { writeCounters } from '../db/counters.js';
import { among, type Database } from '../db/database.js';
import type { Events } from '../stores/events.js';
import { derivedId } from '../values/ids.js';
import { containerFor } from './containers.js';
import { type Entry, itemOf } from './entries.js';
import { IndexTransaction } from './index-transaction.js';
import {
  type AssetItem,
  type Derivation,
  type FileItem,
  type ItemOf,
  typeNumbers,
} from './items.js';
import { entriesOf, fileEntryOf, type FileListing, type Listing } from './listings.js';

/** This topic is published after each commit that changed the index. */
export const INDEX_CHANGED = 'index';

export class IndexWriter {
  constructor(
    readonly db: Database,
    private readonly events: Events,
  ) {}

  /** Runs `work` in one transaction, so that a row, its search entry and its change commit together. */
  async edit<T>(work: (transaction: IndexTransaction) => Promise<T>): Promise<T> {
    const [result, hasChanges] = await this.db.write.transaction().execute(async (write) => {
      const transaction = await IndexTransaction.open(this.db, write);
      const value = await work(transaction);
      await transaction.close();
      return [value, transaction.hasChanges] as const;
    });
    if (hasChanges) this.events.publish(INDEX_CHANGED);
    return result;
  }

  /** Deletes the tombstones from before `time`, and counts their items. Cursors that needed them expire. */
  async expireTombstones(time: number): Promise<number> {
    const { newest, count } = await this.db.read
      .selectFrom('tombstones')
      .select(({ fn }) => fn.max<number | null>('seq').as('newest'))
      .select(({ fn }) => fn.count<number>('id').distinct().as('count'))
      .where('at', '<', time)
      .executeTakeFirstOrThrow();
    if (newest === null) return 0;
    await this.edit(async ({ write }) => {
      await write.deleteFrom('tombstones').where('seq', '<=', newest).execute();
      await writeCounters(write, { horizon: newest });
    });
    return count;
  }
}

/**
 * Writes to the index what a mutation did at one source. A sync that began earlier leaves these
 * rows alone, because what it read may be older.
 */
export class SourceIndex<Ref = unknown> {
  constructor(
    private readonly writer: IndexWriter,
    private readonly source: string,
  ) {}

  idOf(type: Listing['type'] | 'File', key: string): string {
    return derivedId(type, this.source, key);
  }

  /** Reads an item for an adapter's own use. It applies no grant, so resolvers use `catalog.find`. */
  async get<T extends Listing['type'] | 'File'>(
    type: T,
    key: string,
  ): Promise<ItemOf<T, Ref> | null> {
    const items = this.writer.db.read.selectFrom('items').select('data');
    const row = await items.where('id', '=', this.idOf(type, key)).executeTakeFirst();
    return row ? itemOf<ItemOf<T, Ref>>(row) : null;
  }

  /** Returns the keys of one project's items of a type. Like `get`, it applies no grant. */
  async keysIn(type: Listing['type'], projectKey: string): Promise<string[]> {
    const rows = await this.writer.db.read
      .selectFrom('members')
      .innerJoin('items', 'items.key', 'members.key')
      .select('items.data')
      .where('members.container', '=', containerFor(type, this.idOf('Project', projectKey)))
      .where('members.list', '=', typeNumbers[type])
      .execute();
    return rows.map((row) => itemOf(row).key);
  }

  put(...listings: Listing<Ref>[]): Promise<void> {
    return this.putCopy(listings);
  }

  /** This is like `put`, and also records in the first listing's file what it was copied from. */
  async putCopy(listings: readonly Listing<Ref>[], derivation?: Derivation): Promise<void> {
    const entries = listings.flatMap((listing) => entriesOf(this.source, listing));
    const file = entries.map(({ item }) => item).find((item) => item.type === 'File');
    await this.writer.edit(async (transaction) => {
      await transaction.put(entries);
      const rows = derivation && file ? await transaction.rowsBy('id', [file.id]) : [];
      for (const row of rows) {
        const copy = { ...itemOf<FileItem>(row), ...derivation };
        await transaction.amend(row, copy);
        await transaction.derived.watch(copy);
      }
      await this.recordLocalWrites(
        transaction,
        listings.map(({ type, key }) => this.idOf(type, key)),
      );
    });
  }

  /** Removing a project also removes its scenes and issues, and the assets that are in no other project. */
  async remove(type: Listing['type'] | 'File', ...keys: string[]): Promise<void> {
    const ids = keys.map((key) => this.idOf(type, key));
    await this.writer.edit(async (transaction) => {
      if (type === 'Project') ids.push(...(await this.contentsOf(transaction, ids)));
      await transaction.remove(ids);
      await this.recordLocalWrites(transaction, ids);
    });
  }

  /** Makes an asset's versions reachable by id, and returns them as files. */
  async putVersions(asset: AssetItem, versions: FileListing<Ref>[]): Promise<FileItem[]> {
    const entries = versions.map((version) => fileEntryOf(asset, version));
    const { read } = this.writer.db;
    const ids = entries.map(({ item }) => item.id);
    const rows = read
      .selectFrom('items')
      .select('data')
      .where(among(this.writer.db, 'id', ids));
    const stored = new Map((await rows.execute()).map(itemOf<FileItem>).map((f) => [f.id, f]));

    const unknown: Entry[] = entries.filter(({ item }) => !stored.has(item.id));
    if (unknown.length > 0) await this.writer.edit((transaction) => transaction.put(unknown));
    return entries.map(({ item }) => stored.get(item.id) ?? item);
  }

  private async contentsOf(transaction: IndexTransaction, projectIds: string[]): Promise<string[]> {
    const rows = await transaction.write
      .selectFrom('members')
      .innerJoin('items', 'items.key', 'members.key')
      .select(['items.id', 'items.containers'])
      .where(among(this.writer.db, 'members.container', projectIds))
      .where('members.list', 'in', [typeNumbers.Asset, typeNumbers.Scene])
      .execute();
    return rows
      .filter(({ containers }) => containers.split(' ').every((id) => projectIds.includes(id)))
      .map(({ id }) => id);
  }

  private async recordLocalWrites(transaction: IndexTransaction, ids: string[]): Promise<void> {
    const { db } = this.writer;
    const seq = transaction.nextSeq();
    const { source } = this;
    const earlier = transaction.write.deleteFrom('local_writes').where('source', '=', source);
    await earlier.where(among(db, 'id', ids)).execute();
    const rows = [...new Set(ids)].map((id) => ({ id, source, seq }));
    await db.dialect.insert(transaction.write, 'local_writes', rows);
  }
}

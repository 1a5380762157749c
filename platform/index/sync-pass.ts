import { setImmediate as nextTurn } from 'node:timers/promises';
import { readCounters } from '../db/counters.js';
import { among, type Database, type Sql } from '../db/database.js';
import { inTimeSlices } from '../runtime/time-slices.js';
import { batchesOf } from '../values/collections.js';
import { derivedId, typeOfId } from '../values/ids.js';
import type { VendorAdapter } from '../vendor/adapter.js';
import { containersOf, homeOf } from './containers.js';
import { containersOfRow, digestOfEntry, type Entry, itemOf } from './entries.js';
import type { IndexWriter } from './index-writer.js';
import { type AssetItem, typeNumbers } from './items.js';
import { entriesOf, type Gap } from './listings.js';
import { judgeLoss, type Loss, type Missing } from './mass-deletion.js';

export interface SyncOutcome {
  gaps: Gap[];
  /** How many missing items are kept, because too many went at once. */
  deferred: number;
}

/** A batch is small enough that preparing one never holds up a request for long. */
const BATCH_SIZE = 100;
const SCAN_SIZE = 2000;
/** How long the items of a mass deletion must stay missing before they are deleted. */
export const MASS_DELETION_DELAY_MS = 3_600_000;

/**
 * One pass through everything that a source lists. It deletes missing items only after the listing
 * is complete.
 */
export class SyncPass {
  private readonly db: Database;
  private readonly seen = new Set<number>();
  private readonly gaps: Gap[] = [];
  private startSeq = 0;
  private missingSince = new Map<number, number>();

  constructor(
    private readonly writer: IndexWriter,
    private readonly source: string,
    private readonly adapter: VendorAdapter,
    private readonly signal: AbortSignal,
    /** How long it waits before a mass deletion, from the earlier pass that first missed the items. */
    private readonly delayMs: number,
  ) {
    this.db = writer.db;
  }

  async run(): Promise<SyncOutcome> {
    this.startSeq = (await readCounters(this.db.read)).seq ?? 0;

    const pending = this.db.read.selectFrom('pending_deletions').selectAll();
    const rows = await pending.where('source', '=', this.source).execute();
    this.missingSince = new Map(rows.map(({ key, since }) => [key, since]));

    let batch: Entry[][] = [];
    for await (const listing of inTimeSlices(this.adapter.list(this.signal))) {
      this.signal.throwIfAborted();
      if (listing.type === 'Gap') this.gaps.push(listing);
      else batch.push(entriesOf(this.source, listing));
      if (batch.length < BATCH_SIZE) continue;
      await this.store(batch);
      batch = [];
    }
    await this.store(batch);

    const deferred = await this.deleteMissing();
    await this.clearLocalWrites();
    return { gaps: this.gaps, deferred };
  }

  /** Each group is a listing's entries, which are written or left alone together. */
  private async store(groups: Entry[][]): Promise<void> {
    const stored = await this.db.read
      .selectFrom('items')
      .select(['id', 'key', 'digest'])
      .where(
        among(
          this.db,
          'id',
          groups.flat().map(({ item }) => item.id),
        ),
      )
      .execute();
    for (const { key } of stored) this.seen.add(key);
    await this.clearPendingDeletions(stored.map(({ key }) => key));

    const digests = new Map(stored.map(({ id, digest }) => [id, digest]));
    const isChanged = (entry: Entry): boolean =>
      !digests.has(entry.item.id) || digests.get(entry.item.id) !== digestOfEntry(entry);
    const changed = groups.filter((entries) => entries.some(isChanged));
    if (changed.length === 0) return nextTurn();

    await this.writer.edit(async (transaction) => {
      const written = await this.locallyWrittenIds(transaction.write);
      const present = new Set((await transaction.rowsBy('id', [...written])).map(({ id }) => id));
      const isDeleted = (id: string): boolean => written.has(id) && !present.has(id);
      const current = changed.filter(
        ([{ item }]) => !written.has(item.id) && !containersOf(item).map(homeOf).some(isDeleted),
      );
      for (const key of await transaction.put(current.flat())) this.seen.add(key);
    });
  }

  /** Returns how many deletions it deferred. */
  private async deleteMissing(): Promise<number> {
    const longAgo = Date.now() - this.delayMs;
    const { gone, deferred } = judgeLoss(
      await this.findMissing(),
      ({ key }) => (this.missingSince.get(key) ?? Infinity) <= longAgo,
    );

    for (const batch of batchesOf(gone, BATCH_SIZE)) {
      const ids = await this.confirmGone(batch.map(({ id }) => id));
      await this.writer.edit(async (transaction) => {
        const written = await this.locallyWrittenIds(transaction.write);
        await transaction.remove(ids.filter((id) => !written.has(id)));
      });
    }
    if (this.missingSince.size > 0 || deferred.length > 0)
      await this.recordPendingDeletions(deferred);
    return deferred.length;
  }

  private async findMissing(): Promise<Loss> {
    const written = await this.locallyWrittenIds(this.db.read);
    const isProtected = protectionOf(this.source, this.gaps);
    const missing: Missing[] = [];
    const totals = { issues: 0, others: 0 };
    for (let after = 0; ; await nextTurn()) {
      const rows = await this.db.read
        .selectFrom('items')
        .select(['key', 'type'])
        .where('source', '=', this.source)
        .where('key', '>', after)
        // Files come and go with their assets.
        .where('type', '!=', typeNumbers.File)
        .orderBy('key')
        .limit(SCAN_SIZE)
        .execute();
      if (rows.length === 0) return { missing, totals };
      for (const { type } of rows) totals[type === typeNumbers.Issue ? 'issues' : 'others']++;
      after = rows[rows.length - 1].key;

      const unseen = rows.map(({ key }) => key).filter((key) => !this.seen.has(key));
      if (unseen.length === 0) continue;
      const items = this.db.read.selectFrom('items').select(['key', 'id', 'containers']);
      const candidates = await items.where(among(this.db, 'key', unseen)).execute();
      missing.push(...candidates.filter((row) => !written.has(row.id) && !isProtected(row)));
    }
  }

  private async confirmGone(ids: string[]): Promise<string[]> {
    if (!this.adapter.isGone) return ids;
    const items = this.db.read.selectFrom('items').select('data');
    const rows = await items.where(among(this.db, 'id', ids)).execute();
    const answers = rows.map(itemOf).map(async (item) => {
      const isGone = item.type !== 'Asset' || (await this.isAssetGone(item));
      return isGone ? [item.id] : [];
    });
    return (await Promise.all(answers)).flat();
  }

  private async isAssetGone(asset: AssetItem): Promise<boolean> {
    return (await this.adapter.isGone?.(asset, this.signal)) ?? true;
  }

  private async recordPendingDeletions(deferred: Missing[]): Promise<void> {
    const { source } = this;
    await this.db.write.transaction().execute(async (write) => {
      await write.deleteFrom('pending_deletions').where('source', '=', source).execute();
      await this.db.dialect.insert(
        write,
        'pending_deletions',
        deferred.map(({ key }) => ({
          key,
          source,
          since: this.missingSince.get(key) ?? Date.now(),
        })),
      );
    });
  }

  /** An item that is listed again is no longer pending deletion, even if this pass goes on to fail. */
  private async clearPendingDeletions(seen: number[]): Promise<void> {
    const keys = seen.filter((key) => this.missingSince.has(key));
    if (keys.length === 0) return;
    const pending = this.db.write.deleteFrom('pending_deletions').where('source', '=', this.source);
    await pending.where(among(this.db, 'key', keys)).execute();
  }

  /** Returns the ids that mutations have written or deleted since this pass began. */
  private async locallyWrittenIds(db: Sql): Promise<Set<string>> {
    const writes = db.selectFrom('local_writes').select('id').where('source', '=', this.source);
    return new Set((await writes.where('seq', '>', this.startSeq).execute()).map(({ id }) => id));
  }

  private async clearLocalWrites(): Promise<void> {
    const writes = this.db.write.deleteFrom('local_writes').where('source', '=', this.source);
    await writes.where('seq', '<=', this.startSeq).execute();
  }
}

function protectionOf(source: string, gaps: readonly Gap[]): (row: Missing) => boolean {
  // Each entry is an item's id, or a type followed by a project's id or by nothing.
  const covered = new Set<string>();
  for (const { of: type, key, projectKey } of gaps) {
    if (key !== undefined) covered.add(derivedId(type, source, key));
    else covered.add(type + (projectKey ? derivedId('Project', source, projectKey) : ''));
  }
  return (row) => {
    const type = typeOfId(row.id) ?? '';
    if (covered.has(row.id) || covered.has(type) || covered.has('Project')) return true;
    return containersOfRow(row)
      .map(homeOf)
      .some((id) => covered.has(id) || covered.has(type + id));
  };
}

import { setImmediate as breathe } from 'node:timers/promises';
import { batchesOf } from '../batches.js';
import { among, type Database, type Sql } from '../db/database.js';
import { derivedId, typeOfId } from '../ids.js';
import { paced } from '../paced.js';
import type { VendorAdapter } from '../vendor/adapter.js';
import { containersOf } from './containers.js';
import { containersOfRow, digestOfEntry, type Entry, itemOf } from './entries.js';
import type { IndexWriter } from './index-writer.js';
import { type AssetItem, typeNumbers } from './items.js';
import { entriesOf, type Gap } from './listings.js';

export interface SyncOutcome {
  gaps: Gap[];
  /** How many missing items are kept, because too many went at once. */
  doubted: number;
}

interface Missing {
  key: number;
  id: string;
  containers: string;
}

/** Small enough that preparing one never holds up a request for long. */
const BATCH_SIZE = 100;
const SCAN_SIZE = 2000;
/** A pass that would delete more than this share of a source may have been shown too little. */
const BELIEVABLE_LOSS = 1 / 5;
/** How long the items of such a loss must stay missing before they are deleted. */
export const MASS_DELETION_DELAY_MS = 3_600_000;

/** One walk through everything that a source lists. It deletes only after the walk is complete. */
export class SyncPass {
  private readonly db: Database;
  private readonly seen = new Set<number>();
  private readonly gaps: Gap[] = [];
  private began = 0;
  private absentSince = new Map<number, number>();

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
    const seq = this.db.read.selectFrom('counters').select('value').where('name', '=', 'seq');
    this.began = (await seq.executeTakeFirstOrThrow()).value;

    const absences = this.db.read.selectFrom('absences').selectAll();
    const rows = await absences.where('source', '=', this.source).execute();
    this.absentSince = new Map(rows.map(({ key, since }) => [key, since]));

    let batch: Entry[][] = [];
    for await (const listing of paced(this.adapter.list(this.signal))) {
      this.signal.throwIfAborted();
      if (listing.type === 'Gap') this.gaps.push(listing);
      else batch.push(entriesOf(this.source, listing));
      if (batch.length < BATCH_SIZE) continue;
      await this.store(batch);
      batch = [];
    }
    await this.store(batch);

    const doubted = await this.deleteMissing();
    await this.forgetTouches();
    return { gaps: this.gaps, doubted };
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
    await this.forgetAbsences(stored.map(({ key }) => key));

    const digests = new Map(stored.map(({ id, digest }) => [id, digest]));
    const isChanged = (entry: Entry): boolean =>
      !digests.has(entry.item.id) || digests.get(entry.item.id) !== digestOfEntry(entry);
    const changed = groups.filter((entries) => entries.some(isChanged));
    if (changed.length === 0) return breathe();

    await this.writer.edit(async (draft) => {
      const touched = await this.touchedIds(draft.write);
      const present = new Set((await draft.rowsBy('id', [...touched])).map(({ id }) => id));
      const isDeleted = (id: string): boolean => touched.has(id) && !present.has(id);
      const current = changed.filter(
        ([{ item }]) => !touched.has(item.id) && !containersOf(item).some(isDeleted),
      );
      for (const key of await draft.put(current.flat())) this.seen.add(key);
    });
  }

  /** Returns how many items it kept in doubt. */
  private async deleteMissing(): Promise<number> {
    const { missing, total } = await this.findMissing();
    const isBelievable = missing.length <= total * BELIEVABLE_LOSS;
    const longAgo = Date.now() - this.delayMs;
    const isGone = ({ key }: Missing): boolean =>
      isBelievable || (this.absentSince.get(key) ?? Infinity) <= longAgo;
    const gone = missing.filter(isGone);
    const doubted = missing.filter((item) => !isGone(item));

    for (const batch of batchesOf(gone, BATCH_SIZE)) {
      const ids = await this.confirmGone(batch.map(({ id }) => id));
      await this.writer.edit(async (draft) => {
        const touched = await this.touchedIds(draft.write);
        await draft.remove(ids.filter((id) => !touched.has(id)));
      });
    }
    if (this.absentSince.size > 0 || doubted.length > 0) await this.recordAbsences(doubted);
    return doubted.length;
  }

  private async findMissing(): Promise<{ missing: Missing[]; total: number }> {
    const touched = await this.touchedIds(this.db.read);
    const isProtected = protectionOf(this.source, this.gaps);
    const missing: Missing[] = [];
    let total = 0;
    for (let after = 0; ; await breathe()) {
      const rows = await this.db.read
        .selectFrom('items')
        .select('key')
        .where('source', '=', this.source)
        .where('key', '>', after)
        // Files come and go with their assets.
        .where('type', '!=', typeNumbers.File)
        .orderBy('key')
        .limit(SCAN_SIZE)
        .execute();
      if (rows.length === 0) return { missing, total };
      total += rows.length;
      after = rows[rows.length - 1].key;

      const unseen = rows.map(({ key }) => key).filter((key) => !this.seen.has(key));
      if (unseen.length === 0) continue;
      const items = this.db.read.selectFrom('items').select(['key', 'id', 'containers']);
      const candidates = await items.where(among(this.db, 'key', unseen)).execute();
      missing.push(...candidates.filter((row) => !touched.has(row.id) && !isProtected(row)));
    }
  }

  private async confirmGone(ids: string[]): Promise<string[]> {
    if (!this.adapter.isGone) return ids;
    const items = this.db.read.selectFrom('items').select('data');
    const rows = await items.where(among(this.db, 'id', ids)).execute();
    const verdicts = rows.map(itemOf).map(async (item) => {
      const isGone = item.type !== 'Asset' || (await this.isAssetGone(item));
      return isGone ? [item.id] : [];
    });
    return (await Promise.all(verdicts)).flat();
  }

  private async isAssetGone(asset: AssetItem): Promise<boolean> {
    return (await this.adapter.isGone?.(asset, this.signal)) ?? true;
  }

  private async recordAbsences(doubted: Missing[]): Promise<void> {
    const { source } = this;
    await this.db.write.transaction().execute(async (write) => {
      await write.deleteFrom('absences').where('source', '=', source).execute();
      await this.db.dialect.insert(
        write,
        'absences',
        doubted.map(({ key }) => ({ key, source, since: this.absentSince.get(key) ?? Date.now() })),
      );
    });
  }

  /** An item that is seen has stopped being absent, even if this pass goes on to fail. */
  private async forgetAbsences(seen: number[]): Promise<void> {
    const keys = seen.filter((key) => this.absentSince.has(key));
    if (keys.length === 0) return;
    const absences = this.db.write.deleteFrom('absences').where('source', '=', this.source);
    await absences.where(among(this.db, 'key', keys)).execute();
  }

  /** What mutations have written or deleted since this pass began. */
  private async touchedIds(db: Sql): Promise<Set<string>> {
    const touches = db.selectFrom('touches').select('id').where('source', '=', this.source);
    return new Set((await touches.where('seq', '>', this.began).execute()).map(({ id }) => id));
  }

  private async forgetTouches(): Promise<void> {
    const touches = this.db.write.deleteFrom('touches').where('source', '=', this.source);
    await touches.where('seq', '<=', this.began).execute();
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
    return containersOfRow(row).some((id) => covered.has(id) || covered.has(type + id));
  };
}

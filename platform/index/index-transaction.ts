import { sql } from 'kysely';
import { lockCounters, writeCounters } from '../db/counters.js';
import { among, type Database, type Sql } from '../db/database.js';
import { inTimeSlices } from '../runtime/time-slices.js';
import { setAside, takeBack } from './absent-files.js';
import { containerFor, containersOf } from './containers.js';
import { DerivedFiles, type ItemRows } from './derived-files.js';
import { digestOfEntry, type Entry, itemOf, type ItemRow, rowOf } from './entries.js';
import { type AssetItem, derivationOf, type FileItem, typeNumbers } from './items.js';
import { type Postings, postingsOf } from './postings.js';
import type { RowChange } from './row-change.js';
import { applyRowChanges } from './row-changes.js';

/**
 * The changes to the index within one transaction. It keeps related rows consistent: an asset has
 * one listed file, and an asset's files move and are deleted with it.
 */
export class IndexTransaction implements ItemRows {
  hasChanges = false;
  readonly derived: DerivedFiles;

  private constructor(
    private readonly db: Database,
    readonly write: Sql,
    private readonly counters: Record<'seq' | 'key', number>,
  ) {
    this.derived = new DerivedFiles(db, this);
  }

  /** Locking the counters first makes writers queue, so changes are numbered in commit order. */
  static async open(db: Database, write: Sql): Promise<IndexTransaction> {
    const { seq = 0, key = 0 } = await lockCounters(write, ['seq', 'key']);
    return new IndexTransaction(db, write, { seq, key });
  }

  async close(): Promise<void> {
    await this.derived.review();
    await writeCounters(this.write, this.counters);
  }

  nextSeq(): number {
    return ++this.counters.seq;
  }

  /** Adds or replaces items, writing only those that differ. Returns the row key of each. */
  async put(entries: readonly Entry[]): Promise<number[]> {
    const latest = new Map(entries.map((entry) => [entry.item.id, entry]));
    const returning = await this.restoreAbsentFiles(latest);
    const stored = await this.rowsBy('id', [...latest.keys()]);
    const before = new Map(stored.map((row) => [row.id, row]));

    const changes: RowChange[] = [];
    const keys = stored.map(({ key }) => key);
    // A search joins its hits to their rows twice as fast when the keys of one list are
    // consecutive.
    const byType = [...latest.values()].sort(
      (a, b) => typeNumbers[a.item.type] - typeNumbers[b.item.type],
    );
    const changedIds = new Set<string>();
    for await (const entry of inTimeSlices(byType)) {
      const row = before.get(entry.item.id);
      const change = this.changeFor(entry, row);
      if (change) {
        changes.push(change);
        changedIds.add(entry.item.id);
        if (!row) keys.push(change.after.key);
      } else if (row && entry.asset && changedIds.has(entry.asset.id)) {
        // An asset that moves to another folder takes its file along, whose row does not change.
        changes.push(this.reposting(entry, row));
      }
    }
    await this.apply(changes);

    const replaced = changes.flatMap(({ before: old }) => (old && latest.get(old.id)?.item) ?? []);
    const assets = replaced.filter((item) => item.type === 'Asset');
    await this.followAssets(assets);
    for (const file of returning) await this.derived.watch(file);
    return keys;
  }

  /** Removes items, with the files of those that are assets and the issues of those that are projects. */
  async remove(ids: readonly string[]): Promise<void> {
    const [rows, files] = [await this.rowsBy('id', ids), await this.rowsBy('asset_id', ids)];
    const watched = await this.derived.watchedAmong(ids);
    const isWorthKeeping = (row: ItemRow): boolean =>
      watched.has(row.asset_id ?? '') || Boolean(row.origin_id ?? itemOf<FileItem>(row).copy);
    await setAside(this.db, this.write, files.filter(isWorthKeeping));
    await this.derived.unwatch(rows.filter(({ owner }) => owner).map(({ id }) => id));

    const issues = await this.issuesIn(rows.filter(({ type }) => type === typeNumbers.Project));
    const removed = new Map([...rows, ...files, ...issues].map((row) => [row.id, row]));
    await this.apply([...removed.values()].map((before) => ({ before, seq: this.nextSeq() })));
  }

  async rowsBy(column: 'id' | 'asset_id', ids: readonly string[]): Promise<ItemRow[]> {
    if (ids.length === 0) return [];
    return this.write
      .selectFrom('items')
      .selectAll()
      .where(among(this.db, column, ids))
      .execute();
  }

  /** Returns the total size of the files that one caller has in the gateway. */
  async bytesOwnedBy(owner: string): Promise<number> {
    const { total } = await this.write
      .selectFrom('items')
      .select(sql<number>`cast(coalesce(sum(size), 0) as bigint)`.as('total'))
      .where('owner', '=', owner)
      .executeTakeFirstOrThrow();
    return total;
  }

  /**
   * Rewrites the stored form of a file, leaving what it is searched and filtered by as it is. It
   * counts as a change in the feed only if callers could tell.
   */
  async amend(before: ItemRow, file: FileItem): Promise<void> {
    const seq = this.nextSeq();
    const after: ItemRow = {
      ...before,
      origin_id: file.origin?.id ?? null,
      containers: containersOf(file).join(' '),
      data: JSON.stringify(file),
    };
    const visibleStateOf = (row: ItemRow): string => {
      const { outdatedIn, held } = itemOf<FileItem>(row);
      return JSON.stringify([row.origin_id, row.containers, outdatedIn, held?.hasOldCompanions]);
    };
    if (visibleStateOf(before) !== visibleStateOf(after)) {
      Object.assign(after, { seq: before.list ? seq : null, changed_at: Date.now() });
    }
    await this.apply([{ before, after, seq }]);
  }

  /**
   * Works out again the postings of these stored items, and of their current files, without adding a
   * change to the feed.
   */
  async reindex(rows: readonly ItemRow[]): Promise<void> {
    const stored = rows.filter(({ list }) => list).map((row) => ({ row, item: itemOf(row) }));
    const fileIds = stored.flatMap(
      ({ item }) => (item.type === 'Asset' && item.currentFileId) || [],
    );
    const files = new Map((await this.rowsBy('id', fileIds)).map((row) => [row.id, row]));
    const changes = stored.flatMap(({ row, item }): RowChange[] => {
      // A vendor's file is filtered by its asset's values, and so comes with that.
      if (row.asset_id) return [];
      const fileRow = item.type === 'Asset' && files.get(item.currentFileId ?? '');
      if (!fileRow) return [this.reposting({ item, isListed: true }, row)];
      const file = itemOf<FileItem>(fileRow);
      const entry = { item, isListed: true, size: file.size, fileName: file.name };
      const after = row.digest === digestOfEntry(entry) ? row : rowOf(entry, row);
      return [
        { ...this.reposting(entry, row), after },
        this.reposting({ item: file, isListed: true, asset: item }, fileRow),
      ];
    });
    await this.apply(changes);
  }

  private reposting(entry: Entry, row: ItemRow): RowChange {
    return { before: row, after: row, seq: this.nextSeq(), postings: this.postingsOf(entry) };
  }

  private postingsOf(entry: Entry): Postings | undefined {
    return postingsOf(entry, () => ++this.counters.key);
  }

  private async issuesIn(projects: readonly ItemRow[]): Promise<ItemRow[]> {
    if (projects.length === 0) return [];
    const spaces = projects.map(({ id }) => containerFor('Issue', id));
    const keys = this.write
      .selectFrom('members')
      .select('key')
      .where(among(this.db, 'container', spaces));
    return this.write.selectFrom('items').selectAll().where('key', 'in', keys).execute();
  }

  /** Adds to `entries` what was set aside for their assets, and returns those files. */
  private async restoreAbsentFiles(entries: Map<string, Entry>): Promise<FileItem[]> {
    const assetIds = [...entries.values()].flatMap(({ item }) =>
      item.type === 'Asset' ? item.id : [],
    );
    const files = await takeBack(this.db, this.write, assetIds);
    for (const file of files) {
      const asset = entries.get(file.assetId ?? '')?.item as AssetItem;
      const oldVersion = {
        item: { ...file, projectIds: asset.projectIds },
        isListed: false,
        asset,
      };
      const entry = entries.get(file.id) ?? oldVersion;
      entries.set(file.id, { ...entry, item: { ...entry.item, ...derivationOf(file) } });
    }
    return files;
  }

  private changeFor(entry: Entry, before?: ItemRow): (RowChange & { after: ItemRow }) | undefined {
    if (before?.digest === digestOfEntry(entry)) return undefined;
    let { item } = entry;
    if (before && item.type === 'File') {
      item = { ...item, ...derivationOf(itemOf<FileItem>(before)) };
    }
    const seq = this.nextSeq();
    const after = rowOf(
      { ...entry, item },
      {
        key: before?.key ?? ++this.counters.key,
        seq: entry.isListed ? seq : null,
        created_seq: before?.list ? before.created_seq : seq,
        changed_at: Date.now(),
      },
    );
    return { before, after, seq, postings: this.postingsOf(entry), comments: entry.comments };
  }

  /** A replaced file leaves the lists, and every version stays in its asset's projects. */
  private async followAssets(assets: AssetItem[]): Promise<void> {
    const byId = new Map(assets.map((asset) => [asset.id, asset]));
    const versions = (await this.rowsBy('asset_id', [...byId.keys()])).flatMap((row): Entry[] => {
      const asset = byId.get(row.asset_id ?? '');
      if (!asset || row.id === asset.currentFileId) return [];
      const item = { ...itemOf<FileItem>(row), projectIds: asset.projectIds };
      return [{ item, isListed: false, asset }];
    });
    if (versions.length > 0) await this.put(versions);
  }

  private async apply(changes: readonly RowChange[]): Promise<void> {
    if (changes.length === 0) return;
    this.hasChanges = true;
    for (const { before, after } of changes) {
      if (before) this.derived.note(before);
      if (after) this.derived.note(after);
    }
    await applyRowChanges(this.db, this.write, changes);
  }
}

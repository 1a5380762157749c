import { sql } from 'kysely';
import { among, type Database, type Sql } from '../db/database.js';
import { paced } from '../paced.js';
import { containersOf } from './containers.js';
import { digestOfEntry, type Entry, itemOf, type ItemRow, rowOf, wordsOf } from './entries.js';
import { type AssetItem, type FileItem, typeNumbers } from './items.js';
import { applyRowChanges, type RowChange } from './row-changes.js';

type Counter = 'seq' | 'key';

/**
 * Changes to the index within one transaction. It keeps the rules that tie rows together: an
 * asset has one listed file, and whatever hangs on an item moves and goes with it.
 */
export class Draft {
  hasChanges = false;

  private constructor(
    private readonly db: Database,
    readonly write: Sql,
    private readonly counters: Record<Counter, number>,
  ) {}

  /** Updating the counters first makes writers queue, so changes are numbered in commit order. */
  static async open(db: Database, write: Sql): Promise<Draft> {
    const rows = await write
      .updateTable('counters')
      .set({ value: sql`value` })
      .where('name', 'in', ['seq', 'key'])
      .returningAll()
      .execute();
    const counters = Object.fromEntries(rows.map(({ name, value }) => [name, value]));
    return new Draft(db, write, counters as Record<Counter, number>);
  }

  async close(): Promise<void> {
    const { seq, key } = this.counters;
    await this.write
      .updateTable('counters')
      .set({ value: sql`case name when 'seq' then cast(${seq} as bigint) else ${key} end` })
      .where('name', 'in', ['seq', 'key'])
      .execute();
  }

  nextSeq(): number {
    return ++this.counters.seq;
  }

  /** Adds or replaces items, writing only those that differ. Returns the row key of each. */
  async put(entries: readonly Entry[]): Promise<number[]> {
    const latest = new Map(entries.map((entry) => [entry.item.id, entry]));
    const stored = await this.rowsBy('id', [...latest.keys()]);
    const before = new Map(stored.map((row) => [row.id, row]));

    const changes: RowChange[] = [];
    const keys = stored.map(({ key }) => key);
    // A search joins its hits to their rows twice as fast where one list's keys follow each other.
    const byType = [...latest.values()].sort(
      (a, b) => typeNumbers[a.item.type] - typeNumbers[b.item.type],
    );
    for await (const entry of paced(byType)) {
      const change = this.changeFor(entry, before.get(entry.item.id));
      if (!change) continue;
      changes.push(change);
      if (!change.before) keys.push(change.after.key);
    }
    await this.apply(changes);

    const replaced = changes.flatMap(({ before: old }) => (old && latest.get(old.id)?.item) ?? []);
    await this.followAssets(replaced.filter((item) => item.type === 'Asset'));
    await this.followOrigins(replaced.filter((item) => item.type === 'File'));
    return keys;
  }

  /** Removes items, and the files of those that are assets. */
  async remove(ids: readonly string[]): Promise<void> {
    const rows = [...(await this.rowsBy('id', ids)), ...(await this.rowsBy('asset_id', ids))];
    const doomed = new Map(rows.map((row) => [row.id, row]));
    await this.apply([...doomed.values()].map((before) => ({ before, seq: this.nextSeq() })));
  }

  async rowsBy(
    column: 'id' | 'asset_id' | 'origin_id',
    ids: readonly string[],
  ): Promise<ItemRow[]> {
    if (ids.length === 0) return [];
    return this.write
      .selectFrom('items')
      .selectAll()
      .where(among(this.db, column, ids))
      .execute();
  }

  /** Rewrites the stored form of a file, leaving what it is searched and filtered by as it is. */
  async amend(before: ItemRow, file: FileItem): Promise<void> {
    const seq = this.nextSeq();
    const after: ItemRow = {
      ...before,
      seq: before.list ? seq : null,
      changed_at: Date.now(),
      origin_id: file.origin?.id ?? null,
      containers: containersOf(file).join(' '),
      data: JSON.stringify(file),
    };
    await this.apply([{ before, after, seq }]);
  }

  private changeFor(entry: Entry, before?: ItemRow): (RowChange & { after: ItemRow }) | undefined {
    if (before?.digest === digestOfEntry(entry)) return undefined;
    let { item } = entry;
    if (before?.origin_id && item.type === 'File') {
      item = { ...item, origin: item.origin ?? itemOf<FileItem>(before).origin };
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
    return { before, after, seq, words: wordsOf(entry) };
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

  /** A result is hidden from whoever can no longer see the file that it was made from. */
  private async followOrigins(files: FileItem[]): Promise<void> {
    const byId = new Map(files.map((file) => [file.id, file]));
    const moved: FileItem[] = [];
    for (const row of await this.rowsBy('origin_id', [...byId.keys()])) {
      const result = itemOf<FileItem>(row);
      const projectIds = byId.get(row.origin_id ?? '')?.projectIds ?? [];
      if (!result.held?.followsProjects || result.projectIds.join() === projectIds.join()) continue;
      moved.push({ ...result, projectIds });
      await this.amend(row, { ...result, projectIds });
    }
    if (moved.length > 0) await this.followOrigins(moved);
  }

  private async apply(changes: readonly RowChange[]): Promise<void> {
    if (changes.length === 0) return;
    this.hasChanges = true;
    await applyRowChanges(this.db, this.write, changes);
  }
}

import { isDeepStrictEqual } from 'node:util';
import { among, type Database, type Sql } from '../db/database.js';
import { inTimeSlices } from '../runtime/time-slices.js';
import { batchesOf, unique } from '../values/collections.js';
import { jointSpaceOf } from './containers.js';
import { containersOfRow, itemOf, type ItemRow } from './entries.js';
import { type FileItem, typeNumbers } from './items.js';
import { Neighbours } from './neighbours.js';
import { nameSubjectsOf, reviewed, subjectsWatchedBy } from './outdated.js';

const BATCH_SIZE = 100;

/** The part of an index transaction that a review reads and writes through. */
export interface ItemRows {
  readonly write: Sql;
  rowsBy(column: 'id', ids: readonly string[]): Promise<ItemRow[]>;
  amend(before: ItemRow, file: FileItem): Promise<void>;
}

/**
 * Collects what one transaction changes, and at its end reviews the derived files that depend on
 * any of it.
 */
export class DerivedFiles {
  private readonly changedSubjects = new Set<string>();
  private readonly due = new Set<string>();

  constructor(
    private readonly db: Database,
    private readonly transaction: ItemRows,
  ) {}

  /** Starts watching the inputs in a stored file's lineage. */
  async watch(file: FileItem): Promise<void> {
    const { db, transaction } = this;
    const rows = subjectsWatchedBy(file).map((subject) => ({ subject, file_id: file.id }));
    if (rows.length === 0) return;
    await this.unwatch([file.id]);
    await db.dialect.insert(transaction.write, 'file_watches', rows);
    this.due.add(file.id);
  }

  async unwatch(fileIds: readonly string[]): Promise<void> {
    if (fileIds.length === 0) return;
    const watches = this.transaction.write.deleteFrom('file_watches');
    await watches.where(among(this.db, 'file_id', fileIds)).execute();
  }

  /** Filters asset ids down to those that some file was made from. */
  async watchedAmong(assetIds: readonly string[]): Promise<Set<string>> {
    const watches = this.transaction.write.selectFrom('file_watches').select('subject').distinct();
    const rows = await watches.where(among(this.db, 'subject', assetIds)).execute();
    return new Set(rows.map(({ subject }) => subject));
  }

  /**
   * Records that a vendor's asset or file has changed. It is called with both the old row and the
   * new.
   */
  note(row: ItemRow): void {
    if (row.type === typeNumbers.Asset) this.changedSubjects.add(row.id);
    if (!row.asset_id) return;
    this.changedSubjects.add(row.asset_id);
    for (const subject of nameSubjectsOf(containersOfRow(row), row.name_key)) {
      this.changedSubjects.add(subject);
    }
  }

  /** A lineage is flat, so nothing that a review changes calls for another. */
  async review(): Promise<void> {
    const { db, transaction } = this;
    const ids = unique([...this.due, ...(await this.watchers())]);
    if (ids.length === 0) return;
    const index = new Neighbours(db, transaction.write);
    for await (const batch of inTimeSlices(batchesOf(ids, BATCH_SIZE))) {
      const rows = await transaction.rowsBy('id', batch);
      const files = await Promise.all(rows.map((row) => reviewed(itemOf<FileItem>(row), index)));
      for (const [i, file] of files.entries()) {
        if (await this.store(rows[i], file)) await this.shareWithCompanions(file);
      }
    }
  }

  private async watchers(): Promise<string[]> {
    if (this.changedSubjects.size === 0) return [];
    const watches = this.transaction.write.selectFrom('file_watches').select('file_id');
    const subjects = [...this.changedSubjects];
    const rows = await watches.where(among(this.db, 'subject', subjects)).execute();
    return rows.map(({ file_id }) => file_id);
  }

  private async shareWithCompanions({ held, outdatedIn }: FileItem): Promise<void> {
    for (const row of await this.transaction.rowsBy('id', held?.companionIds ?? [])) {
      const companion = itemOf<FileItem>(row);
      const itsHeld = companion.held && { ...companion.held, requires: held?.requires };
      await this.store(row, { ...companion, outdatedIn, held: itsHeld });
    }
  }

  /** Returns whether the file differed from its row. */
  private async store(row: ItemRow, file: FileItem): Promise<boolean> {
    const space = jointSpaceOf(file);
    if (space) {
      const insert = this.transaction.write.insertInto('joint_spaces').values(space);
      await insert.onConflict((conflict) => conflict.doNothing()).execute();
    }
    if (isDeepStrictEqual(itemOf(row), JSON.parse(JSON.stringify(file)))) return false;
    await this.transaction.amend(row, file);
    return true;
  }
}

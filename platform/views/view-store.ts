import { type RawBuilder, sql } from 'kysely';
import { among, type Database } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { isItem } from '../index/item-conditions.js';

export type ViewRow = Tables['views'];
type ViewKey = Pick<ViewRow, 'file_id' | 'audience' | 'blob'>;

/** The `views` table. A method that removes rows returns their blobs, for its caller to release. */
export class ViewStore {
  constructor(private readonly db: Database) {}

  find(fileIds: readonly string[]): Promise<ViewRow[]> {
    const rows = this.db.read.selectFrom('views').selectAll();
    return rows.where(among(this.db, 'file_id', fileIds)).execute();
  }

  /** Replaces the audience's earlier view, and every view of another version of the file. */
  put(row: ViewRow): Promise<string[]> {
    return this.db.write.transaction().execute(async (write) => {
      const replaced = await write
        .deleteFrom('views')
        .where('file_id', '=', row.file_id)
        .where((is) => is('audience', '=', row.audience).or('version', '!=', row.version))
        .returning('blob')
        .execute();
      await write.insertInto('views').values(row).execute();
      return replaced.flatMap(({ blob }) => blob ?? []);
    });
  }

  async touch({ file_id, audience }: ViewKey): Promise<void> {
    const rows = this.db.write.updateTable('views').set({ used_at: Date.now() });
    await rows.where((is) => is.and({ file_id, audience })).execute();
  }

  /** Removes the views that were used longest ago, until the rest fit in `limit` bytes. */
  async trim(limit: number): Promise<string[]> {
    const total = sql<number>`sum(size) over (order by used_at desc, file_id, audience)`;
    const rows = await this.db.scan
      .with('ranked', (db) =>
        db.selectFrom('views').select(['file_id', 'audience', 'blob', total.as('total')]),
      )
      .selectFrom('ranked')
      .selectAll()
      .where('total', '>', limit)
      .where('blob', 'is not', null)
      .execute();
    return this.remove(rows);
  }

  /** Removes the views of files that are no longer in the index. */
  async removeOrphans(): Promise<string[]> {
    const rows = this.db.scan.selectFrom('views').select(['file_id', 'audience', 'blob']);
    return this.remove(await rows.where(sql<boolean>`not ${isItem('views.file_id')}`).execute());
  }

  private async remove(rows: readonly ViewKey[]): Promise<string[]> {
    for (const { file_id, audience, blob } of rows) {
      const all = this.db.write.deleteFrom('views');
      await all.where((is) => is.and({ file_id, audience, blob })).execute();
    }
    return rows.flatMap(({ blob }) => blob ?? []);
  }
}

/** The condition that the blob in `column` is a model for viewing. */
export function isView(column: string): RawBuilder<boolean> {
  return sql`exists (select 1 from views where views.blob = ${sql.ref(column)})`;
}

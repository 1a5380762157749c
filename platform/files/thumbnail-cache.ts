import { type RawBuilder, sql } from 'kysely';
import type { Database } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { isItem } from '../index/item-conditions.js';

type Row = Tables['thumbnails'];
export type ThumbnailKey = Pick<Row, 'file_id' | 'audience' | 'version'>;
export type ThumbnailOutcome = Omit<Row, keyof ThumbnailKey>;

/** The `thumbnails` table: the picture drawn of each model, or the reason that there is none. */
export class ThumbnailCache {
  constructor(private readonly db: Database) {}

  find({ file_id, audience, version }: ThumbnailKey): Promise<ThumbnailOutcome | undefined> {
    return this.db.read
      .selectFrom('thumbnails')
      .selectAll()
      .where((where) => where.and({ file_id, audience, version }))
      .executeTakeFirst();
  }

  /** Replaces the picture of an earlier version, whose blob the next sweep deletes. */
  async put(key: ThumbnailKey, outcome: ThumbnailOutcome): Promise<void> {
    await this.db.write
      .insertInto('thumbnails')
      .values({ ...key, ...outcome })
      .onConflict((conflict) =>
        conflict.columns(['file_id', 'audience']).doUpdateSet({ version: key.version, ...outcome }),
      )
      .execute();
  }

  /** Deletes the rows of files that are no longer in the index. */
  async deleteOrphans(): Promise<void> {
    const isOrphan = sql<boolean>`not ${isItem('thumbnails.file_id')}`;
    await this.db.write.deleteFrom('thumbnails').where(isOrphan).execute();
  }
}

/** The condition that the blob in `column` is a thumbnail. */
export function isThumbnail(column: string): RawBuilder<boolean> {
  return sql`exists (select 1 from thumbnails where thumbnails.blob = ${sql.ref(column)})`;
}

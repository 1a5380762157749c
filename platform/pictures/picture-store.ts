import { type RawBuilder, sql } from 'kysely';
import type { Database } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { isItem } from '../index/item-conditions.js';
import { batchesOf } from '../values/collections.js';

export type PictureRow = Tables['pictures'];
export type PictureKey = Pick<PictureRow, 'item_id' | 'audience' | 'shape'>;

/** A row counts as this many bytes more than its picture, so that failures are bounded too. */
export const ROW_BYTES = 1024;
const ROWS_AT_ONCE = 200;

/** The `pictures` table. A method that removes rows returns their blobs, for its caller to release. */
export class PictureStore {
  constructor(private readonly db: Database) {}

  find({ item_id, audience, shape }: PictureKey): Promise<PictureRow | undefined> {
    const rows = this.db.read.selectFrom('pictures').selectAll();
    return rows.where((is) => is.and({ item_id, audience, shape })).executeTakeFirst();
  }

  /** Replaces the audience's picture of that shape, and those that were made from other bytes. */
  put(row: PictureRow): Promise<string[]> {
    const { item_id, audience, shape, checksum } = row;
    return this.db.write.transaction().execute(async (write) => {
      const outdated = write
        .deleteFrom('pictures')
        .where((is) => is.and({ item_id, audience }))
        .where((is) => is('shape', '=', shape).or('checksum', '!=', checksum));
      const replaced = await outdated.returning('blob').execute();
      await write.insertInto('pictures').values(row).execute();
      return blobsOf(replaced);
    });
  }

  async touch({ item_id, audience, shape }: PictureKey): Promise<void> {
    await this.db.write
      .updateTable('pictures')
      .set({ used_at: Date.now() })
      .where((is) => is.and({ item_id, audience, shape }))
      .execute();
  }

  /** Removes the pictures of items that have gone, and the least recently used beyond `limit` bytes. */
  async prune(limit: number): Promise<string[]> {
    const total = sql<number>`sum(size + ${sql.lit(ROW_BYTES)})
      over (order by used_at desc, item_id, audience, shape)`;
    const keys = await this.db.scan
      .selectFrom((db) => db.selectFrom('pictures').selectAll().select(total.as('total')).as('it'))
      .select(['item_id', 'audience', 'shape'])
      .where(sql<boolean>`total > ${limit} or not ${isItem('it.item_id')}`)
      .execute();
    const blobs: string[] = [];
    for (const batch of batchesOf(keys, ROWS_AT_ONCE)) {
      const rows = this.db.write
        .deleteFrom('pictures')
        .where((is) => is.or(batch.map((key) => is.and(key))));
      blobs.push(...blobsOf(await rows.returning('blob').execute()));
    }
    return blobs;
  }
}

function blobsOf(rows: Pick<PictureRow, 'blob'>[]): string[] {
  return rows.flatMap(({ blob }) => blob ?? []);
}

/** The condition that the blob in `column` is a picture at one of its sizes. */
export function isPicture(column: string): RawBuilder<boolean> {
  return sql`exists (select 1 from pictures where pictures.blob = ${sql.ref(column)})`;
}

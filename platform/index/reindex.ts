// A migration knows only the tables and stored shapes of its own version. What the gateway derives
// from an item, such as its postings and its containers, is left to the present code: the
// migration lists the item in `reindex_queue`, and the next start works through that list.
import { among } from '../db/database.js';
import { itemOf } from './entries.js';
import type { IndexWriter } from './index-writer.js';
import { type FileItem, typeNumbers } from './items.js';

const BATCH_SIZE = 500;

export async function reindexQueued(index: IndexWriter): Promise<void> {
  const { db } = index;
  const queue = db.read.selectFrom('reindex_queue').select('id').limit(BATCH_SIZE);
  for (let queued; (queued = await queue.execute()).length > 0;) {
    const ids = queued.map(({ id }) => id);
    await index.edit(async (transaction) => {
      // Another process that starts with this one may have taken the same batch.
      const taken = await transaction.write
        .deleteFrom('reindex_queue')
        .where(among(db, 'id', ids))
        .returning('id')
        .execute();
      const rows = await transaction.rowsBy(
        'id',
        taken.map(({ id }) => id),
      );
      await transaction.reindex(rows);
      for (const row of rows) {
        if (row.type === typeNumbers.File) await transaction.derived.watch(itemOf<FileItem>(row));
      }
    });
  }
}

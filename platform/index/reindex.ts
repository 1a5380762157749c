// A migration knows only the tables and stored shapes of its own version. What the gateway derives
// from an item, such as its postings and its containers, is left to the present code: the
// migration lists the item in `reindex_queue`, and the next start works through that list.
import { among } from '../db/database.js';
import { itemOf } from './entries.js';
import type { IndexWriter } from './index-writer.js';
import { type FileItem, typeNumbers } from './items.js';

const BATCH_SIZE = 1000;

export async function reindexQueued(index: IndexWriter): Promise<void> {
  const { db } = index;
  if (!(await db.read.selectFrom('reindex_queue').select('id').limit(1).executeTakeFirst())) return;
  // In the order of the keys, each batch writes to a few pages of each table.
  for (let after = 0; ;) {
    const items = db.read.selectFrom('items').select(['key', 'id']).where('key', '>', after);
    const batch = await items.orderBy('key').limit(BATCH_SIZE).execute();
    if (batch.length === 0) break;
    after = batch[batch.length - 1].key;
    const ids = batch.map(({ id }) => id);
    await index.edit(async (transaction) => {
      // Another process that starts with this one may have taken them already.
      const queue = transaction.write.deleteFrom('reindex_queue').returning('id');
      const taken = (await queue.where(among(db, 'id', ids)).execute()).map(({ id }) => id);
      const rows = await transaction.rowsBy('id', taken);
      await transaction.reindex(rows);
      for (const row of rows) {
        if (row.type === typeNumbers.File) await transaction.derived.watch(itemOf<FileItem>(row));
      }
    });
  }
  await db.write.deleteFrom('reindex_queue').execute();
}

// A migration knows only the tables and stored shapes of its own version. What the gateway derives
// from an item, such as its search words and its containers, is left to the present code: the
// migration lists the item in `reindex_queue`, and the next start works through that list.
import { among } from '../db/database.js';
import { itemOf } from './entries.js';
import type { IndexWriter } from './index-writer.js';
import type { AssetItem, FileItem } from './items.js';

const BATCH_SIZE = 500;

export async function reindexQueued(index: IndexWriter): Promise<void> {
  const { db } = index;
  const queue = db.read.selectFrom('reindex_queue').select('id').limit(BATCH_SIZE);
  for (let queued; (queued = await queue.execute()).length > 0;) {
    const ids = queued.map(({ id }) => id);
    await index.edit(async (transaction) => {
      const items = (await transaction.rowsBy('id', ids)).map(itemOf<AssetItem | FileItem>);
      await transaction.reindexWords(items.filter((item) => item.type === 'Asset'));
      for (const item of items) if (item.type === 'File') await transaction.derived.watch(item);
      await transaction.write
        .deleteFrom('reindex_queue')
        .where(among(db, 'id', ids))
        .execute();
    });
  }
}

// A vendor may stop listing an asset, and list it again later. No sync could then rebuild what a
// copy was made from, or the old version that another file was made from, so those files' records
// are set aside when the asset goes, and come back with it.
import { among, type Database, type Sql } from '../db/database.js';
import { itemOf, type ItemRow } from './entries.js';
import type { FileItem } from './items.js';

export async function setAside(db: Database, write: Sql, rows: readonly ItemRow[]): Promise<void> {
  if (rows.length === 0) return;
  const ids = rows.map(({ id }) => id);
  await write
    .deleteFrom('absent_files')
    .where(among(db, 'id', ids))
    .execute();
  const records = rows.map(({ id, asset_id, data }) => ({ asset_id: asset_id ?? '', id, data }));
  await db.dialect.insert(write, 'absent_files', records);
}

/** Removes and returns what was set aside for these assets. */
export async function takeBack(
  db: Database,
  write: Sql,
  assetIds: readonly string[],
): Promise<FileItem[]> {
  if (assetIds.length === 0) return [];
  const records = write.deleteFrom('absent_files').where(among(db, 'asset_id', assetIds));
  return (await records.returning('data').execute()).map(itemOf<FileItem>);
}

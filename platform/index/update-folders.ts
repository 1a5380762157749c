import { sql } from 'kysely';
import type { Database, Sql } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { batchesOf } from '../values/collections.js';
import { itemOf, type ItemRow } from './entries.js';
import { type AssetFolder, foldersOf, parentOfPath, withAncestors } from './folder-paths.js';
import { sortKey } from './folding.js';
import { type AssetItem, typeNumbers } from './items.js';
import { ROWS_PER_STATEMENT } from './update-rollups.js';

/** An item's row, with the folders that it is directly in. */
interface Filed {
  row: ItemRow;
  folders: readonly AssetFolder[];
}

/**
 * Takes the live assets among `removed` out of their folders' totals, and adds those among `added`.
 * A folder has a row for as long as a live asset is in it or below it.
 */
export async function updateFolders(
  db: Database,
  write: Sql,
  removed: readonly ItemRow[],
  added: readonly Filed[],
): Promise<void> {
  const differences = new Map<string, Tables['folders']>();
  const count = ({ row, folders }: Filed, sign: number): void => {
    for (const folder of withAncestors(folders)) {
      const name = folder.container + folder.path;
      const difference = differences.get(name) ?? emptyRowOf(folder);
      difference.assets += sign;
      difference.bytes += sign * (row.size ?? 0);
      differences.set(name, difference);
    }
  };
  // Arrivals go first, so that a folder whose name changes only in case takes the new spelling.
  for (const filed of added) if (isLiveAsset(filed.row)) count(filed, 1);
  for (const row of removed.filter(isLiveAsset)) {
    count({ row, folders: foldersOf(itemOf<AssetItem>(row)) }, -1);
  }

  for (const batch of batchesOf([...differences.values()], ROWS_PER_STATEMENT)) {
    await write
      .insertInto('folders')
      .values(batch)
      .onConflict((conflict) =>
        conflict.columns(['container', 'path']).doUpdateSet({
          names: sql`case when excluded.assets < 0 then folders.names else excluded.names end`,
          assets: sql`folders.assets + excluded.assets`,
          bytes: sql`folders.bytes + excluded.bytes`,
        }),
      )
      .execute();
    const shrunk = batch.filter(({ assets }) => assets < 0);
    if (shrunk.length === 0) continue;
    const pairs = db.dialect.pairs(shrunk.map(({ container, path }) => [container, path]));
    await sql`delete from folders
      where (container, path) in (select a, b from ${pairs} p) and assets = 0`.execute(write);
  }
}

function isLiveAsset({ list, lifecycle }: ItemRow): boolean {
  return list === typeNumbers.Asset && lifecycle === 'LIVE';
}

function emptyRowOf({ container, names, path }: AssetFolder): Tables['folders'] {
  return {
    container,
    path,
    parent: parentOfPath(path),
    name_key: sortKey(names[names.length - 1]),
    names: JSON.stringify(names),
    assets: 0,
    bytes: 0,
  };
}

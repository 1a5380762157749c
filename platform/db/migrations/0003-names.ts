import type { Sql } from '../database.js';

const newNames = {
  departures: 'tombstones',
  tallies: 'rollups',
  tally_items: 'rollup_items',
  touches: 'local_writes',
  absences: 'pending_deletions',
};

/**
 * Gives the index's tables the usual names. Their indexes keep their names, since SQLite could
 * rename one only by building it again.
 */
export async function renameIndexTables(db: Sql): Promise<void> {
  for (const [from, to] of Object.entries(newNames)) {
    await db.schema.alterTable(from).renameTo(to).execute();
  }
  await db.schema.alterTable('rollup_items').renameColumn('tally', 'rollup').execute();
}

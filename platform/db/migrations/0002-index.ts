import { sql } from 'kysely';
import type { Dialect, Sql } from '../database.js';
import { defineTable } from './define-table.js';

export async function extendIndexTables(db: Sql, dialect: Dialect): Promise<void> {
  await defineTable(db, dialect, 'absent_files', {
    columns: { id: 'text', asset_id: 'text', data: 'text' },
    primaryKey: ['id'],
    indexes: { by_asset: { on: ['asset_id'] } },
  });
  await defineTable(db, dialect, 'file_watches', {
    columns: { subject: 'text', file_id: 'text' },
    primaryKey: ['subject', 'file_id'],
    indexes: { by_file: { on: ['file_id'] } },
  });
  await defineTable(db, dialect, 'joint_spaces', {
    columns: { owner: 'text', container: 'text', requires: 'text' },
    primaryKey: ['container'],
    indexes: { by_owner: { on: ['owner'] } },
  });
  await defineTable(db, dialect, 'reindex_queue', { columns: { id: 'text' }, primaryKey: ['id'] });

  await db.schema
    .alterTable('absences')
    .addColumn('since', 'bigint', (column) => column.notNull().defaultTo(0))
    .execute();
  await sql`update absences set since = ${Date.now()}`.execute(db);

  // Both are caches. Conversions were stored under keys that left out some options, and pictures
  // with no record of their companions.
  await sql`delete from conversions`.execute(db);
  await sql`delete from thumbnails`.execute(db);
  await db.schema
    .alterTable('thumbnails')
    .addColumn('lineage', dialect.text, (column) => column.notNull().defaultTo(''))
    .execute();

  // An asset is now also found by the name of its current file.
  await sql`insert into reindex_queue (id)
    select distinct asset.id from items file join items asset on asset.id = file.asset_id
    where file.list > 0 and file.name_key <> asset.name_key`.execute(db);
}

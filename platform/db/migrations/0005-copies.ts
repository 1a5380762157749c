import type { Dialect, Sql } from '../database.js';
import { defineTable } from './define-table.js';

export async function createCopyTables(db: Sql, dialect: Dialect): Promise<void> {
  await defineTable(db, dialect, 'copy_records', {
    columns: {
      asset_id: 'text',
      project_id: 'text',
      file_id: 'text',
      origin_id: 'text',
      recipe: 'text',
      content_mark: 'text',
      unconfirmed_md5s: 'text',
      companion_ids: 'text',
    },
    primaryKey: ['asset_id'],
    indexes: { origin: { on: ['origin_id'] } },
  });
  await defineTable(db, dialect, 'copy_follows', {
    columns: {
      asset_id: 'text',
      owner: 'text',
      ticket: 'text',
      revision: 'text',
      is_ended: 'integer',
      run: 'text?',
      tried: 'text?',
      failures: 'integer',
      retry_at: 'bigint?',
      problem: 'text?',
    },
    primaryKey: ['asset_id'],
  });
}

import type { Dialect, Sql } from '../database.js';
import { defineTable } from './define-table.js';

export function createPictureTable(db: Sql, dialect: Dialect): Promise<void> {
  return defineTable(db, dialect, 'pictures', {
    columns: {
      item_id: 'text',
      audience: 'text',
      shape: 'text',
      version: 'text',
      checksum: 'text',
      blob: 'text?',
      name: 'text',
      size: 'bigint',
      problem: 'text?',
      retry_at: 'bigint?',
      checked_at: 'bigint',
      used_at: 'bigint',
    },
    primaryKey: ['item_id', 'audience', 'shape'],
    indexes: { by_blob: { on: ['blob'] } },
  });
}

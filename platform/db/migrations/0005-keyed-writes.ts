import type { Dialect, Sql } from '../database.js';
import { defineTable } from './define-table.js';

export function createKeyedWriteTable(db: Sql, dialect: Dialect): Promise<void> {
  return defineTable(db, dialect, 'keyed_writes', {
    columns: {
      owner: 'text',
      idempotency_key: 'text',
      request: 'text',
      reference: 'text',
      result_id: 'text?',
      created_at: 'bigint',
    },
    primaryKey: ['owner', 'idempotency_key'],
    indexes: { by_age: { on: ['created_at'] } },
  });
}

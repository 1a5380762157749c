import type { Dialect, Sql } from '../database.js';
import { defineTable } from './define-table.js';

export async function createWebhookTables(db: Sql, dialect: Dialect): Promise<void> {
  await defineTable(db, dialect, 'webhooks', {
    columns: { id: 'text', url: 'text', events: 'text', seq: 'bigint', created_at: 'bigint' },
    primaryKey: ['id'],
  });
  await defineTable(db, dialect, 'webhook_deliveries', {
    columns: {
      id: 'text',
      webhook_id: 'text',
      event: 'text',
      status: 'text',
      failures: 'integer',
      due_at: 'bigint?',
      created_at: 'bigint',
      attempts: 'text',
      payload: 'text',
    },
    primaryKey: ['id'],
    indexes: {
      by_age: { on: ['webhook_id', 'created_at', 'id'] },
      by_due: { on: ['webhook_id', 'due_at'], where: 'due_at is not null' },
    },
  });
}

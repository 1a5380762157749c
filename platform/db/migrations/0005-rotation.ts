import type { Dialect, Sql } from '../database.js';
import { defineTable } from './define-table.js';

export async function addKeyRotation(db: Sql, dialect: Dialect): Promise<void> {
  const keys = db.schema.alterTable('api_keys');
  await keys.addColumn('rotations', 'integer', (it) => it.notNull().defaultTo(0)).execute();
  await keys.addColumn('rotated_at', 'bigint').execute();
  await keys.addColumn('grace_ends_at', 'bigint').execute();
  await defineTable(db, dialect, 'replaced_secrets', {
    columns: { key_id: 'text', number: 'integer', secret_hash: 'text', grace_ends_at: 'bigint' },
    primaryKey: ['key_id', 'number'],
    indexes: { by_secret: { on: ['secret_hash'], unique: true } },
  });
}

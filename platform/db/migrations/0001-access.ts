import type { Dialect, Sql } from '../database.js';
import { defineTable } from './define-table.js';

export async function createAccessTables(db: Sql, dialect: Dialect): Promise<void> {
  await defineTable(db, dialect, 'source_secrets', {
    columns: { source: 'text', name: 'text', sealed: 'text' },
    primaryKey: ['source', 'name'],
  });
  await defineTable(db, dialect, 'sites', {
    columns: { id: 'text', name: 'text', name_key: 'text', words: 'text' },
    primaryKey: ['id'],
    indexes: { by_name: { on: ['name_key', 'id'] } },
  });
  await defineTable(db, dialect, 'site_projects', {
    columns: { site_id: 'text', project_id: 'text', source: 'text' },
    primaryKey: ['site_id', 'project_id'],
    indexes: { by_project: { on: ['project_id'] } },
  });
  await defineTable(db, dialect, 'api_keys', {
    columns: {
      id: 'text',
      name: 'text',
      secret_hash: 'text',
      scopes: 'text',
      site_ids: 'text?',
      operation_hashes: 'text?',
      created_at: 'bigint',
      expires_at: 'bigint?',
      revoked_at: 'bigint?',
    },
    primaryKey: ['id'],
    indexes: { by_secret: { on: ['secret_hash'], unique: true } },
  });
  await defineTable(db, dialect, 'audit_entries', {
    columns: {
      id: 'text',
      at: 'bigint',
      caller_id: 'text',
      caller_name: 'text',
      operation: 'text',
      request_id: 'text?',
      outcome: 'text',
      code: 'text?',
      subject: 'text',
      result_ids: 'text',
    },
    primaryKey: ['id'],
    indexes: { by_age: { on: ['at', 'id'] }, by_caller: { on: ['caller_id', 'at', 'id'] } },
  });
}

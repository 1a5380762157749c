import type { Dialect, Sql } from '../database.js';
import { defineTable } from './define-table.js';

export async function createWorkTables(db: Sql, dialect: Dialect): Promise<void> {
  await defineTable(db, dialect, 'locks', {
    columns: { name: 'text', holder: 'text', expires_at: 'bigint' },
    primaryKey: ['name'],
  });
  await defineTable(db, dialect, 'blobs', {
    columns: { id: 'text', created_at: 'bigint', condemned_at: 'bigint?' },
    primaryKey: ['id'],
  });
  await defineTable(db, dialect, 'blob_loans', {
    columns: { blob: 'text', job_id: 'text' },
    primaryKey: ['blob', 'job_id'],
  });
  await defineTable(db, dialect, 'conversions', {
    columns: { key: 'text', blob: 'text', companions: 'text', result: 'text' },
    primaryKey: ['blob'],
    indexes: { by_key: { on: ['key'] } },
  });
  await defineTable(db, dialect, 'thumbnails', {
    columns: {
      file_id: 'text',
      audience: 'text',
      version: 'text',
      blob: 'text?',
      problem: 'text?',
      retry_at: 'bigint?',
    },
    primaryKey: ['file_id', 'audience'],
    indexes: { by_blob: { on: ['blob'] } },
  });
  await defineTable(db, dialect, 'upload_parts', {
    columns: { file_id: 'text', position: 'bigint', size: 'bigint', blob: 'text' },
    primaryKey: ['file_id', 'position'],
  });
  await defineTable(db, dialect, 'jobs', {
    columns: {
      id: 'text',
      operation: 'text',
      status: 'text',
      owner: 'text',
      caller: 'text',
      parent_id: 'text?',
      idempotency_key: 'text?',
      request: 'text?',
      steps: 'text',
      result: 'text',
      warnings: 'text',
      error: 'text?',
      progress: 'double precision?',
      attempts: 'integer',
      runner: 'text?',
      lease_until: 'bigint?',
      queued_at: 'bigint',
      finished_at: 'bigint?',
      announced: 'integer',
      input: 'text',
    },
    primaryKey: ['id'],
    indexes: {
      by_age: { on: ['queued_at', 'id'] },
      by_owner: { on: ['owner', 'queued_at', 'id'] },
      by_status: { on: ['status', 'operation', 'queued_at'] },
      by_end: { on: ['announced', 'finished_at'] },
      by_parent: { on: ['parent_id'], where: 'parent_id is not null' },
      by_idempotency_key: {
        on: ['owner', 'idempotency_key'],
        unique: true,
        where: 'idempotency_key is not null',
      },
    },
  });
}

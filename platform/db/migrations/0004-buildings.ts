import type { Dialect, Sql } from '../database.js';
import { defineTable } from './define-table.js';

export async function createViewTable(db: Sql, dialect: Dialect): Promise<void> {
  await defineTable(db, dialect, 'views', {
    columns: {
      file_id: 'text',
      audience: 'text',
      version: 'text',
      companions: 'text',
      blob: 'text?',
      size: 'bigint',
      details: 'text?',
      problem: 'text?',
      retry_at: 'bigint?',
      used_at: 'bigint',
    },
    primaryKey: ['file_id', 'audience'],
    indexes: { blob: { on: ['blob'] }, use: { on: ['used_at', 'size'] } },
  });
}

export async function createBuildingTables(db: Sql, dialect: Dialect): Promise<void> {
  await defineTable(db, dialect, 'buildings', {
    columns: {
      id: 'bigint',
      file_id: 'text',
      version: 'text',
      state: 'text',
      size: 'bigint',
      used_at: 'bigint',
      problem: 'text?',
      retry_at: 'bigint?',
      summary: 'text?',
    },
    primaryKey: ['id'],
    indexes: { file: { on: ['file_id'] } },
  });
  await defineTable(db, dialect, 'building_elements', {
    columns: {
      building: 'bigint',
      position: 'integer',
      global_key: 'text',
      element: 'text',
      fingerprint: 'text',
      quantities: 'text',
      properties: 'text',
    },
    primaryKey: ['building', 'position'],
    indexes: { global_key: { on: ['building', 'global_key', 'position'] } },
  });
  await defineTable(db, dialect, 'building_columns', {
    columns: { building: 'bigint', position: 'integer', name: 'text', runs: 'text' },
    primaryKey: ['building', 'position'],
    indexes: { name: { on: ['building', 'name', 'position'] } },
  });
}

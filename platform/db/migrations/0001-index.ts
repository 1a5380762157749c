import type { Dialect, Sql } from '../database.js';
import { defineTable, type TableDefinition } from './define-table.js';

const sortable = {
  key: 'integer',
  id: 'text',
  list: 'integer',
  source: 'text',
  kind: 'text',
  lifecycle: 'text',
  name_key: 'text',
  created_at: 'bigint?',
  updated_at: 'bigint?',
  size: 'bigint?',
  seq: 'bigint?',
} as const;

/** One index for each order, holding the common filters so that a walk reads nothing else. */
function orderIndexes(...prefix: string[]): TableDefinition['indexes'] {
  const filters = ['source', 'kind', 'lifecycle', 'updated_at'];
  return Object.fromEntries(
    ['name_key', 'created_at', 'updated_at', 'size'].map((column) => [
      `by_${column}`,
      { on: [...new Set([...prefix, 'list', column, 'id', ...filters, 'key'])] },
    ]),
  );
}

export async function createIndexTables(db: Sql, dialect: Dialect): Promise<void> {
  await defineTable(db, dialect, 'counters', {
    columns: { name: 'text', value: 'bigint' },
    primaryKey: ['name'],
  });
  await db
    .insertInto('counters')
    .values(['seq', 'key', 'horizon'].map((name) => ({ name, value: 0 })))
    .execute();
  await defineTable(db, dialect, 'epochs', {
    columns: { id: 'text', position: 'integer', first_seq: 'bigint' },
    primaryKey: ['position'],
  });

  await defineTable(db, dialect, 'items', {
    columns: {
      ...sortable,
      type: 'integer',
      external_id: 'text?',
      asset_id: 'text?',
      origin_id: 'text?',
      blob: 'text?',
      owner: 'text?',
      containers: 'text',
      digest: 'text',
      created_seq: 'bigint',
      changed_at: 'bigint',
      data: 'text',
    },
    primaryKey: ['key'],
    indexes: {
      ...orderIndexes(),
      by_id: { on: ['id'], unique: true },
      by_seq: { on: ['seq'], where: 'seq is not null' },
      by_source: { on: ['source', 'key', 'type'] },
      by_external_id: { on: ['external_id'], where: 'external_id is not null' },
      by_asset: { on: ['asset_id'], where: 'asset_id is not null' },
      by_origin: { on: ['origin_id'], where: 'origin_id is not null' },
      by_owner: { on: ['owner', 'size'], where: 'owner is not null' },
      by_blob: { on: ['blob'], where: 'blob is not null' },
    },
  });
  await defineTable(db, dialect, 'members', {
    columns: { container: 'text', ...sortable },
    primaryKey: ['key', 'container'],
    indexes: {
      ...orderIndexes('container'),
      by_seq: { on: ['container', 'seq'] },
    },
  });
  await dialect.createSearchIndex(db);

  await defineTable(db, dialect, 'departures', {
    columns: { container: 'text', id: 'text', seq: 'bigint', name: 'text', at: 'bigint' },
    primaryKey: ['id', 'container'],
    indexes: { by_seq: { on: ['container', 'seq'] }, by_age: { on: ['at'] } },
  });
  await defineTable(db, dialect, 'tallies', {
    columns: {
      id: 'bigint',
      containers: 'text',
      list: 'integer',
      source: 'text',
      kind: 'text',
      lifecycle: 'text',
      items: 'bigint',
      unknown_sizes: 'bigint',
      bytes: 'bigint',
    },
    primaryKey: ['list', 'containers', 'source', 'kind', 'lifecycle'],
    longColumn: 'containers',
    indexes: {
      by_id: { on: ['id'], unique: true },
      by_kind: {
        on: ['list', 'source', 'kind', 'lifecycle', 'items', 'unknown_sizes', 'bytes', 'id'],
      },
    },
  });
  await defineTable(db, dialect, 'tally_items', {
    columns: { key: 'integer', tally: 'bigint', updated_at: 'bigint?', size: 'bigint?' },
    primaryKey: ['key'],
    indexes: { by_tally: { on: ['tally', 'updated_at', 'size'] } },
  });
  await defineTable(db, dialect, 'container_sets', {
    columns: { containers: 'text', container: 'text' },
    primaryKey: ['containers', 'container'],
    longColumn: 'containers',
    indexes: { by_container: { on: ['container'] } },
  });

  await defineTable(db, dialect, 'touches', {
    columns: { id: 'text', source: 'text', seq: 'bigint' },
    primaryKey: ['source', 'id'],
  });
  await defineTable(db, dialect, 'absences', {
    columns: { key: 'integer', source: 'text' },
    primaryKey: ['source', 'key'],
  });
  await defineTable(db, dialect, 'sources', {
    columns: { name: 'text', health: 'text', problem: 'text?', synced_at: 'bigint?' },
    primaryKey: ['name'],
  });
}

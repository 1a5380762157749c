import { sql } from 'kysely';
import type { Dialect, Sql } from '../database.js';
import { defineTable } from './define-table.js';

export async function createHistoryTables(db: Sql, dialect: Dialect): Promise<void> {
  await defineTable(db, dialect, 'usage_snapshots', {
    columns: { day: 'bigint', sources: 'text' },
    primaryKey: ['day'],
  });
  await defineTable(db, dialect, 'usage_changes', {
    columns: {
      day: 'bigint',
      place: 'text',
      source: 'text',
      kind: 'text',
      items: 'bigint',
      unknown_sizes: 'bigint',
      bytes: 'bigint',
    },
    primaryKey: ['day', 'place', 'source', 'kind'],
    longColumn: 'place',
  });
  await defineTable(db, dialect, 'usage_places', {
    columns: { place: 'text', container: 'text', site: 'text' },
    primaryKey: ['place', 'container', 'site'],
    longColumn: 'place',
    indexes: { by_container: { on: ['container'] } },
  });
  await defineTable(db, dialect, 'caller_activity', {
    columns: {
      day: 'bigint',
      week: 'bigint',
      month: 'bigint',
      caller_id: 'text',
      caller_name: 'text?',
      requests: 'bigint',
      cost: 'double precision',
      jobs: 'bigint',
      failed_jobs: 'bigint',
      downloaded_bytes: 'bigint',
    },
    primaryKey: ['day', 'caller_id'],
    indexes: { by_caller: { on: ['caller_id', 'day'] } },
  });
  await defineTable(db, dialect, 'activity_writers', {
    columns: { id: 'text', batch: 'bigint', at: 'bigint' },
    primaryKey: ['id'],
  });
  await defineTable(db, dialect, 'key_uses', {
    columns: { key_id: 'text', at: 'bigint' },
    primaryKey: ['key_id'],
  });
}

/** An earlier job's start was never recorded, but its key or the audit log has its caller's name. */
export async function addJobHistory(db: Sql, dialect: Dialect): Promise<void> {
  const jobs = db.schema.alterTable('jobs');
  await jobs.addColumn('owner_name', dialect.text).execute();
  await jobs.addColumn('started_at', 'bigint').execute();
  await sql`update jobs set owner_name = coalesce(
    (select name from api_keys where id = jobs.owner),
    (select caller_name from audit_entries where caller_id = jobs.owner limit 1))`.execute(db);
}

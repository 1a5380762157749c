import { sql } from 'kysely';
import type { Dialect, Sql } from '../database.js';
import { defineTable } from './define-table.js';

export async function createIssueTables(db: Sql, dialect: Dialect): Promise<void> {
  await defineTable(db, dialect, 'issue_terms', {
    columns: { key: 'integer', field: 'text', value: 'text' },
    primaryKey: ['key', 'field', 'value'],
    indexes: { by_value: { on: ['field', 'value', 'key'] } },
  });
  await defineTable(db, dialect, 'issue_comments', {
    columns: { key: 'integer', position: 'integer', data: 'text' },
    primaryKey: ['key', 'position'],
  });

  // The changes to issues, whose type is 5, get an index of their own, so that a caller who may see
  // only them, or only the rest, never has to walk past the others.
  await sql`drop index items_by_seq`.execute(db);
  await sql`create index items_by_seq on items (seq) where seq is not null and type <> 5`.execute(
    db,
  );
  await sql`create index items_by_issue_seq on items (seq) where type = 5`.execute(db);
}

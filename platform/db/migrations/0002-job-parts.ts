import type { Sql } from '../database.js';

export async function addJobParts(db: Sql): Promise<void> {
  await db.schema
    .alterTable('jobs')
    .addColumn('parts', 'integer', (column) => column.notNull().defaultTo(0))
    .execute();
}

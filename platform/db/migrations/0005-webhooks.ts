import { sql } from 'kysely';
import type { Dialect, Sql } from '../database.js';

/** Lets a key own a webhook. Those that exist have no owner, and so go on hearing of everything. */
export async function addWebhookOwners(db: Sql, dialect: Dialect): Promise<void> {
  const table = db.schema.alterTable('webhooks');
  for (const name of ['owner', 'site_ids', 'visibility', 'resync', 'disabled_reason']) {
    await table.addColumn(name, dialect.text).execute();
  }
  for (const name of ['resync_seq', 'enabled_at', 'paused_until', 'redeliveries_until']) {
    await table.addColumn(name, 'bigint', (column) => column.notNull().defaultTo(0)).execute();
  }
  await table.addColumn('disabled_at', 'bigint').execute();
  await sql`update webhooks set enabled_at = created_at`.execute(db);
  await sql`create index webhooks_by_owner on webhooks (owner, created_at, id)`.execute(db);
  await sql`create index webhook_deliveries_by_time on webhook_deliveries (due_at, webhook_id)
    where due_at is not null`.execute(db);
}

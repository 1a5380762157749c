// The `counters` table: named numbers, which the index and retention keep here.
import { sql } from 'kysely';
import type { Sql } from './database.js';
import { prepared } from './prepared.js';
import type { Tables } from './tables.js';

export type Counter =
  /** The number of the index's latest change. */
  | 'seq'
  /** The highest row key that an item has been given. */
  | 'key'
  /** The number of the latest change whose tombstone has been deleted. */
  | 'horizon'
  /** When housekeeping last ran. */
  | 'housekeeping_at'
  /** A fingerprint of the database that it last ran on. */
  | 'housekeeping_database'
  /** Nothing expires before this time. */
  | 'retention_paused_until';

export type Counters = Partial<Record<Counter, number>>;

export async function readCounters(db: Sql): Promise<Counters> {
  return countersOf(await db.selectFrom('counters').selectAll().execute());
}

/** Reads counters by way of an update, so that other transactions wait until this one ends. */
export async function lockCounters(write: Sql, names: Counter[]): Promise<Counters> {
  const update = write.updateTable('counters').set({ value: sql`value` });
  return countersOf(await update.where('name', 'in', names).returningAll().execute());
}

export async function writeCounters(write: Sql, values: Counters): Promise<void> {
  await write
    .insertInto('counters')
    .values(Object.entries(values).map(([name, value]) => ({ name, value })))
    .onConflict((conflict) =>
      conflict.column('name').doUpdateSet(({ ref }) => ({ value: ref('excluded.value') })),
    )
    .execute();
}

/** The number of the index's latest change, for use inside another statement. */
export const latestSeq = sql<number>`(select value from counters where name = 'seq')`;

/** Returns a function that reads the same number with a prepared statement. */
export function prepareLatestSeq(db: Sql): () => Promise<number> {
  const query = db.selectFrom('counters').select('value').where('name', '=', sql.lit('seq'));
  const read = prepared(db, query);
  return async () => (await read())?.value ?? 0;
}

function countersOf(rows: Tables['counters'][]): Counters {
  return Object.fromEntries(rows.map(({ name, value }) => [name, value]));
}

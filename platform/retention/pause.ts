// Retention goes by the clock, so data that comes back after a week away would all expire at once,
// before anyone could save what they restored it for. It is therefore paused for a day.
import { hash } from 'node:crypto';
import type { Database } from '../db/database.js';

const PAUSE_MS = 86_400_000;
/** A night's stop is routine, and must not keep a gateway from ever deleting anything. */
const LONG_STOP_MS = 86_400_000;

/** The row of `counters` that says when housekeeping last ran. A backup is made without it. */
export const LAST_ROUND = 'housekeeping_at';
const PAUSED_UNTIL = 'retention_paused_until';
/** Which database that round ran on, since a cluster's backups are not made by us. */
const DATABASE = 'housekeeping_database';

/** A database that has never been started on has nothing to lose, and so needs no pause. */
export async function noteNewDatabase(db: Database): Promise<void> {
  if (await db.read.selectFrom('epochs').select('id').limit(1).executeTakeFirst()) return;
  await store(db, { [LAST_ROUND]: Date.now(), [DATABASE]: await identityOf(db) });
}

/**
 * Records a round of housekeeping, and gives the time before which nothing may expire. That time is
 * stored, so that a restart neither ends the pause nor begins it again.
 */
export async function beginRound(db: Database, now: number): Promise<number> {
  const rows = await db.read.selectFrom('counters').selectAll().execute();
  const stored = new Map(rows.map(({ name, value }) => [name, value]));
  const identity = await identityOf(db);
  // A clock that was put back counts too, or a pause that began under the wrong one would not end.
  const hasBeenAway = Math.abs(now - (stored.get(LAST_ROUND) ?? 0)) > LONG_STOP_MS;
  const isBack = hasBeenAway || stored.get(DATABASE) !== identity;
  const pausedUntil = isBack ? now + PAUSE_MS : (stored.get(PAUSED_UNTIL) ?? 0);
  await store(db, { [LAST_ROUND]: now, [DATABASE]: identity, [PAUSED_UNTIL]: pausedUntil });
  return pausedUntil;
}

async function identityOf(db: Database): Promise<number> {
  return parseInt(hash('sha256', (await db.identity?.()) ?? '').slice(0, 12), 16);
}

async function store({ write }: Database, values: Record<string, number>): Promise<void> {
  await write
    .insertInto('counters')
    .values(Object.entries(values).map(([name, value]) => ({ name, value })))
    .onConflict((conflict) =>
      conflict.column('name').doUpdateSet(({ ref }) => ({ value: ref('excluded.value') })),
    )
    .execute();
}

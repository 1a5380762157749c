// Pauses retention for a day after a restore or a long stop. Retention goes by the clock, so data
// that comes back after a week away would otherwise expire at once, before anyone could save it.
import { hash } from 'node:crypto';
import { readCounters, writeCounters } from '../db/counters.js';
import type { Database } from '../db/database.js';
import { hasBeenUsed } from '../index/epochs.js';

const PAUSE_MS = 86_400_000;
/** A night's stop is routine, and must not keep a gateway from ever deleting anything. */
const LONG_STOP_MS = 86_400_000;

/** A database that has never been started on has nothing to lose, and so needs no pause. */
export async function noteNewDatabase(db: Database): Promise<void> {
  if (await hasBeenUsed(db.read)) return;
  await writeCounters(db.write, {
    housekeeping_at: Date.now(),
    housekeeping_database: await identityOf(db),
  });
}

/**
 * Records a round of housekeeping, and gives the time before which nothing may expire. That time is
 * stored, so that a restart neither ends the pause nor begins it again.
 */
export async function beginRound(db: Database, now: number): Promise<number> {
  const stored = await readCounters(db.read);
  const identity = await identityOf(db);
  // A clock that was put back counts too, or a pause that began under the wrong one would not end.
  const hasBeenAway = Math.abs(now - (stored.housekeeping_at ?? 0)) > LONG_STOP_MS;
  // A cluster's backups are made by the database's own tools, so a restore shows only in its identity.
  const isBack = hasBeenAway || stored.housekeeping_database !== identity;
  const pausedUntil = isBack ? now + PAUSE_MS : (stored.retention_paused_until ?? 0);
  await writeCounters(db.write, {
    housekeeping_at: now,
    housekeeping_database: identity,
    retention_paused_until: pausedUntil,
  });
  return pausedUntil;
}

async function identityOf(db: Database): Promise<number> {
  return parseInt(hash('sha256', (await db.identity?.()) ?? '').slice(0, 12), 16);
}

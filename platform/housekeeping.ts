import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { forgetDeletions } from './index/change-feed.js';
import { itemOf } from './index/entries.js';
import type { FileItem } from './index/items.js';
import type { Platform } from './platform.js';

const LONGEST_REST_MS = 3_600_000;
const SHORTEST_REST_MS = 1000;
/** An upload URL lasts for up to 25 hours; what is unfinished after this never will be. */
const ABANDONED_MS = 26 * 3_600_000;
const BATCH_SIZE = 500;

/** Deletes what has outlived its retention, at start and then at intervals, until the gateway stops. */
export async function keepHouse(platform: Platform): Promise<void> {
  const { settings, stopping, locks, log } = platform;
  const periods = Object.values(settings.retention).map((period) => (period ?? Infinity) / 2);
  const rest = Math.max(Math.min(LONGEST_REST_MS, ...periods), SHORTEST_REST_MS);
  while (!stopping.aborted) {
    try {
      await locks.hold('housekeeping', () => tidy(platform), stopping);
    } catch (error) {
      if (!stopping.aborted) log.error({ err: error }, 'housekeeping failed');
    }
    await sleep(rest, undefined, { signal: stopping }).catch(() => {});
  }
}

async function tidy(platform: Platform): Promise<void> {
  const { db, index, blobs, settings } = platform;
  const { jobs, deletions, webhookDeliveries, auditLog } = settings.retention;
  const now = Date.now();
  await deleteOldFiles(platform, now);
  if (jobs !== null) await deleteOldJobs(platform, now - jobs);
  if (webhookDeliveries !== null) {
    const ended = db.write.deleteFrom('webhook_deliveries').where('due_at', 'is', null);
    await ended.where('created_at', '<', now - webhookDeliveries).execute();
  }
  if (auditLog !== null)
    await db.write
      .deleteFrom('audit_entries')
      .where('at', '<', now - auditLog)
      .execute();
  if (deletions !== null) await forgetDeletions(index, now - deletions);
  await blobs.sweep(now - Math.max(ABANDONED_MS, settings.jobs.deadline));
}

/** A batch knows its parts by their order, so none goes before the batch does. */
async function deleteOldJobs({ db }: Platform, time: number): Promise<void> {
  const hasNoBatchLeft = sql<boolean>`not exists (select 1 from jobs batch
    where batch.id = jobs.parent_id and (batch.finished_at is null or batch.finished_at >= ${time}))`;
  await db.write.deleteFrom('jobs').where('finished_at', '<', time).where(hasNoBatchLeft).execute();
}

async function deleteOldFiles(
  { db, files, settings, stopping }: Platform,
  now: number,
): Promise<void> {
  const { uploads, results } = settings.retention;
  const lifetimeOf = ({ held }: FileItem, isListed: boolean): number | null => {
    if (!held?.blob) return ABANDONED_MS;
    // A companion goes when its model does.
    if (!isListed) return null;
    return held.isResult ? results : uploads;
  };
  const soonest = Math.min(ABANDONED_MS, uploads ?? Infinity, results ?? Infinity);

  for (let after = 0; !stopping.aborted;) {
    const rows = await db.read
      .selectFrom('items')
      .select(['key', 'list', 'changed_at', 'data'])
      .where('source', '=', '')
      .where('key', '>', after)
      .where('changed_at', '<', now - soonest)
      .orderBy('key')
      .limit(BATCH_SIZE)
      .execute();
    if (rows.length === 0) return;
    for (const row of rows) {
      const file = itemOf<FileItem>(row);
      const lifetime = lifetimeOf(file, row.list > 0);
      if (lifetime !== null && row.changed_at < now - lifetime) await files.delete(file);
      after = row.key;
    }
  }
}

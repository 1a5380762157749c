import { setTimeout as sleep } from 'node:timers/promises';
import { type DeleteResult, sql } from 'kysely';
import { settleAuditEntries } from '../access/audit-outcomes.js';
import { forgetDeletions } from '../index/change-feed.js';
import { itemOf } from '../index/entries.js';
import type { FileItem } from '../index/items.js';
import type { Platform } from '../platform.js';
import { isoTime } from '../values/times.js';
import { beginRound } from './pause.js';

const LONGEST_REST_MS = 3_600_000;
const SHORTEST_REST_MS = 1000;
/** An upload URL lasts for up to 25 hours; what is unfinished after this never will be. */
const ABANDONED_MS = 26 * 3_600_000;
const BATCH_SIZE = 500;
const DELETED = 'deleted by retention';

/** Deletes what has outlived its retention, at start and then at intervals, until the gateway stops. */
export async function keepHouse(platform: Platform): Promise<void> {
  const { db, settings, stopping, locks, log } = platform;
  const periods = Object.values(settings.retention).map((period) => (period ?? Infinity) / 2);
  const rest = Math.max(Math.min(LONGEST_REST_MS, ...periods), SHORTEST_REST_MS);
  let announcedPause: number | undefined;
  const round = async (): Promise<void> => {
    const now = Date.now();
    const pausedUntil = await beginRound(db, now);
    if (pausedUntil <= now) return tidy(platform, now);
    if (pausedUntil === announcedPause) return;
    announcedPause = pausedUntil;
    const until = isoTime(pausedUntil);
    log.warn({ until }, 'retention is paused after a restore, an upgrade or a long stop');
  };
  while (!stopping.aborted) {
    try {
      await locks.hold('housekeeping', round, stopping);
    } catch (error) {
      if (!stopping.aborted) log.error({ err: error }, 'housekeeping failed');
    }
    await sleep(rest, undefined, { signal: stopping }).catch(() => {});
  }
}

async function tidy(platform: Platform, now: number): Promise<void> {
  const { db, index, blobs, settings, log } = platform;
  const { jobs, deletions, webhookDeliveries, auditLog } = settings.retention;
  /** `remove` deletes what is older than a time, and gives the count. */
  const expire = async (
    kind: string,
    lifetime: number | null,
    remove: (time: number) => Promise<number>,
  ): Promise<void> => {
    if (lifetime === null) return;
    const count = await remove(now - lifetime);
    if (count > 0) log.info({ kind, count, before: isoTime(now - lifetime) }, DELETED);
  };

  await deleteOldFiles(platform, now);
  // An audit entry outlives its job, and must have its outcome before the job goes.
  await settleAuditEntries(db.write);
  await expire('jobs', jobs, (time) => deleteOldJobs(platform, time));
  await expire('webhookDeliveries', webhookDeliveries, (time) =>
    deleteOldDeliveries(platform, time),
  );
  await expire('auditLog', auditLog, (time) => deleteOldAuditEntries(platform, time));
  await expire('deletions', deletions, (time) => forgetDeletions(index, time));
  const unclaimed = Math.max(ABANDONED_MS, settings.jobs.deadline);
  await expire('unusedBytes', unclaimed, (time) => blobs.sweep(time));
  log.debug('retention has run');
}

/** A batch knows its parts by their order, so none goes before the batch does. */
function deleteOldJobs({ db }: Platform, time: number): Promise<number> {
  const hasNoBatchLeft = sql<boolean>`not exists (select 1 from jobs batch
    where batch.id = jobs.parent_id and (batch.finished_at is null or batch.finished_at >= ${time}))`;
  return countOf(db.write.deleteFrom('jobs').where('finished_at', '<', time).where(hasNoBatchLeft));
}

function deleteOldDeliveries({ db }: Platform, time: number): Promise<number> {
  const ended = db.write.deleteFrom('webhook_deliveries').where('due_at', 'is', null);
  return countOf(ended.where('created_at', '<', time));
}

function deleteOldAuditEntries({ db }: Platform, time: number): Promise<number> {
  return countOf(db.write.deleteFrom('audit_entries').where('at', '<', time));
}

async function countOf(deletion: { execute(): Promise<DeleteResult[]> }): Promise<number> {
  return Number((await deletion.execute())[0].numDeletedRows);
}

async function deleteOldFiles(
  { db, files, settings, stopping, log }: Platform,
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
      .select(['key', 'list', 'created_at', 'changed_at', 'data'])
      .where('source', '=', '')
      .where('key', '>', after)
      .where('created_at', '<', now - soonest)
      .orderBy('key')
      .limit(BATCH_SIZE)
      .execute();
    if (rows.length === 0) return;
    for (const row of rows) {
      const file = itemOf<FileItem>(row);
      const lifetime = lifetimeOf(file, row.list > 0);
      after = row.key;
      // An upload's time runs from its last byte. A result's row also changes when it turns outdated.
      const since = (file.held?.isResult && row.created_at) || row.changed_at;
      if (lifetime === null || since >= now - lifetime) continue;
      await files.delete(file);
      const { id, name, size, held } = file;
      log.info({ kind: kindOf(file), file: id, fileName: name, size, owner: held?.owner }, DELETED);
    }
  }
}

function kindOf({ held }: FileItem): string {
  if (!held?.blob) return 'unfinishedUploads';
  return held.isResult ? 'results' : 'uploads';
}

// Applies the `retention` settings. It decides what is due, and each table's owner deletes its own rows.
import type { Logger } from 'pino';
import type { AuditLog } from '../audit/audit-log.js';
import type { Database } from '../db/database.js';
import type { Locks } from '../db/locks.js';
import type { Blobs } from '../files/blobs.js';
import type { Files } from '../files/files.js';
import type { ActivityLog } from '../history/activity-log.js';
import type { UsageHistory } from '../history/usage-history.js';
import type { IndexReader } from '../index/index-reader.js';
import type { IndexWriter } from '../index/index-writer.js';
import type { FileItem } from '../index/items.js';
import type { JobStore } from '../jobs/job-store.js';
import { restFor } from '../runtime/abort.js';
import type { PlatformSettings } from '../settings.js';
import { isoTime } from '../values/times.js';
import type { KeyedWrites } from '../vendor/keyed-writes.js';
import type { WebhookDeliveries } from '../webhooks/deliveries.js';
import { ABANDONED_MS, dueTimeOf } from './file-expiries.js';
import { beginRound } from './pause.js';

const LONGEST_INTERVAL_MS = 3_600_000;
const SHORTEST_INTERVAL_MS = 1000;
const DELETED = 'deleted by retention';

/** The services that keep something which expires. */
interface Owners {
  index: IndexWriter;
  reader: IndexReader;
  files: Files;
  blobs: Blobs;
  jobs: JobStore;
  keyedWrites: KeyedWrites;
  audit: AuditLog;
  webhookDeliveries: WebhookDeliveries;
  activity: ActivityLog;
  usageHistory: UsageHistory;
}

export class Housekeeping {
  private announcedPause?: number;

  constructor(
    private readonly db: Database,
    private readonly locks: Locks,
    private readonly owners: Owners,
    private readonly settings: Pick<PlatformSettings, 'retention' | 'jobs'>,
    private readonly log: Logger,
    private readonly stopping: AbortSignal,
  ) {}

  /** Deletes what has outlived its retention, at start and then at intervals, until the gateway stops. */
  async run(): Promise<void> {
    const { settings, stopping, locks, log } = this;
    const periods = Object.values(settings.retention).map((period) => (period ?? Infinity) / 2);
    const interval = Math.max(Math.min(LONGEST_INTERVAL_MS, ...periods), SHORTEST_INTERVAL_MS);
    while (!stopping.aborted) {
      try {
        await locks.hold('housekeeping', () => this.round(), stopping);
      } catch (error) {
        if (!stopping.aborted) log.error({ err: error }, 'housekeeping failed');
      }
      await restFor(interval, stopping);
    }
  }

  private async round(): Promise<void> {
    const now = Date.now();
    const pausedUntil = await beginRound(this.db, now);
    if (pausedUntil <= now) return this.expireAll(now);
    if (pausedUntil === this.announcedPause) return;
    this.announcedPause = pausedUntil;
    const until = isoTime(pausedUntil);
    this.log.warn({ until }, 'retention is paused after a restore, an upgrade or a long stop');
  }

  private async expireAll(now: number): Promise<void> {
    const { settings, log } = this;
    const { retention } = settings;
    const { index, blobs, jobs, keyedWrites, audit, webhookDeliveries } = this.owners;
    /** `remove` deletes what is older than a time, and returns the count. */
    const expire = async (
      kind: string,
      lifetime: number | null,
      remove: (time: number) => Promise<number>,
    ): Promise<void> => {
      if (lifetime === null) return;
      const count = await remove(now - lifetime);
      if (count > 0) log.info({ kind, count, before: isoTime(now - lifetime) }, DELETED);
    };

    await this.expireFiles(now);
    // An audit entry outlives its job, and must have its outcome before the job is deleted.
    await audit.settle();
    await expire('jobs', retention.jobs, (time) => jobs.expire(time));
    await expire('idempotencyKeys', retention.jobs, (time) => keyedWrites.expire(time));
    await expire('webhookDeliveries', retention.webhookDeliveries, (time) =>
      webhookDeliveries.expire(time),
    );
    await expire('auditLog', retention.auditLog, (time) => audit.expire(time));
    const { activity, usageHistory } = this.owners;
    await expire('activity', retention.activity, (time) => activity.expire(time));
    await expire('usageHistory', retention.usageHistory, (time) => usageHistory.expire(time));
    await expire('deletions', retention.deletions, (time) => index.expireTombstones(time));
    const unclaimed = Math.max(ABANDONED_MS, settings.jobs.deadline);
    await expire('unusedBytes', unclaimed, (time) => blobs.sweep(time));
    log.debug('retention has run');
  }

  private async expireFiles(now: number): Promise<void> {
    const { reader, files } = this.owners;
    const { uploads, results } = this.settings.retention;
    const shortest = Math.min(ABANDONED_MS, uploads ?? Infinity, results ?? Infinity);

    for await (const batch of reader.heldFilesBefore(now - shortest)) {
      if (this.stopping.aborted) return;
      for (const row of batch) {
        if (dueTimeOf(row, this.settings.retention) >= now) continue;
        const { file } = row;
        await files.delete(file);
        const { id, name, size, held } = file;
        this.log.info(
          { kind: retentionKindOf(file), file: id, fileName: name, size, owner: held?.owner },
          DELETED,
        );
      }
    }
  }
}

function retentionKindOf({ held }: FileItem): string {
  if (!held?.blob) return 'unfinishedUploads';
  return held.isResult ? 'results' : 'uploads';
}

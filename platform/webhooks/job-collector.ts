// Turns the jobs that have ended into deliveries. Each is stored in the transaction that marks its
// job as announced, so that none is lost or made twice, whichever node gets there first.
import { among, type Database } from '../db/database.js';
import type { IndexReader } from '../index/index-reader.js';
import { markAnnounced, unannouncedJobs } from '../jobs/announce.js';
import type { JobRecord } from '../jobs/job.js';
import { inTimeSlices } from '../runtime/time-slices.js';
import { unique } from '../values/collections.js';
import type { Audiences } from './audience.js';
import { storedJobOf } from './job-message.js';
import { deliveriesOf } from './message.js';
import {
  type DeliveryRow,
  enabledWebhooks,
  hasPending,
  WebhookDisabledReason,
  WebhookEvent,
  type WebhookLimits,
} from './records.js';
import { turnOff } from './standing.js';

const BATCH_SIZE = 100;

interface Announcement {
  jobId: string;
  delivery: DeliveryRow;
}

export class JobCollector {
  constructor(
    private readonly db: Database,
    private readonly reader: IndexReader,
    private readonly audiences: Audiences,
    private readonly limits: Pick<WebhookLimits, 'webhookBacklog'>,
  ) {}

  /** Collects one batch, and says whether there may be more. */
  async collect(): Promise<boolean> {
    const { db } = this;
    const { since } = await enabledWebhooks(db.read, WebhookEvent.JOB_FINISHED)
      .select(({ fn }) => fn.min<number | null>('enabled_at').as('since'))
      .executeTakeFirstOrThrow();
    const jobs = since === null ? [] : await unannouncedJobs(db, { since, limit: BATCH_SIZE });
    if (jobs.length === 0) return false;

    const announcements = await this.announcementsOf(jobs);
    const webhookIds = unique(announcements.map(({ delivery }) => delivery.webhook_id));
    await db.write.transaction().execute(async (write) => {
      const marked = await markAnnounced(db, write, jobs);
      // A webhook may have been deleted or turned off since it was read.
      const left = enabledWebhooks(write).where(among(db, 'id', webhookIds));
      const enabled = new Set((await left.select('id').execute()).map(({ id }) => id));
      const deliveries = announcements.flatMap(({ jobId, delivery }) =>
        marked.has(jobId) && enabled.has(delivery.webhook_id) ? delivery : [],
      );
      await db.dialect.insert(write, 'webhook_deliveries', deliveries);
    });
    await this.checkBacklogs(webhookIds);
    return jobs.length === BATCH_SIZE;
  }

  private async announcementsOf(jobs: readonly JobRecord[]): Promise<Announcement[]> {
    const { db, reader, audiences } = this;
    const endings = await Promise.all(jobs.map((job) => storedJobOf(reader, job)));
    const webhooks = enabledWebhooks(db.read, WebhookEvent.JOB_FINISHED).selectAll();
    const audienceOf = audiences.shared();
    const announcements: Announcement[] = [];
    for await (const webhook of inTimeSlices(await webhooks.execute())) {
      const audience = await audienceOf(webhook);
      if (!audience) {
        await turnOff(db, webhook.id, WebhookDisabledReason.KEY_ENDED);
        continue;
      }
      for (const job of endings) {
        if (Date.parse(job.finishedAt ?? '') < webhook.enabled_at) continue;
        const deliveries = await deliveriesOf(webhook, audience, { job });
        announcements.push(...deliveries.map((delivery) => ({ jobId: job.id, delivery })));
      }
    }
    return announcements;
  }

  /** Changes can wait in the feed, but jobs cannot, so a key's webhook that falls too far behind stops. */
  private async checkBacklogs(ids: readonly string[]): Promise<void> {
    const { db, limits } = this;
    const full = await enabledWebhooks(db.read)
      .select('id')
      .where(among(db, 'id', ids))
      .where('owner', 'is not', null)
      .where(hasPending(limits.webhookBacklog + 1))
      .execute();
    for (const { id } of full) await turnOff(db, id, WebhookDisabledReason.BACKLOG_FULL);
  }
}

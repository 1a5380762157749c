// Turns what has happened into deliveries. Each is stored in the same transaction that marks its
// events as taken, so that none is lost or made twice, whichever node gets there first.
import type { Database } from '../db/database.js';
import type { ChangeFeed } from '../index/change-feed.js';
import { announceEndedJobs } from '../jobs/announce.js';
import type { JobRecord } from '../jobs/job.js';
import { randomId } from '../values/ids.js';
import { isoTime } from '../values/times.js';
import {
  type DeliveryRow,
  WebhookDeliveryStatus,
  WebhookEvent,
  webhookOf,
  type WebhookRow,
} from './records.js';

const BATCH_SIZE = 100;
/** While a receiver is this far behind, changes wait in the feed, where each item keeps only one. */
const MAX_PENDING = 50;

const typeNames: Record<WebhookEvent, string> = {
  CATALOG_CHANGED: 'catalog.changed',
  JOB_FINISHED: 'job.finished',
};

export class EventCollector {
  constructor(
    private readonly db: Database,
    /** The change feed of every source, under no grant. */
    private readonly feed: ChangeFeed,
  ) {}

  async collect(webhooks: WebhookRow[]): Promise<void> {
    const wanting = (event: WebhookEvent): WebhookRow[] =>
      webhooks.filter((row) => webhookOf(row).events.includes(event));
    for (const webhook of wanting(WebhookEvent.CATALOG_CHANGED)) await this.collectChanges(webhook);
    await this.collectJobs(wanting(WebhookEvent.JOB_FINISHED));
  }

  private async collectChanges({ id, seq }: WebhookRow): Promise<void> {
    const { db, feed } = this;
    const { head } = await feed.state();
    if (head === seq) return;
    const log = db.read.selectFrom('webhook_deliveries').select('id').where('webhook_id', '=', id);
    const pending = await log.where('due_at', 'is not', null).limit(MAX_PENDING).execute();
    if (pending.length === MAX_PENDING) return;

    const found = await feed.read({ after: seq, until: head, limit: BATCH_SIZE });
    const reached = found.length === BATCH_SIZE ? found[BATCH_SIZE - 1].seq : head;
    const changes = found.map(({ seq: sequence, ...change }) => ({ sequence, ...change }));
    await db.write.transaction().execute(async (write) => {
      const advance = write.updateTable('webhooks').set({ seq: reached });
      const moved = await advance
        .where((where) => where.and({ id, seq }))
        .executeTakeFirstOrThrow();
      if (!moved.numUpdatedRows || changes.length === 0) return;
      const delivery = newDelivery(id, WebhookEvent.CATALOG_CHANGED, { changes });
      await write.insertInto('webhook_deliveries').values(delivery).execute();
    });
  }

  private async collectJobs(webhooks: WebhookRow[]): Promise<void> {
    if (webhooks.length === 0) return;
    const since = Math.min(...webhooks.map((webhook) => webhook.created_at));
    await announceEndedJobs(this.db, { since, limit: BATCH_SIZE }, (write, jobs) => {
      const deliveries = jobs.flatMap((job) =>
        webhooks
          .filter((webhook) => webhook.created_at <= Date.parse(job.finishedAt ?? ''))
          .map(({ id }) => newDelivery(id, WebhookEvent.JOB_FINISHED, { job: summaryOf(job) })),
      );
      return this.db.dialect.insert(write, 'webhook_deliveries', deliveries);
    });
  }
}

function summaryOf({ id, operation, status, finishedAt, error, result }: JobRecord): object {
  const { fileId = null, sceneId = null } = result;
  const failure = error && { code: error.code, message: error.message };
  return { id, operation, status, finishedAt, error: failure, fileId, sceneId };
}

function newDelivery(webhookId: string, event: WebhookEvent, data: object): DeliveryRow {
  const now = Date.now();
  return {
    id: randomId('WebhookDelivery'),
    webhook_id: webhookId,
    event,
    status: WebhookDeliveryStatus.PENDING,
    failures: 0,
    due_at: now,
    created_at: now,
    attempts: '[]',
    payload: JSON.stringify({ type: typeNames[event], timestamp: isoTime(now), data }),
  };
}

import { INDEX_CHANGED } from '../../../platform/index/index-writer.js';
import { JOB_ENDED } from '../../../platform/jobs/job.js';
import type { Platform } from '../../../platform/platform.js';
import { wakeUps } from '../../../platform/stores/events.js';
import { collectEvents } from './collect.js';
import { post } from './post.js';
import { DELIVERY_DUE, deliveryOf, type DeliveryRow, type WebhookRow } from './records.js';
import { WebhookDeliveryStatus } from './types.js';

const KEPT_ATTEMPTS = 20;
/** Added to the timeout, it is how long a delivery stays with a node that may have died. */
const CLAIM_MARGIN_MS = 10_000;

/** Sends each webhook its deliveries one at a time, so that a slow receiver delays only itself. */
export async function dispatchWebhooks(platform: Platform): Promise<void> {
  const { db, events, stopping, log } = platform;
  const sending = new Map<string, Promise<void>>();
  const complain = (error: unknown): void => log.error({ err: error }, 'webhooks failed');

  for await (const _ of wakeUps(events, [INDEX_CHANGED, JOB_ENDED, DELIVERY_DUE], stopping)) {
    try {
      const webhooks = await db.read.selectFrom('webhooks').selectAll().execute();
      await collectEvents(platform, webhooks);
      for (const webhook of webhooks.filter(({ id }) => !sending.has(id))) {
        const run = sendDue(platform, webhook).catch(complain);
        sending.set(
          webhook.id,
          run.finally(() => sending.delete(webhook.id)),
        );
      }
    } catch (error) {
      complain(error);
    }
  }
  await Promise.all(sending.values());
}

async function sendDue(platform: Platform, webhook: WebhookRow): Promise<void> {
  const { db, events, stopping, settings } = platform;
  while (!stopping.aborted) {
    const due = await db.read
      .selectFrom('webhook_deliveries')
      .selectAll()
      .where('webhook_id', '=', webhook.id)
      .where('due_at', '<=', Date.now())
      .orderBy('due_at')
      .limit(1)
      .executeTakeFirst();
    if (!due) return;

    const claimed = { ...due, due_at: Date.now() + settings.webhooks.timeout + CLAIM_MARGIN_MS };
    if (!(await replace(platform, due, claimed))) continue;
    const attempt = await post(platform, webhook, due);
    const attempts = JSON.stringify([...deliveryOf(due).attempts, attempt].slice(-KEPT_ATTEMPTS));

    // An attempt that shutdown cut short does not count.
    if (attempt.error && stopping.aborted) await replace(platform, claimed, due);
    else
      await replace(platform, claimed, { ...outcomeOf(platform, due, !attempt.error), attempts });
    events.publish(DELIVERY_DUE);
  }
}

function outcomeOf({ settings }: Platform, delivery: DeliveryRow, succeeded: boolean): DeliveryRow {
  const { DELIVERED, FAILED } = WebhookDeliveryStatus;
  const delay = settings.webhooks.retryDelays.at(delivery.failures);
  if (succeeded) return { ...delivery, status: DELIVERED, due_at: null };
  if (delay === undefined) return { ...delivery, status: FAILED, due_at: null };
  const jittered = Math.round(delay * (1 + Math.random() / 10));
  return { ...delivery, failures: delivery.failures + 1, due_at: Date.now() + jittered };
}

/** False if another node, or a redelivery, has changed it since `before` was read. */
async function replace(
  { db }: Platform,
  before: DeliveryRow,
  after: DeliveryRow,
): Promise<boolean> {
  const { status, failures, due_at, attempts } = after;
  const { numUpdatedRows } = await db.write
    .updateTable('webhook_deliveries')
    .set({ status, failures, due_at, attempts })
    .where('id', '=', before.id)
    .where('due_at', '=', before.due_at)
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0;
}

import type { Logger } from 'pino';
import { z } from 'zod';
import type { Database } from '../db/database.js';
import { INDEX_CHANGED } from '../index/index-writer.js';
import { JOB_ENDED } from '../jobs/job.js';
import { type Events, wakeUps } from '../stores/events.js';
import type { SourceSecrets } from '../vendor/source-secrets.js';
import type { EventCollector } from './collector.js';
import { post } from './post.js';
import {
  DELIVERY_DUE,
  deliveryOf,
  type DeliveryRow,
  WebhookDeliveryStatus,
  type WebhookRow,
  type WebhookSettings,
} from './records.js';

const KEPT_ATTEMPTS = 20;
/** A delivery is claimed for the timeout plus this margin, after which another node may take it. */
const CLAIM_MARGIN_MS = 10_000;

/** Sends each webhook its deliveries one at a time, so that a slow receiver delays only itself. */
export class WebhookDispatcher {
  constructor(
    private readonly db: Database,
    private readonly events: Events,
    private readonly collector: EventCollector,
    private readonly signingSecrets: SourceSecrets,
    private readonly settings: WebhookSettings,
    private readonly log: Logger,
    private readonly stopping: AbortSignal,
  ) {}

  /** Collects events and sends deliveries until the gateway stops. */
  async run(): Promise<void> {
    const { db, events, stopping, log } = this;
    const sending = new Map<string, Promise<void>>();
    const logError = (error: unknown): void => log.error({ err: error }, 'webhooks failed');

    for await (const _ of wakeUps(events, [INDEX_CHANGED, JOB_ENDED, DELIVERY_DUE], stopping)) {
      try {
        const webhooks = await db.read.selectFrom('webhooks').selectAll().execute();
        await this.collector.collect(webhooks);
        for (const webhook of webhooks.filter(({ id }) => !sending.has(id))) {
          const run = this.sendDue(webhook).catch(logError);
          sending.set(
            webhook.id,
            run.finally(() => sending.delete(webhook.id)),
          );
        }
      } catch (error) {
        logError(error);
      }
    }
    await Promise.all(sending.values());
  }

  private async sendDue(webhook: WebhookRow): Promise<void> {
    const { db, events, stopping, settings } = this;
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

      const claimed = { ...due, due_at: Date.now() + settings.timeout + CLAIM_MARGIN_MS };
      if (!(await this.replace(due, claimed))) continue;
      const secret = await this.signingSecrets.get(webhook.id, z.string());
      const attempt = await post({ url: webhook.url, secret }, due, settings, stopping);
      const attempts = JSON.stringify([...deliveryOf(due).attempts, attempt].slice(-KEPT_ATTEMPTS));

      // An attempt that shutdown cut short does not count.
      if (attempt.error && stopping.aborted) await this.replace(claimed, due);
      else await this.replace(claimed, { ...this.outcomeOf(due, !attempt.error), attempts });
      events.publish(DELIVERY_DUE);
    }
  }

  private outcomeOf(delivery: DeliveryRow, succeeded: boolean): DeliveryRow {
    const { DELIVERED, FAILED } = WebhookDeliveryStatus;
    const delay = this.settings.retryDelays.at(delivery.failures);
    if (succeeded) return { ...delivery, status: DELIVERED, due_at: null };
    if (delay === undefined) return { ...delivery, status: FAILED, due_at: null };
    const jittered = Math.round(delay * (1 + Math.random() / 10));
    return { ...delivery, failures: delivery.failures + 1, due_at: Date.now() + jittered };
  }

  /**
   * Updates a delivery. It returns false if another node, or a redelivery, has changed it since
   * `before` was read.
   */
  private async replace(before: DeliveryRow, after: DeliveryRow): Promise<boolean> {
    const { status, failures, due_at, attempts } = after;
    const { numUpdatedRows } = await this.db.write
      .updateTable('webhook_deliveries')
      .set({ status, failures, due_at, attempts })
      .where('id', '=', before.id)
      .where('due_at', '=', before.due_at)
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0;
  }
}

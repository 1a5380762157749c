import { z } from 'zod';
import type { Database } from '../db/database.js';
import { isoTime } from '../values/times.js';
import type { SourceSecrets } from '../vendor/source-secrets.js';
import type { Audiences } from './audience.js';
import { lossIn, messageOf } from './message.js';
import { post } from './post.js';
import {
  type AttemptRecord,
  attemptsOf,
  type DeliveryRow,
  enabledWebhooks,
  WebhookDeliveryStatus,
  WebhookDisabledReason,
  type WebhookRow,
  type WebhookSettings,
} from './records.js';
import { oweResync, pause, turnOff } from './standing.js';

const KEPT_ATTEMPTS = 20;
/** A delivery is claimed for the timeout plus this margin, after which another node may take it. */
const CLAIM_MARGIN_MS = 10_000;
const GONE = 410;
const NOTHING_LEFT = 'It was not sent, because nothing is left in it that the webhook may see.';

const { DELIVERED, FAILED } = WebhookDeliveryStatus;

/** Makes attempts at deliveries, and acts on what their receivers answer. */
export class WebhookSender {
  constructor(
    private readonly db: Database,
    private readonly audiences: Audiences,
    private readonly signingSecrets: SourceSecrets,
    private readonly settings: WebhookSettings,
    private readonly stopping: AbortSignal,
  ) {}

  /** Returns the ids of the webhooks that have something to send now. */
  async dueWebhooks(): Promise<string[]> {
    const { read } = this.db;
    const now = Date.now();
    const due = read.selectFrom('webhook_deliveries').where('due_at', '<=', now);
    const rows = await enabledWebhooks(read)
      .select('id')
      .where('id', 'in', due.select('webhook_id'))
      .where('paused_until', '<=', now)
      .execute();
    return rows.map(({ id }) => id);
  }

  /** Tries the delivery that has been due for longest. It returns false if there is none to try. */
  async sendNext(webhookId: string): Promise<boolean> {
    const { read } = this.db;
    const webhook = await enabledWebhooks(read)
      .selectAll()
      .where('id', '=', webhookId)
      .where('paused_until', '<=', Date.now())
      .executeTakeFirst();
    const due = await read
      .selectFrom('webhook_deliveries')
      .selectAll()
      .where('webhook_id', '=', webhookId)
      .where('due_at', '<=', Date.now())
      .orderBy('due_at')
      .limit(1)
      .executeTakeFirst();
    if (!webhook || !due) return false;

    const claimed = { ...due, due_at: Date.now() + this.settings.timeout + CLAIM_MARGIN_MS };
    if (await this.replace(due, claimed)) await this.attempt(webhook, due, claimed);
    return true;
  }

  private async attempt(
    webhook: WebhookRow,
    due: DeliveryRow,
    claimed: DeliveryRow,
  ): Promise<void> {
    const { db, settings, stopping } = this;
    const secret = await this.signingSecrets.get(webhook.id, z.string());
    const audience = await this.audiences.of(webhook);
    if (!audience) return turnOff(db, webhook.id, WebhookDisabledReason.KEY_ENDED);
    const { body, isEmpty } = await messageOf(webhook, audience, due);
    const loss = await lossIn(webhook, audience, due);
    if (loss) await oweResync(db, webhook, loss);
    if (isEmpty) return this.withdraw(claimed);

    const target = { ...webhook, secret };
    const { attempt, waitMs } = await post(target, { id: due.id, body }, settings, stopping);
    // An attempt that shutdown cut short does not count.
    if (!attempt.status && stopping.aborted) return void (await this.replace(claimed, due));
    if (waitMs) await pause(db, webhook.id, waitMs);
    await this.replace(claimed, withAttempt(this.outcomeOf(due, attempt), attempt));
    if (attempt.status === GONE) await turnOff(db, webhook.id, WebhookDisabledReason.GONE);
  }

  /** An emptied message that no receiver can have heard of is deleted. Any other keeps its log. */
  private async withdraw(claimed: DeliveryRow): Promise<void> {
    if (attemptsOf(claimed).length === 0) {
      await this.db.write.deleteFrom('webhook_deliveries').where('id', '=', claimed.id).execute();
      return;
    }
    const note = { at: isoTime(Date.now()), error: NOTHING_LEFT };
    await this.replace(claimed, withAttempt({ ...claimed, status: FAILED, due_at: null }, note));
  }

  private outcomeOf(delivery: DeliveryRow, { error }: AttemptRecord): DeliveryRow {
    const delay = this.settings.retryDelays.at(delivery.failures);
    if (!error) return { ...delivery, status: DELIVERED, due_at: null };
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

function withAttempt(delivery: DeliveryRow, attempt: AttemptRecord): DeliveryRow {
  const attempts = [...attemptsOf(delivery), attempt].slice(-KEPT_ATTEMPTS);
  return { ...delivery, attempts: JSON.stringify(attempts) };
}

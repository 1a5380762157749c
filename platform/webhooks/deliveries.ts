import { type Caller, hasScope } from '../access/caller.js';
import { among, type Database, type Sql } from '../db/database.js';
import { type KeysetSlice, keysetSlice, type KeysetWindow } from '../db/keyset.js';
import { ApiError, notFound, UserError } from '../errors/errors.js';
import type { Events } from '../stores/events.js';
import { isoTime } from '../values/times.js';
import type { AudienceOf, Audiences } from './audience.js';
import { messageOf } from './message.js';
import {
  attemptsOf,
  DELIVERY_DUE,
  type DeliveryRecord,
  type DeliveryRow,
  WebhookDeliveryStatus,
  type WebhookEvent,
  type WebhookLimits,
  type WebhookRow,
} from './records.js';
import { webhooksOf } from './webhooks.js';

const MINUTE_MS = 60_000;

/** The webhooks' delivery logs, and redelivery from them. */
export class WebhookDeliveries {
  constructor(
    private readonly db: Database,
    private readonly events: Events,
    private readonly audiences: Audiences,
    private readonly limits: Pick<WebhookLimits, 'redeliveriesPerMinute'>,
  ) {}

  /** Lists one webhook's deliveries newest first. */
  async list(
    caller: Caller,
    id: string,
    { statuses }: { statuses?: readonly WebhookDeliveryStatus[] | null },
    window: KeysetWindow,
  ): Promise<KeysetSlice<DeliveryRecord>> {
    const { db } = this;
    const webhook = await webhooksOf(db.read, caller).where('id', '=', id).executeTakeFirst();
    if (!webhook) return { entries: [], total: 0 };
    let all = db.read.selectFrom('webhook_deliveries').selectAll().where('webhook_id', '=', id);
    if (statuses) all = all.where(among(db, 'status', statuses));
    const audienceOf = this.audiences.shared();
    return keysetSlice(all, window, {
      time: 'created_at',
      direction: 'desc',
      recordOf: (row) => deliveryOf(caller, webhook, row, audienceOf),
    });
  }

  /** Makes a delivery due now, with a new round of retries. */
  async redeliver(caller: Caller, deliveryId: string): Promise<DeliveryRecord> {
    const [webhook, row] = await this.db.write.transaction().execute(async (write) => {
      const its = write.selectFrom('webhook_deliveries').where('id', '=', deliveryId);
      const webhook = await webhooksOf(write, caller)
        .where('id', 'in', its.select('webhook_id'))
        .executeTakeFirst();
      if (!webhook) throw notFound('delivery', ['deliveryId']);
      if (webhook.disabled_reason) {
        const message = `Its webhook is turned off (${webhook.disabled_reason}). See enableWebhook.`;
        throw new UserError('WEBHOOK_DISABLED', message, ['deliveryId']);
      }
      if (!hasScope(caller, ['ADMIN'])) await this.countRedelivery(write, webhook);
      const row = await write
        .updateTable('webhook_deliveries')
        .set({ status: WebhookDeliveryStatus.PENDING, failures: 0, due_at: Date.now() })
        .where('id', '=', deliveryId)
        .returningAll()
        .executeTakeFirstOrThrow();
      return [webhook, row] as const;
    });
    this.events.publish(DELIVERY_DUE);
    return deliveryOf(caller, webhook, row, this.audiences.shared());
  }

  /** Deletes the finished deliveries that were made before `time`, and counts them. */
  async expire(time: number): Promise<number> {
    const ended = this.db.write.deleteFrom('webhook_deliveries').where('due_at', 'is', null);
    const deleted = await ended.where('created_at', '<', time).executeTakeFirstOrThrow();
    return Number(deleted.numDeletedRows);
  }

  /**
   * Each redelivery uses up a share of a minute, and a key may be one minute ahead of the clock. All
   * of its webhooks carry the same time, since they may all have the same target.
   */
  private async countRedelivery(write: Sql, webhook: WebhookRow): Promise<void> {
    const limit = this.limits.redeliveriesPerMinute;
    const now = Date.now();
    const until = Math.max(webhook.redeliveries_until, now) + Math.floor(MINUTE_MS / limit);
    const excess = until - now - MINUTE_MS;
    if (excess > 0) {
      const message = `A key may redeliver ${limit} messages a minute (limits.redeliveriesPerMinute).`;
      throw new ApiError('RATE_LIMITED', message, { retryAfter: Math.ceil(excess / 1000) });
    }
    const owned = write.updateTable('webhooks').where('owner', '=', webhook.owner);
    await owned.set({ redeliveries_until: until }).execute();
  }
}

/** Whoever reads it, the payload holds what the webhook's own audience may see. */
function deliveryOf(
  reader: Caller,
  webhook: WebhookRow,
  row: DeliveryRow,
  audienceOf: AudienceOf,
): DeliveryRecord {
  const isAdmin = hasScope(reader, ['ADMIN']);
  let payload: Promise<unknown> | undefined;
  const load = async (): Promise<unknown> =>
    JSON.parse((await messageOf(webhook, await audienceOf(webhook), row)).body) as unknown;
  return {
    id: row.id,
    event: row.event as WebhookEvent,
    status: row.status as WebhookDeliveryStatus,
    readPayload: () => (payload ??= load()),
    createdAt: isoTime(row.created_at),
    nextAttemptAt: isoTime(row.due_at && Math.max(row.due_at, webhook.paused_until)),
    attempts: attemptsOf(row).map(({ cause, ...attempt }) =>
      isAdmin && cause ? { ...attempt, error: cause } : attempt,
    ),
  };
}

import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { latestSeq } from '../db/counters.js';
import { among, type Database } from '../db/database.js';
import { type KeysetSlice, keysetSlice, type KeysetWindow } from '../db/keyset.js';
import { checkInput } from '../errors/check-input.js';
import { notFound } from '../errors/errors.js';
import type { Events } from '../stores/events.js';
import { unique } from '../values/collections.js';
import { randomId } from '../values/ids.js';
import type { SourceSecrets } from '../vendor/source-secrets.js';
import { checkLiteralHost } from './addresses.js';
import {
  DELIVERY_DUE,
  deliveryOf,
  type DeliveryRecord,
  WebhookDeliveryStatus,
  type WebhookEvent,
  webhookOf,
  type WebhookRecord,
  type WebhookSettings,
} from './records.js';

const newWebhook = z.object({
  url: z
    .url({ protocol: /^https?$/, error: 'Expected an http or https URL', abort: true })
    .max(2000)
    .transform((text) => new URL(text))
    .refine(
      (url) => !url.username && !url.password,
      'Expected no credentials: verify the signature instead',
    ),
  events: z.array(z.string()).min(1, 'Give at least one event'),
});

/** Creates, lists and deletes webhooks, and keeps their delivery logs. */
export class Webhooks {
  constructor(
    private readonly db: Database,
    private readonly events: Events,
    private readonly signingSecrets: SourceSecrets,
    private readonly settings: WebhookSettings,
  ) {}

  async create(input: {
    url: string;
    events: WebhookEvent[];
  }): Promise<{ webhook: WebhookRecord; secret: string }> {
    const { url, events } = checkInput(newWebhook, input);
    checkLiteralHost(url, this.settings.allowedNetworks);

    const id = randomId('Webhook');
    const secret = `whsec_${randomBytes(32).toString('base64')}`;
    await this.signingSecrets.set(id, secret);
    const row = await this.db.write
      .insertInto('webhooks')
      .values({
        id,
        url: url.href,
        events: JSON.stringify(unique(events)),
        seq: latestSeq,
        created_at: Date.now(),
      })
      .returningAll()
      .executeTakeFirstOrThrow();
    return { webhook: webhookOf(row), secret };
  }

  /** Deletes a webhook with its deliveries and its signing secret. */
  async delete(id: string): Promise<void> {
    await this.db.write.transaction().execute(async (write) => {
      const deleted = await write
        .deleteFrom('webhooks')
        .where('id', '=', id)
        .executeTakeFirstOrThrow();
      if (!deleted.numDeletedRows) throw notFound('webhook', ['id']);
      await write.deleteFrom('webhook_deliveries').where('webhook_id', '=', id).execute();
    });
    await this.signingSecrets.delete(id);
  }

  /** Lists webhooks oldest first. */
  list(window: KeysetWindow): Promise<KeysetSlice<WebhookRecord>> {
    const all = this.db.read.selectFrom('webhooks').selectAll();
    return keysetSlice(all, window, { time: 'created_at', direction: 'asc', recordOf: webhookOf });
  }

  /** Lists one webhook's deliveries newest first. */
  deliveries(
    id: string,
    { statuses }: { statuses?: readonly WebhookDeliveryStatus[] | null },
    window: KeysetWindow,
  ): Promise<KeysetSlice<DeliveryRecord>> {
    const { db } = this;
    let all = db.read.selectFrom('webhook_deliveries').selectAll().where('webhook_id', '=', id);
    if (statuses) all = all.where(among(db, 'status', statuses));
    return keysetSlice(all, window, {
      time: 'created_at',
      direction: 'desc',
      recordOf: deliveryOf,
    });
  }

  /** Makes a delivery due now, with a new round of retries. */
  async redeliver(deliveryId: string): Promise<DeliveryRecord> {
    const row = await this.db.write
      .updateTable('webhook_deliveries')
      .set({ status: WebhookDeliveryStatus.PENDING, failures: 0, due_at: Date.now() })
      .where('id', '=', deliveryId)
      .returningAll()
      .executeTakeFirst();
    if (!row) throw notFound('delivery', ['deliveryId']);
    this.events.publish(DELIVERY_DUE);
    return deliveryOf(row);
  }

  /** Deletes the finished deliveries that were made before `time`, and counts them. */
  async expireDeliveries(time: number): Promise<number> {
    const ended = this.db.write.deleteFrom('webhook_deliveries').where('due_at', 'is', null);
    const deleted = await ended.where('created_at', '<', time).executeTakeFirstOrThrow();
    return Number(deleted.numDeletedRows);
  }
}

import { randomBytes } from 'node:crypto';
import type { SelectQueryBuilder } from 'kysely';
import { z } from 'zod';
import { type Caller, hasScope, requireScope, systemCaller } from '../access/caller.js';
import { latestSeq } from '../db/counters.js';
import type { Database, Sql } from '../db/database.js';
import { type KeysetSlice, keysetSlice, type KeysetWindow } from '../db/keyset.js';
import type { Tables } from '../db/tables.js';
import { checkInput } from '../errors/check-input.js';
import { ApiError, notFound, UserError } from '../errors/errors.js';
import { readScopes } from '../index/items.js';
import type { Events } from '../stores/events.js';
import { unique } from '../values/collections.js';
import { randomId, typeOfId } from '../values/ids.js';
import type { SourceSecrets } from '../vendor/source-secrets.js';
import { checkLiteralHost } from './addresses.js';
import type { Audiences } from './audience.js';
import {
  DELIVERY_DUE,
  ResyncReason,
  WebhookEvent,
  type WebhookLimits,
  webhookOf,
  type WebhookRecord,
  type WebhookRow,
  type WebhookSettings,
} from './records.js';

export interface NewWebhook {
  url: string;
  events: WebhookEvent[];
  siteIds?: string[] | null;
}

const newWebhook = z.object({
  url: z
    .url({ protocol: /^https?$/, error: 'Expected an http or https URL', abort: true })
    .max(2000)
    .transform((text) => new URL(text))
    .refine(
      (url) => !url.username && !url.password,
      'Expected no credentials: verify the signature instead',
    ),
  events: z.array(z.enum(WebhookEvent)).min(1, 'Give at least one event'),
  siteIds: z
    .array(z.string())
    .min(1, 'Give at least one site, or leave it out')
    .max(1000)
    .nullish(),
});

/** A query for the webhooks that a caller may see and change: its own, or all for an admin. */
export function webhooksOf(
  db: Sql,
  caller: Caller,
): SelectQueryBuilder<Tables, 'webhooks', WebhookRow> {
  const all = db.selectFrom('webhooks').selectAll();
  return hasScope(caller, ['ADMIN']) ? all : all.where('owner', '=', caller.id);
}

/** Creates, lists, turns on and deletes webhooks. */
export class Webhooks {
  constructor(
    private readonly db: Database,
    private readonly events: Events,
    private readonly audiences: Audiences,
    private readonly signingSecrets: SourceSecrets,
    private readonly settings: { webhooks: WebhookSettings; limits: WebhookLimits },
  ) {}

  async create(
    caller: Caller,
    input: NewWebhook,
  ): Promise<{ webhook: WebhookRecord; secret: string }> {
    const owner = ownerFor(caller);
    const { url, events, siteIds = null } = checkInput(newWebhook, input);
    const audience = this.audiences.for(owner ? caller : systemCaller, siteIds);
    const sites = await Promise.all((siteIds ?? []).map((id) => audience.owner.site(id)));
    if (sites.includes(null)) throw notFound('site', ['siteIds', sites.indexOf(null)]);
    if (events.includes(WebhookEvent.CATALOG_CHANGED)) {
      requireScope(caller, readScopes, 'The event CATALOG_CHANGED');
    }
    checkLiteralHost(url, this.settings.webhooks.allowedNetworks);

    const id = randomId('Webhook');
    const secret = `whsec_${randomBytes(32).toString('base64')}`;
    const columns = {
      id,
      owner,
      url: url.href,
      events: JSON.stringify(unique(events)),
      site_ids: siteIds && JSON.stringify(unique(siteIds)),
      visibility: await audience.visibility(),
    };
    // The secret is stored first, so that no message can be due without it.
    await this.signingSecrets.set(id, secret);
    try {
      return { webhook: webhookOf(await this.insert(columns)), secret };
    } catch (error) {
      await this.signingSecrets.delete(id);
      throw error;
    }
  }

  /** Deletes a webhook with its deliveries and its signing secret. */
  async delete(caller: Caller, id: string): Promise<void> {
    await this.db.write.transaction().execute(async (write) => {
      await find(write, caller, id);
      await write.deleteFrom('webhooks').where('id', '=', id).execute();
      await write.deleteFrom('webhook_deliveries').where('webhook_id', '=', id).execute();
    });
    await this.signingSecrets.delete(id);
  }

  /** Turns a webhook on again. One that is on stays as it is. */
  async enable(caller: Caller, id: string): Promise<WebhookRecord> {
    const { db } = this;
    if (!(await this.audiences.of(await find(db.read, caller, id)))) {
      const message = "The webhook's key has been revoked or has expired.";
      throw new UserError('WEBHOOK_DISABLED', message, ['id']);
    }
    const enabled = { disabled_reason: null, disabled_at: null, enabled_at: Date.now() };
    await db.write
      .updateTable('webhooks')
      .set({ ...enabled, resync: ResyncReason.WAS_DISABLED })
      .where('id', '=', id)
      .where('disabled_reason', 'is not', null)
      .execute();
    this.events.publish(DELIVERY_DUE);
    return webhookOf(await find(db.read, caller, id));
  }

  /** Lists webhooks oldest first. */
  list(caller: Caller, window: KeysetWindow): Promise<KeysetSlice<WebhookRecord>> {
    const all = webhooksOf(this.db.read, caller);
    return keysetSlice(all, window, { time: 'created_at', direction: 'asc', recordOf: webhookOf });
  }

  /** Transactions run one at a time, so requests that come together cannot pass the limit. */
  private insert(
    columns: Pick<WebhookRow, 'id' | 'owner' | 'url' | 'events' | 'site_ids' | 'visibility'>,
  ): Promise<WebhookRow> {
    const limit = this.settings.limits.webhooks;
    return this.db.write.transaction().execute(async (write) => {
      const owned = write.selectFrom('webhooks').select('redeliveries_until');
      const others = columns.owner ? await owned.where('owner', '=', columns.owner).execute() : [];
      if (others.length >= limit) {
        const message = `A key may have ${limit} webhooks (limits.webhooks). Delete one first.`;
        throw new UserError('TOO_MANY_WEBHOOKS', message);
      }
      const now = Date.now();
      const start = { seq: latestSeq, resync_seq: 0, created_at: now, enabled_at: now };
      const waits = { paused_until: 0, redeliveries_until: others.at(0)?.redeliveries_until ?? 0 };
      return write
        .insertInto('webhooks')
        .values({ ...columns, ...start, ...waits })
        .returningAll()
        .executeTakeFirstOrThrow();
    });
  }
}

/** An admin's webhook belongs to the gateway, so that it outlasts the replacing of an admin's key. */
function ownerFor(caller: Caller): string | null {
  if (hasScope(caller, ['ADMIN'])) return null;
  if (typeOfId(caller.id) === 'ApiKey') return caller.id;
  const message =
    "A token cannot own a webhook, since the gateway would not learn when its user's access ends. Use an API key.";
  throw new ApiError('FORBIDDEN', message);
}

async function find(db: Sql, caller: Caller, id: string): Promise<WebhookRow> {
  const row = await webhooksOf(db, caller).where('id', '=', id).executeTakeFirst();
  if (!row) throw notFound('webhook', ['id']);
  return row;
}

// Webhooks and their deliveries, as they are stored and as the API shows them.
import { type RawBuilder, type SelectQueryBuilder, sql } from 'kysely';
import type { Sql } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { isoTime } from '../values/times.js';

export enum WebhookEvent {
  CATALOG_CHANGED = 'CATALOG_CHANGED',
  JOB_FINISHED = 'JOB_FINISHED',
}

export enum WebhookDeliveryStatus {
  PENDING = 'PENDING',
  DELIVERED = 'DELIVERED',
  FAILED = 'FAILED',
}

export enum WebhookDisabledReason {
  GONE = 'GONE',
  BACKLOG_FULL = 'BACKLOG_FULL',
  KEY_ENDED = 'KEY_ENDED',
}

/** Why a receiver can no longer rely on the changes that it has been sent. */
export enum ResyncReason {
  ACCESS_CHANGED = 'ACCESS_CHANGED',
  DELETIONS_FORGOTTEN = 'DELETIONS_FORGOTTEN',
  WAS_DISABLED = 'WAS_DISABLED',
}

export type WebhookRow = Tables['webhooks'];
export type DeliveryRow = Tables['webhook_deliveries'];

export interface WebhookRecord {
  id: string;
  url: string;
  events: WebhookEvent[];
  createdAt: string;
  /** This is null for a webhook that an admin made, which belongs to the gateway. */
  ownerId: string | null;
  siteIds: string[] | null;
  disabledReason: WebhookDisabledReason | null;
  disabledAt: string | null;
  pausedUntil: string | null;
}

export interface AttemptRecord {
  at: string;
  status?: number;
  error?: string;
  /** What `error` keeps from a key, because it could describe a private network. Admins see it. */
  cause?: string;
}

export interface DeliveryRecord {
  id: string;
  event: WebhookEvent;
  status: WebhookDeliveryStatus;
  /** Returns the body, as it would be posted now. */
  readPayload(): Promise<unknown>;
  createdAt: string;
  nextAttemptAt: string | null;
  attempts: AttemptRecord[];
}

export interface WebhookSettings {
  allowedNetworks: readonly string[];
  retryDelays: readonly number[];
  timeout: number;
}

export interface WebhookLimits {
  webhooks: number;
  webhookBacklog: number;
  redeliveriesPerMinute: number;
}

/** This topic is published when a delivery is due at once. */
export const DELIVERY_DUE = 'webhooks';

/** Signing secrets are stored by webhook id under this name, which no source can have. */
export const SIGNING_SECRETS = '@webhooks';

export function webhookOf(row: WebhookRow): WebhookRecord {
  return {
    id: row.id,
    url: row.url,
    events: JSON.parse(row.events) as WebhookEvent[],
    createdAt: isoTime(row.created_at),
    ownerId: row.owner,
    siteIds: siteIdsOf(row),
    disabledReason: row.disabled_reason as WebhookDisabledReason | null,
    disabledAt: isoTime(row.disabled_at),
    pausedUntil: row.paused_until > Date.now() ? isoTime(row.paused_until) : null,
  };
}

export function siteIdsOf({ site_ids }: Pick<WebhookRow, 'site_ids'>): string[] | null {
  return JSON.parse(site_ids ?? 'null') as string[] | null;
}

export function attemptsOf({ attempts }: DeliveryRow): AttemptRecord[] {
  return JSON.parse(attempts) as AttemptRecord[];
}

/** Nothing is ever hidden from such a webhook, so its messages are sent as they were stored. */
export function hearsEverything({ owner, site_ids }: WebhookRow): boolean {
  return owner === null && site_ids === null;
}

/** A webhook that release 0.1.0 stored has no visibility until its changes are first collected. */
export function hasShifted(webhook: WebhookRow, visibility: string): boolean {
  return webhook.visibility !== null && webhook.visibility !== visibility;
}

/** A query for the webhooks that are turned on, and that want `event` if one is given. */
export function enabledWebhooks(db: Sql, event?: WebhookEvent): WebhookQuery {
  const enabled = db.selectFrom('webhooks').where('disabled_reason', 'is', null);
  return event ? enabled.where('events', 'like', `%"${event}"%`) : enabled;
}
type WebhookQuery = SelectQueryBuilder<Tables, 'webhooks', object>;

/** The condition that a row of `webhooks` has at least `count` pending deliveries. */
export function hasPending(count: number): RawBuilder<boolean> {
  return sql`exists (select 1 from webhook_deliveries d
    where d.webhook_id = webhooks.id and d.due_at is not null limit 1 offset ${count - 1})`;
}

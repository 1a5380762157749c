// Webhooks and their deliveries, as they are stored and as the API shows them.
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

export type WebhookRow = Tables['webhooks'];
export type DeliveryRow = Tables['webhook_deliveries'];

export interface WebhookRecord {
  id: string;
  url: string;
  events: WebhookEvent[];
  createdAt: string;
}

export interface AttemptRecord {
  at: string;
  status?: number;
  error?: string;
}

export interface DeliveryRecord {
  id: string;
  event: WebhookEvent;
  status: WebhookDeliveryStatus;
  payload: unknown;
  createdAt: string;
  nextAttemptAt: string | null;
  attempts: AttemptRecord[];
}

export interface WebhookSettings {
  allowedNetworks: readonly string[];
  retryDelays: readonly number[];
  timeout: number;
}

/** This topic is published when a delivery is due at once. */
export const DELIVERY_DUE = 'webhooks';

/** Signing secrets are stored by webhook id under this name, which no source can have. */
export const SIGNING_SECRETS = '@webhooks';

export function webhookOf({ id, url, events, created_at }: WebhookRow): WebhookRecord {
  return { id, url, events: JSON.parse(events) as WebhookEvent[], createdAt: isoTime(created_at) };
}

export function deliveryOf(row: DeliveryRow): DeliveryRecord {
  return {
    id: row.id,
    event: row.event as WebhookEvent,
    status: row.status as WebhookDeliveryStatus,
    payload: JSON.parse(row.payload) as unknown,
    createdAt: isoTime(row.created_at),
    nextAttemptAt: isoTime(row.due_at),
    attempts: JSON.parse(row.attempts) as AttemptRecord[],
  };
}

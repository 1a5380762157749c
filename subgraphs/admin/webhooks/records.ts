import type { Tables } from '../../../platform/db/tables.js';
import type { Platform } from '../../../platform/platform.js';
import { isoTime } from '../../../platform/values/times.js';
import { SourceSecrets } from '../../../platform/vendor/source-secrets.js';
import type {
  Webhook,
  WebhookAttempt,
  WebhookDelivery,
  WebhookDeliveryStatus,
  WebhookEvent,
} from './types.js';

export type WebhookRow = Tables['webhooks'];
export type DeliveryRow = Tables['webhook_deliveries'];

/** Published when a delivery is due at once. */
export const DELIVERY_DUE = 'webhooks';

/** Signing secrets by webhook id, under a name that no source can have. */
export function signingSecrets({ db, secrets }: Platform): SourceSecrets {
  return new SourceSecrets(db, secrets, '@webhooks');
}

export function webhookOf({ id, url, events, created_at }: WebhookRow): Webhook {
  return { id, url, events: JSON.parse(events) as WebhookEvent[], createdAt: isoTime(created_at) };
}

export function deliveryOf(row: DeliveryRow): WebhookDelivery {
  return {
    id: row.id,
    event: row.event as WebhookEvent,
    status: row.status as WebhookDeliveryStatus,
    payload: JSON.parse(row.payload) as unknown,
    createdAt: isoTime(row.created_at),
    nextAttemptAt: isoTime(row.due_at),
    attempts: JSON.parse(row.attempts) as WebhookAttempt[],
  };
}

// A message is stored with all that decides who may see it, and is cut to its audience at each use.
import { randomId } from '../values/ids.js';
import { isoTime } from '../values/times.js';
import type { Audience } from './audience.js';
import { hasForgottenDeletions, shownChangesOf, type StoredChange } from './change-message.js';
import { shownJobOf, type StoredJob } from './job-message.js';
import {
  type DeliveryRow,
  hasShifted,
  hearsEverything,
  ResyncReason,
  WebhookDeliveryStatus,
  WebhookEvent,
  type WebhookRow,
} from './records.js';

type StoredData =
  { changes: StoredChange[]; resync?: { reason: ResyncReason } } | { job: StoredJob };

export interface Message {
  body: string;
  /** Whether nothing is left in it that its audience may see. */
  isEmpty: boolean;
}

/** Returns the delivery that tells a webhook of `stored`, unless none of it is for that webhook. */
export async function deliveriesOf(
  webhook: WebhookRow,
  audience: Audience,
  stored: StoredData,
): Promise<DeliveryRow[]> {
  const shown = await shownDataOf(audience, stored);
  if (shown.isEmpty) return [];
  const [event, type] =
    'job' in stored
      ? [WebhookEvent.JOB_FINISHED, 'job.finished']
      : [WebhookEvent.CATALOG_CHANGED, 'catalog.changed'];
  const now = Date.now();
  const data = hearsEverything(webhook) ? shown.data : stored;
  const delivery = {
    id: randomId('WebhookDelivery'),
    webhook_id: webhook.id,
    event,
    status: WebhookDeliveryStatus.PENDING,
    failures: 0,
    due_at: now,
    created_at: now,
    attempts: '[]',
    payload: JSON.stringify({ type, timestamp: isoTime(now), data }),
  };
  return [delivery];
}

/** Returns a delivery's body as its audience may see it now. A key that has ended sees nothing. */
export async function messageOf(
  webhook: WebhookRow,
  audience: Audience | null,
  { payload }: DeliveryRow,
): Promise<Message> {
  if (hearsEverything(webhook)) return { body: payload, isEmpty: false };
  const stored = JSON.parse(payload) as { data: StoredData };
  const { data, isEmpty } = await shownDataOf(audience, stored.data);
  return { body: JSON.stringify({ ...stored, data }), isEmpty };
}

/** Says why cutting this message to its audience may leave the receiver out of step, if it may. */
export async function lossIn(
  webhook: WebhookRow,
  audience: Audience,
  { payload }: DeliveryRow,
): Promise<ResyncReason | undefined> {
  if (hearsEverything(webhook)) return undefined;
  const { data } = JSON.parse(payload) as { data: StoredData };
  if ('job' in data) return undefined;
  if (hasShifted(webhook, await audience.visibility())) return ResyncReason.ACCESS_CHANGED;
  const hasForgotten = await hasForgottenDeletions(audience, data.changes);
  return hasForgotten ? ResyncReason.DELETIONS_FORGOTTEN : undefined;
}

async function shownDataOf(
  audience: Audience | null,
  stored: StoredData,
): Promise<{ data: object; isEmpty: boolean }> {
  if ('job' in stored) {
    const job = audience && (await shownJobOf(audience, stored.job));
    return { data: { job }, isEmpty: !job };
  }
  const changes = audience ? await shownChangesOf(audience, stored.changes) : [];
  return { data: { ...stored, changes }, isEmpty: changes.length === 0 && !stored.resync };
}

// What stops, holds back or unsettles a webhook. Both the collector and the sender may find these.
import type { Database } from '../db/database.js';
import {
  type ResyncReason,
  WebhookDeliveryStatus,
  type WebhookDisabledReason,
  type WebhookRow,
} from './records.js';

/** However long a receiver asks for, its webhook is tried again after a day. */
const LONGEST_PAUSE_MS = 24 * 3_600_000;

/** Turns a webhook off, and fails its pending deliveries so that retention can delete them. */
export function turnOff(db: Database, id: string, reason: WebhookDisabledReason): Promise<void> {
  return db.write.transaction().execute(async (write) => {
    await write
      .updateTable('webhooks')
      .set({ disabled_reason: reason, disabled_at: Date.now() })
      .where('id', '=', id)
      .execute();
    await write
      .updateTable('webhook_deliveries')
      .set({ status: WebhookDeliveryStatus.FAILED, due_at: null })
      .where('webhook_id', '=', id)
      .where('due_at', 'is not', null)
      .execute();
  });
}

/** Holds back all of a webhook's messages, for as long as its receiver's `Retry-After` asked. */
export async function pause(db: Database, id: string, ms: number): Promise<void> {
  const until = Date.now() + Math.min(ms, LONGEST_PAUSE_MS);
  await db.write
    .updateTable('webhooks')
    .set({ paused_until: until })
    .where('id', '=', id)
    .where('paused_until', '<', until)
    .execute();
}

/**
 * Notes that the receiver must be called to resynchronise, even if its view has changed back by the
 * time the collector looks. It does nothing if the collector has seen a new view meanwhile.
 */
export async function oweResync(
  db: Database,
  { id, visibility }: WebhookRow,
  reason: ResyncReason,
): Promise<void> {
  await db.write
    .updateTable('webhooks')
    .set({ resync: reason })
    .where('id', '=', id)
    .where('visibility', '=', visibility)
    .execute();
}

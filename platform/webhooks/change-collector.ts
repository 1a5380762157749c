// Turns the change feed into deliveries. Each is stored in the transaction that moves its webhook's
// place in the feed, so that none is lost or made twice, whichever node gets there first.
import { readCounters } from '../db/counters.js';
import { among, type Database } from '../db/database.js';
import { inTimeSlices } from '../runtime/time-slices.js';
import type { Audience, Audiences } from './audience.js';
import { storedChangeOf } from './change-message.js';
import { deliveriesOf } from './message.js';
import {
  type DeliveryRow,
  enabledWebhooks,
  hasPending,
  hasShifted,
  ResyncReason,
  WebhookDisabledReason,
  WebhookEvent,
  type WebhookRow,
} from './records.js';
import { oweResync, turnOff } from './standing.js';

const BATCH_SIZE = 100;
/** While a receiver is this far behind, changes wait in the feed, where each item keeps only one. */
const MAX_PENDING = 50;

type Place = Pick<WebhookRow, 'seq' | 'visibility' | 'resync_seq'>;

export class ChangeCollector {
  constructor(
    private readonly db: Database,
    private readonly audiences: Audiences,
  ) {}

  /** Turns off the webhooks whose keys have ended, and notes those whose view has changed. */
  async reviewAccess(): Promise<void> {
    const { db } = this;
    const audienceOf = this.audiences.shared();
    const webhooks = await enabledWebhooks(db.read).selectAll().execute();
    for await (const webhook of inTimeSlices(webhooks)) {
      const audience = await audienceOf(webhook);
      if (!audience) await turnOff(db, webhook.id, WebhookDisabledReason.KEY_ENDED);
      else if (!webhook.resync && hasShifted(webhook, await audience.visibility())) {
        await oweResync(db, webhook, ResyncReason.ACCESS_CHANGED);
      }
    }
  }

  /**
   * Collects one batch for each webhook that is behind, and says whether there may be more. One
   * statement finds them, so those that are up to date cost nothing each.
   */
  async collect(): Promise<boolean> {
    const { db } = this;
    const { seq: head = 0, horizon = 0 } = await readCounters(db.read);
    const behind = await enabledWebhooks(db.read, WebhookEvent.CATALOG_CHANGED)
      .selectAll()
      .where((where) => where('seq', '<', head).or('resync', 'is not', null))
      .where(({ not }) => not(hasPending(MAX_PENDING)))
      .execute();

    const audienceOf = this.audiences.shared();
    const quiet: string[] = [];
    let hasMore = false;
    for await (const webhook of inTimeSlices(behind)) {
      const audience = await audienceOf(webhook);
      if (!audience) {
        await turnOff(db, webhook.id, WebhookDisabledReason.KEY_ENDED);
        continue;
      }
      const { place, deliveries } = await this.nextBatch(webhook, audience, head, horizon);
      hasMore ||= place.seq < head;
      const isQuiet = place.seq === head && place.visibility === webhook.visibility;
      if (isQuiet && deliveries.length === 0) quiet.push(webhook.id);
      else await this.advance(webhook, place, deliveries);
    }
    // Most changes concern few keys, so all the others move on with one write.
    if (quiet.length > 0) {
      const others = db.write.updateTable('webhooks').where(among(db, 'id', quiet));
      await others.where('seq', '<', head).set({ seq: head }).execute();
    }
    return hasMore;
  }

  private async nextBatch(
    webhook: WebhookRow,
    audience: Audience,
    head: number,
    horizon: number,
  ): Promise<{ place: Place; deliveries: DeliveryRow[] }> {
    const visibility = await audience.visibility();
    const reason = resyncReasonOf(webhook, visibility, horizon);
    const feed = await audience.feed();
    const found = await feed.read({ after: webhook.seq, until: head, limit: BATCH_SIZE });
    const changes = found.map(storedChangeOf);
    const data = { changes, ...(reason && { resync: { reason } }) };
    // Another node may have taken the webhook past this head already.
    const seq = found.at(BATCH_SIZE - 1)?.seq ?? Math.max(head, webhook.seq);
    return {
      place: { seq, visibility, resync_seq: reason ? head : webhook.resync_seq },
      deliveries: await deliveriesOf(webhook, audience, data),
    };
  }

  private advance(before: WebhookRow, place: Place, deliveries: DeliveryRow[]): Promise<void> {
    const { db } = this;
    const { id, seq, visibility, resync } = before;
    return db.write.transaction().execute(async (write) => {
      const { numUpdatedRows } = await write
        .updateTable('webhooks')
        .set({ ...place, resync: null })
        .where((where) => where.and({ id, seq, visibility, resync, disabled_reason: null }))
        .executeTakeFirstOrThrow();
      if (numUpdatedRows) await db.dialect.insert(write, 'webhook_deliveries', deliveries);
    });
  }
}

/** These are the cases in which a cursor of `changes` expires, and one of the webhook's own. */
function resyncReasonOf(
  webhook: WebhookRow,
  visibility: string,
  horizon: number,
): ResyncReason | undefined {
  if (webhook.resync) return webhook.resync as ResyncReason;
  if (hasShifted(webhook, visibility)) return ResyncReason.ACCESS_CHANGED;
  const hasMissedDeletions = Math.max(webhook.seq, webhook.resync_seq) < horizon;
  return hasMissedDeletions ? ResyncReason.DELETIONS_FORGOTTEN : undefined;
}

import { restFor } from '../runtime/abort.js';
import type { Chore } from '../services.js';

const HOUR_MS = 3_600_000;
/** A snapshot is taken this long before each hour, so that a day's last falls within that day. */
const LEAD_MS = 30_000;

/** Renews today's snapshot of usage every hour, and at shutdown. */
export const takeSnapshots: Chore = async ({ usageHistory, log, stopping }) => {
  while (!stopping.aborted) {
    await restFor(HOUR_MS - ((Date.now() + LEAD_MS) % HOUR_MS), stopping);
    await usageHistory
      .snapshot(Date.now())
      .catch((error: unknown) => log.warn({ err: error }, 'could not take a snapshot of usage'));
  }
};

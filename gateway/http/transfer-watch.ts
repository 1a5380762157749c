import type { FastifyReply } from 'fastify';
import { ACCESS_CHANGED } from '../../platform/access/api-keys.js';
import type { Caller } from '../../platform/access/caller.js';
import { ApiError } from '../../platform/errors/errors.js';
import { type Item, scopeToRead } from '../../platform/index/items.js';
import type { Services } from '../../platform/services.js';
import { wakeUps } from '../../platform/stores/events.js';
import { countDownload } from '../observability/count-download.js';
import { signalOf } from './contexts.js';

/** Describes a download or an upload that was started with a signed URL. */
export interface Transfer {
  caller: Caller;
  items: Item[];
}

/**
 * Closes the connection as soon as the transfer's key is revoked or expires, its secret's grace
 * period ends, or it loses access to one of its items. What is sent counts as its caller's download.
 */
export function watchTransfer(platform: Services, transfer: Transfer, reply: FastifyReply): void {
  if (reply.raw.closed) return;
  countDownload(platform.activity, transfer.caller, reply);
  const watch = async (): Promise<void> => {
    const checks = wakeUps(platform.events, ACCESS_CHANGED, signalOf(reply));
    // The first wake-up comes at once and is skipped, since the URL has only just been checked.
    await checks.next();
    for await (const _ of checks) {
      const isAllowed = await isStillAllowed(platform, transfer).catch((error: unknown) => {
        reply.log.warn({ err: error }, 'could not check on a transfer');
        return true;
      });
      if (!isAllowed) reply.raw.destroy();
    }
  };
  void watch();
}

/** Neither the expiry of the URL nor the deletion of an item ends a transfer that has begun. */
export async function isStillAllowed(
  platform: Services,
  { caller, items }: Transfer,
): Promise<boolean> {
  const { callers, reader } = platform;
  try {
    const catalog = platform.catalogFor(await callers.refresh(caller));
    // An issue's picture is sent alone, so one scope covers all the items of a transfer.
    const grant = await catalog.grant(scopeToRead(items[0].type));
    if (!grant) return true;
    const current = await reader.items(items.map(({ id }) => id));
    return items.every((item, i) => grant.covers(current[i] ?? item));
  } catch (error) {
    if (error instanceof ApiError && error.code === 'UNAUTHENTICATED') return false;
    throw error;
  }
}

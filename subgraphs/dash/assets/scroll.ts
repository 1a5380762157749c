import { ApiError } from '../../../platform/errors/errors.js';
import { readable } from '../../../platform/vendor/records.js';
import type { Criterion } from '../search/criteria.js';
import type { DashSession } from '../session.js';
import type { ScrollPage } from './client.js';

const ATTEMPTS = 3;

/**
 * Tells whether a failed scroll is worth starting again. Dash forgets a scroll that is left idle.
 */
export function isLostScroll(error: unknown): boolean {
  return error instanceof ApiError && error.code !== 'SOURCE_NEEDS_LOGIN';
}

/**
 * Yields every match, a page at a time. A page whose answer is lost cannot be asked for again, so
 * the scroll then starts over, and assets may come twice.
 */
export async function* scrollAll(
  { assets }: DashSession,
  criterion: Criterion,
): AsyncGenerator<ScrollPage> {
  for (let attempt = 1; ; attempt++) {
    let page = await assets.startScroll(criterion);
    try {
      for (; page.scrollId; page = await assets.continueScroll(page.scrollId)) yield page;
      yield page;
      return;
    } catch (error) {
      if (attempt === ATTEMPTS || !isLostScroll(error)) throw error;
    }
  }
}

export async function idsMatching(session: DashSession, criterion: Criterion): Promise<string[]> {
  const ids = new Set<string>();
  for await (const page of scrollAll(session, criterion)) {
    for (const { assetId } of readable(page, session.onSkipped)) ids.add(assetId);
  }
  return [...ids];
}

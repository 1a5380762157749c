import { z } from 'zod';
import { ApiError } from '../../../platform/errors/errors.js';
import { type Context, Cursors, pageSizeOf } from '../../../platform/graph/index.js';
import type { ChangeFeed, FeedState } from '../../../platform/index/change-feed.js';
import type { ChangeConnection } from './change.js';

export interface ChangeWindow {
  first?: number | null;
  after?: string | null;
  last?: number | null;
  before?: string | null;
}

const position = z.tuple([
  z.int(), // The change that it follows.
  z.int(), // The head when the walk began: no deletion up to there can concern the walker.
  z.int(), // The head when it was handed out, and the epoch: a moment in this database's past.
  z.string().regex(/^[\w-]+$/),
  z.string(), // A digest of all that the caller could see.
]);
type Position = z.infer<typeof position>;
const cursors = new Cursors('Change', position);

export async function pageOfChanges(
  context: Context,
  window: ChangeWindow,
): Promise<ChangeConnection> {
  const fromEnd = window.last != null;
  if (fromEnd && window.first != null) {
    throw new ApiError('BAD_USER_INPUT', 'Give "first" or "last", but not both.');
  }
  const size = fromEnd ? pageSizeOf(window.last, 'last') : pageSizeOf(window.first);
  const [after, before] = [cursors.read(window.after), cursors.read(window.before, 'before')];

  const feed = await context.catalog.changeFeed();
  const { visibility } = feed;
  const now = await feed.state();
  if (after) await checkAge(feed, now, after);

  const range = { after: after?.[0] ?? 0, until: before ? before[0] - 1 : now.head };
  const found = await feed.read({ ...range, limit: size + 1, fromEnd });
  const hasMore = found.length > size;
  const nodes = fromEnd ? found.slice(hasMore ? 1 : 0) : found.slice(0, size);

  const cursorAt = (seq: number): string =>
    cursors.write([seq, after?.[1] ?? now.head, now.head, now.epoch, visibility]);
  const edges = nodes.map((node) => ({ node, cursor: cursorAt(node.seq) }));
  const isCutShort = hasMore && !fromEnd;
  const pageInfo = {
    hasNextPage: fromEnd ? before !== undefined : hasMore,
    hasPreviousPage: fromEnd ? hasMore : after !== undefined,
    startCursor: edges.at(0)?.cursor,
    // An empty page's cursor moves up to the head, so that it does not expire for a caller who sees
    // no changes.
    endCursor: edges.at(-1)?.cursor ?? cursorAt(isCutShort ? range.after : range.until),
  };
  return { edges, nodes, pageInfo };
}

async function checkAge(
  feed: ChangeFeed,
  now: FeedState,
  [seq, floor, head, epoch, itsVisibility]: Position,
): Promise<void> {
  if (!(await feed.continues(itsVisibility, seq)))
    throw expired("the caller's sites or scopes, or the sources, have changed");
  if (!(await feed.hasSeen({ head, epoch }, now))) throw expired('the database has been restored');
  if (Math.max(seq, floor) < now.prunedThrough)
    throw expired('deletions since then have been forgotten');
}

function expired(reason: string): ApiError {
  return new ApiError(
    'CURSOR_EXPIRED',
    `The cursor has expired: ${reason}. Start again without one.`,
  );
}

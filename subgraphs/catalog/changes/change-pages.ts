import { ApiError } from '../../../platform/errors/errors.js';
import { type Context, pageSizeOf } from '../../../platform/graph/index.js';
import { checkCursor, cursors, holderOf } from './change-cursors.js';
import type { ChangeConnection } from './change.js';

export interface ChangeWindow {
  first?: number | null;
  after?: string | null;
  last?: number | null;
  before?: string | null;
}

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
  const holder = await holderOf(context.catalog);
  if (after) await checkCursor(feed, now, holder, after);

  const range = { after: after?.[0] ?? 0, until: before ? before[0] - 1 : now.head };
  const found = await feed.read({ ...range, limit: size + 1, fromEnd });
  const hasMore = found.length > size;
  const nodes = fromEnd ? found.slice(hasMore ? 1 : 0) : found.slice(0, size);

  const cursorAt = (seq: number): string =>
    cursors.write([seq, after?.[1] ?? now.head, now.head, now.epoch, visibility, holder]);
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

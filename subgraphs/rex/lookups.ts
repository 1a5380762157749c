import { type Context, type Page, type PageArgs } from '../../platform/graph/index.js';
import { liveWindow } from '../../platform/vendor/live-pages.js';
import { Unreadable } from '../../platform/vendor/unreadable.js';
import { type Kind, parseId } from './hal/ids.js';
import type { PagedList } from './hal/paged-list.js';
import type { RexSession } from './session.js';

interface Finder<T> {
  get(urn: string): Promise<T | null>;
  byUrn(urn: string): Promise<T | null>;
}

/** Finds a record by either form of its id, each by the route that REX has for that form. */
export async function findById<T>(kind: Kind, client: Finder<T>, id: string): Promise<T | null> {
  const urn = parseId(kind, id);
  if (!urn) return null;
  return urn === id ? client.byUrn(urn) : client.get(urn);
}

/** One page of a connection, from as many of REX's pages as it spans. */
export function windowOf<Wire extends { id: string }, Node>(
  { report }: RexSession,
  list: PagedList<Wire>,
  args: PageArgs,
  nodeOf: (record: Wire) => Node,
): Promise<Page<Node>> {
  return liveWindow<Node>(list.identity, args, report, async ({ offset, limit }) => {
    const { slots, total } = await list.window(offset, limit);
    return {
      slots: slots.map((slot) => (slot instanceof Unreadable ? slot : nodeOf(slot))),
      total,
    };
  });
}

export const thumbnailOption = {
  nullable: true,
  description:
    'A picture that a browser can load with no header. Null if it has none, or is not in the unified graph.',
} as const;

/** REX's own links need its token, so pictures go through the gateway, which serves what it indexes. */
export async function findThumbnailUrl(
  context: Context,
  type: 'Project' | 'Asset',
  { id, session }: { id: string; session: RexSession },
): Promise<string | null> {
  const item = await context.catalog.find(type, session.source.name, id);
  if (!item?.hasThumbnail) return null;
  return context.urlOf('thumbnails', { id: item.id, name: 'thumbnail' });
}

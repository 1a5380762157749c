// The cursors of the change feed, and the reasons why one can no longer be followed.
import { z } from 'zod';
import { hasScope } from '../../../platform/access/caller.js';
import { ApiError } from '../../../platform/errors/errors.js';
import { Cursors } from '../../../platform/graph/index.js';
import type { CatalogView } from '../../../platform/index/catalog-view.js';
import type { ChangeFeed, FeedState } from '../../../platform/index/change-feed.js';
import { readScopes } from '../../../platform/index/items.js';
import { digestOf } from '../../../platform/values/ids.js';

/**
 * Digests of the caller, its scopes and its projects, which are null if it sees them all. With the
 * sources, they make up what it can see. They never decide whether a cursor works, but say why not.
 */
const holder = z.tuple([z.string(), z.string(), z.string().nullable()]);
type Holder = z.infer<typeof holder>;

const position = z.tuple([
  z.int(), // The change that it follows.
  z.int(), // The head when the walk began: no deletion up to there can concern the walker.
  z.int(), // The head when it was handed out, and the epoch: a moment in this database's past.
  z.string().regex(/^[\w-]+$/),
  z.string(), // A digest of all that the caller could see.
  holder.optional(), // A cursor from version 0.1.0 has none.
]);
type Position = z.infer<typeof position>;

export const cursors = new Cursors('Change', position);

export async function holderOf(catalog: CatalogView): Promise<Holder> {
  const { caller } = catalog;
  const scopes = readScopes.filter((scope) => hasScope(caller, [scope]));
  const grant = await catalog.grant(scopes.at(0));
  const short = (value: unknown): string => digestOf(value).slice(0, 6);
  return [short(caller.id), short(scopes), grant && short([...grant.projectIds])];
}

/** Throws `CURSOR_EXPIRED` if a walk that went on from a cursor could miss something. */
export async function checkCursor(
  feed: ChangeFeed,
  now: FeedState,
  presentHolder: Holder,
  [seq, floor, head, epoch, visibility, itsHolder]: Position,
): Promise<void> {
  // This comes first, since a restore may also have changed the sites.
  if (!(await feed.hasSeen({ head, epoch }, now))) {
    throw expired(
      'the database has been restored to before it, or it is from another installation',
    );
  }
  if (!(await feed.continues(visibility, seq))) {
    throw expired(differenceBetween(itsHolder, presentHolder));
  }
  if (Math.max(seq, floor) < now.prunedThrough) {
    throw expired('deletions since then have been forgotten (retention.deletions)');
  }
}

function differenceBetween(then: Holder | undefined, [caller, scopes, projects]: Holder): string {
  if (!then) {
    return 'it was given to another key, or else the sites or the sources have changed; it is too old to say which';
  }
  const [itsCaller, itsScopes, itsProjects] = then;
  // Callers that see everything, under the same scopes, may share a cursor.
  const isShared = projects === null && itsProjects === null && scopes === itsScopes;
  if (caller !== itsCaller && !isShared) return 'it was given to another key or user';
  if (scopes !== itsScopes) return "the caller's scopes have changed";
  if (projects !== itsProjects) return "the caller's sites, or the projects in them, have changed";
  return 'the configured sources have changed';
}

function expired(reason: string): ApiError {
  return new ApiError(
    'CURSOR_EXPIRED',
    `The cursor has expired: ${reason}. Start again without one.`,
  );
}

// The `changes` of `catalog.changed`: what is stored of each, and what an audience is shown of it.
import { ChangeKind, type ChangeRecord } from '../index/change-feed.js';
import type { Audience, Places } from './audience.js';

export type StoredChange = Omit<ChangeRecord, 'seq'> & { sequence: number };

export function storedChangeOf({ seq: sequence, ...change }: ChangeRecord): StoredChange {
  return { sequence, ...change };
}

/**
 * Keeps the changes that an audience may see now. Dropping the others loses nothing: an item that has
 * gone is followed by its deletion, and a change of access by a call to resynchronise.
 */
export async function shownChangesOf(
  audience: Audience,
  changes: readonly StoredChange[],
): Promise<(StoredChange & Places)[]> {
  if (changes.length === 0) return [];
  const feed = await audience.feed();
  const shown = (await feed.stillSeen(changes)).map(async ({ projectIds, ...change }) => {
    // Of an item that it no longer sees, an audience may hear only that it has gone.
    const isShown = change.kind === ChangeKind.DELETED || (await audience.heard.item(change.nodeId));
    return isShown ? [{ ...change, ...(await audience.placesOf(projectIds)) }] : [];
  });
  return (await Promise.all(shown)).flat();
}

/** Whether retention has deleted the record of who may hear of one of these deletions. */
export async function hasForgottenDeletions(
  audience: Audience,
  changes: readonly StoredChange[],
): Promise<boolean> {
  const first = changes.find(({ kind }) => kind === ChangeKind.DELETED);
  if (!first) return false;
  const feed = await audience.feed();
  return first.sequence <= (await feed.state()).prunedThrough;
}

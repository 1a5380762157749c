// The `changes` of `catalog.changed`: what is stored of each, and what an audience is shown of it.
import { ChangeKind, type ChangeRecord } from '../index/change-feed.js';
import type { IndexReader } from '../index/index-reader.js';
import { projectsOf } from '../index/items.js';
import { typeOfId } from '../values/ids.js';
import type { Audience, Places } from './audience.js';

type Entry = Omit<ChangeRecord, 'seq'> & { sequence: number };

export interface StoredChange extends Entry {
  /** For a deletion, the containers that the item left, since there is no item to ask later. */
  containers?: string[];
}

/** `after` is the last change that the webhook had been told of before these. */
export async function storedChangesOf(
  reader: IndexReader,
  changes: readonly ChangeRecord[],
  after: number,
): Promise<StoredChange[]> {
  const ids = changes.flatMap(({ kind, nodeId }) => (kind === ChangeKind.DELETED ? nodeId : []));
  const left = await reader.containersLeftBy(ids, after);
  return changes.map(({ seq: sequence, ...change }) => ({
    sequence,
    ...change,
    containers: left[ids.indexOf(change.nodeId)],
  }));
}

/**
 * Keeps the changes that an audience may see now. Dropping the others loses nothing: an item that has
 * gone is followed by its deletion, and a change of access by a call to resynchronise.
 */
export async function shownChangesOf(
  audience: Audience,
  changes: readonly StoredChange[],
): Promise<(Entry & Places)[]> {
  const shown = changes.map(async ({ containers, ...entry }) => {
    const projectIds = await (containers
      ? projectsLeft(audience, containers)
      : projectsNow(audience, entry.nodeId));
    return projectIds ? [{ ...entry, ...(await audience.placesOf(projectIds)) }] : [];
  });
  return (await Promise.all(shown)).flat();
}

async function projectsNow({ heard }: Audience, id: string): Promise<string[] | null> {
  const item = await heard.item(id);
  return item && projectsOf(item);
}

async function projectsLeft(audience: Audience, containers: string[]): Promise<string[] | null> {
  if (!(await audience.hearsOfAny(containers))) return null;
  return containers.filter((container) => typeOfId(container) === 'Project');
}

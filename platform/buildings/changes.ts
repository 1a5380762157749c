// Compares two buildings element by element, matching them by GlobalId.
import { differencesOf, type ElementAspect } from '../../mesh/buildings.js';
import { ChangeKind } from '../index/change-feed.js';
import { inTimeSlices } from '../runtime/time-slices.js';
import { batchesOf } from '../values/collections.js';
import type { BuildingReader } from './building-reader.js';

export interface ElementChange {
  kind: ChangeKind;
  aspects: ElementAspect[];
  /** These are the element's positions in the two buildings. */
  before?: number;
  after?: number;
}

const BATCH_SIZE = 250;

/** Lists what was added or changed in the later file's order, and then what was removed. */
export function findChanges(
  before: BuildingReader,
  after: BuildingReader,
): Promise<ElementChange[]> {
  return after.query(async () => {
    const { added, removed, pairs } = await pairUp(before, after);
    const changes: ElementChange[] = added.map((position) => {
      return { kind: ChangeKind.CREATED, aspects: [], after: position };
    });
    for (const batch of batchesOf(pairs, BATCH_SIZE)) {
      const earlier = await before.fields(
        'fingerprint',
        batch.map(([position]) => position),
      );
      const later = await after.fields(
        'fingerprint',
        batch.map(([, position]) => position),
      );
      batch.forEach(([from, to], i) => {
        const aspects = differencesOf(earlier[i], later[i]);
        if (aspects.length === 0) return;
        changes.push({ kind: ChangeKind.UPDATED, aspects, before: from, after: to });
      });
    }
    changes.sort((a, b) => (a.after ?? 0) - (b.after ?? 0));
    for (const position of removed) {
      changes.push({ kind: ChangeKind.DELETED, aspects: [], before: position });
    }
    await before.checkWhole();
    return changes;
  });
}

/** Leaves out the elements that are exactly the same, and pairs the others. */
async function pairUp(
  before: BuildingReader,
  after: BuildingReader,
): Promise<{ added: number[]; removed: number[]; pairs: [number, number][] }> {
  const unmatched = new Map<string, number[]>();
  await eachElement(before, (position, key) => append(unmatched, key, position));
  const others: [position: number, globalId: string][] = [];
  await eachElement(after, (position, key, globalId) => {
    if (unmatched.get(key)?.pop() === undefined) others.push([position, globalId]);
  });

  const byGlobalId = new Map<string, number[]>();
  for await (const [key, positions] of inTimeSlices(unmatched)) {
    for (const position of positions) append(byGlobalId, key.slice(key.indexOf(' ') + 1), position);
  }
  const [added, pairs]: [number[], [number, number][]] = [[], []];
  for (const [position, globalId] of others.reverse()) {
    const earlier = byGlobalId.get(globalId)?.pop();
    if (earlier === undefined) added.push(position);
    else pairs.push([earlier, position]);
  }
  return { added, removed: [...byGlobalId.values()].flat().sort((a, b) => a - b), pairs };
}

/** Visits each element with a key that is equal only for an identical one. */
async function eachElement(
  building: BuildingReader,
  visit: (position: number, key: string, globalId: string) => void,
): Promise<void> {
  const digests = await building.attribute('digest');
  for await (const { elements, values } of building.column('globalId')) {
    elements.forEach((position, i) =>
      visit(position, `${digests[position]} ${values[i]}`, values[i]),
    );
  }
}

/** A GlobalId should be unique, but copied elements sometimes share one, so each key has a list. */
function append(lists: Map<string, number[]>, key: string, position: number): void {
  const list = lists.get(key);
  if (list) list.push(position);
  else lists.set(key, [position]);
}

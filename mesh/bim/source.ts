// What every part of the reading of a building needs: the records, and a way to report on them.
import type { Limits } from '../checks/limits.js';
import type { Warnings } from '../checks/warnings.js';
import type { ClassName, Records } from '../formats/ifc/records.js';
import { idsOf, textOf, type Value } from '../formats/ifc/values.js';

export interface BuildingContext {
  limits: Limits;
  warnings: Warnings;
}

export interface Source extends BuildingContext {
  records: Records;
}

/** These are the positions of the arguments that every object, set and relation begins with. */
export const [GLOBAL_ID, NAME] = [0, 2];

/** Returns the ids that an argument of `owner` refers to, and warns of those that lead nowhere. */
export function follow(
  { records, warnings }: Source,
  owner: number,
  value: Value | undefined,
): number[] {
  const ids = idsOf(value);
  const exists = (id: number): boolean => records.typeOf(id) !== '';
  if (!ids.every(exists)) {
    const cause = records.step.damageOf(owner) ?? 'a record is missing';
    warnings.add(
      'ELEMENT_SKIPPED',
      `Part of ${records.typeOf(owner)} #${owner} is lost: ${cause}.`,
    );
    return ids.filter(exists);
  }
  return ids;
}

/**
 * Maps each object that the relations of a class list to the records that they relate it to. Most
 * relations hold the objects before that record.
 */
export function relate(
  source: Source,
  relation: ClassName,
  { objectsAt = 4, targetAt = 5 } = {},
): Map<number, number[]> {
  const targets = new Map<number, number[]>();
  for (const id of source.records.all(relation)) {
    const values = source.records.argumentsOf(id);
    const target = follow(source, id, values[targetAt]).at(0);
    if (target === undefined) continue;
    for (const object of follow(source, id, values[objectsAt])) append(targets, object, target);
  }
  return targets;
}

export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** Works out the answer for each key once, since many elements share one type, set or material. */
export function memoize<Key, Result extends NonNullable<unknown> | null>(
  compute: (key: Key) => Result,
): (key: Key) => Result {
  const known = new Map<Key, Result>();
  return (key) => {
    let result = known.get(key);
    if (result === undefined) known.set(key, (result = compute(key)));
    return result;
  };
}

/**
 * Returns a function that picks one object where the schema allows no more. It goes by GlobalId,
 * since the order and the numbers of records differ from one export to the next.
 */
export function chooser({ records }: Source): (ids?: number[]) => number | undefined {
  const globalIdOf = memoize((id: number) => readText(records.argumentsOf(id)[GLOBAL_ID]) ?? '');
  return (ids) => ids?.reduce((best, id) => (globalIdOf(id) < globalIdOf(best) ? id : best));
}

const UNSTORABLE = /[\0\p{Surrogate}]/gu;

/** Escapes can spell NUL and half a surrogate pair, which PostgreSQL refuses to store. */
export function readText(value: Value | undefined): string | null {
  return textOf(value)?.replace(UNSTORABLE, (found) => (found === '\0' ? '' : '\uFFFD')) ?? null;
}

/** Reads the name of a set or a property, which callers type, and so would miss with outer spaces. */
export function readName(value: Value | undefined): string {
  return readText(value)?.trim() ?? '';
}

/** Orders text by its code units, which no locale changes. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a === b ? 0 : 1;
}

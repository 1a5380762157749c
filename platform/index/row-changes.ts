import { sql } from 'kysely';
import { batchesOf } from '../batches.js';
import { among, type Database, type Sql } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { EVERYWHERE } from './containers.js';
import { containersOfRow, itemOf, type ItemRow } from './entries.js';

/** One row added, replaced or removed. `words` is left out where they stay the same. */
export interface RowChange {
  before?: ItemRow;
  after?: ItemRow;
  words?: string[];
  seq: number;
}

/** Keeps a statement under the databases' limits on parameters. */
const ROWS_PER_STATEMENT = 500;

/** Writes the rows, and everything that is derived from them, in the caller's transaction. */
export async function applyRowChanges(
  db: Database,
  write: Sql,
  changes: readonly RowChange[],
): Promise<void> {
  const oldKeys = changes.flatMap(({ before }) => (before ? [before.key] : []));
  if (oldKeys.length > 0) {
    await write
      .deleteFrom('items')
      .where(among(db, 'key', oldKeys))
      .execute();
    await write
      .deleteFrom('members')
      .where(among(db, 'key', oldKeys))
      .execute();
  }
  const rows = changes.flatMap(({ after }) => (after ? [after] : []));
  await db.dialect.insert(write, 'items', rows);
  await db.dialect.insert(write, 'members', rows.flatMap(membersOf));

  await updateWords(db, write, changes);
  await updateDepartures(db, write, changes);
  await updateTallies(db, write, changes);
}

function membersOf(row: ItemRow): Tables['members'][] {
  const { key, id, list, source, kind, lifecycle, name_key, created_at, updated_at, size } = row;
  const copy = { key, id, list, source, kind, lifecycle, name_key, created_at, updated_at, size };
  return containersOfRow(row).map((container) => ({ container, ...copy, seq: row.seq }));
}

async function updateWords(db: Database, write: Sql, changes: readonly RowChange[]): Promise<void> {
  const stale = changes.flatMap(({ before, after, words }) =>
    before?.list && (words || !after?.list) ? [before.key] : [],
  );
  const fresh = changes.flatMap(({ after, words }) =>
    after?.list && words ? [{ key: after.key, words }] : [],
  );
  if (stale.length > 0) await db.dialect.removeWords(write, stale);
  if (fresh.length > 0) await db.dialect.addWords(write, fresh);
}

function listedIn(row: ItemRow | undefined): string[] {
  return row?.list ? [EVERYWHERE, ...containersOfRow(row)] : [];
}

/** A departure is a tombstone in one container, so that only those who saw an item see it go. */
async function updateDepartures(
  db: Database,
  write: Sql,
  changes: readonly RowChange[],
): Promise<void> {
  const arrivals: [string, string][] = [];
  const departures: Tables['departures'][] = [];
  for (const { before, after, seq } of changes) {
    const [was, is] = [listedIn(before), listedIn(after)];
    for (const container of is) {
      if (after && !was.includes(container)) arrivals.push([after.id, container]);
    }
    for (const container of was) {
      if (!before || is.includes(container)) continue;
      const name = JSON.stringify(itemOf(before).name);
      departures.push({ container, id: before.id, seq, name, at: Date.now() });
    }
  }
  if (arrivals.length > 0) {
    await sql`delete from departures where (id, container) in
      (select a, b from ${db.dialect.pairs(arrivals)} p)`.execute(write);
  }
  await db.dialect.insert(write, 'departures', departures);
}

/** Totals for each set of containers, so that an item in two projects can be counted once. */
async function updateTallies(
  db: Database,
  write: Sql,
  changes: readonly RowChange[],
): Promise<void> {
  const tallies = new Map<string, Tables['tallies']>();
  const count = (row: ItemRow | undefined, sign: number): void => {
    if (!row?.list) return;
    const { containers, list, source, kind, lifecycle, size } = row;
    const name = [containers, list, source, kind, lifecycle].join('\n');
    const zero = {
      containers,
      list,
      source,
      kind,
      lifecycle,
      items: 0,
      unknown_sizes: 0,
      bytes: 0,
    };
    const tally = tallies.get(name) ?? zero;
    tally.items += sign;
    if (size === null) tally.unknown_sizes += sign;
    else tally.bytes += sign * size;
    tallies.set(name, tally);
  };
  for (const { before, after } of changes) {
    count(before, -1);
    count(after, 1);
  }

  const key = sql`list, ${db.dialect.indexKey('containers')}, source, kind, lifecycle`;
  const changed = [...tallies.values()].filter((t) => t.items || t.unknown_sizes || t.bytes);
  for (const batch of batchesOf(changed, ROWS_PER_STATEMENT)) {
    await write
      .insertInto('tallies')
      .values(batch)
      .onConflict((conflict) =>
        conflict.expression(key).doUpdateSet({
          items: sql`tallies.items + excluded.items`,
          unknown_sizes: sql`tallies.unknown_sizes + excluded.unknown_sizes`,
          bytes: sql`tallies.bytes + excluded.bytes`,
        }),
      )
      .execute();
  }
  const sets = [...new Set(changed.map(({ containers }) => containers))].flatMap((containers) =>
    containersOfRow({ containers }).map((container) => ({ containers, container })),
  );
  for (const batch of batchesOf(sets, ROWS_PER_STATEMENT)) {
    const insert = write.insertInto('container_sets').values(batch);
    await insert.onConflict((conflict) => conflict.doNothing()).execute();
  }
}

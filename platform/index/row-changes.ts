import { sql } from 'kysely';
import { among, type Database, type Sql } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { containerFor, EVERYWHERE } from './containers.js';
import { containersOfRow, itemOf, type ItemRow } from './entries.js';
import { updateIssueRows } from './issue-rows.js';
import { typeNumbers } from './items.js';
import type { RowChange } from './row-change.js';
import { updatePostings } from './update-postings.js';
import { updateRollups } from './update-rollups.js';

const keyedTables = ['items', 'members', 'rollup_items'] as const;

/** Writes the rows, and everything that is derived from them, in the caller's transaction. */
export async function applyRowChanges(
  db: Database,
  write: Sql,
  all: readonly RowChange[],
): Promise<void> {
  const changes = all.filter(({ before, after }) => before !== after);
  const oldKeys = changes.flatMap(({ before }) => (before ? [before.key] : []));
  for (const table of oldKeys.length > 0 ? keyedTables : []) {
    await write
      .deleteFrom(table)
      .where(among(db, 'key', oldKeys))
      .execute();
  }
  const rows = changes.flatMap(({ after }) => (after ? [after] : []));
  await db.dialect.insert(write, 'items', rows);
  await db.dialect.insert(write, 'members', rows.flatMap(membersOf));

  await updatePostings(db, write, all);
  await updateIssueRows(db, write, changes);
  await updateTombstones(db, write, changes);
  await updateRollups(db, write, changes);
}

function membersOf(row: ItemRow): Tables['members'][] {
  const { key, id, list, source, kind, lifecycle, name_key, created_at, updated_at, size } = row;
  const copy = { key, id, list, source, kind, lifecycle, name_key, created_at, updated_at, size };
  return containersOfRow(row).map((container) => ({ container, ...copy, seq: row.seq }));
}

function listedIn(row: ItemRow | undefined): string[] {
  if (!row?.list) return [];
  const everywhere =
    row.type === typeNumbers.Issue ? containerFor('Issue', EVERYWHERE) : EVERYWHERE;
  return [everywhere, ...containersOfRow(row)];
}

/** A tombstone belongs to one container, so that only callers who saw an item learn of its deletion. */
async function updateTombstones(
  db: Database,
  write: Sql,
  changes: readonly RowChange[],
): Promise<void> {
  const arrivals: [string, string][] = [];
  const tombstones: Tables['tombstones'][] = [];
  for (const { before, after, seq } of changes) {
    const [was, is] = [listedIn(before), listedIn(after)];
    for (const container of is) {
      if (after && !was.includes(container)) arrivals.push([after.id, container]);
    }
    for (const container of was) {
      if (!before || is.includes(container)) continue;
      const name = JSON.stringify(itemOf(before).name);
      tombstones.push({ container, id: before.id, seq, name, at: Date.now() });
    }
  }
  if (arrivals.length > 0) {
    await sql`delete from tombstones where (id, container) in
      (select a, b from ${db.dialect.pairs(arrivals)} p)`.execute(write);
  }
  await db.dialect.insert(write, 'tombstones', tombstones);
}

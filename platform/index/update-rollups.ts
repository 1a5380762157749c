import { sql } from 'kysely';
import type { Database, Sql } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { batchesOf, unique } from '../values/collections.js';
import { containersOfRow, type ItemRow } from './entries.js';
import type { RowChange } from './row-change.js';

type Rollup = Tables['rollups'];

const keyColumns = ['list', 'containers', 'source', 'kind', 'lifecycle'] as const;
/** This keeps a statement under the databases' limits on parameters. */
export const ROWS_PER_STATEMENT = 500;

/**
 * Applies changes to the rollups. They are kept for each set of containers, so that an item in two
 * projects is counted once.
 */
export async function updateRollups(
  db: Database,
  write: Sql,
  changes: readonly RowChange[],
): Promise<void> {
  const differences = differencesOf(changes);
  const ids = await addToRollups(db, write, differences);
  const listed = changes.flatMap(({ after }) => (after?.list ? [after] : []));
  await db.dialect.insert(
    write,
    'rollup_items',
    listed.map((row) => ({
      key: row.key,
      rollup: ids.get(nameOf(row)) as number,
      updated_at: row.updated_at,
      size: row.size,
    })),
  );

  const sets = unique(differences.map(({ containers }) => containers)).flatMap((containers) =>
    containersOfRow({ containers }).map((container) => ({ containers, container })),
  );
  for (const batch of batchesOf(sets, ROWS_PER_STATEMENT)) {
    const insert = write.insertInto('container_sets').values(batch);
    await insert.onConflict((conflict) => conflict.doNothing()).execute();
  }
}

function nameOf(row: Pick<Rollup, (typeof keyColumns)[number]>): string {
  return keyColumns.map((column) => row[column]).join('\n');
}

function differencesOf(changes: readonly RowChange[]): Rollup[] {
  const rollups = new Map<string, Rollup>();
  const count = (row: ItemRow | undefined, sign: number, id: number): void => {
    if (!row?.list) return;
    const { containers, list, source, kind, lifecycle, size } = row;
    const name = nameOf(row);
    // prettier-ignore
    const rollup = rollups.get(name) ??
      { id, containers, list, source, kind, lifecycle, items: 0, unknown_sizes: 0, bytes: 0 };
    rollup.items += sign;
    if (size === null) rollup.unknown_sizes += sign;
    else rollup.bytes += sign * size;
    rollups.set(name, rollup);
  };
  // A new rollup's id is the number of the change that creates it. A rollup that loses an item
  // already has an id, so the negative one is never stored.
  for (const { after, seq } of changes) count(after, 1, seq);
  for (const { before, seq } of changes) count(before, -1, -seq);
  return [...rollups.values()];
}

/** Adds the differences to the rollups, and returns each rollup's id by its name. */
async function addToRollups(
  { dialect }: Database,
  write: Sql,
  differences: Rollup[],
): Promise<Map<string, number>> {
  const key = sql`list, ${dialect.indexKey('containers')}, source, kind, lifecycle`;
  const ids = new Map<string, number>();
  for (const batch of batchesOf(differences, ROWS_PER_STATEMENT)) {
    const rows = await write
      .insertInto('rollups')
      .values(batch)
      .onConflict((conflict) =>
        conflict.expression(key).doUpdateSet({
          items: sql`rollups.items + excluded.items`,
          unknown_sizes: sql`rollups.unknown_sizes + excluded.unknown_sizes`,
          bytes: sql`rollups.bytes + excluded.bytes`,
        }),
      )
      .returning(['id', ...keyColumns])
      .execute();
    for (const row of rows) ids.set(nameOf(row), row.id);
  }
  return ids;
}

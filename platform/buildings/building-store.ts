// The tables that hold buildings. A building's rows never change: it is written once, under an id
// that is never used again, and is shown only between its last insert and its first delete.
import { randomInt } from 'node:crypto';
import { sql } from 'kysely';
import { among, type Database } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { isItem } from '../index/item-conditions.js';
import type { ColumnName } from './columns.js';
import { type Batch, keyOf } from './rows.js';

export type BuildingRow = Tables['buildings'];
export type ElementField = 'element' | 'fingerprint' | 'quantities' | 'properties';

/** A building that is still loading after this long was left by a process that died. */
const ABANDONED_MS = 86_400_000;
const PARTS_AT_ONCE = 8;
const DELETED_AT_ONCE = 250;

export class BuildingStore {
  constructor(private readonly db: Database) {}

  find(file_id: string, version: string): Promise<BuildingRow | undefined> {
    return this.db.read
      .selectFrom('buildings')
      .selectAll()
      .where((is) => is.and({ file_id, version, state: 'finished' }))
      .executeTakeFirst();
  }

  async isWhole(id: number): Promise<boolean> {
    const rows = this.db.read.selectFrom('buildings').select('state').where('id', '=', id);
    return (await rows.executeTakeFirst())?.state === 'finished';
  }

  /** Of several elements with one GlobalId, this finds the first. */
  async positionOf(building: number, globalId: string): Promise<number | undefined> {
    const row = await this.db.read
      .selectFrom('building_elements')
      .select('position')
      .where((is) => is.and({ building, global_key: keyOf(globalId) }))
      .orderBy('position')
      .limit(1)
      .executeTakeFirst();
    return row?.position;
  }

  /** Returns one field of each of these elements. It is undefined where the row has gone. */
  async fieldsOf(
    building: number,
    field: ElementField,
    positions: readonly number[],
  ): Promise<(string | undefined)[]> {
    const rows = await this.db.read
      .selectFrom('building_elements')
      .select(['position', `${field} as text`])
      .where('building', '=', building)
      .where(among(this.db, 'position', positions))
      .execute();
    const texts = new Map(rows.map(({ position, text }) => [position, text]));
    return positions.map((position) => texts.get(position));
  }

  /** Yields the JSON of each part of a column. */
  async *partsOf(building: number, name: ColumnName): AsyncGenerator<string> {
    for (let after = -1; ;) {
      const rows = await this.db.read
        .selectFrom('building_columns')
        .select(['position', 'runs'])
        .where((is) => is.and({ building, name: keyOf(name) }))
        .where('position', '>', after)
        .orderBy('position')
        .limit(PARTS_AT_ONCE)
        .execute();
      for (const { runs } of rows) yield runs;
      if (rows.length < PARTS_AT_ONCE) return;
      after = rows[rows.length - 1].position;
    }
  }

  /** Begins a building, in place of any other of the file. The caller holds the file's lock. */
  async begin(file_id: string, version: string): Promise<BuildingRow> {
    const { write } = this.db;
    const others = write.updateTable('buildings').set({ state: 'discarded' });
    await others.where('file_id', '=', file_id).execute();
    const row: BuildingRow = {
      id: randomInt(2 ** 47),
      file_id,
      version,
      state: 'loading',
      size: 0,
      used_at: Date.now(),
      problem: null,
      retry_at: null,
      summary: null,
    };
    await write.insertInto('buildings').values(row).execute();
    return row;
  }

  /** Each batch is its own transaction, so that other writes do not wait for a large building. */
  insert(building: number, batch: Batch): Promise<void> {
    const { write, dialect } = this.db;
    const own = <Row>(rows: Row[]): (Row & { building: number })[] =>
      rows.map((row) => ({ building, ...row }));
    return 'elements' in batch
      ? dialect.insert(write, 'building_elements', own(batch.elements))
      : dialect.insert(write, 'building_columns', own(batch.columns));
  }

  async update(id: number, values: Partial<BuildingRow>): Promise<void> {
    await this.db.write.updateTable('buildings').set(values).where('id', '=', id).execute();
  }

  /**
   * Lists the buildings to delete: those that were discarded or abandoned, those whose file has gone,
   * and those used longest ago that do not fit in `limit` bytes.
   */
  async unwanted(limit: number): Promise<number[]> {
    const total = sql<number>`sum(size) over (partition by state order by used_at desc, id)`;
    const rows = await this.db.scan
      .with('ranked', (db) =>
        db
          .selectFrom('buildings')
          .select(['id', 'file_id', 'state', 'size', 'used_at', total.as('total')]),
      )
      .selectFrom('ranked')
      .select('id')
      .where(({ eb: is, not }) =>
        is.or([
          is('state', '=', 'discarded'),
          is('state', '=', 'loading').and('used_at', '<', Date.now() - ABANDONED_MS),
          is('state', '=', 'finished').and(not(isItem('ranked.file_id'))),
          is('state', '=', 'finished').and('total', '>', limit).and('size', '>', 0),
        ]),
      )
      .execute();
    return rows.map(({ id }) => id);
  }

  /** Deletes a building a few rows at a time. One that is cut short is deleted again later. */
  async delete(building: number, signal: AbortSignal): Promise<void> {
    const { write } = this.db;
    await this.update(building, { state: 'discarded' });
    for (const table of ['building_columns', 'building_elements'] as const) {
      const first = write.selectFrom(table).select('position').where('building', '=', building);
      const some = write
        .deleteFrom(table)
        .where('building', '=', building)
        .where('position', 'in', first.orderBy('position').limit(DELETED_AT_ONCE));
      do if (signal.aborted) return;
      while ((await some.executeTakeFirstOrThrow()).numDeletedRows > 0);
    }
    await write.deleteFrom('buildings').where('id', '=', building).execute();
  }
}

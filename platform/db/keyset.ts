// Keyset pagination by time and id, so that rows added between two pages shift nothing.
import { type SelectQueryBuilder, sql } from 'kysely';

export type KeysetPosition = [time: number, id: string];

export interface KeysetWindow {
  after?: KeysetPosition;
  limit: number;
  /** Whether to walk the order from its end. Entries then come in reverse. */
  isBackward?: boolean;
}

export interface KeysetSlice<T> {
  entries: { record: T; position: KeysetPosition }[];
  /** How many rows the whole query has. */
  total: number;
}

interface KeysetOrder<Row, T> {
  /** The column of the time to order by. Ties are ordered by `id`. */
  time: keyof Row & string;
  direction: 'asc' | 'desc';
  recordOf(row: Row): T;
}

export async function keysetSlice<DB, Table extends keyof DB, Row extends { id: string }, T>(
  all: SelectQueryBuilder<DB, Table, Row>,
  { after, limit, isBackward = false }: KeysetWindow,
  { time, direction: order, recordOf }: KeysetOrder<Row, T>,
): Promise<KeysetSlice<T>> {
  const direction = (order === 'asc') === isBackward ? 'desc' : 'asc';
  const beyond = sql.raw(direction === 'asc' ? '>' : '<');
  const rest = after
    ? all.where(sql<boolean>`(${sql.ref(time)}, id) ${beyond} (${sql.join(after)})`)
    : all;
  const ordered = rest.orderBy(sql.ref(time), direction).orderBy(sql.ref('id'), direction);
  const rows = await ordered.limit(limit).execute();

  const count = all.clearSelect().select(sql<number>`count(*)`.as('total'));
  const { total } = (await count.executeTakeFirstOrThrow()) as { total: number };
  return {
    entries: rows.map((row) => ({ record: recordOf(row), position: [Number(row[time]), row.id] })),
    total,
  };
}

import { type SelectQueryBuilder, sql } from 'kysely';
import { z } from 'zod';
import { type Page, type PageArgs, pageWith } from './connections.js';
import { Cursors, pageSizeOf } from './cursors.js';

interface Keyset<Row, T> {
  /** Any JSON value that tells this list from others. */
  list: unknown;
  /** The column of the time to order by. Ties go by `id`. */
  time: keyof Row & string;
  direction: 'asc' | 'desc';
  nodeOf(row: Row): T;
}

const position = z.tuple([z.int(), z.string().regex(/^[\w-]+$/)]);

/** Pages the rows of a query by time, so that rows added meanwhile shift nothing. */
export async function keysetPage<DB, Table extends keyof DB, Row extends { id: string }, T>(
  all: SelectQueryBuilder<DB, Table, Row>,
  { first, after }: PageArgs,
  { list, time, direction, nodeOf }: Keyset<Row, T>,
): Promise<Page<T>> {
  const cursors = new Cursors(list, position);
  const [size, from] = [pageSizeOf(first), cursors.read(after)];
  const beyond = sql.raw(direction === 'asc' ? '>' : '<');
  const rest = from
    ? all.where(sql<boolean>`(${sql.ref(time)}, id) ${beyond} (${sql.join(from)})`)
    : all;
  const ordered = rest.orderBy(sql.ref(time), direction).orderBy(sql.ref('id'), direction);
  const rows = await ordered.limit(size + 1).execute();
  const count = all.clearSelect().select(sql<number>`count(*)`.as('total'));
  const { total } = (await count.executeTakeFirstOrThrow()) as { total: number };

  const edges = rows.slice(0, size).map((row) => ({
    node: nodeOf(row),
    cursor: cursors.write([Number(row[time]), row.id]),
  }));
  return pageWith(edges, {
    hasNextPage: rows.length > size,
    hasPreviousPage: from !== undefined,
    totalCount: total,
  });
}

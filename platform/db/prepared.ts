import { type SelectQueryBuilder, sql } from 'kysely';
import type { Sql } from './database.js';
import type { Tables } from './tables.js';

export type Prepared<Row> = (...parameters: string[]) => Promise<Row | undefined>;

/**
 * Compiles a one-row query once, for a row that every request reads: compiling it takes longer than
 * running it. The parameters of each call replace the query's own, in order.
 */
export function prepared<Table extends keyof Tables, Row>(
  db: Sql,
  query: SelectQueryBuilder<Tables, Table, Row>,
): Prepared<Row> {
  const compiled = query.limit(sql.lit(1)).compile();
  return async (...parameters) =>
    (await db.executeQuery<Row>({ ...compiled, parameters })).rows.at(0);
}

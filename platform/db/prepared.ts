import type { Compilable } from 'kysely';
import type { Sql } from './database.js';

export type Prepared<Row> = (...parameters: string[]) => Promise<Row[]>;

/**
 * For a read that every request makes: building and compiling it takes longer than running it.
 * The parameters of each call take the place of the query's own, in order.
 */
export function prepared<Row>(db: Sql, query: Compilable<Row>): Prepared<Row> {
  const compiled = query.compile();
  return async (...parameters) => (await db.executeQuery<Row>({ ...compiled, parameters })).rows;
}

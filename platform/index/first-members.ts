// SQL that finds the first rows of an order within a set of containers.
import { sql } from 'kysely';
import { among, type Database, type Sql } from '../db/database.js';
import type { Part } from './list-filter.js';

/**
 * The first rows of the table `t` in some order. Each sort column is null in all of those rows or
 * in none.
 */
export interface OrderedRange {
  where: Part;
  columns: readonly string[];
  isDescending: boolean;
  limit: number;
}

type Head = Record<string, string | number | null> & { container: string; place: number };

export function orderOf({
  columns,
  isDescending,
}: Pick<OrderedRange, 'columns' | 'isDescending'>): Part {
  const direction = sql.raw(isDescending ? 'desc' : 'asc');
  return sql`order by ${sql.join(columns.map((name) => sql`${sql.ref(`t.${name}`)} ${direction}`))}`;
}

/** A `from` clause that gives, as `t`, the first rows of `members` in each of these containers. */
export function firstMembersOfEach(
  { dialect }: Database,
  containers: readonly string[],
  range: OrderedRange,
): Part {
  const { where, limit } = range;
  return dialect.firstMembers(containers, sql`${where} ${orderOf(range)} limit ${limit}`);
}

/** This is like `firstMembersOfEach`, for a range whose conditions must gather many matches, once. */
export function firstMatchesOfEach(
  db: Database,
  containers: readonly string[],
  range: OrderedRange,
): Part {
  if (!db.dialect.repeatsSubqueries || containers.length < 2)
    return firstMembersOfEach(db, containers, range);
  const columns = sql.join(range.columns.map((name) => sql.ref(`t.${name}`)));
  return sql`(select * from (
      select t.container, ${columns}, row_number() over (partition by t.container ${orderOf(range)}) as place
      from members t where ${among(db, 't.container', containers)} and ${range.where}) t
    where place <= ${range.limit}) t`;
}

/**
 * A `from` clause that gives, as `t`, rows of `members` among which are the first of all these
 * containers together. Its cost follows the number of containers, wherever their rows lie in the
 * order; walking the whole order could pass a million rows before it met one of theirs.
 */
export async function firstMembersOfAll(
  db: Database,
  reader: Sql,
  containers: readonly string[],
  range: OrderedRange,
): Promise<Part> {
  const { where, columns, isDescending, limit } = range;
  const order = orderOf(range);
  const firstOf = (some: readonly string[], conditions: Part, count: number): Part =>
    firstMembersOfEach(db, some, { ...range, where: conditions, limit: count });
  if (containers.length <= limit) return firstOf(containers, where, limit);

  // Once `limit` distinct rows each come first in a container, no row after the last of them can be
  // needed.
  const refs = (names: readonly string[]): Part => sql.join(names.map((it) => sql.ref(`t.${it}`)));
  const query = sql<Head>`select * from (
      select t.container, ${refs(columns)}, dense_rank() over (${order}) as place
      from ${db.dialect.heads(containers, columns, sql`${where} ${order}`)}) heads
    where place <= ${limit}`;
  const heads = (await query.execute(reader)).rows;
  const leading = heads.map(({ container }) => container);
  const last = heads.find(({ place }) => place === limit);
  if (!last) return firstOf(leading, where, limit);

  const valued = columns.filter((name) => last[name] !== null);
  const bound = sql`(${refs(valued)}) ${sql.raw(isDescending ? '>=' : '<=')}
    (${sql.join(valued.map((name) => last[name]))})`;
  return firstOf(leading, sql`${bound} and ${where}`, limit);
}

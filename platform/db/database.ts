// The interface to the database, which SQLite and PostgreSQL both implement.
import { type ColumnDataType, type Expression, type Kysely, type RawBuilder, sql } from 'kysely';
import type { Tables } from './tables.js';

export type Sql = Kysely<Tables>;

export interface Database {
  /** This connection sees every write that has been awaited. */
  read: Sql;
  /**
   * This is like `read`, for a statement that may scan much of the index. Other requests do not
   * wait for it.
   */
  scan: Sql;
  /** Its transactions run one at a time, in all processes: never await the network inside one. */
  write: Sql;
  dialect: Dialect;
  /** Returns a value that differs in a copy which the database's own tools have restored. */
  identity?(): Promise<string>;
  close(): Promise<void>;
}

/** The little SQL that SQLite and PostgreSQL cannot share. */
export interface Dialect {
  /** The type of a text column that sorts by code point. */
  text: ColumnDataType | Expression<unknown>;
  /** Up to this many matches are fetched and sorted; with more, walking the order's index is quicker. */
  fewKeys: number;
  /** Whether a subquery among the conditions of `firstMembers` may run again for each container. */
  repeatsSubqueries: boolean;
  /** The expression to index for a text column whose values may run to kilobytes. */
  indexKey(column: string): RawBuilder<unknown>;
  /**
   * Refers to a column so that it is tested in each row, where SQLite would choose the wrong index
   * for it.
   */
  unindexed(column: string): RawBuilder<unknown>;
  /** A list of values to follow `in`. However many they are, they make one parameter. */
  table(values: readonly string[] | readonly number[]): RawBuilder<unknown>;
  /** A table with the text columns `a` and `b`. */
  pairs(pairs: readonly (readonly [string, string])[]): RawBuilder<unknown>;
  /**
   * A `from` clause that gives, as `t`, the first rows of `members` in each container.
   * `rest` holds the conditions, order and limit, and also calls the table `t`.
   */
  firstMembers(containers: readonly string[], rest: RawBuilder<unknown>): RawBuilder<unknown>;
  /**
   * This is like `firstMembers` for one row of each container, with only `container` and `columns`.
   * `rest` has no limit.
   */
  heads(
    containers: readonly string[],
    columns: readonly string[],
    rest: RawBuilder<unknown>,
  ): RawBuilder<unknown>;
  /** A `from` clause that looks up, as `t`, the rows that have these keys. */
  rowsWithKeys(table: 'items' | 'members', keys: readonly number[]): RawBuilder<unknown>;
  /** Inserts any number of rows with one short statement, which is the same each time. */
  insert<T extends keyof Tables>(db: Sql, table: T, rows: readonly Tables[T][]): Promise<void>;

  createSearchIndex(db: Sql): Promise<void>;
  addWords(db: Sql, entries: readonly (Listed & { words: string[] })[]): Promise<void>;
  removeWords(db: Sql, entries: readonly Listed[]): Promise<void>;
  /** A query for the `key` of each item of a list that has a word beginning with each of `words`. */
  keysWithWords(list: number, words: readonly string[]): RawBuilder<{ key: number }>;
}

export type Listed = Pick<Tables['items'], 'key' | 'list'>;

/** The condition that `column` is one of `values`, which may be many or none. */
export function among(
  { dialect }: Database,
  column: string,
  values: readonly string[] | readonly number[],
): RawBuilder<boolean> {
  return sql`${sql.ref(column)} in ${dialect.table(values)}`;
}

// A cluster's database: its PostgreSQL pools, and the SQL that is particular to PostgreSQL.
import {
  type Driver,
  Kysely,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
  type RawBuilder,
  sql,
} from 'kysely';
import type { Database, Dialect, Sql } from '../db/database.js';
import { PoolDriver, storable } from './postgres-driver.js';
import { unusable } from './unusable.js';

export async function openPostgres(url: URL): Promise<Database> {
  // There are two pools, so that writers waiting for their turn never hold up a read.
  const read = kyselyOver(new PoolDriver(url, 'read'));
  const write = kyselyOver(new PoolDriver(url, 'write'));
  const close = async (): Promise<void> =>
    void (await Promise.all([read.destroy(), write.destroy()]));
  try {
    const { rows } = await sql<{ server_encoding: string }>`show server_encoding`.execute(read);
    const [{ server_encoding: encoding }] = rows;
    if (encoding !== 'UTF8') throw new Error(`its encoding is ${encoding}, and must be UTF8`);
  } catch (error) {
    await close();
    throw unusable('database', url, error);
  }
  return { read, scan: read, write, dialect, identity: () => identityOf(read), close };
}

/**
 * A dump is restored into new tables, perhaps on a new server, and recovery to a point in time
 * begins a new timeline: https://www.postgresql.org/docs/current/functions-info.html
 */
async function identityOf(db: Sql): Promise<string> {
  const place = await sql<{ mayAsk: boolean }>`select oid, 'counters'::regclass::oid as counters,
    has_function_privilege('pg_control_system()', 'execute')
      and has_function_privilege('pg_control_checkpoint()', 'execute') as "mayAsk"
    from pg_database where datname = current_database()`.execute(db);
  const server = sql`select system_identifier::text, timeline_id
    from pg_control_system(), pg_control_checkpoint()`;
  return JSON.stringify([place.rows, place.rows[0].mayAsk && (await server.execute(db)).rows]);
}

function kyselyOver(driver: Driver): Sql {
  return new Kysely({
    dialect: {
      createDriver: () => driver,
      createAdapter: () => new PostgresAdapter(),
      createQueryCompiler: () => new PostgresQueryCompiler(),
      createIntrospector: (db) => new PostgresIntrospector(db),
    },
  });
}

function unnest(values: readonly string[] | readonly number[]): RawBuilder<unknown> {
  return sql`unnest(${values}::${sql.raw(typeof values[0] === 'number' ? 'bigint' : 'text')}[])`;
}

function json(rows: readonly object[]): RawBuilder<unknown> {
  return sql`${JSON.stringify(rows, (_, value: unknown) => storable(value))}::json`;
}

const dialect: Dialect = {
  text: sql`text collate "C"`,
  fewKeys: 2000,
  repeatsSubqueries: true,
  indexKey: (column) => sql`md5(${sql.ref(column)})`,
  // The planner goes by its statistics, which it has only for the bare column.
  unindexed: (column) => sql.ref(column),
  // An empty array does not tell its type, and a null takes the column's.
  table: (values) => (values.length > 0 ? sql`(select ${unnest(values)})` : sql`(null)`),
  pairs: (pairs) =>
    sql`(select ${unnest(pairs.map(([a]) => a))} as a, ${unnest(pairs.map(([, b]) => b))} as b)`,

  firstMembers: (containers, rest) => sql`${unnest(containers)} c (value) cross join lateral
    (select * from members t where t.container = c.value and ${rest}) t`,

  heads: (containers, _columns, rest) => dialect.firstMembers(containers, sql`${rest} limit 1`),

  rowsWithKeys: (table, keys) =>
    sql`unnest(${keys}::integer[]) k (value) join ${sql.table(table)} t on t.key = k.value`,

  async insert(db, table, rows) {
    if (rows.length === 0) return;
    await sql`insert into ${sql.table(table)}
      select * from json_populate_recordset(null::${sql.table(table)}, ${json(rows)})`.execute(db);
  },

  // Words arrive folded and split, so none of PostgreSQL's parsers or dictionaries sees them.
  async createSearchIndex(db) {
    await sql`create table item_words (
      key integer primary key, list integer not null, words tsvector not null)`.execute(db);
    await sql`create index item_words_by_word on item_words using gin (words)`.execute(db);
  },
  async addWords(db, entries) {
    await sql`insert into item_words select key, list, array_to_tsvector(words)
      from json_to_recordset(${json(entries)}) as entries (key integer, list integer, words text[])`.execute(
      db,
    );
  },
  async removeWords(db, entries) {
    const keys = entries.map(({ key }) => key);
    await sql`delete from item_words where key in ${dialect.table(keys)}`.execute(db);
  },
  keysWithWords(list, words) {
    const query = words.map((word) => `'${word}':*`).join(' & ');
    return sql`select key from item_words where list = ${list} and words @@ ${query}::tsquery`;
  },
};

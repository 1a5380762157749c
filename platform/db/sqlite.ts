// The database of one machine: its SQLite connections, and the SQL that is particular to SQLite.
import {
  type Driver,
  Kysely,
  sql,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from 'kysely';
import type { Database, Dialect, Listed, Sql } from './database.js';
import { DirectDriver, ThreadDriver } from './sqlite-drivers.js';

const CACHE = 'cache_size = -16000';
const READING = ['query_only = on', CACHE];
// FULL makes a commit survive a power cut: a refresh token that is lost locks its source out.
const WRITING = ['journal_mode = wal', 'synchronous = full', CACHE];

/** Each connection, and its thread, starts when it is first used. */
export function openSqlite(path: string): Database {
  const write = kyselyOver(new ThreadDriver(path, WRITING, true));
  const read = kyselyOver(new DirectDriver(path, READING));
  const scan = kyselyOver(new ThreadDriver(path, READING));
  return {
    read,
    scan,
    write,
    dialect,
    async close() {
      await read.destroy();
      await scan.destroy();
      await write.destroy();
    },
  };
}

/**
 * Opens the database exclusively. It fails while another process has the file open, and then keeps
 * others out.
 */
export async function openSqliteAlone(path: string): Promise<Database> {
  const only = kyselyOver(new DirectDriver(path, ['busy_timeout = 0', 'locking_mode = exclusive']));
  await only.transaction().execute(async () => {});
  return { read: only, scan: only, write: only, dialect, close: () => only.destroy() };
}

/** SQLite can roll a schema change back, though Kysely's adapter says that it cannot. */
class TransactionalAdapter extends SqliteAdapter {
  override get supportsTransactionalDdl(): boolean {
    return true;
  }
}

function kyselyOver(driver: Driver): Sql {
  return new Kysely({
    dialect: {
      createDriver: () => driver,
      createAdapter: () => new TransactionalAdapter(),
      createQueryCompiler: () => new SqliteQueryCompiler(),
      createIntrospector: (db) => new SqliteIntrospector(db),
    },
  });
}

/**
 * A row of the search index is numbered by its list and then its key, so a search scans only one
 * list.
 */
export const KEYS_IN_LIST = 2 ** 32;
/**
 * FTS5 indexes prefixes of these lengths. A search for a longer prefix merges every word that has
 * it.
 */
const INDEXED_PREFIXES = '1 2 3 4 5 6 7 8 9 10';

function wordsRowOf({ list, key }: Listed): number {
  return list * KEYS_IN_LIST + key;
}

const dialect: Dialect = {
  text: 'text',
  fewKeys: 12_000,
  repeatsSubqueries: false,
  indexKey: (column) => sql.ref(column),
  unindexed: (column) => sql`+${sql.ref(column)}`,
  table: (values) => sql`(select value from json_each(${JSON.stringify(values)}))`,
  pairs: (pairs) =>
    sql`(select value ->> 0 as a, value ->> 1 as b from json_each(${JSON.stringify(pairs)}))`,

  // SQLite has no lateral join, but a correlated `in` runs the same way.
  firstMembers: (containers, rest) => sql`
    json_each(${JSON.stringify(containers)}) c cross join members t
    on t.rowid in (select t.rowid from members t where t.container = c.value and ${rest})`,

  // Selected as JSON, a row comes from the index alone. The limit stops SQLite from running the
  // subquery once for each column.
  heads: (containers, columns, rest) => sql`(
    select container, ${sql.join(columns.map((name, i) => sql`head ->> ${sql.lit(i)} as ${sql.ref(name)}`))}
    from (select c.value as container,
        (select json_array(${sql.join(columns.map((name) => sql.ref(`t.${name}`)))})
          from members t where t.container = c.value and ${rest} limit 1) as head
      from json_each(${JSON.stringify(containers)}) c limit -1 offset 0)
    where head is not null) t`,

  // A cross join fixes the order of the loops, which SQLite would otherwise have to guess.
  rowsWithKeys: (table, keys) =>
    sql`json_each(${JSON.stringify(keys)}) k cross join ${sql.table(table)} t on t.key = k.value`,

  async insert(db, table, rows) {
    if (rows.length === 0) return;
    const columns = Object.keys(rows[0]) as (keyof (typeof rows)[0] & string)[];
    const values = JSON.stringify(rows.map((row) => columns.map((column) => row[column])));
    await sql`insert into ${sql.table(table)} (${sql.join(columns.map((name) => sql.ref(name)))})
      select ${sql.raw(columns.map((_, index) => `value ->> ${index}`).join(', '))}
      from json_each(${values})`.execute(db);
  },

  // Words arrive folded and split, and the `ascii` tokenizer leaves them as they are.
  async createSearchIndex(db) {
    await sql`create virtual table item_words using fts5(
      words, content = '', contentless_delete = 1, detail = none, tokenize = ascii,
      prefix = ${sql.lit(INDEXED_PREFIXES)})`.execute(db);
  },
  async addWords(db, entries) {
    const rows = JSON.stringify(entries.map((entry) => [wordsRowOf(entry), entry.words.join(' ')]));
    // FTS5 writes a new segment whenever a row's number is below the last one's.
    await sql`insert into item_words (rowid, words)
      select value ->> 0, value ->> 1 from json_each(${rows}) order by 1`.execute(db);
  },
  async removeWords(db, entries) {
    const rows = dialect.table(entries.map(wordsRowOf));
    await sql`delete from item_words where rowid in ${rows}`.execute(db);
  },
  keysWithWords(list, words) {
    const query = words.map((word) => `"${word}"*`).join(' ');
    const first = wordsRowOf({ list, key: 0 });
    return sql`select rowid - ${first} as key from item_words
      where item_words match ${query} and rowid > ${first} and rowid < ${first + KEYS_IN_LIST}`;
  },
};

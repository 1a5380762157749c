import {
  type Driver,
  Kysely,
  sql,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from 'kysely';
import type { Database, Dialect, Sql } from './database.js';
import { DirectDriver, WritingDriver } from './sqlite-drivers.js';

export function openSqlite(path: string): Database {
  const write = kyselyOver(new WritingDriver(path));
  const read = kyselyOver(new DirectDriver(path, ['query_only = on', 'cache_size = -32000']));
  return {
    read,
    write,
    dialect,
    async close() {
      await read.destroy();
      await write.destroy();
    },
  };
}

/** For one piece of work. It fails while another process has the file open, and then shuts them out. */
export async function openSqliteAlone(path: string): Promise<Database> {
  const only = kyselyOver(new DirectDriver(path, ['busy_timeout = 0', 'locking_mode = exclusive']));
  await only.transaction().execute(async () => {});
  return { read: only, write: only, dialect, close: () => only.destroy() };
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

const dialect: Dialect = {
  text: 'text',
  indexKey: (column) => sql.ref(column),
  unindexed: (column) => sql`+${sql.ref(column)}`,
  table: (values) => sql`(select value from json_each(${JSON.stringify(values)}))`,
  pairs: (pairs) =>
    sql`(select value ->> 0 as a, value ->> 1 as b from json_each(${JSON.stringify(pairs)}))`,

  // SQLite has no lateral join, but a correlated `in` runs the same way.
  firstMembers: (containers, rest) => sql`
    json_each(${JSON.stringify(containers)}) c cross join members t
    on t.rowid in (select t.rowid from members t where t.container = c.value and ${rest})`,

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
      words, content = '', contentless_delete = 1, detail = none, tokenize = ascii)`.execute(db);
  },
  async addWords(db, entries) {
    const rows = JSON.stringify(entries.map(({ key, words }) => [key, words.join(' ')]));
    await sql`insert into item_words (rowid, words)
      select value ->> 0, value ->> 1 from json_each(${rows})`.execute(db);
  },
  async removeWords(db, keys) {
    await sql`delete from item_words where rowid in ${dialect.table(keys)}`.execute(db);
  },
  keysWithWords(words) {
    const query = words.map((word) => `"${word}"*`).join(' ');
    return sql`select rowid as key from item_words where item_words match ${query}`;
  },
};

import { sql } from 'kysely';
import type { Database, Listed } from '../db/database.js';
import { KEYS_IN_LIST } from '../db/sqlite.js';
import type { Tables } from '../db/tables.js';

const BATCH_SIZE = 500;

/** Copies every table from SQLite into empty ones, within `to`'s transaction. Returns the count of rows. */
export async function copyRows(from: Database, to: Database): Promise<number> {
  // Sorting the words of a large index takes a while, during which this connection is idle.
  await sql`set local idle_in_transaction_session_timeout = 0`.execute(to.write);
  await to.write.deleteFrom('counters').execute();

  let count = 0;
  for (const { name } of await from.read.introspection.getTables()) {
    // No lock outlives its process, and the search index has a form of its own.
    if (name === 'locks' || name.startsWith('item_words')) continue;
    for await (const rows of batchesIn<Tables[keyof Tables]>(from, name)) {
      await to.dialect.insert(to.write, name as keyof Tables, rows);
      count += rows.length;
    }
  }
  await copyWords(from, to);
  return count;
}

/** FTS5 keeps no text for us, but can list which words each row has. */
async function copyWords(from: Database, to: Database): Promise<void> {
  await sql`create virtual table temp.terms using fts5vocab(main, item_words, instance)`.execute(
    from.write,
  );
  await sql`create table temp.words as
    select doc % ${sql.lit(KEYS_IN_LIST)} as key, doc / ${sql.lit(KEYS_IN_LIST)} as list,
      group_concat(term, ' ') as words
    from terms group by doc`.execute(from.write);
  for await (const rows of batchesIn<Listed & { words: string }>(from, 'words')) {
    const entries = rows.map(({ key, list, words }) => ({ key, list, words: words.split(' ') }));
    await to.dialect.addWords(to.write, entries);
  }
}

async function* batchesIn<Row>({ read }: Database, table: string): AsyncGenerator<Row[]> {
  for (let after = 0; ;) {
    const batch = sql<Row & { row_id: number }>`select rowid as row_id, * from ${sql.table(table)}
      where rowid > ${after} order by rowid limit ${BATCH_SIZE}`;
    const { rows } = await batch.execute(read);
    if (rows.length === 0) return;
    after = rows[rows.length - 1].row_id;
    yield rows.map(({ row_id, ...row }) => row as Row);
  }
}

// Keeps the tables that items are searched and filtered by in step with their rows.
import { among, type Database, type Listed, type Sql } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { itemOf, type ItemRow } from './entries.js';
import { NO_PROJECT } from './folder-paths.js';
import { type FileItem, typeNumbers } from './items.js';
import { folderWordsList, numberOfTerm, type Postings, termText } from './postings.js';
import type { RowChange } from './row-change.js';
import { updateFolders } from './update-folders.js';

type Posted = Postings & { row: ItemRow };
type WordsEntry = Listed & { words: string[] };

export async function updatePostings(
  db: Database,
  write: Sql,
  changes: readonly RowChange[],
): Promise<void> {
  const stale = changes.flatMap(({ before, after, postings }) =>
    before?.list && (postings || !after?.list) ? [before] : [],
  );
  const fresh = changes.flatMap(({ after, postings }) =>
    after && postings ? [{ row: after, ...postings }] : [],
  );
  const unfiled = await removePostings(db, write, stale);
  await db.dialect.insert(write, 'item_terms', fresh.flatMap(termRowsOf));
  await db.dialect.insert(write, 'item_folders', fresh.flatMap(folderRowsOf));
  const words = fresh.flatMap(wordsRowsOf);
  if (words.length > 0) await db.dialect.addWords(write, words);

  await updateFolders(db, write, unfiled, fresh);
  await updateOutdatedFiles(db, write, changes);
}

/** Returns those of the rows that were filed in a folder, as none is that awaits its reindexing. */
async function removePostings(db: Database, write: Sql, rows: ItemRow[]): Promise<ItemRow[]> {
  if (rows.length === 0) return [];
  const isTheirs = among(
    db,
    'key',
    rows.map(({ key }) => key),
  );
  await write.deleteFrom('item_terms').where(isTheirs).execute();
  const folders = await write
    .deleteFrom('item_folders')
    .where(isTheirs)
    .returning(['key', 'list', 'words_key'])
    .execute();
  const folderWords = folders.flatMap(({ list, words_key: key }) =>
    key === null ? [] : { key, list: folderWordsList(list) },
  );
  await db.dialect.removeWords(write, [...rows, ...folderWords]);
  const filed = new Set(folders.map(({ key }) => key));
  return rows.filter(({ key }) => filed.has(key));
}

function termRowsOf({ row: { key, list }, terms }: Posted): Tables['item_terms'][] {
  const numbered = new Map(terms.map((term) => [numberOfTerm(list, term), term]));
  // Only facets read the texts, and only assets have facets.
  const textOf = (text: string): string | null =>
    list === typeNumbers.Asset ? termText(text) : null;
  return [...numbered].map(([term, { field, name, value }]) => ({
    key,
    field,
    term,
    name: textOf(name),
    value: textOf(value),
  }));
}

function folderRowsOf({ row: { key, list }, folders }: Posted): Tables['item_folders'][] {
  return folders.map(({ container, path, words }) => ({
    key,
    container,
    path,
    list,
    words_key: words?.key ?? null,
  }));
}

function wordsRowsOf({ row: { key, list }, words, folders }: Posted): WordsEntry[] {
  if (words) return [{ key, list, words }];
  return folders.flatMap(({ words: row }) => (row ? { ...row, list: folderWordsList(list) } : []));
}

/** A file turns outdated with no change to its postings, so this looks at every changed file. */
async function updateOutdatedFiles(
  db: Database,
  write: Sql,
  changes: readonly RowChange[],
): Promise<void> {
  const oldKeys = changes.flatMap(({ before }) => outdatedRowsOf(before)).map(({ key }) => key);
  if (oldKeys.length > 0) {
    await write
      .deleteFrom('outdated_files')
      .where(among(db, 'key', oldKeys))
      .execute();
  }
  const rows = changes.flatMap(({ after }) => outdatedRowsOf(after));
  await db.dialect.insert(write, 'outdated_files', rows);
}

function outdatedRowsOf(row: ItemRow | undefined): Tables['outdated_files'][] {
  if (row?.list !== typeNumbers.File || !row.data.includes('"outdatedIn"')) return [];
  const { key, asset_id } = row;
  const { outdatedIn } = itemOf<FileItem>(row);
  const projectIds = outdatedIn?.length === 0 ? [NO_PROJECT] : (outdatedIn ?? []);
  return projectIds.map((project_id) => ({ key, project_id, asset_id }));
}

// Conditions on the `items` table, for the statements of modules that own other tables.
import { type RawBuilder, sql } from 'kysely';

/** The condition that there is an item with the id in `column`. */
export function isItem(column: string): RawBuilder<boolean> {
  return sql`exists (select 1 from items where items.id = ${sql.ref(column)})`;
}

/** The condition that the blob in `column` holds the bytes of a file. */
export function isFileBlob(column: string): RawBuilder<boolean> {
  return sql`exists (select 1 from items where items.blob = ${sql.ref(column)})`;
}

/** The condition that the file with the id in `column` is outdated, whether or not it is listed. */
export function isOutdatedFile(column: string): RawBuilder<boolean> {
  return sql`exists (select 1 from items where items.id = ${sql.ref(column)}
    and items.data like '%"outdatedIn":[%')`;
}

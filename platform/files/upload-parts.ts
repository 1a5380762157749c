// The `upload_parts` table: the pieces of unfinished uploads, one for each PUT that brought bytes.
import { type RawBuilder, sql } from 'kysely';
import type { Sql } from '../db/database.js';
import type { Tables } from '../db/tables.js';

export async function addUploadPart(write: Sql, part: Tables['upload_parts']): Promise<void> {
  await write.insertInto('upload_parts').values(part).execute();
}

/** Returns a file's parts in the order of their bytes. */
export function uploadPartsOf(db: Sql, fileId: string): Promise<{ size: number; blob: string }[]> {
  const parts = db.selectFrom('upload_parts').select(['size', 'blob']);
  return parts.where('file_id', '=', fileId).orderBy('position').execute();
}

/** Deletes a file's parts and returns their blobs, which the caller must release. */
export async function deleteUploadParts(write: Sql, fileId: string): Promise<string[]> {
  const parts = write.deleteFrom('upload_parts').where('file_id', '=', fileId);
  return (await parts.returning('blob').execute()).map(({ blob }) => blob);
}

/** The condition that the blob in `column` is a part of an upload. */
export function isUploadPart(column: string): RawBuilder<boolean> {
  return sql`exists (select 1 from upload_parts where upload_parts.blob = ${sql.ref(column)})`;
}

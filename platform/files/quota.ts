import { sql } from 'kysely';
import { UserError } from '../errors/errors.js';
import type { Entry } from '../index/entries.js';
import type { FileItem } from '../index/items.js';
import type { Platform } from '../platform.js';

/** Adds a caller's new files, unless they would take it past what one caller may store. */
export function addOwnFiles(
  { index, settings }: Platform,
  owner: string,
  entries: Entry<FileItem>[],
): Promise<void> {
  const limit = settings.limits.storedBytes;
  // Summed inside the transaction, so that requests sent together cannot each find room.
  return index.edit(async (draft) => {
    await draft.put(entries);
    for (const { item } of entries) await draft.derived.watch(item);
    const { total } = await draft.write
      .selectFrom('items')
      .select(sql<number>`cast(coalesce(sum(size), 0) as bigint)`.as('total'))
      .where('owner', '=', owner)
      .executeTakeFirstOrThrow();
    if (total <= limit) return;
    const message = `The key's files would come to ${total} bytes, past the limit of ${limit} (limits.storedBytes). Delete some with deleteFile.`;
    throw new UserError('STORAGE_FULL', message);
  });
}

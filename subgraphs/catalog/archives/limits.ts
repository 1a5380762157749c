// The bounds of one archive, which are checked when it is asked for and again as it is made.
import { UserError } from '../../../platform/errors/errors.js';
import type { FileItem } from '../../../platform/index/items.js';

/** An archive's lineage names each file, and is read whenever one of them changes. */
const MAX_FILES = 10_000;

export function checkCount(count: number, field?: string): void {
  if (count <= MAX_FILES) return;
  const message = `An archive holds at most ${MAX_FILES} files, companions included, and this one would hold ${count} or more.`;
  throw new UserError('TOO_MANY_FILES', message, field ? [field] : undefined);
}

export function sizeOf(files: readonly FileItem[]): number {
  return files.reduce((sum, { size = 0 }) => sum + size, 0);
}

/** The files count at their full size, since how far they compress is known only at the end. */
export function checkRoom(bytes: number, room: number): void {
  if (bytes <= room) return;
  const message = `The files come to ${bytes} bytes or more, and the key has room for ${room} (limits.storedBytes). Ask for fewer, or delete some of its own with deleteFile.`;
  throw new UserError('STORAGE_FULL', message);
}

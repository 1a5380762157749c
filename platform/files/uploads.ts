import { z } from 'zod';
import type { Caller } from '../access/caller.js';
import { checkInput } from '../errors/check-input.js';
import { UserError } from '../errors/errors.js';
import type { FileItem } from '../index/items.js';
import type { Platform } from '../platform.js';
import type { StoredBlob } from './blobs.js';
import { fileName } from './file-names.js';
import { heldFile } from './files.js';
import { addOwnFiles } from './quota.js';

/**
 * Uploads that survive a broken connection. What each PUT brings is kept as a part, and the parts
 * are joined when the last byte is in.
 */
export class Uploads {
  constructor(private readonly platform: Platform) {}

  async create(caller: Caller, input: { name: string; size: number }): Promise<FileItem> {
    const { name } = checkInput(z.object({ name: fileName }), input);
    this.checkSize(input.size, 'size');
    const item = heldFile(caller, name, { size: input.size });
    await addOwnFiles(this.platform, caller.id, [{ item, isListed: false }]);
    return item;
  }

  checkSize(size: number, field: string): void {
    const limit = this.platform.settings.limits.uploadSize;
    if (size <= limit) return;
    const message = `An upload may have at most ${limit} bytes (limits.uploadSize), but this one has ${size}.`;
    throw new UserError('FILE_TOO_LARGE', message, [field]);
  }

  /** How many of the file's bytes are safely here. */
  async received(file: FileItem): Promise<number> {
    return (await this.partsOf(file)).reduce((sum, { size }) => sum + size, 0);
  }

  /**
   * Stores the bytes that belong at `position`, which is 0 to start afresh or else the count
   * received so far. Returns the new count; the file is complete when that is its size.
   * `checkSender` throws if the sender has lost the right to them while they were on their way.
   */
  append(
    file: FileItem,
    position: number,
    body: AsyncIterable<Uint8Array>,
    checkSender: () => Promise<void>,
  ): Promise<number> {
    return this.platform.locks.hold(`upload:${file.id}`, async () => {
      const { db, blobs } = this.platform;
      const size = file.size ?? 0;
      if (!(await this.isPending(file))) throw uploadEnded();
      if (position === 0) await this.dropParts(file);
      const received = await this.received(file);
      if (position !== received) {
        const message = `${received} bytes have been received, so the next must start there, not at ${position}.`;
        throw new UserError('WRONG_OFFSET', message);
      }

      const part = await blobs.write(untilBroken(body, size - position, size));
      await checkSender().catch(async (error: unknown) => {
        await blobs.release(part.id);
        throw error;
      });
      const total = position + part.size;
      if (total === size) await this.complete(file, part);
      else if (part.size === 0) await blobs.release(part.id);
      else {
        const row = { file_id: file.id, position, size: part.size, blob: part.id };
        await db.write.insertInto('upload_parts').values(row).execute();
      }
      return total;
    });
  }

  private async complete(file: FileItem, last: StoredBlob): Promise<void> {
    const { blobs, index } = this.platform;
    const ids = [...(await this.partsOf(file)).map(({ blob }) => blob), last.id];
    async function* joined(): AsyncGenerator<Uint8Array> {
      for (const id of ids) yield* await blobs.read(id);
    }
    const { id: blob, checksum } = ids.length === 1 ? last : await blobs.write(joined());
    const item = { ...file, checksum, held: file.held && { ...file.held, blob } };
    await index.edit(async (draft) => {
      // It may have been deleted while its bytes were on their way.
      if ((await draft.rowsBy('id', [file.id])).length === 0) throw uploadEnded();
      await draft.put([{ item, isListed: true }]);
    });
    if (ids.length === 1) return;
    await this.dropParts(file);
    await blobs.release(last.id);
  }

  private async isPending(file: FileItem): Promise<boolean> {
    const items = this.platform.db.read.selectFrom('items').select('blob');
    return (await items.where('id', '=', file.id).executeTakeFirst())?.blob === null;
  }

  private partsOf(file: FileItem): Promise<{ size: number; blob: string }[]> {
    const parts = this.platform.db.read.selectFrom('upload_parts').select(['size', 'blob']);
    return parts.where('file_id', '=', file.id).orderBy('position').execute();
  }

  private async dropParts(file: FileItem): Promise<void> {
    const parts = await this.partsOf(file);
    if (parts.length === 0) return;
    await this.platform.db.write
      .deleteFrom('upload_parts')
      .where('file_id', '=', file.id)
      .execute();
    for (const { blob } of parts) await this.platform.blobs.release(blob);
  }
}

export function uploadEnded(): UserError {
  return new UserError('UPLOAD_ENDED', 'This upload is already complete, or has been deleted.');
}

function moreThanDeclared(size: number): UserError {
  return new UserError(
    'SIZE_MISMATCH',
    `The upload was declared as ${size} bytes, but more were sent.`,
  );
}

/** Ends quietly where the connection breaks, so that what did arrive is kept. */
async function* untilBroken(
  body: AsyncIterable<Uint8Array>,
  room: number,
  size: number,
): AsyncGenerator<Uint8Array> {
  const chunks = body[Symbol.asyncIterator]();
  for (;;) {
    const next = await chunks.next().catch(() => undefined);
    if (!next || next.done) return;
    if ((room -= next.value.length) < 0) throw moreThanDeclared(size);
    yield next.value;
  }
}

import { z } from 'zod';
import type { Caller } from '../access/caller.js';
import type { Database } from '../db/database.js';
import type { Locks } from '../db/locks.js';
import { checkInput } from '../errors/check-input.js';
import { UserError } from '../errors/errors.js';
import type { IndexReader } from '../index/index-reader.js';
import type { IndexWriter } from '../index/index-writer.js';
import type { FileItem } from '../index/items.js';
import type { Blobs, StoredBlob } from './blobs.js';
import { fileName } from './file-names.js';
import { type Files, hasBytes, heldFile } from './files.js';
import { addUploadPart, deleteUploadParts, uploadPartsOf } from './upload-parts.js';

/**
 * Uploads that survive a broken connection. What each PUT brings is kept as a part, and the parts
 * are joined when the last byte is in.
 */
export class Uploads {
  constructor(
    private readonly db: Database,
    private readonly index: IndexWriter,
    private readonly reader: IndexReader,
    private readonly files: Files,
    private readonly blobs: Blobs,
    private readonly locks: Locks,
    private readonly limits: { uploadSize: number },
  ) {}

  async create(caller: Caller, input: { name: string; size: number }): Promise<FileItem> {
    const { name } = checkInput(z.object({ name: fileName }), input);
    this.checkSize(input.size, 'size');
    const item = heldFile(caller, name, { size: input.size });
    await this.files.add(caller.id, [{ item, isListed: false }]);
    return item;
  }

  checkSize(size: number, field: string): void {
    const limit = this.limits.uploadSize;
    if (size <= limit) return;
    const message = `An upload may have at most ${limit} bytes (limits.uploadSize), but this one has ${size}.`;
    throw new UserError('FILE_TOO_LARGE', message, [field]);
  }

  /** Returns how many of the file's bytes have been stored. */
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
    return this.locks.hold(`upload:${file.id}`, async () => {
      const { db, blobs } = this;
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
        await addUploadPart(db.write, row);
      }
      return total;
    });
  }

  private async complete(file: FileItem, last: StoredBlob): Promise<void> {
    const { blobs, index } = this;
    const ids = [...(await this.partsOf(file)).map(({ blob }) => blob), last.id];
    async function* joined(): AsyncGenerator<Uint8Array> {
      for (const id of ids) yield* await blobs.read(id);
    }
    const { id: blob, checksum } = ids.length === 1 ? last : await blobs.write(joined());
    const item = { ...file, checksum, held: file.held && { ...file.held, blob } };
    await index.edit(async (transaction) => {
      // It may have been deleted while its bytes were on their way.
      if ((await transaction.rowsBy('id', [file.id])).length === 0) throw uploadEnded();
      await transaction.put([{ item, isListed: true }]);
    });
    if (ids.length === 1) return;
    await this.dropParts(file);
    await blobs.release(last.id);
  }

  private async isPending(file: FileItem): Promise<boolean> {
    const [stored] = await this.reader.items([file.id]);
    return stored?.type === 'File' && !hasBytes(stored);
  }

  private partsOf(file: FileItem): Promise<{ size: number; blob: string }[]> {
    return uploadPartsOf(this.db.read, file.id);
  }

  private async dropParts(file: FileItem): Promise<void> {
    if ((await this.partsOf(file)).length === 0) return;
    for (const blob of await deleteUploadParts(this.db.write, file.id))
      await this.blobs.release(blob);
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

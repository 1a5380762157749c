import { randomBytes } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { sql } from 'kysely';
import { among, type Database } from '../db/database.js';
import { isFileBlob } from '../index/item-conditions.js';
import { isRunningJob } from '../jobs/job-conditions.js';
import { isPicture } from '../pictures/picture-store.js';
import { isView } from '../views/view-store.js';
import type { BlobStore } from './blob-store.js';
import { Checksum } from './checksum.js';
import type { ByteRange } from './content.js';
import type { ConversionCache } from './conversion-cache.js';
import { isThumbnail, type ThumbnailCache } from './thumbnail-cache.js';
import { isUploadPart } from './upload-parts.js';

export interface StoredBlob {
  id: string;
  size: number;
  /** It has the form `sha256:…`. */
  checksum: string;
}

export type Bytes = AsyncIterable<Uint8Array> | Uint8Array;

/** The blob store with a record of what is in it, so that bytes that nothing uses can be found. */
export class Blobs {
  constructor(
    private readonly db: Database,
    private readonly store: BlobStore,
    private readonly conversions: ConversionCache,
    private readonly thumbnails: ThumbnailCache,
  ) {}

  async write(bytes: Bytes): Promise<StoredBlob> {
    const checksum = new Checksum();
    let size = 0;
    async function* measured(): AsyncGenerator<Uint8Array> {
      for await (const chunk of bytes instanceof Uint8Array ? [bytes] : bytes) {
        checksum.add(chunk);
        size += chunk.length;
        yield chunk;
      }
    }
    const id = await this.add((id) => this.store.write(id, measured()));
    return { id, size, checksum: checksum.finish() };
  }

  /** Stores a local file whose size and checksum are known, without reading it if the store allows. */
  async adopt(
    { path, size, checksum }: Omit<StoredBlob, 'id'> & { path: string },
    signal: AbortSignal,
  ): Promise<StoredBlob> {
    const { store } = this;
    signal.throwIfAborted();
    async function* read(): AsyncGenerator<Uint8Array> {
      yield* createReadStream(path, { signal, highWaterMark: 2 ** 18 });
    }
    const id = await this.add((id) => store.copyFrom?.(id, path) ?? store.write(id, read()));
    return { id, size, checksum };
  }

  async read(id: string, range?: ByteRange): Promise<Readable> {
    return range && range.end < range.start ? Readable.from([]) : this.store.read(id, range);
  }

  /**
   * Makes a local file of a blob. It returns false if the store cannot, and the blob has to be
   * read.
   */
  async copyTo(id: string, path: string): Promise<boolean> {
    await this.store.copyTo?.(id, path);
    return this.store.copyTo !== undefined;
  }

  /** Keeps the blobs for as long as the job runs. It returns false if any of them is already gone. */
  lend(ids: readonly string[], jobId: string): Promise<boolean> {
    return this.db.write.transaction().execute(async (write) => {
      for (const blob of ids) {
        const loan = write.insertInto('blob_loans').values({ blob, job_id: jobId });
        await loan.onConflict((conflict) => conflict.doNothing()).execute();
      }
      const blobs = write
        .selectFrom('blobs')
        .select('id')
        .where(among(this.db, 'id', ids));
      return (await blobs.where('condemned_at', 'is', null).execute()).length === ids.length;
    });
  }

  /** Deletes the blob, unless something still holds it: files with the same bytes share one. */
  async release(id: string): Promise<void> {
    // The blob is marked first, so that nothing borrows it while its bytes are being removed. The
    // transaction puts the mark wholly before or after any loan.
    const marked = await this.db.write.transaction().execute((write) => {
      const blobs = write.updateTable('blobs').set({ condemned_at: Date.now() });
      return blobs.where('id', '=', id).where(isUnused).executeTakeFirstOrThrow();
    });
    if (marked.numUpdatedRows > 0) await this.delete(id);
  }

  /** Deletes what a crash, a failed job or a file's thumbnail left behind before `time`, and counts it. */
  async sweep(time: number): Promise<number> {
    const { read, write } = this.db;
    await write
      .deleteFrom('blob_loans')
      .where(sql<boolean>`not ${isLoanActive}`)
      .execute();
    await this.thumbnails.deleteOrphans();
    const old = read.selectFrom('blobs').select('id').where('created_at', '<', time);
    const unused = await old.where(isUnused).execute();
    for (const { id } of unused) await this.release(id);
    return unused.length;
  }

  /** The blob is recorded before it is stored, so that a sweep finds whatever a crash leaves. */
  private async add(store: (id: string) => Promise<void>): Promise<string> {
    const id = randomBytes(16).toString('hex');
    await this.db.write.insertInto('blobs').values({ id, created_at: Date.now() }).execute();
    try {
      await store(id);
    } catch (error) {
      await this.delete(id).catch(() => {});
      throw error;
    }
    return id;
  }

  private async delete(id: string): Promise<void> {
    await this.store.delete(id);
    await this.conversions.deleteByBlob(id);
    await this.db.write.deleteFrom('blobs').where('id', '=', id).execute();
  }
}

const isLoanActive = isRunningJob('blob_loans.job_id');

const isUnused = sql<boolean>`
  not ${isFileBlob('blobs.id')}
  and not ${isThumbnail('blobs.id')}
  and not ${isPicture('blobs.id')}
  and not ${isView('blobs.id')}
  and not ${isUploadPart('blobs.id')}
  and not exists (select 1 from blob_loans where blob_loans.blob = blobs.id and ${isLoanActive})`;

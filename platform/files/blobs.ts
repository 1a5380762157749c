import { createHash, randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import type { Database } from '../db/database.js';
import type { BlobStore } from './blob-store.js';
import type { ByteRange } from './content.js';

export interface StoredBlob {
  id: string;
  size: number;
  /** As `sha256:…`. */
  checksum: string;
}

export type Bytes = AsyncIterable<Uint8Array> | Uint8Array;

/** The blob store with a record of what is in it, so that bytes that nothing uses can be found. */
export class Blobs {
  constructor(
    private readonly db: Database,
    private readonly store: BlobStore,
  ) {}

  async write(bytes: Bytes): Promise<StoredBlob> {
    const id = randomBytes(16).toString('hex');
    const hash = createHash('sha256');
    let size = 0;
    async function* measured(): AsyncGenerator<Uint8Array> {
      for await (const chunk of bytes instanceof Uint8Array ? [bytes] : bytes) {
        hash.update(chunk);
        size += chunk.length;
        yield chunk;
      }
    }
    await this.db.write.insertInto('blobs').values({ id, created_at: Date.now() }).execute();
    try {
      await this.store.write(id, measured());
    } catch (error) {
      await this.delete(id).catch(() => {});
      throw error;
    }
    return { id, size, checksum: `sha256:${hash.digest('hex')}` };
  }

  async read(id: string, range?: ByteRange): Promise<Readable> {
    return range && range.end < range.start ? Readable.from([]) : this.store.read(id, range);
  }

  /** Deletes the blob, unless a file still holds it: files with the same bytes share one. */
  async release(id: string): Promise<void> {
    const holders = this.db.read.selectFrom('items').select('id').where('blob', '=', id);
    if (!(await holders.limit(1).executeTakeFirst())) await this.delete(id);
  }

  /** Deletes what a crash or a failed job left behind before `time`. */
  async sweep(time: number): Promise<void> {
    const orphans = await this.db.read
      .selectFrom('blobs')
      .select('id')
      .where('created_at', '<', time)
      .where(({ not, exists, selectFrom }) =>
        not(exists(selectFrom('items').select('key').whereRef('items.blob', '=', 'blobs.id'))),
      )
      .where('id', 'not in', this.db.read.selectFrom('upload_parts').select('blob'))
      .execute();
    for (const { id } of orphans) await this.delete(id);
  }

  private async delete(id: string): Promise<void> {
    await this.store.delete(id);
    await this.db.write.deleteFrom('blobs').where('id', '=', id).execute();
  }
}

import { createReadStream, createWriteStream } from 'node:fs';
import { copyFile, link, mkdir, open, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { ByteRange } from './content.js';

/** Keeps bytes under ids that we choose. A blob is written once and never changed. */
export interface BlobStore {
  /** The bytes are durable when this returns. */
  write(id: string, bytes: AsyncIterable<Uint8Array>): Promise<void>;
  read(id: string, range?: ByteRange): Promise<Readable>;
  /**
   * Makes a local file of a blob without reading it, in stores that can. The file must not be
   * changed.
   */
  copyTo?(id: string, path: string): Promise<void>;
  /**
   * Makes a durable blob of a local file without reading it, in stores that can. The file must not
   * be changed.
   */
  copyFrom?(id: string, path: string): Promise<void>;
  delete(id: string): Promise<void>;
}

export class FolderBlobStore implements BlobStore {
  constructor(private readonly folder: string) {}

  async write(id: string, bytes: AsyncIterable<Uint8Array>): Promise<void> {
    const path = this.pathOf(id);
    await mkdir(dirname(path), { recursive: true });
    await pipeline(bytes, createWriteStream(path, { flags: 'wx', mode: 0o600, flush: true }));
  }

  async read(id: string, range?: ByteRange): Promise<Readable> {
    // The file is opened here, so that a missing file fails before any header has been sent.
    const fd = await open(this.pathOf(id));
    return createReadStream('', { fd, highWaterMark: 2 ** 18, ...range });
  }

  copyTo(id: string, path: string): Promise<void> {
    return linkOrCopy(this.pathOf(id), path);
  }

  async copyFrom(id: string, path: string): Promise<void> {
    const blob = this.pathOf(id);
    await mkdir(dirname(blob), { recursive: true });
    await linkOrCopy(path, blob);
    const file = await open(blob, 'r+');
    await file.sync().finally(() => file.close());
  }

  delete(id: string): Promise<void> {
    return rm(this.pathOf(id), { force: true });
  }

  private pathOf(id: string): string {
    return join(this.folder, id.slice(0, 2), id);
  }
}

function linkOrCopy(from: string, to: string): Promise<void> {
  return link(from, to).catch(() => copyFile(from, to));
}

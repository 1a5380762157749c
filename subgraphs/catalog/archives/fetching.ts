// Brings an archive's files within reach. An entry cannot be taken back out of a zip that is being
// streamed, so a vendor's file is first written whole to a scratch folder.
import { createReadStream, createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { ApiError, UserError } from '../../../platform/errors/errors.js';
import type { FileItem } from '../../../platform/index/items.js';
import type { JobRun } from '../../../platform/jobs/handler.js';
import type { Entry } from './layout.js';
import { checkRoom } from './limits.js';

export type Problem = ApiError | UserError;

/** A file whose bytes have all arrived. It is opened once. */
export interface Fetched {
  size: number;
  open(): Promise<Readable>;
}

/** This many files are fetched at once, since a vendor may take seconds to begin each. */
const READ_AHEAD = 4;

/** Tells what spoils one file from what spoils the archive, such as a full disk or a cancellation. */
export function isAboutOneFile(error: unknown, signal: AbortSignal): error is Problem {
  if (signal.aborted) return false;
  return error instanceof ApiError || (error instanceof UserError && error.code !== 'STORAGE_FULL');
}

export class Fetcher {
  private received = 0;

  constructor(
    private readonly job: JobRun,
    private readonly folder: string,
    /** The bytes that the caller may still store, which hold even if a vendor understates a size. */
    private readonly room: number,
  ) {}

  /** Yields each entry in order, with its bytes or the reason why it has none. */
  async *fetchAll(
    entries: readonly Entry[],
    signal: AbortSignal,
  ): AsyncGenerator<[Entry, Fetched | Problem]> {
    const begin = ({ file }: Entry, index: number): Promise<Fetched | Problem> => {
      const path = join(this.folder, String(index));
      const fetching = (file.held ? this.borrow(file) : this.download(file, path, signal)).catch(
        async (error: unknown) => {
          if (!isAboutOneFile(error, signal)) throw error;
          await rm(path, { force: true });
          return error;
        },
      );
      // A failure is thrown when its turn comes, if that ever does.
      fetching.catch(() => {});
      return fetching;
    };
    const ahead = entries.slice(0, READ_AHEAD).map(begin);
    for (const [index, entry] of entries.entries()) {
      const slot = index % READ_AHEAD;
      yield [entry, await ahead[slot]];
      const next = entries.at(index + READ_AHEAD);
      if (next) ahead[slot] = begin(next, index + READ_AHEAD);
    }
  }

  private async borrow({ held, size = 0 }: FileItem): Promise<Fetched> {
    const { id, platform } = this.job;
    const blob = held?.blob;
    if (!blob || !(await platform.blobs.lend([blob], id)))
      throw new UserError('NOT_FOUND', 'It has been deleted.');
    checkRoom((this.received += size), this.room);
    return { size, open: () => platform.blobs.read(blob) };
  }

  private async download(file: FileItem, path: string, signal: AbortSignal): Promise<Fetched> {
    const { body, length } = await this.job.platform.files.open(file, { signal });
    let size = 0;
    const count = (bytes: number): void => {
      size += bytes;
      checkRoom((this.received += bytes), this.room);
    };
    async function* counted(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
      for await (const chunk of chunks) {
        count(chunk.length);
        yield chunk;
      }
    }
    try {
      await pipeline(body, counted, createWriteStream(path, { mode: 0o600 }), { signal });
      // An answer that states no length can be cut off with no sign but its size.
      const expected = length ?? file.size ?? 0;
      if (size < expected) {
        const message = `Its source sent ${size} of its ${expected} bytes.`;
        throw new ApiError('SOURCE_UNAVAILABLE', message, { source: file.source });
      }
    } catch (error) {
      this.received -= size;
      throw error;
    }
    const discard = (): void => void rm(path, { force: true }).catch(() => {});
    const open = async (): Promise<Readable> =>
      createReadStream(path, { highWaterMark: 2 ** 18 }).once('close', discard);
    return { size, open };
  }
}

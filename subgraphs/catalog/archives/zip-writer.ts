import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { ZipFile } from 'yazl';
import type { Blobs, StoredBlob } from '../../../platform/files/blobs.js';

export interface ZipEntry {
  path: string;
  size: number;
  modifiedAt?: string;
  body: Readable;
}

/** These formats are compressed already. */
const COMPRESSED =
  /\.(jpe?g|png|webp|avif|gif|heic|ktx2|mp[34]|m4a|mov|webm|avi|ogg|zip|ifczip|gz|7z|3mf|usdz|laz|e57|rc[ps]|nw[cd]|rvt|pdf|docx|xlsx|pptx)$/i;
/** zlib's higher levels take several times as long, for a few per cent. */
const LEVEL = 3;

/**
 * Streams entries into a new blob, one at a time. `entriesOf` is given a signal that aborts once the
 * zip has failed or ended.
 */
export async function storeZip(
  blobs: Blobs,
  entriesOf: (signal: AbortSignal) => AsyncIterable<ZipEntry>,
  signal: AbortSignal,
): Promise<StoredBlob> {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  const controller = new AbortController();
  const fail = (error: unknown): void => void output.destroy(error as Error);
  const stop = (): void => fail(signal.reason);
  signal.throwIfAborted();
  signal.addEventListener('abort', stop);
  zip.on('error', fail);
  // The store may not have begun to read, and is told of the error when it does.
  output.on('error', () => {});

  async function fill(): Promise<void> {
    for await (const { path, size, modifiedAt, body } of entriesOf(controller.signal)) {
      const mtime = modifiedAt ? new Date(modifiedAt) : new Date();
      const compressionLevel = COMPRESSED.test(path) ? 0 : LEVEL;
      zip.addReadStream(body.on('error', fail), path, { size, mtime, compressionLevel });
      await finished(body, { signal: controller.signal }).finally(() => body.destroy());
    }
    zip.end();
  }
  fill().catch(fail);
  try {
    return await blobs.write(output);
  } finally {
    signal.removeEventListener('abort', stop);
    controller.abort();
  }
}

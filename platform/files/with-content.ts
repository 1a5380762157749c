import { createHash } from 'node:crypto';
import type { FileItem } from '../index/items.js';
import type { Blobs } from './blobs.js';
import type { Content } from './content.js';
import type { Files } from './files.js';

/**
 * Calls `use` with a file's stored bytes and their exact size and MD5, which vendors want before an
 * upload begins. A vendor's file is copied to the blob store until `use` ends.
 */
export async function withContent<T>(
  { files, blobs }: { files: Files; blobs: Blobs },
  file: FileItem,
  signal: AbortSignal,
  use: (content: Content) => Promise<T>,
): Promise<T> {
  const { body } = await files.open(file, { signal });
  const md5 = createHash('md5');
  let size = 0;
  async function* measured(): AsyncGenerator<Uint8Array> {
    for await (const chunk of body as AsyncIterable<Uint8Array>) {
      signal.throwIfAborted();
      md5.update(chunk);
      size += chunk.length;
      yield chunk;
    }
  }

  const held = file.held?.blob;
  if (held) for await (const _ of measured());
  const blob = held ?? (await blobs.write(measured())).id;
  try {
    const open: Content['open'] = (range) => blobs.read(blob, range);
    return await use({ size, md5: md5.digest('hex'), mediaType: file.mediaType, open });
  } finally {
    if (!held) await blobs.release(blob);
  }
}

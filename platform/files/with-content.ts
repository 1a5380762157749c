import { createHash } from 'node:crypto';
import type { FileItem } from '../index/items.js';
import type { Blobs } from './blobs.js';
import type { Content } from './content.js';
import type { Files } from './files.js';

/**
 * Lends `use` a file's bytes at rest, with their exact size and MD5, which vendors want to know
 * before an upload begins. A vendor's file is fetched to the blob store for as long as that takes.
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

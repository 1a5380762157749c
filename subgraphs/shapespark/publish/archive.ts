import type { Readable } from 'node:stream';
import yazl from 'yazl';
import type { Blobs, StoredBlob } from '../../../platform/files/blobs.js';
import { extrasJson } from '../extras/overlay.js';
import type { Prepared } from './prepare.js';

/** With a fixed time, the same files always give the same archive. */
const entry = { mtime: new Date(1980, 0, 1), forceDosTimestamp: true };

/** Zips from the blob store to the blob store, one file at a time, with flat memory. */
export function writeArchive(
  blobs: Blobs,
  { extras, files }: Prepared,
  signal: AbortSignal,
): Promise<StoredBlob> {
  const zip = new yazl.ZipFile();
  const output = zip.outputStream as Readable;
  let reading: Readable | undefined;
  const fail = (error: Error): void => void output.destroy(error);
  zip.on('error', fail);
  // The failure reaches whoever reads `output`, who may not have begun yet.
  output.on('error', () => {}).on('close', () => reading?.destroy());

  zip.addBuffer(Buffer.from(extrasJson(extras)), 'extras.json', entry);
  for (const { name, blob } of files) {
    const compressionLevel = /\.(png|jpe?g)$/i.test(name) ? 0 : 3;
    zip.addReadStreamLazy(name, { ...entry, size: blob.size, compressionLevel }, (give) => {
      blobs.read(blob.id).then((stream) => give(null, (reading = stream.on('error', fail))), fail);
    });
  }
  zip.end();

  async function* chunks(): AsyncGenerator<Uint8Array> {
    for await (const chunk of output as AsyncIterable<Uint8Array>) {
      signal.throwIfAborted();
      yield chunk;
    }
  }
  return blobs.write(chunks());
}

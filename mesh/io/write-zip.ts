// Writes zip archives in memory. The same files always give the same bytes.
import { Readable } from 'node:stream';
import { checkLimit, defaultLimits } from '../checks/limits.js';
import type { MeshFile } from './files.js';
import { asBuffer } from './text.js';

/** A file whose content is generated while it is being compressed. */
export interface StreamedFile {
  name: string;
  content: Iterable<Uint8Array>;
}

/** yazl takes a larger file only as a stream. */
const LARGEST_BUFFER = 2 ** 30 - 1;

/** `level` is zlib's, from 1 (fastest) to 9. */
export async function writeZip(files: (MeshFile | StreamedFile)[], level = 3): Promise<Uint8Array> {
  // A static import would be loaded with the converter's bundle, needed or not.
  const { ZipFile } = await import('yazl');
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  for (const file of files) {
    // yazl refuses a name such as `A: hall.obj`, which Windows would take for a path on drive A.
    const name = file.name.replace(/^([a-z]):/i, '$1_');
    const options = {
      // A DOS timestamp is in local time, so this one is the same in every time zone.
      mtime: new Date(1980, 0, 1),
      forceDosTimestamp: true,
      compressionLevel: /\.(png|jpe?g|webp)$/i.test(name) ? 0 : level,
    };
    if ('bytes' in file && file.bytes.length <= LARGEST_BUFFER) {
      zip.addBuffer(asBuffer(file.bytes), name, options);
    } else {
      const content = Readable.from('content' in file ? file.content : [file.bytes], {
        objectMode: false,
      });
      zip.addReadStream(
        content.on('error', (error) => output.destroy(error)),
        name,
        options,
      );
    }
  }
  zip.end();
  const chunks = (await output.toArray()) as Buffer[];
  const size = chunks.reduce((sum, { length }) => sum + length, 0);
  checkLimit(defaultLimits, 'bytes', size, 'The zip');
  return Buffer.concat(chunks);
}

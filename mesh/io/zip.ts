import { buffer } from 'node:stream/consumers';
import { crc32, inflateRawSync } from 'node:zlib';
import type { Entry } from 'yauzl';
import { describeError, malformed, MeshError, quote } from '../errors.js';
import { checkLimit, type Limits } from '../limits.js';
import { baseName, lazyFile, type MeshFile } from './files.js';
import { asBuffer, decodeText } from './text.js';

const STORED = 0;
const DEFLATED = 8;
const UNICODE_PATH_FIELD = 0x7075;

/** The files of an archive, without macOS's twins. Each is inflated when first asked for. */
export async function readZip(
  bytes: Uint8Array,
  limits: Limits,
  format = 'ZIP',
): Promise<MeshFile[]> {
  const archive = asBuffer(bytes);
  let unzipped = 0;
  return (await listEntries(archive, limits, format))
    .filter(({ name }) => !/(^|\/)__MACOSX\/|\/$/.test(name) && !baseName(name).startsWith('._'))
    .map(({ name, entry }) =>
      lazyFile(name, () => {
        unzipped += entry.uncompressedSize;
        checkLimit(limits, 'unzippedBytes', unzipped, `The ${format} file`);
        return extract(archive, entry, format, `entry ${quote(name)}`);
      }),
    );
}

async function listEntries(
  archive: Buffer,
  limits: Limits,
  format: string,
): Promise<{ name: string; entry: Entry }[]> {
  const { default: yauzl } = await import('yauzl');
  const nameOf = (entry: Entry): string => {
    // Many tools write UTF-8 names without the flag that says so.
    const plain = decodeText(entry.fileNameRaw);
    const declared = entry.extraFields.some(({ id }) => id === UNICODE_PATH_FIELD);
    const name =
      !declared && Buffer.from(plain).equals(entry.fileNameRaw)
        ? plain
        : yauzl.getFileNameLowLevel(
            entry.generalPurposeBitFlag,
            entry.fileNameRaw,
            entry.extraFields,
            false,
          );
    return name.replaceAll('\\', '/').replace(/^(\.?\/)+/, '');
  };
  try {
    // Names are only ever keys, never paths on a disk, so yauzl need not refuse odd ones.
    const zip = await yauzl.fromBufferPromise(archive, { decodeStrings: false });
    checkLimit(limits, 'zipEntries', zip.entryCount, `The ${format} file`);
    const entries = [];
    for await (const entry of zip.eachEntry()) entries.push({ name: nameOf(entry), entry });
    return entries;
  } catch (error) {
    if (error instanceof MeshError) throw error;
    throw malformed(format, 'archive directory', describeError(error));
  }
}

function extract(archive: Buffer, entry: Entry, format: string, place: string): Uint8Array {
  const { compressionMethod: method, uncompressedSize: size } = entry;
  if (entry.isEncrypted() || (method !== STORED && method !== DEFLATED)) {
    const how = entry.isEncrypted() ? 'protected by a password' : `compressed by method ${method}`;
    throw new MeshError('UNSUPPORTED', `${format}, ${place}: it is ${how}. Zip it again plainly.`);
  }
  const header = entry.relativeOffsetOfLocalHeader;
  if (header + 30 > archive.length) throw malformed(format, place, 'it starts past the end');
  const start = header + 30 + archive.readUInt16LE(header + 26) + archive.readUInt16LE(header + 28);
  let data = archive.subarray(start, start + entry.compressedSize);
  if (method === DEFLATED && size > 0) {
    try {
      // Deflate shrinks by 1032 to 1 at best. One chunk of the full size saves a copy.
      const chunkSize = Math.max(Math.min(size + 1, data.length * 1032, 2 ** 31 - 1), 64);
      data = inflateRawSync(data, { maxOutputLength: size, chunkSize });
    } catch (error) {
      throw malformed(format, place, `it does not inflate (${describeError(error)})`);
    }
  }
  if (size === 0) return new Uint8Array();
  if (data.length !== size) {
    throw malformed(format, place, `it declares ${size} bytes but holds ${data.length}`);
  }
  if (crc32(data) !== entry.crc32) throw malformed(format, place, 'its checksum is wrong');
  return data;
}

/** The same files always give the same bytes. `level` is zlib's, from 1 (fast) to 9. */
export async function writeZip(files: MeshFile[], level = 3): Promise<Uint8Array> {
  const { default: yazl } = await import('yazl');
  const zip = new yazl.ZipFile();
  for (const { name, bytes } of files) {
    zip.addBuffer(asBuffer(bytes), name, {
      mtime: new Date(1980, 0, 1),
      forceDosTimestamp: true,
      compressionLevel: /\.(png|jpe?g|webp)$/i.test(name) ? 0 : level,
    });
  }
  zip.end();
  return buffer(zip.outputStream);
}

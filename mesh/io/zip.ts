// Reads zip archives from memory. Entries are inflated on demand, within the limits on their number
// and total size.
import { createRequire } from 'node:module';
import { crc32, createGunzip, inflateRawSync } from 'node:zlib';
import type * as Yauzl from 'yauzl';
import { checkLimit, type Limits } from '../checks/limits.js';
import { describeError, malformed, MeshError, quote } from '../errors.js';
import { baseName, type MeshFile } from './files.js';
import { asBuffer, decodeText } from './text.js';

export { writeZip } from './write-zip.js';

const STORED = 0;
const DEFLATED = 8;
const UNICODE_PATH_FIELD = 0x7075;
const CHUNK_SIZE = 1 << 20;
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);

type Entry = Yauzl.Entry;

/** A file in an archive. It is inflated when its bytes are first asked for. */
export class ZipEntry implements MeshFile {
  private whole?: Uint8Array;

  constructor(
    readonly name: string,
    private readonly entry: Entry,
    private readonly archive: Buffer,
    private readonly format: string,
    private readonly countTowardsLimit: (entry: Entry) => void,
  ) {}

  /** The size that the archive declares, which is known without inflating the entry. */
  get size(): number {
    return this.entry.uncompressedSize;
  }

  get bytes(): Uint8Array {
    return (this.whole ??= this.extract());
  }

  /** Yields the same bytes in chunks, so that they are never all in memory at once. */
  async *chunks(): AsyncIterable<Uint8Array> {
    const { compressionMethod, uncompressedSize: size } = this.entry;
    if (compressionMethod !== DEFLATED || size <= CHUNK_SIZE) {
      yield this.bytes;
      return;
    }
    const chunks = inflateChunks(this.stored(), this.entry);
    let length = 0;
    try {
      for await (const chunk of chunks) {
        if ((length += chunk.length) > size) break;
        yield chunk;
      }
    } catch (error) {
      throw this.error(`it does not inflate (${describeError(error)})`);
    }
    this.checkLength(length);
  }

  private extract(): Uint8Array {
    const { compressionMethod, uncompressedSize: size } = this.entry;
    let data = this.stored();
    if (size === 0) return new Uint8Array();
    if (compressionMethod === DEFLATED) {
      try {
        // Deflate compresses by at most 1032 to 1. One chunk of the full size saves a copy.
        const chunkSize = Math.max(Math.min(size + 1, data.length * 1032, 2 ** 31 - 1), 64);
        data = inflateRawSync(data, { maxOutputLength: size, chunkSize });
      } catch (error) {
        throw this.error(`it does not inflate (${describeError(error)})`);
      }
    }
    this.checkLength(data.length);
    if (crc32(data) !== this.entry.crc32) throw this.error('its checksum is wrong');
    return data;
  }

  private stored(): Buffer {
    const { archive, entry } = this;
    const method = entry.compressionMethod;
    this.countTowardsLimit(entry);
    if (entry.isEncrypted() || (method !== STORED && method !== DEFLATED)) {
      const how = entry.isEncrypted()
        ? 'protected by a password'
        : `compressed by method ${method}`;
      throw new MeshError(
        'UNSUPPORTED',
        `${this.error(`it is ${how}`).message} Zip it again plainly.`,
      );
    }
    const header = entry.relativeOffsetOfLocalHeader;
    if (header + 30 > archive.length) throw this.error('it starts past the end');
    const start =
      header + 30 + archive.readUInt16LE(header + 26) + archive.readUInt16LE(header + 28);
    return archive.subarray(start, start + entry.compressedSize);
  }

  private checkLength(length: number): void {
    const { size } = this;
    if (length !== size) {
      throw this.error(`it declares ${size} bytes but holds ${length > size ? 'more' : length}`);
    }
  }

  private error(message: string): MeshError {
    return malformed(this.format, `entry ${quote(this.name)}`, message);
  }
}

/** Wraps an entry's data as gzip, so that zlib's thread both inflates it and checks its CRC. */
function inflateChunks(deflated: Uint8Array, entry: Entry): AsyncIterable<Buffer> {
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(entry.crc32);
  trailer.writeUInt32LE(entry.uncompressedSize >>> 0, 4);
  const gunzip = createGunzip({ chunkSize: CHUNK_SIZE });
  gunzip.write(GZIP_HEADER);
  gunzip.write(deflated);
  return gunzip.end(trailer);
}

/** Lists the files of an archive, leaving out folders and the metadata files that macOS adds. */
export async function readZip(
  bytes: Uint8Array,
  limits: Limits,
  format = 'ZIP',
): Promise<ZipEntry[]> {
  const archive = asBuffer(bytes);
  const counted = new Set<Entry>();
  let unzipped = 0;
  const countTowardsLimit = (entry: Entry): void => {
    if (!counted.has(entry)) unzipped += entry.uncompressedSize;
    counted.add(entry);
    checkLimit(limits, 'unzippedBytes', unzipped, `The ${format} file`);
  };
  return (await listEntries(archive, limits, format))
    .filter(({ name }) => !/(^|\/)__MACOSX\/|\/$/.test(name) && !baseName(name).startsWith('._'))
    .map(({ name, entry }) => new ZipEntry(name, entry, archive, format, countTowardsLimit));
}

async function listEntries(
  archive: Buffer,
  limits: Limits,
  format: string,
): Promise<{ name: string; entry: Entry }[]> {
  const yauzl = createRequire(import.meta.url)('yauzl') as typeof Yauzl;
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

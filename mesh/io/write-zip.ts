// https://pkware.cachefly.net/webdocs/casestudies/APPNOTE.TXT, section 4.3
// Written here, as the libraries deflate on one thread and sum in JavaScript, at twice the time.
import { promisify } from 'node:util';
import { constants, crc32, deflateRaw } from 'node:zlib';
import { checkLimit, defaultLimits } from '../checks/limits.js';
import { ByteWriter } from './byte-writer.js';
import type { MeshFile } from './files.js';

/** A file that is made piece by piece while it is being deflated. */
export interface StreamedFile {
  name: string;
  /** Each piece is deflated by itself, so it should be about `PIECE_SIZE` long. */
  content: Iterable<Uint8Array>;
}

export const PIECE_SIZE = 1 << 19;
const PIECES_AT_ONCE = 3;

const [STORED, DEFLATED] = [0, 8];
const [LOCAL_HEADER, DIRECTORY_HEADER, DIRECTORY_END] = [0x04034b50, 0x02014b50, 0x06054b50];
const VERSION = 20;
const MADE_ON_UNIX = 3 << 8;
const PLAIN_FILE_MODE = 0o100664;
const UTF8_NAMES = 1 << 11;
const FIRST_OF_JANUARY_1980 = (1 << 5) | 1;
const EMPTY_FINAL_BLOCK = Uint8Array.of(3, 0);
/** The highest count and size both mean "see the ZIP64 record", which we do not write. */
const limits = { ...defaultLimits, zipEntries: 2 ** 16 - 2, bytes: 2 ** 32 - 2 };

const deflate = promisify(deflateRaw);

/** The same files always give the same bytes. `level` is zlib's, from 1 (fast) to 9. */
export async function writeZip(files: (MeshFile | StreamedFile)[], level = 3): Promise<Uint8Array> {
  checkLimit(limits, 'zipEntries', files.length, 'The zip');
  const pieces: Uint8Array[] = [];
  const directory = new ByteWriter();
  let offset = 0;
  for (const file of files) {
    const method = /\.(png|jpe?g|webp)$/i.test(file.name) ? STORED : DEFLATED;
    const content = 'content' in file ? file.content : cut(file.bytes);
    const { packed, size, checksum } = await pack(content, method === STORED ? undefined : level);
    const packedSize = packed.reduce((sum, { length }) => sum + length, 0);
    const name = Buffer.from(file.name);
    const shared = new ByteWriter(26).uint16(VERSION).uint16(UTF8_NAMES).uint16(method);
    shared.uint16(0).uint16(FIRST_OF_JANUARY_1980).uint32(checksum);
    shared.uint32(packedSize).uint32(size).uint16(name.length).uint16(0);

    const header = new ByteWriter(30).uint32(LOCAL_HEADER).bytes(shared.finish()).bytes(name);
    pieces.push(header.finish(), ...packed);
    directory.uint32(DIRECTORY_HEADER).uint16(MADE_ON_UNIX | VERSION);
    // The zeros: no comment, the first disk, and no flags for text or for MS-DOS.
    directory.bytes(shared.finish()).bytes(new Uint8Array(8)).uint16(PLAIN_FILE_MODE);
    directory.uint32(offset).bytes(name);
    offset += header.length + packedSize;
  }
  const { length } = directory;
  directory.uint32(DIRECTORY_END).uint32(0).uint16(files.length).uint16(files.length);
  directory.uint32(length).uint32(offset).uint16(0);
  checkLimit(limits, 'bytes', offset + directory.length, 'The zip');
  return Buffer.concat([...pieces, directory.finish()]);
}

function* cut(bytes: Uint8Array): Iterable<Uint8Array> {
  for (let at = 0; at < bytes.length; at += PIECE_SIZE) yield bytes.subarray(at, at + PIECE_SIZE);
}

/**
 * Pieces that each end on a whole byte join into one deflate stream, so other threads work on
 * several while the next is made. With no `level` they are left as they are.
 */
async function pack(
  content: Iterable<Uint8Array>,
  level: number | undefined,
): Promise<{ packed: Uint8Array[]; size: number; checksum: number }> {
  const packed: Promise<Uint8Array>[] = [];
  let [size, checksum] = [0, 0];
  for (const piece of content) {
    checkLimit(limits, 'bytes', (size += piece.length), 'A file in the zip');
    checksum = crc32(piece, checksum);
    // With room for all of the result, a thread never has to wait for this one.
    const options = { level, finishFlush: constants.Z_SYNC_FLUSH, chunkSize: piece.length + 1024 };
    packed.push(
      level === undefined
        ? Promise.resolve(piece)
        : deflate(piece, options).then((roomy) => Buffer.from(roomy)),
    );
    await packed.at(-PIECES_AT_ONCE);
  }
  const end = level === undefined ? [] : [EMPTY_FINAL_BLOCK];
  return { packed: [...(await Promise.all(packed)), ...end], size, checksum };
}

// An E57 file is a run of pages, each of 1,020 bytes and their checksum. The offsets that a file
// states are physical, and count the checksums. Its lengths are logical, and do not.
import { malformed, MeshError } from '../../errors.js';
import type { Pieces } from '../../io/files.js';
import { asBuffer, viewOf } from '../../io/text.js';

const HEADER_BYTES = 48;
const PAGE_BYTES = 1024;
const PAYLOAD_BYTES = 1020;
const WINDOW_PAGES = 256;

/** These are the tables of CRC-32C for four bytes at a time. */
const CRC = new Int32Array(1024);
for (let i = 0; i < CRC.length; i++) {
  let crc = i < 256 ? i : CRC[i - 256];
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  CRC[i] = crc;
}

/** Returns the checksum of the page that starts at `start`. */
export function checksumOf(view: DataView, start: number): number {
  let crc = -1;
  for (let at = start; at < start + PAYLOAD_BYTES; at += 4) {
    crc ^= view.getInt32(at, true);
    crc =
      CRC[768 + (crc & 255)] ^
      CRC[512 + ((crc >>> 8) & 255)] ^
      CRC[256 + ((crc >>> 16) & 255)] ^
      CRC[crc >>> 24];
  }
  return ~crc;
}

export function toLogical(physical: number): number {
  return Math.floor(physical / PAGE_BYTES) * PAYLOAD_BYTES + (physical % PAGE_BYTES);
}

/** Reads a file by logical offsets, and checks every page that it reads. */
export class Pages {
  readonly size: number;
  readonly xml: { at: number; length: number };
  private window = Buffer.alloc(0);
  private windowStart = 0;
  private windowEnd = 0;

  constructor(private readonly file: Pieces) {
    const header = asBuffer(file.read(0, HEADER_BYTES));
    const fault = (message: string): MeshError => malformed('E57', 'header', message);
    if (header.toString('latin1', 0, 8) !== 'ASTM-E57')
      throw fault('the file does not start with "ASTM-E57"');
    if (header.length < HEADER_BYTES) throw fault(`the file ends after ${header.length} bytes`);
    const version = header.readUInt32LE(8);
    if (version > 1) throw new MeshError('UNSUPPORTED', `E57 ${version} is not read, only 1.`);
    const [length, xmlAt, xmlLength, pageBytes] = [16, 24, 32, 40].map((at) =>
      Number(header.readBigUInt64LE(at)),
    );
    if (pageBytes !== PAGE_BYTES) throw fault(`its pages have ${pageBytes} bytes, not 1024`);
    if (length > file.size)
      throw fault(`it declares ${length} bytes, but the file has ${file.size}`);
    this.size = Math.floor(file.size / PAGE_BYTES) * PAYLOAD_BYTES;
    this.xml = { at: toLogical(xmlAt), length: xmlLength };
  }

  /** The bytes are valid until the next call. `place` says what they are, for an error. */
  read(start: number, length: number, place: string): Buffer {
    if (start + length > this.size)
      throw malformed('E57', place, 'it runs past the end of the file');
    if (start < this.windowStart || start + length > this.windowEnd) this.load(start, length);
    return this.window.subarray(start - this.windowStart, start - this.windowStart + length);
  }

  /** Loads the pages that are asked for, and reads ahead as far as the pages are sound. */
  private load(start: number, length: number): void {
    const first = Math.floor(start / PAYLOAD_BYTES);
    const needed = Math.ceil((start + length) / PAYLOAD_BYTES) - first;
    const bytes = this.file.read(first * PAGE_BYTES, Math.max(needed, WINDOW_PAGES) * PAGE_BYTES);
    const view = viewOf(bytes);
    if (this.window.length < bytes.length) this.window = Buffer.allocUnsafe(bytes.length);
    this.window.set(bytes);
    let page = 0;
    for (let at = 0; at + PAGE_BYTES <= bytes.length; at += PAGE_BYTES, page++) {
      if (checksumOf(view, at) !== view.getInt32(at + PAYLOAD_BYTES)) break;
      this.window.copyWithin(page * PAYLOAD_BYTES, at, at + PAYLOAD_BYTES);
    }
    if (page < needed)
      throw malformed(
        'E57',
        `page at byte ${(first + page) * PAGE_BYTES}`,
        'its checksum is wrong',
      );
    this.windowStart = first * PAYLOAD_BYTES;
    this.windowEnd = (first + page) * PAYLOAD_BYTES;
  }
}

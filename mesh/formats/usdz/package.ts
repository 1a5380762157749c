// The archive of https://openusd.org/release/spec_usdz.html: a zip whose files are stored, and start
// at multiples of 64 bytes so that a reader can map them. yazl has no way to pad a header.
import { crc32 } from 'node:zlib';
import { checkLimit, type Limits } from '../../checks/limits.js';
import { ByteWriter } from '../../io/byte-writer.js';
import type { MeshFile } from '../../io/files.js';

const ALIGNMENT = 64;
/** OpenUSD's own writer gives this id to the extra field that pads a header. */
const PADDING_ID = 0x1986;
/** This is 1 January 1980, so that the same model always gives the same bytes. */
const FIXED_DATE = 0x21;
/** More would need Zip64, which OpenUSD does not read. */
const MOST_ENTRIES = 0xffff;

/** Packs files whose names are ASCII. The first must be the root layer. */
export function writePackage(files: MeshFile[], limits: Limits): Uint8Array {
  checkLimit({ ...limits, zipEntries: MOST_ENTRIES }, 'zipEntries', files.length, 'The result');
  const room = files.reduce((sum, it) => sum + it.bytes.length + it.name.length * 2 + 200, 0);
  const [out, directory] = [new ByteWriter(room), new ByteWriter()];
  for (const { name, bytes } of files) {
    // Both headers have the version needed, flags, method, time, date, checksum and three lengths.
    const fields = new ByteWriter(24).uint16(10).uint16(0).uint16(0).uint16(0).uint16(FIXED_DATE);
    fields.uint32(crc32(bytes)).uint32(bytes.length).uint32(bytes.length).uint16(name.length);
    directory.text('PK\x01\x02').uint16(10).bytes(fields.finish());
    directory.bytes(new Uint8Array(12)).uint32(out.length).text(name);

    out.text('PK\x03\x04').bytes(fields.finish());
    const padding = -(out.length + 6 + name.length) & (ALIGNMENT - 1);
    out.uint16(padding + 4).text(name);
    out.uint16(PADDING_ID).uint16(padding).bytes(new Uint8Array(padding)).bytes(bytes);
  }
  const start = out.length;
  out.bytes(directory.finish()).text('PK\x05\x06').uint32(0);
  out.uint16(files.length).uint16(files.length).uint32(directory.length).uint32(start).uint16(0);
  return out.finish();
}

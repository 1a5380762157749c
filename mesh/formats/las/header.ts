// The header and variable-length records of LAS 1.0 to 1.4, which LAZ shares.
// https://www.asprs.org/divisions-committees/lidar-division/laser-las-file-format-exchange-activities
import { malformed, MeshError } from '../../errors.js';
import type { Vector3 } from '../../geometry/matrix.js';
import type { Pieces } from '../../io/files.js';
import { asBuffer } from '../../io/text.js';

/** This is the size of the header up to LAS 1.2. */
export const HEADER_BYTES = 227;
const HEADER_BYTES_1_4 = 375;
/** For each point format, these give the least length of a record, and where its colour lies. */
export const RECORD_BYTES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
export const COLOR_AT: Partial<Record<number, number>> = {
  2: 20,
  3: 28,
  5: 28,
  7: 30,
  8: 30,
  10: 30,
};

/** The records that we read are small. Others, such as waveforms, are never loaded. */
const USERS = /^(LASF_Projection|laszip encoded)$/;
const MAX_RECORD_BYTES = 1 << 20;
const MAX_RECORDS = 10_000;
const WKT_BIT = 16;

export interface Header {
  /** Errors call the file by this name. */
  label: 'LAS' | 'LAZ';
  minorVersion: number;
  pointFormat: number;
  recordLength: number;
  pointCount: number;
  pointsAt: number;
  /** The points end here at the latest. */
  pointsEnd: number;
  scale: Vector3;
  offset: Vector3;
  /** These are the bounds that the file states, which may be quite wrong. */
  min: Vector3;
  max: Vector3;
  prefersWkt: boolean;
  /** These are the records on the coordinate system and the compression, by their ids. */
  records: Map<number, Buffer>;
}

export function readHeader(file: Pieces): Header {
  const head = Buffer.from(file.read(0, HEADER_BYTES_1_4));
  const isSigned = head.toString('latin1', 0, 4) === 'LASF';
  const label = isSigned && head[104] & 0x80 ? 'LAZ' : 'LAS';
  const fault = (message: string): MeshError => malformed(label, 'header', message);
  if (!isSigned) throw fault('the file does not start with "LASF"');
  const [major, minorVersion] = [head[24], head[25]];
  if (head.length < HEADER_BYTES) throw fault(`the file ends after ${head.length} bytes`);
  if (major !== 1 || minorVersion > 4) {
    const message = `${label} ${major}.${minorVersion} is not read, only 1.0 to 1.4.`;
    throw new MeshError('UNSUPPORTED', message);
  }

  const [size, pointsAt] = [head.readUInt16LE(94), head.readUInt32LE(96)];
  if (size < HEADER_BYTES || pointsAt < size || pointsAt > file.size)
    throw fault(`it has ${size} bytes and puts the points at byte ${pointsAt} of ${file.size}`);
  const [pointFormat, recordLength] = [head[104] & 0x3f, head.readUInt16LE(105)];
  if (pointFormat >= RECORD_BYTES.length) throw fault(`there is no point format ${pointFormat}`);
  if (recordLength < RECORD_BYTES[pointFormat]) {
    const needed = RECORD_BYTES[pointFormat];
    throw fault(`point format ${pointFormat} needs ${needed} bytes, not ${recordLength}`);
  }
  const triple = (at: number, step: number): Vector3 =>
    [0, 1, 2].map((axis) => head.readDoubleLE(at + axis * step)) as Vector3;
  const [scale, offset] = [triple(131, 8), triple(155, 8)];
  if (scale.includes(0) || ![...scale, ...offset].every(Number.isFinite))
    throw fault(`the scale (${scale.join(', ')}) and offset (${offset.join(', ')}) are unusable`);

  const isLong = minorVersion === 4 && size >= HEADER_BYTES_1_4;
  const long = (at: number): number => (isLong ? Number(head.readBigUInt64LE(at)) : 0);
  const extended = { at: long(235), count: isLong ? head.readUInt32LE(243) : 0 };
  const records = new Map([
    ...readRecords(file, { at: size, count: head.readUInt32LE(100), end: pointsAt }, 2),
    ...readRecords(file, { ...extended, end: file.size }, 8),
  ]);
  const endsEarly = extended.count > 0 && extended.at >= pointsAt && extended.at < file.size;
  return {
    label,
    minorVersion,
    pointFormat,
    recordLength,
    pointCount: long(247) || head.readUInt32LE(107),
    pointsAt,
    pointsEnd: endsEarly ? extended.at : file.size,
    scale,
    offset,
    min: triple(187, 16),
    max: triple(179, 16),
    prefersWkt: (head[6] & WKT_BIT) !== 0,
    records,
  };
}

/**
 * An extended record differs only in having eight bytes for its length, not two. Writers often
 * declare more records than they wrote, so the list ends where its room does.
 */
function* readRecords(
  file: Pieces,
  { at, count, end }: { at: number; count: number; end: number },
  lengthBytes: 2 | 8,
): Iterable<[number, Buffer]> {
  const headBytes = 52 + lengthBytes;
  for (let i = 0; i < Math.min(count, MAX_RECORDS) && at + headBytes <= end; i++) {
    const head = asBuffer(file.read(at, headBytes));
    const [user] = head.toString('latin1', 2, 18).split('\0');
    const id = head.readUInt16LE(18);
    const length = head.readUIntLE(20, Math.min(lengthBytes, 6));
    if (USERS.test(user) && length <= MAX_RECORD_BYTES)
      yield [id, Buffer.from(file.read(at + headBytes, length))];
    at += headBytes + length;
  }
}

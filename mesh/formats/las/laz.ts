// Decompresses LAZ with laz-perf, one chunk at a time. COPC is LAZ whose chunks vary in size.
import { createRequire } from 'node:module';
import type * as LazPerfPackage from 'laz-perf';
import type { Warnings } from '../../checks/warnings.js';
import { malformed, MeshError } from '../../errors.js';
import type { Pieces } from '../../io/files.js';
import { viewOf } from '../../io/text.js';
import { type Chunk, readChunks } from './chunk-table.js';
import type { Header } from './header.js';

const LASZIP_RECORD = 22204;
/** laz-perf faults on the formats that have waveforms. */
const POINT_FORMATS = [0, 1, 2, 3, 6, 7, 8];
const [POINTWISE_CHUNKS, LAYERED_CHUNKS] = [2, 3];
const MAX_CHUNK_BYTES = 1 << 28;
/** These are distances outside a header's bounds. Stale bounds explain the first, but not the second. */
const [DOUBTFUL, WILD] = [1, 20];

/**
 * Checks the file's chunks at once, and decodes their records when they are asked for. A batch's
 * memory is reused for the next.
 */
export function decompress(
  file: Pieces,
  header: Header,
  batchSize: number,
  warnings: Warnings,
): AsyncIterable<Uint8Array> {
  const { records, pointFormat, pointCount } = header;
  const laszip = records.get(LASZIP_RECORD);
  if (!laszip || laszip.length < 34)
    throw malformed('LAZ', 'header', 'the record that describes the compression is missing');
  if (!POINT_FORMATS.includes(pointFormat))
    throw unsupported(`point format ${pointFormat}, which has waveforms,`);
  const compressor = laszip.readUInt16LE(0);
  if (compressor !== (pointFormat < 6 ? POINTWISE_CHUNKS : LAYERED_CHUNKS))
    throw unsupported(`compressor ${compressor} for point format ${pointFormat}`);
  // Each item is a type, a size and a version. laz-perf would misread the first version.
  if (laszip.length >= 40 && laszip.readUInt16LE(38) < 2)
    throw unsupported('the coding of LASzip 1');

  const chunks = pointCount > 0 ? readChunks(file, header, laszip.readUInt32LE(12)) : [];
  if (chunks.some(({ length }) => length > MAX_CHUNK_BYTES))
    throw unsupported('a chunk of over 256 MiB');
  return decode(file, header, chunks, batchSize, warnings);
}

function unsupported(what: string): MeshError {
  return new MeshError('UNSUPPORTED', `LAZ with ${what} is not read. Save the file as LAS.`);
}

async function* decode(
  file: Pieces,
  header: Header,
  chunks: Chunk[],
  batchSize: number,
  warnings: Warnings,
): AsyncIterable<Uint8Array> {
  const { pointFormat, recordLength } = header;
  const laz = await startLazPerf();
  const input = laz._malloc(chunks.reduce((most, { length }) => Math.max(most, length), 0));
  const output = laz._malloc(batchSize * recordLength);
  for (const [index, { at, length, pointCount }] of chunks.entries()) {
    const place = `chunk ${index + 1} at byte ${at}`;
    const bytes = file.read(at, length);
    const startsInBounds = distanceOutside(header, bytes) === 0;
    // The heap may grow in any call, which detaches every earlier view of it.
    laz.HEAPU8.set(bytes, input);
    const decoder = new laz.ChunkDecoder();
    for (let first = 0; first < pointCount; first += batchSize) {
      const end = output + Math.min(batchSize, pointCount - first) * recordLength;
      try {
        if (first === 0) decoder.open(pointFormat, recordLength, input);
        for (let record = output; record < end; record += recordLength) decoder.getPoint(record);
      } catch {
        throw malformed('LAZ', place, 'its points do not decompress');
      }
      // LAZ has no checksum. Damage shows only in that every later point of the chunk is wild.
      const last = laz.HEAPU8.subarray(end - recordLength);
      const stray = startsInBounds ? distanceOutside(header, last) : 0;
      if (stray > WILD) throw malformed('LAZ', place, 'its points decompress to wild coordinates');
      if (stray > DOUBTFUL) {
        const message = `LAZ, ${place}: points lie far outside the bounds in the header, so one or the other is damaged.`;
        warnings.add('GUESSED', message);
      }
      yield laz.HEAPU8.subarray(output, end);
    }
    decoder.delete();
  }
}

/** Tells how far a record lies outside the header's bounds, in lengths of their longest side. */
function distanceOutside({ scale, offset, min, max }: Header, record: Uint8Array): number {
  const view = viewOf(record);
  const gaps = scale.map((step, axis) => {
    const value = view.getInt32(axis * 4, true) * step + offset[axis];
    return Math.max(min[axis] - value - step, value - max[axis] - step, 0);
  });
  return Math.max(...gaps) / Math.max(...max.map((high, axis) => high - min[axis]));
}

/** Each file gets an instance of its own, since one that has thrown cannot be trusted again. */
async function startLazPerf(): Promise<LazPerfPackage.LazPerf> {
  const { createLazPerf } = createRequire(import.meta.url)('laz-perf') as typeof LazPerfPackage;
  const emitter: NodeJS.EventEmitter = process;
  const events = ['uncaughtException', 'unhandledRejection'];
  const before = new Set(events.flatMap((event) => emitter.listeners(event)));
  const started = createLazPerf({ printErr: () => undefined });
  // Starting adds listeners that rethrow, and that would keep the instance alive.
  for (const event of events) {
    for (const listener of emitter.listeners(event))
      if (!before.has(listener)) emitter.off(event, listener as () => void);
  }
  return started;
}

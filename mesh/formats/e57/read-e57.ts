// Reads every scan of an E57 file (ASTM E2807) into one cloud, each in its pose.
import { malformed } from '../../errors.js';
import type { Pieces } from '../../io/files.js';
import { BATCH_POINTS, type PointCollector } from '../../operations/point-collector.js';
import type { ReadContext, Tones } from '../format.js';
import { FieldStream } from './field-stream.js';
import { Pages, toLogical } from './pages.js';
import { type Field, readScans, type Scan } from './scans.js';

const SECTION_HEADER_BYTES = 32;
const POINTS_SECTION = 1;
const [INDEX_PACKET, DATA_PACKET, EMPTY_PACKET] = [0, 1, 2];
/** Writers keep a scan's streams nearly level, so one that runs this far ahead is damaged. */
const MAX_CARRIED_BYTES = 1 << 24;
/** This stands for a colour whose limits are not given. */
const BYTE_RANGE = [0, 255];
/** A file that was made from LAS may have 8-bit colour under 16-bit limits. */
const BYTE_IN_16_BITS = 255 / 65_535;

export function readE57(file: Pieces, points: PointCollector, context: ReadContext): Tones {
  const pages = new Pages(file);
  const scans = readScans(pages, context);
  let [count, bits] = [0, 0];
  for (const { place, recordCount, position } of scans) {
    count += recordCount;
    // Even a point whose place takes no bits counts as one, so that a small file cannot hold billions.
    bits += recordCount * (position.reduce((sum, field) => sum + field.bits, 0) || 1);
    if (bits > pages.size * 8)
      throw malformed('E57', place, `its ${recordCount} points cannot fit in ${file.size} bytes`);
  }
  points.expect({ count });

  let read = 0;
  for (const scan of scans) {
    const records = new Records(scan, points);
    const packets = dataPackets(pages, scan);
    for (let left = scan.recordCount; left > 0;) {
      const batch = Math.min(records.available, left, BATCH_POINTS);
      if (batch > 0) {
        records.read(batch);
        left -= batch;
        context.progress((read += batch) / count);
        continue;
      }
      const packet = packets.next();
      if (packet.done) {
        const fault = `it declares ${scan.recordCount} points but holds ${scan.recordCount - left}`;
        throw malformed('E57', scan.place, fault);
      }
      records.append(packet.value);
    }
  }

  if (scans.some(({ color, intensity }) => color && intensity))
    context.dropped.add('VERTEX_DATA_DROPPED', 'The intensity of coloured E57 points is not kept.');
  const intensities = scans.flatMap(({ intensity }) => intensity ?? []);
  const hasLimits = intensities.length > 0 && intensities.every(({ range }) => range);
  const { brightest } = points;
  const full = brightest > 0 && brightest < 256 / 65_535 ? BYTE_IN_16_BITS : 1;
  return {
    fullColor: scans.some(({ color }) => color) ? full : 0,
    intensityRange: hasLimits ? [0, 1] : undefined,
  };
}

/** Yields the streams of each data packet of a scan. They are valid until the next is asked for. */
function* dataPackets(pages: Pages, scan: Scan): Generator<Uint8Array[], void> {
  const { place, sectionAt, streamCount } = scan;
  const section = pages.read(sectionAt, SECTION_HEADER_BYTES, place);
  if (section[0] !== POINTS_SECTION)
    throw malformed('E57', place, 'its fileOffset does not lead to a section of points');
  // Some writers leave the section's length at 0.
  const end = sectionAt + (Number(section.readBigUInt64LE(8)) || pages.size - sectionAt);
  let at = toLogical(Number(section.readBigUInt64LE(16)));
  for (let number = 1; at < end; number++) {
    const where = `${place}, packet ${number}`;
    const packet = pages.read(at, pages.read(at, 4, where).readUInt16LE(2) + 1, where);
    at += packet.length;
    if (packet.length >= 4 && (packet[0] === INDEX_PACKET || packet[0] === EMPTY_PACKET)) continue;
    let start = 6 + 2 * streamCount;
    if (
      packet[0] !== DATA_PACKET ||
      packet.length < start ||
      packet.readUInt16LE(4) !== streamCount
    )
      throw malformed('E57', where, `it is not a packet of the scan's ${streamCount} fields`);
    const streams = Array.from({ length: streamCount }, (_, i) =>
      packet.subarray(start, (start += packet.readUInt16LE(6 + 2 * i))),
    );
    if (start > packet.length)
      throw malformed('E57', where, `its fields take ${start} bytes, but it has ${packet.length}`);
    yield streams;
  }
}

/** Joins the fields of one scan into points. */
class Records {
  private readonly streams = new Map<Field | undefined, FieldStream>();

  constructor(
    private readonly scan: Scan,
    private readonly points: PointCollector,
  ) {
    const { position, state, color = [], colorState, intensity } = scan;
    // A point's intensity shows only if it has no colour.
    const shown = color.length === 0 || colorState ? intensity : undefined;
    for (const field of [...position, state, ...color, colorState, shown])
      if (field) this.streams.set(field, new FieldStream(field));
  }

  get available(): number {
    return Math.min(...Array.from(this.streams.values(), (stream) => stream.available));
  }

  append(packet: Uint8Array[]): void {
    for (const stream of this.streams.values()) {
      stream.append(packet[stream.field.stream]);
      if (stream.carried > MAX_CARRIED_BYTES)
        throw malformed('E57', this.scan.place, 'one of its fields runs far ahead of the others');
    }
  }

  read(count: number): void {
    const { color, colorState, intensity, state } = this.scan;
    for (const stream of this.streams.values()) stream.decode(count);
    this.place(count);
    for (let i = 0; i < 3; i++) this.shade(count, i, color?.[i], BYTE_RANGE);
    this.shade(count, 3, intensity, [0, 1]);

    const { tones, length: start } = this.points;
    const [states, colorStates] = [state, colorState].map((it) => this.streams.get(it)?.values);
    for (let i = 0; colorStates && i < count; i++)
      if (colorStates[i] !== 0) tones[(start + i) * 4] = NaN;
    this.points.take(count, states);
  }

  private place(count: number): void {
    const { position, isSpherical, matrix } = this.scan;
    const { positions, length: start } = this.points;
    const m = Float64Array.from(matrix);
    const [first, second, third] = position.map((it) => this.streams.get(it)?.values ?? []);
    for (let i = 0, at = start * 3; i < count; i++, at += 3) {
      let x = first[i];
      let y = second[i];
      let z = third[i];
      if (isSpherical) {
        const level = x * Math.cos(z);
        z = x * Math.sin(z);
        x = level * Math.cos(y);
        y = level * Math.sin(y);
      }
      positions[at] = m[0] * x + m[4] * y + m[8] * z + m[12];
      positions[at + 1] = m[1] * x + m[5] * y + m[9] * z + m[13];
      positions[at + 2] = m[2] * x + m[6] * y + m[10] * z + m[14];
    }
  }

  /** Writes one of the points' tones as a share of its range, since scans may differ in that. */
  private shade(count: number, tone: number, field: Field | undefined, fallback: number[]): void {
    const { tones, length: start } = this.points;
    const values = this.streams.get(field)?.values;
    const [low, high] = field?.range ?? fallback;
    const perUnit = 1 / (high - low);
    for (let i = 0, at = start * 4 + tone; i < count; i++, at += 4)
      tones[at] = values ? (values[i] - low) * perUnit : NaN;
  }
}

// Reads the points of a LAS or LAZ file, a batch of records at a time.
import { malformed } from '../../errors.js';
import type { Vector3 } from '../../geometry/matrix.js';
import type { Pieces } from '../../io/files.js';
import { viewOf } from '../../io/text.js';
import { BATCH_POINTS, type PointCollector } from '../../operations/point-collector.js';
import type { ReadContext, Tones } from '../format.js';
import { COLOR_AT, type Header, readHeader, RECORD_BYTES } from './header.js';
import { readUnits } from './units.js';

/** These are the radius of the equator and the squared eccentricity, in WGS 84. */
const [EQUATOR, ECCENTRICITY] = [6_378_137, 0.00669437999014];
/** These are the EPSG codes of the UTM zones on WGS 84, ETRS89 and NAD83, all in metres. */
const UTM = /^(32[67]|258)\d\d$|^269[012]\d$/;
const PIECE_BYTES = 1 << 20;

/** A coordinate in metres is the record's whole number times `scale`, plus `offset`. */
interface Frame {
  scale: Vector3;
  offset: Vector3;
}

export async function readLas(
  file: Pieces,
  points: PointCollector,
  context: ReadContext,
): Promise<Tones> {
  const header = readHeader(file);
  const { label, pointCount, recordLength } = header;
  const batchSize = Math.min(BATCH_POINTS, Math.floor(PIECE_BYTES / recordLength));
  const batches =
    label === 'LAZ'
      ? (await import('./laz.js')).decompress(file, header, batchSize, context.warnings)
      : storedRecords(file, header, batchSize);
  points.expect({ count: pointCount });

  const records = new Records(header, points);
  let frame: Frame | undefined;
  let read = 0;
  for await (const batch of batches) {
    frame ??= frameOf(header, viewOf(batch), context);
    records.read(batch, frame);
    context.progress((read += batch.length / recordLength) / pointCount);
  }

  if (records.withheld > 0) {
    const message = `${records.withheld} points that the ${label} file marks as withheld were left out.`;
    context.warnings.add('ELEMENT_SKIPPED', message);
  }
  const { brightest } = points;
  const lost = records.listUnread(brightest > 0);
  if (lost.length > 0) {
    const message = `These values of each ${label} point are not kept: ${lost.join(', ')}.`;
    context.dropped.add('VERTEX_DATA_DROPPED', message);
  }
  // Colour should have 16 bits and often has 8. If it is zero throughout, there is none.
  return { fullColor: brightest > 255 ? 65_535 : brightest && 255 };
}

/** Checks the count at once, and reads the records when they are asked for. */
function storedRecords(file: Pieces, header: Header, batchSize: number): Iterable<Uint8Array> {
  const { pointCount, pointsAt, pointsEnd, recordLength } = header;
  const held = Math.floor((pointsEnd - pointsAt) / recordLength);
  if (held < pointCount)
    throw malformed(
      'LAS',
      'header',
      `it declares ${pointCount} points, but the file holds ${held}`,
    );
  return (function* () {
    for (let first = 0; first < pointCount; first += batchSize) {
      const count = Math.min(batchSize, pointCount - first);
      yield file.read(pointsAt + first * recordLength, count * recordLength);
    }
  })();
}

/** Works out the units. Degrees become metres from the file's `first` point. */
function frameOf(header: Header, first: DataView, { warnings, dropped }: ReadContext): Frame {
  const { label, scale, offset } = header;
  const units = readUnits(header);
  if (units) dropped.add('METADATA_DROPPED', `The ${label} file's coordinate system is not kept.`);
  const { horizontal = 1, vertical = horizontal, isGeographic, projection } = units ?? {};
  let [metres, origin] = [
    [horizontal, horizontal, vertical],
    [0, 0, 0],
  ];

  const [east, north] = [0, 1].map((i) => first.getInt32(i * 4, true) * scale[i] + offset[i]);
  if (isGeographic && Math.abs(east) <= 360 && Math.abs(north) <= 90) {
    origin = [Number(east.toFixed(3)), Number(north.toFixed(3)), 0];
    metres = [...metresPerDegree(origin[1]), vertical];
    warnings.add(
      'ORIGIN_MOVED',
      `The ${label} file is in degrees. Its points are now in metres east and north of longitude ${origin[0]}, latitude ${origin[1]}, on a flat map that suits only a small area.`,
    );
  } else if (projection && !units?.horizontal && !UTM.test(String(projection))) {
    warnings.add(
      'GUESSED',
      `The ${label} file names the coordinate system ${projection} but no unit, so its numbers are taken as metres. If they are feet, convert it with the option scale (--scale 0.3048).`,
    );
  }
  return {
    scale: scale.map((part, axis) => part * metres[axis]) as Vector3,
    offset: offset.map((part, axis) => (part - origin[axis]) * metres[axis]) as Vector3,
  };
}

/** Returns the length of a degree of longitude, and of one of latitude. */
function metresPerDegree(latitude: number): [number, number] {
  const radians = (latitude * Math.PI) / 180;
  const k = 1 - ECCENTRICITY * Math.sin(radians) ** 2;
  const across = (EQUATOR * Math.PI) / 180 / Math.sqrt(k);
  return [across * Math.cos(radians), (across * (1 - ECCENTRICITY)) / k];
}

/** Decodes point records into a collector, turned from Z up to Y up. */
class Records {
  withheld = 0;
  /** Each of these has the bits that are set in any record's field. */
  private intensities = 0;
  private classes = 0;

  constructor(
    private readonly header: Header,
    private readonly points: PointCollector,
  ) {}

  read(batch: Uint8Array, { scale, offset }: Frame): void {
    const { recordLength, pointFormat, minorVersion } = this.header;
    const { positions, tones, length: start } = this.points;
    const [scaleX, scaleY, scaleZ] = scale;
    const [offsetX, offsetY, offsetZ] = offset;
    const view = viewOf(batch);
    const colorAt = COLOR_AT[pointFormat] ?? 0;
    const classAt = pointFormat < 6 ? 15 : 16;
    const withheldBit = pointFormat >= 6 ? 4 : minorVersion > 0 ? 128 : 0;
    let { intensities, classes } = this;
    let to = start;
    for (let at = 0, end = batch.length; at < end; at += recordLength) {
      if (view.getUint8(at + 15) & withheldBit) continue;
      positions[to * 3] = view.getInt32(at, true) * scaleX + offsetX;
      positions[to * 3 + 1] = view.getInt32(at + 8, true) * scaleZ + offsetZ;
      positions[to * 3 + 2] = 0 - (view.getInt32(at + 4, true) * scaleY + offsetY);
      if (colorAt > 0) {
        tones[to * 4] = view.getUint16(at + colorAt, true);
        tones[to * 4 + 1] = view.getUint16(at + colorAt + 2, true);
        tones[to * 4 + 2] = view.getUint16(at + colorAt + 4, true);
      }
      intensities |= tones[to * 4 + 3] = view.getUint16(at + 12, true);
      classes |= view.getUint8(at + classAt);
      to++;
    }
    this.intensities = intensities;
    this.classes = classes;
    this.withheld += batch.length / recordLength - (to - start);
    this.points.take(to - start);
  }

  /** Names what the records hold and a scene does not. Without colour, intensity becomes grey. */
  listUnread(hasColor: boolean): string[] {
    const { pointFormat, recordLength } = this.header;
    const found = {
      intensity: hasColor && this.intensities > 0,
      classification: this.classes > 0,
      'GPS time': pointFormat !== 0 && pointFormat !== 2,
      'extra bytes': recordLength > RECORD_BYTES[pointFormat],
    };
    return Object.entries(found).flatMap(([name, isThere]) => (isThere ? name : []));
  }
}

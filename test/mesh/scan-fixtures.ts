// Builds LAS and E57 files byte by byte, with none of the engine's code.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { linearToSrgb } from '../../mesh/scene/color.js';
import type { Scene } from '../../mesh/scene/scene.js';
import { listMeshes } from '../../mesh/scene/walk.js';
import { file } from './scene-checker.js';

export const many = <T>(length: number, at: (i: number) => T) =>
  Array.from({ length }, (_, i) => at(i));

/** Lists a scene's points as a scanner has them, with Z up, to a tenth of a millimetre. */
export function pointsOf(scene: Scene) {
  const [{ positions: p }] = listMeshes(scene);
  return many(p.length / 3, (i) =>
    [p[i * 3], -p[i * 3 + 2], p[i * 3 + 1]].map((it) => Number(it.toFixed(4)) + 0),
  );
}

/** Lists the points' colours as sRGB bytes. */
export function colorsOf(scene: Scene) {
  const values = listMeshes(scene)[0].colors?.values;
  const byteAt = (at: number) => Math.round(linearToSrgb(values![at]) * 255);
  return values && many(values.length / 4, (i) => many(3, (part) => byteAt(i * 4 + part)));
}

/** This is the point at an index of the files in laz/, which PDAL 2.10 wrote. */
export const latticePoint = (i: number) => [
  i % 400,
  Math.floor(i / 400),
  i % 2,
  0,
  i % 2 ? 255 : 0,
  128,
  0,
];

export const lazFixture = (name: string) =>
  file(name, readFileSync(join(import.meta.dirname, 'laz', name)));

export interface Las {
  minor?: number;
  format?: number;
  /** Each is x, y, z, intensity, red, green, blue and the byte of flags. */
  points?: number[][];
  extraBytes?: number;
  /** In LAS 1.4 this follows the points. */
  wkt?: string;
  keys?: Record<number, number>;
  scale?: number;
  offset?: number[];
}

export const TWO_POINTS = [
  [1, 2, 3, 100, 255, 128, 0],
  [-4.005, 5.006, 6.007, 400, 10, 20, 30],
];

export function lasOf(las: Las = {}): Buffer {
  const { minor = 2, format = 3, points = TWO_POINTS, extraBytes = 0, scale = 0.001 } = las;
  const { wkt, keys, offset = [0, 0, 0] } = las;
  const record = (id: number, data: Buffer, headBytes = 54) => {
    const head = Buffer.alloc(headBytes);
    head.write('LASF_Projection', 2);
    head.writeUInt16LE(id, 18);
    head.writeUInt16LE(data.length, 20);
    return Buffer.concat([head, data]);
  };
  const entries = Object.entries(keys ?? {}).flatMap(([key, value]) => [+key, 0, 1, value]);
  const directory = Buffer.from(Uint16Array.of(1, 1, 0, entries.length / 4, ...entries).buffer);
  const before = [
    ...(keys ? [record(34735, directory)] : []),
    ...(wkt && minor < 4 ? [record(2112, Buffer.from(wkt))] : []),
  ];
  const after = wkt && minor === 4 ? [record(2112, Buffer.from(wkt), 60)] : [];

  const length = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67][format] + extraBytes;
  const colorAt = [0, 0, 20, 28, 0, 28, 0, 30, 30, 0, 30][format];
  const body = Buffer.alloc(points.length * length);
  points.forEach((point, i) => {
    for (let k = 0; k < 3; k++) {
      body.writeInt32LE(Math.round((point[k] - offset[k]) / scale), i * length + k * 4);
      if (colorAt) body.writeUInt16LE(point[4 + k] ?? 0, i * length + colorAt + k * 2);
    }
    body.writeUInt16LE(point[3] ?? 0, i * length + 12);
    body[i * length + 15] = point[7] ?? 0;
  });

  const header = Buffer.alloc([227, 227, 227, 235, 375][minor]);
  const padding = Buffer.of(0xdd, 0xcc);
  const pointsAt = Buffer.concat([header, ...before, padding]).length;
  header.write('LASF');
  header.set([1, minor], 24);
  header.writeUInt16LE(header.length, 94);
  header.writeUInt32LE(pointsAt, 96);
  header.writeUInt32LE(before.length, 100);
  header[104] = format;
  header.writeUInt16LE(length, 105);
  header.writeUInt32LE(points.length, minor === 4 ? 247 : 107);
  [scale, scale, scale, ...offset].forEach((it, i) => header.writeDoubleLE(it, 131 + i * 8));
  if (after.length > 0) {
    header.writeUInt32LE(pointsAt + body.length, 235);
    header.writeUInt32LE(1, 243);
  }
  return Buffer.concat([header, ...before, padding, body, ...after]);
}

export interface E57Scan {
  /** A field with limits is a whole number, and one without is a double. */
  fields: Record<
    string,
    { values: number[]; limits?: [number | bigint, number | bigint]; scale?: number }
  >;
  xml?: string;
  recordCount?: number;
}

const byte = (...values: number[]) => ({ values, limits: [0, 255] as [number, number] });
const scaled = (...values: number[]) => ({
  values,
  limits: [-4e6, 4e6] as [number, number],
  scale: 0.001,
});

/** Two stations. The second is turned a quarter about Z, and stands at survey coordinates. */
export const ROOM: E57Scan[] = [
  {
    fields: {
      cartesianX: { values: [1, 9, 4] },
      cartesianY: { values: [2, 9, 5] },
      cartesianZ: { values: [3, 9, 6] },
      'maker:echo': byte(7, 7, 7),
      cartesianInvalidState: { values: [0, 2, 0], limits: [0, 2] },
      colorRed: byte(255, 0, 10),
      colorGreen: byte(128, 0, 20),
      colorBlue: byte(0, 0, 30),
    },
  },
  {
    fields: {
      cartesianX: scaled(1001, -2002),
      cartesianY: scaled(0, 3003),
      cartesianZ: { values: [5, 5], limits: [5, 5] },
      intensity: { values: [0, 1024], limits: [0, 4095] },
    },
    xml: `<intensityLimits><intensityMinimum/><intensityMaximum>2048</intensityMaximum></intensityLimits>
      <pose><rotation><w>${Math.SQRT1_2}</w><x/><y/><z>${Math.SQRT1_2}</z></rotation>
      <translation><x>500000</x><y>5400000</y><z/></translation></pose>`,
  },
];

/** Cuts every stream into packets of five bytes, so that values straddle them. */
export function e57Of(scans: E57Scan[]): Buffer {
  const physical = (at: number) => BigInt(at + Math.floor(at / 1020) * 4);
  const parts = [Buffer.alloc(48)];
  const end = () => parts.reduce((sum, part) => sum + part.length, 0);
  const children = scans.map(({ fields, xml = '', recordCount }) => {
    const streams = Object.values(fields).map(({ values, limits }) => {
      if (!limits) return Buffer.from(Float64Array.from(values).buffer);
      const [low, high] = limits.map(BigInt);
      const bits = high > low ? (high - low).toString(2).length : 0;
      const all = values.reduce((sum, it, i) => sum | ((BigInt(it) - low) << BigInt(i * bits)), 0n);
      const length = Math.ceil((values.length * bits) / 8);
      return Buffer.from(many(length, (i) => Number((all >> BigInt(i * 8)) & 255n)));
    });
    const [at, section] = [end(), Buffer.alloc(32)];
    parts.push(section, Buffer.of(2, 0, 3, 0));
    for (let from = 0; streams.some(({ length }) => length > from); from += 5) {
      const pieces = streams.map((stream) => stream.subarray(from, from + 5));
      const head = Uint16Array.of(1, 0, pieces.length, ...pieces.map(({ length }) => length));
      const packet = Buffer.concat([Buffer.from(head.buffer), ...pieces]);
      const padded = Buffer.concat([packet], Math.ceil(packet.length / 4) * 4);
      padded.writeUInt16LE(padded.length - 1, 2);
      parts.push(padded);
    }
    section[0] = 1;
    section.writeBigUInt64LE(BigInt(end() - at), 8);
    section.writeBigUInt64LE(physical(at + 32), 16);
    const prototype = Object.entries(fields).map(([name, { limits, scale }]) => {
      const type = limits ? (scale ? `ScaledInteger" scale="${scale}` : 'Integer') : 'Float';
      return `<${name} type="${type}" ${limits ? `minimum="${limits[0]}" maximum="${limits[1]}"` : ''}/>`;
    });
    const count = recordCount ?? Object.values(fields)[0].values.length;
    return `<vectorChild type="Structure">${xml}<points fileOffset="${physical(at)}" recordCount="${count}">
      <prototype type="Structure">${prototype.join('')}</prototype></points></vectorChild>`;
  });
  const xml = Buffer.from(
    `<e57Root xmlns:maker="urn:maker"><data3D>${children.join('')}</data3D></e57Root>`,
  );
  const length = BigInt(Math.ceil((end() + xml.length) / 1020) * 1024);
  parts[0].write('ASTM-E57\x01');
  [length, physical(end()), BigInt(xml.length), 1024n].forEach((value, i) =>
    parts[0].writeBigUInt64LE(value, 16 + i * 8),
  );
  return seal(Buffer.concat([...parts, xml]));
}

/** Cuts bytes into E57's pages, each with its CRC-32C. */
export function seal(bytes: Buffer): Buffer {
  const pages = many(Math.ceil(bytes.length / 1020), (i) => {
    const page = Buffer.concat([bytes.subarray(i * 1020, (i + 1) * 1020)], 1024);
    let crc = -1;
    for (const value of page.subarray(0, 1020)) {
      crc ^= value;
      for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
    }
    page.writeInt32BE(~crc, 1020);
    return page;
  });
  return Buffer.concat(pages);
}

export function unseal(bytes: Uint8Array): Buffer {
  return Buffer.concat(many(bytes.length / 1024, (i) => bytes.subarray(i * 1024, i * 1024 + 1020)));
}

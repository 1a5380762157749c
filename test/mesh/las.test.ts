import { translation } from '../../mesh/geometry/matrix.js';
import { writeModel } from '../../mesh/index.js';
import { convert } from '../../mesh/public.js';
import { linearOfByte, linearToSrgb, packColor, toByte } from '../../mesh/scene/color.js';
import { createMesh } from '../../mesh/scene/mesh.js';
import { createNode, createScene } from '../../mesh/scene/scene.js';
import { cube, sceneOf } from './fixtures.js';
import {
  colorsOf,
  type Las,
  lasOf,
  latticePoint,
  lazFixture,
  many,
  pointsOf,
  TWO_POINTS,
} from './scan-fixtures.js';
import { codesOf, expectNear, file, measure, read, readBack, roundTrip } from './scene-checker.js';

const readLas = (las: Las) => read('a.las', lasOf(las));
const changed = (bytes: Uint8Array, change: (copy: Buffer) => unknown) => {
  const copy = Buffer.from(bytes);
  change(copy);
  return copy;
};
const US_FOOT = 1200 / 3937;

describe('reading LAS', () => {
  // prettier-ignore
  it.each([[0, 0], [0, 1], [1, 1], [2, 2], [2, 3], [3, 4], [3, 5], [4, 3], [4, 6], [4, 7], [4, 8], [4, 9], [4, 10]])(
    'reads 1.%i with point format %i and extra bytes, under any name',
    async (minor, format) => {
      const model = await read('a.bin', lasOf({ minor, format, extraBytes: 3 }));

      expect([model.format, model.warnings]).toEqual(['LAS', []]);
      expect(pointsOf(model.scene)).toEqual(TWO_POINTS.map((it) => it.slice(0, 3)));
      const hasColor = [2, 3, 5, 7, 8, 10].includes(format);
      expect(colorsOf(model.scene)![0]).toEqual(hasColor ? [255, 128, 0] : [64, 64, 64]);
    },
  );

  it.each([
    [
      '16 bits, though one point is dark',
      [
        [0, 0, 0, 0, 200, 200, 200],
        [0, 0, 0, 0, 65535, 32896, 0],
      ],
      [
        [1, 1, 1],
        [255, 128, 0],
      ],
    ],
    [
      'zero throughout, as grey',
      [
        [0, 0, 0, 1000],
        [0, 0, 0, 4000],
      ],
      [
        [64, 64, 64],
        [255, 255, 255],
      ],
    ],
    ['zero throughout with no intensity, as none', [[0, 0, 0]], undefined],
  ])('takes colour of %s', async (_, points, colors) => {
    expect(colorsOf((await readLas({ points })).scene)).toEqual(colors);
  });

  it('is not darkened by one reflector', async () => {
    const points = many(300, (i) => [i, 0, 0, i === 0 ? 65_535 : 100 + (i % 2) * 100]);

    expect(
      colorsOf((await readLas({ points })).scene)!
        .slice(0, 3)
        .map(([it]) => it),
    ).toEqual([255, 255, 128]);
  });

  const GEOGCS = 'GEOGCS["g",DATUM["d"],UNIT["degree",0.01745]]';
  it.each<[string, Las, number, number]>([
    ['GeoTIFF keys', { keys: { 3076: 9003, 4099: 9001 } }, US_FOOT, 1],
    ['a horizontal key alone', { keys: { 3076: 9002, 4099: 32767 } }, 0.3048, 0.3048],
    [
      'WKT 1',
      { wkt: `PROJCS["a (ft]",${GEOGCS},UNIT["Foot_US",0.3048006096012192]]` },
      US_FOOT,
      US_FOOT,
    ],
    [
      'a name with a wrong factor',
      {
        wkt: `COMPD_CS["c",PROJCS["a",${GEOGCS},UNIT["metre",1]],VERT_CS["v",UNIT["US survey foot",1.0]]]`,
      },
      1,
      US_FOOT,
    ],
    [
      'WKT 2 after the points',
      {
        minor: 4,
        wkt: 'PROJCRS["a",BASEGEOGCRS["g",ELLIPSOID["e",1,2,LENGTHUNIT["metre",1]]],CONVERSION["c",PARAMETER["p",1,LENGTHUNIT["metre",1]]],CS[Cartesian,2],AXIS["x",east,LENGTHUNIT["link",0.2]]]',
      },
      0.2,
      0.2,
    ],
  ])('takes the units from %s', async (_, las, across, up) => {
    const { scene, warnings } = await readLas({ ...las, points: [[1e6, 2e6, 1e6]] });

    expectNear(pointsOf(scene)[0], [1e6 * across, 2e6 * across, 1e6 * up], 1e-3);
    expect(warnings).toEqual([]);
  });

  it.each<Las>([{ keys: { 1024: 2 } }, { wkt: GEOGCS }])(
    'lays degrees out in metres, given %j',
    async (las) => {
      const model = await readLas({
        ...las,
        scale: 1e-7,
        points: [
          [10, 45, 7],
          [10.001, 45.001, 9],
        ],
      });

      // At 45°, a degree of longitude is 78,847 m and one of latitude 111,132 m.
      expectNear(pointsOf(model.scene).flat(), [0, 0, 7, 78.847, 111.132, 9], 1e-3);
      expect(model.warnings[0].message).toContain('longitude 10, latitude 45');
    },
  );

  it('warns of a projection with no unit, unless it is UTM', async () => {
    expect(codesOf(await readLas({ keys: { 3072: 2263 } }))).toEqual(['GUESSED']);
    expect(codesOf(await readLas({ keys: { 3072: 25832 } }))).toEqual([]);
  });

  it.each([
    [3, 128],
    [7, 4],
  ])('leaves out the withheld points of format %i', async (format, flag) => {
    const model = await readLas({
      minor: 4,
      format,
      points: [
        [9, 9, 9, 0, 0, 0, 0, flag],
        [1, 2, 3],
      ],
    });

    expect([pointsOf(model.scene), codesOf(model)]).toEqual([[[1, 2, 3]], ['ELEMENT_SKIPPED']]);
  });

  it('tells a conversion what it loses', async () => {
    const { warnings } = await convert(file('a.las', lasOf({ keys: { 3076: 9001 } })), 'GLB');

    expect(warnings.map(({ message }) => message)).toEqual([
      "The LAS file's coordinate system is not kept.",
      'These values of each LAS point are not kept: intensity, GPS time.',
    ]);
  });

  it.each<[string, Buffer]>([
    ['LAS, header: it declares 2 points, but the file holds 1.', lasOf().subarray(0, -1)],
    [
      'LAS, header: it declares 4000000000 points, but the file holds 2.',
      changed(lasOf(), (it) => it.writeUInt32LE(4e9, 107)),
    ],
    ['LAS, header: the file ends after 99 bytes.', lasOf().subarray(0, 99)],
    [
      'LAS, header: point format 3 needs 34 bytes, not 0.',
      changed(lasOf(), (it) => it.writeUInt16LE(0, 105)),
    ],
    [
      'LAS, header: the scale (0, 0.001, 0.001)',
      changed(lasOf(), (it) => it.writeDoubleLE(0, 131)),
    ],
    ['LAS 2.2 is not read', changed(lasOf(), (it) => (it[24] = 2))],
    ['holds no faces, lines or points', lasOf({ points: [] })],
  ])('refuses with "%s"', async (message, bytes) => {
    await expect(read('a.las', bytes)).rejects.toThrow(message);
  });
});

describe('reading LAZ', () => {
  const sorted = (rows: number[][]) => rows.map(String).sort().join(' ');

  it.each([
    ['three-chunks.laz', 100_400],
    ['small.copc.laz', 800],
  ])('reads every point of %s, and leaves no listener behind', async (name, count) => {
    const listeners = () =>
      process.listenerCount('uncaughtException') + process.listenerCount('unhandledRejection');
    const before = listeners();
    const { scene, format, warnings } = await readBack([lazFixture(name)]);
    const colors = colorsOf(scene)!;

    expect([format, warnings, listeners()]).toEqual(['LAZ', [], before]);
    const found = sorted(pointsOf(scene).map((point, i) => [...point, 0, ...colors[i]]));
    expect(found === sorted(many(count, latticePoint))).toBe(true);
  });

  const { bytes } = lazFixture('small.laz');
  const pointsAt = Buffer.from(bytes).readUInt32LE(96);

  it('finds the chunk table by the end of a file that was streamed', async () => {
    const streamed = Buffer.concat([bytes, bytes.subarray(pointsAt, pointsAt + 8)]);

    expect((await read('a.laz', streamed.fill(255, pointsAt, pointsAt + 8))).counts.points).toBe(
      800,
    );
  });

  it.each<[string, Uint8Array]>([
    ['LAZ, chunk table: it should be at byte', bytes.subarray(0, -30)],
    [
      'LAZ, chunk table: it holds 50000 points, but the header declares 60000.',
      changed(bytes, (it) => it.writeUInt32LE(60_000, 107)),
    ],
    ['LAZ, chunk 1 at byte', changed(bytes, (it) => it.fill(0x5a, pointsAt + 60, pointsAt + 70))],
    [
      'LAZ with point format 4, which has waveforms, is not read.',
      changed(bytes, (it) => it.set([0x84, 57], 104)),
    ],
  ])('refuses with "%s"', async (message, damaged) => {
    await expect(read('a.laz', damaged)).rejects.toThrow(message);
  });
});

describe('writing LAS', () => {
  const cloud = (...numbers: number[]) =>
    createMesh({ kind: 'points', positions: Float64Array.from(numbers) });

  it.each(['LAS', 'PLY', 'GLB', 'OBJ'] as const)(
    'keeps millimetres and colours through %s',
    async (format) => {
      const points = [
        [512345.678, 5412345.679, 312.345, 0, 255, 128, 1],
        [512399.001, 5412300.002, -3.003, 0, 9, 8, 7],
      ];
      const source = file('a.las', lasOf({ points, offset: [5e5, 54e5, 0] }));
      const { scene } = await roundTrip((await convert(source, format)).files[0], 'LAS');

      expect(pointsOf(scene)).toEqual(points.map((it) => it.slice(0, 3)));
      expect(colorsOf(scene)).toEqual(points.map((it) => it.slice(4)));
    },
  );

  it('writes each instance where it stands, and says that faces are dropped', async () => {
    const meshes = [cloud(1, 2, 3), cube()];
    const roots = [0, 10].map((x) => createNode({ meshes, matrix: translation(x, 0, 0) }));
    const written = await writeModel(createScene({ roots }), 'LAS');

    expect(pointsOf((await readBack(written.files)).scene)).toEqual([
      [1, -3, 2],
      [11, -3, 2],
    ]);
    expect(codesOf(written)).toContain('FACES_DROPPED');
  });

  it('fits a cloud as wide as the Earth, with a warning', async () => {
    const written = await writeModel(sceneOf(cloud(-6e6, 0, 0, 6e6, 0, 0)), 'LAS');

    expect([measure((await readBack(written.files)).scene).size[0], codesOf(written)]).toEqual([
      12e6,
      ['PRECISION_LOST'],
    ]);
  });

  it('refuses a model that has no points', async () => {
    await expect(writeModel(sceneOf(cube()), 'LAS')).rejects.toThrow(
      'The model has only faces, which LAS cannot hold.',
    );
  });

  it('rounds a colour to the byte that the sRGB formula gives', () => {
    const values = Float32Array.from([
      -1,
      2,
      NaN,
      ...linearOfByte,
      ...many(20_000, (i) => (i / 20_000) ** 2),
    ]);
    const wrong = values.filter(
      (it) => (packColor(Float32Array.of(it, 0, 0, 0), 0) & 255) !== toByte(linearToSrgb(it)),
    );

    expect([...wrong]).toEqual([]);
  });
});

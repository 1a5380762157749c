import { colorsOf, e57Of, type E57Scan, many, pointsOf, ROOM } from './scan-fixtures.js';
import { read } from './scene-checker.js';

const readE57 = async (...scans: E57Scan[]) => (await read('a.e57', e57Of(scans))).scene;
const along = (cartesianX: E57Scan['fields'][string]) => {
  const zeros = { values: cartesianX.values.map(() => 0) };
  return { cartesianX, cartesianY: zeros, cartesianZ: zeros };
};

it('reads the valid points of every scan in its pose, each in its own colours or greys', async () => {
  const empty = { fields: along({ values: [] }) };
  const { scene, format, warnings } = await read('a.bin', e57Of([empty, ...ROOM]));

  expect([format, warnings]).toEqual(['E57', []]);
  // prettier-ignore
  expect(pointsOf(scene)).toEqual([[1, 2, 3], [4, 5, 6], [500000, 5400001.001, 5], [499996.997, 5399997.998, 5]]);
  // prettier-ignore
  expect(colorsOf(scene)).toEqual([[255, 128, 0], [10, 20, 30], [0, 0, 0], [128, 128, 128]]);
});

it('turns spherical points into Cartesian ones', async () => {
  const fields = {
    sphericalRange: { values: [2, 3, 1] },
    sphericalAzimuth: { values: [Math.PI / 2, 0, 0] },
    sphericalElevation: { values: [0, Math.PI / 6, 0] },
    sphericalInvalidState: { values: [0, 0, 1] },
  };
  const scene = await readE57({ fields });

  expect([pointsOf(scene), colorsOf(scene)]).toEqual([
    [
      [0, 2, 0],
      [2.5981, 0, 1.5],
    ],
    undefined,
  ]);
});

it.each([1, 7, 25, 26, 32, 33, 50, 51, 63, 64])(
  'unpacks whole numbers of %i bits',
  async (bits) => {
    const half = 2n ** BigInt(bits - 1);
    const values = many(
      300,
      (i) => (i % 2 ? -Math.min(i * 7, Number(half)) : Math.min(i, Number(half) - 1)) + 0,
    );
    const scene = await readE57({ fields: along({ values, limits: [-half, half - 1n] }) });

    expect(pointsOf(scene).map(([x]) => x)).toEqual(values);
  },
);

it('scales 16-bit colour, and shows the intensity where a colour is invalid', async () => {
  const wide = (...values: number[]) => ({ values, limits: [0, 65_535] as [number, number] });
  const colors = {
    colorRed: wide(65_535, 0),
    colorGreen: wide(32_896, 0),
    colorBlue: wide(200, 0),
  };
  const more = { isColorInvalid: wide(0, 1), intensity: wide(0, 16_448) };
  const scene = await readE57({ fields: { ...along({ values: [0, 1] }), ...colors, ...more } });

  expect(colorsOf(scene)).toEqual([
    [255, 128, 1],
    [64, 64, 64],
  ]);
});

it('takes colour for 8-bit if no value passes 255, whatever its limits', async () => {
  const wide = { values: [200], limits: [0, 65_535] as [number, number] };
  const fields = { ...along({ values: [0] }), colorRed: wide, colorGreen: wide, colorBlue: wide };

  expect(colorsOf(await readE57({ fields }))).toEqual([[200, 200, 200]]);
});

const nowhere = { values: [0], limits: [0, 0] as [number, number] };
it.each<[string, Buffer]>([
  ['E57, page at byte 0: its checksum is wrong.', e57Of(ROOM).fill(9, 100, 101)],
  ['E57, header: it declares 2048 bytes, but the file has 1024.', e57Of(ROOM).subarray(0, 1024)],
  ['E57, scan 1: it declares 9 points but holds 3.', e57Of([{ ...ROOM[0], recordCount: 9 }])],
  ['E57, scan 1: its 900000000000 points cannot fit', e57Of([{ ...ROOM[0], recordCount: 9e11 }])],
  [
    'E57, scan 1: its 1000000 points cannot fit',
    e57Of([
      {
        fields: { cartesianX: nowhere, cartesianY: nowhere, cartesianZ: nowhere },
        recordCount: 1e6,
      },
    ]),
  ],
  [
    'E57, scan 1 ("Hall"): its points have neither',
    e57Of([{ fields: { intensity: nowhere }, xml: '<name>Hall</name>' }]),
  ],
  [
    'the pose has "far" where a number should be',
    e57Of([{ ...ROOM[0], xml: '<pose><translation><x>far</x></translation></pose>' }]),
  ],
])('refuses with "%s"', async (message, bytes) => {
  await expect(read('a.e57', bytes)).rejects.toThrow(message);
});

import type { ConvertOptions } from '../../mesh/convert.js';
import { box, element, ifc, placement } from './ifc-fixtures.js';
import { codesOf, expectNear, input, measure, roundTrip } from './scene-checker.js';

/** A post of 12 by 34 mm, 3 m tall. */
const post = (id: number, point: string) =>
  [
    placement(id, 8, point),
    element(id + 3, `#${id + 5}`, { placement: id }),
    box(id + 5, [1, 2, 3]).replace('1.,2.)', '0.012,0.034)'),
  ].join('\n');
const posts = (...points: string[]) =>
  input('a.ifc', ifc(points.map((point, i) => post(10 * (i + 1), point)).join('\n')));

/** A corner of a cube of `size`, after any other lines. */
function corner([x, y, z]: number[], size: number, before = '') {
  const points = [`${x} ${y} ${z}`, `${x + size} ${y} ${z}`, `${x} ${y + size} ${z}`];
  const lines = [...points, `${x} ${y} ${z + size}`].map((point) => `v ${point}\n`).join('');
  return `${before}${lines}f -4 -2 -3\nf -4 -3 -1\nf -3 -2 -1\nf -4 -1 -2\n`;
}

const SURVEY = '512345.678,5412345.678,300.';

function offsetOf({ warnings }: { warnings: { code: string; message: string }[] }) {
  const { message = '' } = warnings.find(({ code }) => code === 'ORIGIN_MOVED') ?? {};
  return /\((.*)\)/.exec(message)?.[1].split(', ').map(Number) ?? [];
}

it.each([
  ['STL', {}, 1, [512345.672, 300, -5412345.695]],
  ['REX', {}, 1, [512345.672, 300, -5412345.695]],
  ['STL', { outputUnit: 'MILLIMETER', outputUpAxis: 'Z' }, 1000, [512345672, 5412345661, 300000]],
] as const)(
  'keeps the shape of a georeferenced post as %s %j, and says where it stood',
  async (format, options, scale, least) => {
    const result = await roundTrip(posts(SURVEY), format, options);

    const { volume, min } = measure(result.scene);
    expect(volume / scale ** 3).toBeCloseTo(0.001224, 7);
    const offset = offsetOf(result);
    for (const axis of [0, 1, 2])
      expect((min[axis] + offset[axis]) / scale).toBeCloseTo(least[axis] / scale, 5);
    expect(codesOf(result)).not.toContain('PRECISION_LOST');
  },
);

it.each([
  ['PLY', {}],
  ['STL', { ascii: true }],
] as const)('leaves it in its place as %s %j, which has the digits', async (format, options) => {
  const result = await roundTrip(posts(SURVEY), format, options);

  expect(measure(result.scene).volume).toBeCloseTo(0.001224, 7);
  expect(measure(result.scene).min[2]).toBeCloseTo(-5412345.695, 5);
  expect(codesOf(result)).not.toContain('ORIGIN_MOVED');
});

it('moves all the parts of a model by one offset', async () => {
  const { scene } = await roundTrip(posts(SURVEY, '512355.678,5412365.678,300.'), 'STL');

  expectNear(measure(scene).size, [10.012, 3, 20.034], 1e-5);
});

it.each([
  ['at survey coordinates', corner([512345.678, 5412345.678, 1], 0.06)],
  ['beside a point that no face uses', corner([512345.678, 5412345.678, 1], 0.06, 'v 0 0 0\n')],
  ['that is tiny for its distance', corner([40000.123, 0, 0], 0.06)],
])('moves an OBJ %s', async (_, text) => {
  const result = await roundTrip(input('a.obj', text), 'STL');

  expect(measure(result.scene).volume).toBeCloseTo(0.06 ** 3 / 6, 9);
  expect(codesOf(result)).toContain('ORIGIN_MOVED');
});

it.each<[string, ReturnType<typeof input>, ConvertOptions, number]>([
  ['near the origin', posts('120.5,40.,0.'), {}, 120.494],
  [
    'that is only far in millimetres',
    posts('120.5001,0.,0.'),
    { outputUnit: 'MILLIMETER' },
    120494.1,
  ],
  ['that may be in millimetres', input('a.obj', corner([20000.1, 0, 3000], 900)), {}, 20000.1],
  ['that 32-bit floats hold exactly', input('a.obj', corner([5e6, 0, 0], 2)), {}, 5e6],
])('does not move a model %s', async (_, source, options, x) => {
  const result = await roundTrip(source, 'STL', options);

  expect(measure(result.scene).min[0]).toBeCloseTo(x, 1);
  expect(codesOf(result).filter((code) => /ORIGIN|PRECISION/.test(code))).toEqual([]);
});

it('warns of rounding in a model too wide for any origin to help', async () => {
  const result = await roundTrip(posts('0.,0.,0.', SURVEY), 'STL');

  expect(codesOf(result).filter((code) => /ORIGIN|PRECISION/.test(code))).toEqual([
    'PRECISION_LOST',
  ]);
});

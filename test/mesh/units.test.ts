import { defaultLimits } from '../../mesh/checks/limits.js';
import { readZip, writeZip } from '../../mesh/io/zip.js';
import { convert, type ConvertOptions, type MeshFormat } from '../../mesh/public.js';
import { buildBoxOf } from './lib3mf.js';
import { boxOf, PART_BOX, partAs, partAs3mf } from './printed-part.js';
import { expectNear, file, textOf } from './scene-checker.js';

const times = (factor: number) => PART_BOX.map((length) => length * factor);
const warning = (code: string, words: RegExp) => ({ code, message: expect.stringMatching(words) });

describe.each(['STL', 'OBJ', 'PLY'] as const)('between 3MF and %s', (format) => {
  it('the numbers become millimetres with Z up, and need no transform', async () => {
    const { files, warnings } = await convert(partAs[format], 'THREE_MF');
    const parts = await readZip(files[0].bytes, defaultLimits);
    const model = textOf(parts.find(({ name }) => name.endsWith('.model'))!);

    expect(await buildBoxOf(files[0])).toEqual({ unit: 'MilliMeter', corners: PART_BOX });
    expect(model).toContain('<vertex x="0" y="0" z="60"/>');
    expect(model).not.toContain('transform');
    expect(warnings).toEqual([warning('GUESSED', /millimetres, with Z up.*sourceUnit/)]);
  });

  it.each([
    ['micron', 0.001],
    ['millimeter', 1],
    ['centimeter', 10],
    ['inch', 25.4],
    ['foot', 304.8],
    ['meter', 1000],
  ])('a 3MF in the unit %s comes out in millimetres with Z up', async (unit, factor) => {
    const { files, warnings } = await convert(await partAs3mf(unit), format);

    expectNear(await boxOf(files), times(factor), factor * 1e-5);
    expect(warnings).toEqual([warning('UNIT_DROPPED', /millimetres, with Z up.*outputUnit/)]);
  });

  it('a model in a zip is treated as it is alone', async () => {
    const zipped = async (model: typeof partAs.STL) => file('a.zip', await writeZip([model]));
    const [printed] = (await convert(await zipped(partAs[format]), 'THREE_MF')).files;

    expect((await buildBoxOf(printed)).corners).toEqual(PART_BOX);
    expect(await boxOf((await convert(await zipped(printed), format)).files)).toEqual(PART_BOX);
  });
});

it.each<[ConvertOptions, string, number[], number]>([
  [{ sourceUnit: 'INCH' }, 'MilliMeter', times(25.4), 0],
  [{ sourceUpAxis: 'Y' }, 'MilliMeter', [0, -60, 0, 20, 0, 10], 1],
  [
    { sourceUnit: 'METER', sourceUpAxis: 'Y', outputUnit: 'METER' },
    'Meter',
    [0, -60, 0, 20, 0, 10],
    0,
  ],
  [{ outputUnit: 'CENTIMETER' }, 'CentiMeter', times(0.1), 1],
  [{ scale: 2, flatten: true }, 'MilliMeter', times(2), 1],
  [{ center: true }, 'MilliMeter', [-10, -5, -30, 10, 5, 30], 1],
])('STL to 3MF follows %j', async (options, unit, corners, warningCount) => {
  const { files, warnings } = await convert(partAs.STL, 'THREE_MF', options);
  const found = await buildBoxOf(files[0]);

  expect([found.unit, warnings.length]).toEqual([unit, warningCount]);
  expectNear(found.corners, corners, 1e-3);
});

it.each<[ConvertOptions, number[], number]>([
  [{ outputUnit: 'METER' }, times(0.001), 0],
  [{ outputUpAxis: 'Y' }, [0, 0, -10, 20, 60, 0], 1],
  [{ outputUnit: 'METER', outputUpAxis: 'Y' }, [0, 0, -0.01, 0.02, 0.06, 0], 0],
  [{ scale: 2, weld: true, ascii: true }, times(2), 1],
])('3MF to STL follows %j', async (options, corners, warningCount) => {
  const { files, warnings } = await convert(await partAs3mf(), 'STL', options);

  expectNear(await boxOf(files), corners, 1e-5);
  expect(warnings).toHaveLength(warningCount);
});

describe('other pairs keep their numbers', () => {
  const assumed = [warning('GUESSED', /^STL .* as metres, with Y up.*sourceUnit.*--source-unit/)];
  const dropped = [
    warning('UNIT_DROPPED', /^STL .* in metres, with Y up.*outputUnit.*--output-unit/),
  ];

  it.each<[MeshFormat, MeshFormat, ConvertOptions, object[]]>([
    ['STL', 'GLB', {}, assumed],
    ['STL', 'GLTF', {}, assumed],
    ['STL', 'DAE', {}, assumed],
    ['STL', 'REX', {}, assumed],
    ['STL', 'DAE', { outputUnit: 'INCH' }, assumed],
    ['STL', 'GLB', { sourceUnit: 'METER' }, []],
    ['STL', 'OBJ', {}, []],
    ['STL', 'STL', {}, []],
    ['PLY', 'STL', {}, []],
    ['OBJ', 'GLB', {}, []],
    ['OBJ', 'STL', { sourceUnit: 'METER' }, dropped],
    ['DAE', 'STL', {}, dropped],
    ['DAE', 'STL', { outputUnit: 'METER' }, []],
    ['DAE', 'OBJ', {}, []],
  ])('%s to %s with %j', async (from, to, options, expected) => {
    const [source] = (await convert(partAs.OBJ, from)).files;
    const { files, warnings } = await convert(source, to, options);

    expectNear(await boxOf(files), PART_BOX);
    expect(warnings).toEqual(expected);
  });
});

import { listMeshes } from '../../mesh/scene/walk.js';
import { colorsOf, many, pointsOf } from './scan-fixtures.js';
import { expectNear, file, measure, read, roundTrip } from './scene-checker.js';

const NUMBERS = [512345.678, 5412345.5, -3.25, 512346, 5412300.125, 4];
const PLAIN = '512345.678 5412345.5 -3.25\n512346 5412300.125 4\n';
const withCommas = PLAIN.replaceAll('.', ',');
const numbersOf = async (text: string | Buffer, name = 'a.xyz') => [
  ...listMeshes((await read(name, text)).scene)[0].positions,
];

it.each<[string, string | Buffer]>([
  ...[' ', '\t', '   ', ',', ', ', ';', ' | '].map((it): [string, string] => [
    `"${it}" between fields`,
    PLAIN.replaceAll(' ', it),
  ]),
  ...[' ', '\t', ';', ', '].map((it): [string, string] => [
    `decimal commas and "${it}"`,
    withCommas.replaceAll(' ', it),
  ]),
  ['quoted decimal commas', withCommas.replace(/[-\d,]+/g, '"$&"').replaceAll(' ', ',')],
  ['whole lines in quotes', PLAIN.replace(/.+/g, '"$&"')],
  ['grouped thousands', '512.345,678;5.412.345,5;-3,25\n512.346,0;5.412.300,125;4'],
  ['spaced thousands between tabs', '512 345,678\t5 412 345,5\t-3,25\n512 346,0\t5 412 300,125\t4'],
  ['exponents and plus signs', '5.12345678E+05 +5412345.5 -3.25\n512346. 5412300.125 .4e1'],
  [
    'a title, comments and empty rows',
    `Survey of 2024 10 12\n# 1 2 3\n//X Y Z\n\n${PLAIN}\n,,\n\x1a`,
  ],
  ['CR alone', PLAIN.replaceAll('\n', '\r')],
  ['a byte-order mark and CRLF', `\ufeff${PLAIN.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${PLAIN}`, 'utf16le')],
  ['names before and after', PLAIN.replace(/.+/g, 'P1 $& north wall')],
  [
    'a header that puts the north first',
    'Point no;Northing [m];Easting [m];Height (m)\n7;5412345.5;512345.678;-3.25\n9;5412300.125;512346;4',
  ],
  ['a count before each scan', PLAIN.replace(/.+/g, '1\n$&')],
])('reads the same points from a file with %s', async (_, text) => {
  expect(await numbersOf(text)).toEqual(NUMBERS);
});

it('reads a file of many pieces whose first lines are its shortest, under any name', async () => {
  const lines = many(60_000, (i) =>
    i < 30_000 ? `${i}.000000000 1.000000000 2.000000000` : `${i} 1 2`,
  );
  const numbers = await numbersOf(lines.join('\r\n'), 'points.txt');

  expect([numbers.length, numbers.every((it, i) => it === (i % 3 || i / 3))]).toEqual([
    180_000,
    true,
  ]);
  await expect(read('a.xyz', `${lines.join('\r\n')}\r\n1 2`)).rejects.toThrow('line 60001:');
});

it('keeps every point of a file whose start suggests far fewer', async () => {
  const points = many(9000, (i) => `${i} 1 2\n`).join('');

  expect((await read('a.xyz', `0 1 2\n${'# note\n'.repeat(40_000)}${points}`)).counts.points).toBe(
    9001,
  );
});

it.each([
  ['x y z r g b', '0 0 0 255 128 0\n1 1 1 10 20 30', [255, 128, 0]],
  ['x y z i r g b', '2\n0 0 0 -1200 255 128 0\n1 1 1 5 10 20 30', [255, 128, 0]],
  ['x y z i r g b, where i is a byte', '0 0 0 7 255 128 0\n1 1 1 5 10 20 30', [255, 128, 0]],
  ['x y z r g b i', '0 0 0 255 128 0 0.5\n1 1 1 10 20 30 0.25', [255, 128, 0]],
  ['x y z r g b a', '0 0 0 255 128 0 255\n1 1 1 10 20 30 255', [255, 128, 0]],
  ['16 bits', '0 0 0 65535 32896 0\n1 1 1 10 20 30', [255, 128, 0]],
  ['fractions', '0 0 0 1 0.502 0\n1 1 1 0.1 0.1 0.1', [255, 128, 0]],
  ['named columns', 'x,y,z,Blue,Green,Red\n0,0,0,0,128,255', [255, 128, 0]],
  ['the intensity of PTS', '2\n0 0 0 -1024\n1 1 1 0', [64, 64, 64]],
  ['an intensity from 0 to 1', '0 0 0 0.25\n5 1 1 1', [64, 64, 64]],
])('takes colour from %s', async (_, text, color) => {
  expect(colorsOf((await read('a.pts', text)).scene)![0]).toEqual(color);
});

it('does not take normals for colours', async () => {
  const [{ normals, colors }] = listMeshes(
    (await read('a.xyz', '0 0 0 0 0 1\n1 1 1 0.6 0.8 0')).scene,
  );

  expectNear(normals!.values, [0, 0, 1, 0.6, 0.8, 0]);
  expect(colors).toBeUndefined();
});

it.each([
  ['numbered points', '1 0.5 0.5 0.5\n2 1.5 1.5 1.5\n3 2.5 2.5 2.5', 'GUESSED', [2, 2, 2]],
  ['a point that is NaN', '0 0 0\nnan nan nan\n1 2 3', 'REPAIRED', [1, 2, 3]],
  ['a point with no colour', '0 0 0 9 9 9\n1 2 3\n0 0 0 9 9 9', 'REPAIRED', [1, 2, 3]],
  ['a footer', '0 0 0\n1 2 3\nEnd of survey', 'UNSUPPORTED_CONTENT', [1, 2, 3]],
  ['more columns', 'x y z class\n0 0 0 2\n1 2 3 6', 'UNSUPPORTED_CONTENT', [1, 2, 3]],
])('warns of %s', async (_, text, code, size) => {
  const model = await read('a.xyz', text);

  expect([model.warnings[0].code, measure(model.scene).size]).toEqual([code, size]);
});

it('has Z up wherever an axis matters, and says that it takes the numbers for metres', async () => {
  const source = file('a.xyz', '0 0 0\n1 2 3');
  const [glb, las, ply] = [
    await roundTrip(source, 'GLB'),
    await roundTrip(source, 'LAS'),
    await roundTrip(source, 'PLY'),
  ];
  const told = await roundTrip(source, 'GLB', { sourceUnit: 'FOOT', sourceUpAxis: 'Y' });

  expect([measure(glb.scene).size, pointsOf(las.scene)[1], measure(ply.scene).size]).toEqual([
    [1, 3, 2],
    [1, 2, 3],
    [1, 2, 3],
  ]);
  expect(glb.warnings[0].message).toContain('metres, with Z up');
  expectNear(measure(told.scene).size, [0.3048, 0.6096, 0.9144]);
  expect(told.warnings).toEqual([]);
});

it.each([
  ['XYZ, line 2: expected a number in column 3 but found nothing.', '1 2 3\n4 5\n6 7 8'],
  ['XYZ, line 1: expected a number in column 1 but found "n/a".', 'n/a,2,3\n4,5,6\n7,8,9'],
  ['XYZ, line 2: expected a number in column 1 but found "#REF!".', '1;2;3\n#REF!;5;6\n7;8;9'],
  ['the file declares 3 points but holds 2.', '3\n1 2 3\n4 5 6\n'],
  ['XYZ, line 1: expected three numbers for a point, but found "1 2".', '1 2\n'],
  ['"1,234" and "5.5" may mark thousands', '1,234;5.5;6.5'],
  ['XYZ, line 2: the line does not end.', `1 2 3\n${'4'.repeat(300_000)}`],
])('refuses with "%s"', async (message, text) => {
  await expect(read('a.xyz', text)).rejects.toThrow(message);
});

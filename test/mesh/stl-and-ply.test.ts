import fc from 'fast-check';
import { convert, writeModel } from '../../mesh/index.js';
import { pick } from '../../mesh/scene/layers.js';
import { listMaterials, listMeshes } from '../../mesh/scene/walk.js';
import { cube, png, savedForms, sceneOf } from './fixtures.js';
import { codesOf, expectNear, input, measure, read, readBack, textOf } from './scene-checker.js';

const facet = (normal = ' normal 0 0 1', corners = ['0 0 0', '1.5 0 0', '0 2 0']) =>
  `facet${normal}\n outer loop\n${corners.map((it) => `  vertex ${it}\n`).join('')} endloop\nendfacet\n`;

async function binaryCube(header = '', spare: (triangle: number) => number = () => 0) {
  const bytes = Buffer.from((await writeModel(sceneOf(cube()), 'STL')).files[0].bytes);
  bytes.write(header, 'latin1');
  for (let i = 0; i < 12; i++) bytes.writeUInt16LE(spare(i), 84 + i * 50 + 48);
  return bytes;
}

function binaryStl(corners: number[][]) {
  const bytes = Buffer.alloc(84 + (corners.length / 3) * 50);
  bytes.writeUInt32LE(corners.length / 3, 80);
  corners.flat().forEach((value, i) => {
    bytes.writeFloatLE(value, 96 + Math.floor(i / 9) * 50 + (i % 9) * 4);
  });
  return bytes;
}

describe('STL', () => {
  it.each(savedForms)('gives the same scene with %s', async (_, save) => {
    const text = `solid Tür 2\n${facet()}endsolid Tür 2\n`;

    const { scene } = await read('a.stl', save(text));

    expect(scene).toEqual((await read('a.stl', text)).scene);
    expect([scene.roots[0].name, measure(scene).area]).toEqual(['Tür 2', 1.5]);
  });

  it('reads a binary file that starts with "solid", and welds it', async () => {
    const { scene } = await read('a.stl', await binaryCube('solid facet normal'));

    expect(listMeshes(scene)[0].positions).toHaveLength(24);
    expect(measure(scene).volume).toBeCloseTo(1);
  });

  it('reads every solid, named, nameless or empty, whatever its normals say', async () => {
    const text = `solid a\n${facet('')}endsolid a\nsolid none\nendsolid\nsolid\n${facet(' normal -1.#IND nan 0')}endsolid`;

    const { scene, warnings } = await read('file.stl', text);

    expect(scene.roots.map(({ name }) => name)).toEqual(['a', 'file']);
    expect([measure(scene).area, warnings]).toEqual([3, []]);
  });

  it('reads a file written on one line', async () => {
    const text = `solid a ${facet()}endsolid a solid b ${facet()}endsolid b`.replaceAll('\n', ' ');

    expect((await read('a.stl', text)).counts.triangles).toBe(2);
  });

  it('reads a long file alike in small letters and in capitals', async () => {
    const oneOf = fc.constantFrom<string>;
    const number = oneOf('0', '-1.5', '12345.678901', '1.000000e+01', '+.5', '0,25');
    const corner = fc.tuple(number, number, number, oneOf(' ', ' ', '\t', '\n'));
    const some = fc.tuple(
      oneOf(' normal 0 0 1', ' normal -1.#IND nan 0', '\tnormal 0\t0 1', ' normal', ''),
      fc.oneof(
        { arbitrary: fc.array(corner, { minLength: 3, maxLength: 3 }), weight: 9 },
        { arbitrary: fc.array(corner, { minLength: 4, maxLength: 5 }), weight: 1 },
      ),
      oneOf('\n', '\n', '\r\n', ' \r', ' '),
    );

    await fc.assert(
      fc.asyncProperty(fc.array(some, { minLength: 20, maxLength: 40 }), async (facets) => {
        const texts = facets.map(([normal, corners, end]) =>
          facet(
            normal,
            corners.map(([x, y, z, gap]) => [x, y, z].join(gap)),
          ).replaceAll('\n', end),
        );
        const text = `solid\n${texts.join('').repeat(30)}endsolid\n`;

        const { scene } = await read('a.stl', text);

        expect(listMeshes(scene)[0].indices).toHaveLength(
          30 * facets.flatMap((it) => it[1]).length,
        );
        expect(scene).toEqual((await read('a.stl', text.toUpperCase())).scene);
      }),
      { seed: 1, numRuns: 10 },
    );
  });

  it('welds points that come again long after, among more than a closed surface has', async () => {
    const points = Array.from({ length: 18_000 }, (_, i) => [i, i % 3, (i * i) % 7]);

    const [mesh] = listMeshes((await read('a.stl', binaryStl([...points, ...points]))).scene);

    expect([...mesh.positions]).toEqual(points.flat());
    expect([...mesh.indices]).toEqual([...points.keys(), ...points.keys()]);
  });

  it.each([0, 1, 2])('welds a binary file whose points differ only on axis %i', async (axis) => {
    const values = fc.sample(fc.nat(4000), { seed: axis, numRuns: 12_000, unbiased: true });
    const pointOf = (value: number, zero = 0) => [0, 1, 2].map((i) => (i === axis ? value : zero));
    const numbers = new Map([...new Set(values)].map((value, i) => [value, i]));
    const bytes = binaryStl(values.map((value, i) => pointOf(value, i % 5 ? 0 : -0)));

    const [mesh] = listMeshes((await read('a.stl', bytes)).scene);

    expect([...mesh.positions]).toEqual([...numbers.keys()].flatMap((value) => pointOf(value)));
    expect([...mesh.indices]).toEqual(values.map((value) => numbers.get(value)));
  });

  it.each([
    [0, NaN],
    [1, Infinity],
    [2, -Infinity],
  ])('names the triangle of a binary file whose coordinate %i is %d', async (axis, value) => {
    const corners = Array.from({ length: 6000 }, (_, i) => [i, 0, 1]);
    corners[5000][axis] = value;

    await expect(read('a.stl', binaryStl(corners))).rejects.toThrow(
      new RegExp(`STL.*triangle 1667.*a coordinate is ${value}`),
    );
  });

  it('welds -0 with 0, and keeps apart survey points that only doubles tell apart', async () => {
    const corners = ['-0 5412345.678 0', '0 5412345.679 0', '1 5412345.678 0'];
    const text = `solid\n${facet('', corners)}${facet(
      '',
      corners.map((it) => it.replace('-', '')),
    )}endsolid`;

    expect([...listMeshes((await read('a.stl', text)).scene)[0].indices]).toEqual([
      0, 1, 2, 0, 1, 2,
    ]);
  });

  it.each([
    ['Materialise', 'COLOR=\xff\xff\xff\xff', (i: number) => (i ? 0x8000 : 31), [1, 0, 0, 1]],
    ['VisCAM', '', (i: number) => (i ? 0 : 0x8000 | 31), [0, 0, 1, 1]],
    ['junk', '', (i: number) => i * 5000, undefined],
  ])(
    'reads spare bytes that are %s without touching the geometry',
    async (_, header, spare, first) => {
      const { scene } = await read('a.stl', await binaryCube(header, spare));

      const { colors } = listMeshes(scene)[0];
      expect(colors && [...colors.values.subarray(0, 4)]).toEqual(first);
      expect(measure(scene).area).toBe(6);
    },
  );

  it('refuses a file that is cut short', async () => {
    await expect(read('a.stl', (await binaryCube('solid')).subarray(0, 450))).rejects.toThrow(
      'STL, header: it declares 12 triangles but holds 7.',
    );
    await expect(
      read('a.stl', `solid\n${facet()}facet\nouter loop\nvertex 0 0 0\n`),
    ).rejects.toThrow('STL, line 12: the solid ends in the middle of a facet.');
  });

  it('writes a binary header that does not start with "solid", and finite normals for no area', async () => {
    const { files } = await convert(
      input('solid.obj', 'v 0 0 0\nv 1 1 1\nv 2 2 2\nf 1 2 3'),
      'STL',
    );

    const bytes = Buffer.from(files[0].bytes);
    expect(bytes.toString('latin1', 0, 5)).not.toBe('solid');
    expect([84, 88, 92].map((at) => bytes.readFloatLE(at))).toEqual([0, 0, 0]);
  });
});

const header = (encoding: string, ...lines: string[]) =>
  ['ply', `format ${encoding} 1.0`, ...lines, 'end_header\n'].join('\n');
const vertices = (count: number, type = 'float', more = '') => [
  `element vertex ${count}`,
  ...`x y z ${more}`
    .trim()
    .split(' ')
    .map((name) => `property ${type} ${name}`),
];
const faces = (count: number) => [
  `element face ${count}`,
  'property list uchar int vertex_indices',
];

describe('PLY', () => {
  it.each(savedForms)('gives the same scene with %s', async (_, save) => {
    const text = `${header('ascii', 'comment für', ...vertices(4), ...faces(2))}0 0 0\n1.5 0 0\n1.5 2 0\n0 2 0\n4 0 1 2 3\n3 0 1 2\n`;

    const { scene, warnings } = await read('a.ply', save(text));

    expect(scene).toEqual((await read('a.ply', text)).scene);
    expect([measure(scene).area, warnings]).toEqual([4.5, []]);
  });

  it.each(['\n', '\r\n'])(
    'starts the data after one %j, though its first byte is a newline',
    async (ending) => {
      const text = header('binary_little_endian', ...vertices(3, 'uint8'), ...faces(0)).replaceAll(
        '\n',
        ending,
      );

      const { scene } = await read(
        'a.ply',
        Buffer.concat([Buffer.from(text), Buffer.of(10, 0, 0, 1, 2, 3, 4, 5, 6)]),
      );

      expect(listMeshes(scene)).toMatchObject([
        { kind: 'points', positions: Float64Array.of(10, 0, 0, 1, 2, 3, 4, 5, 6) },
      ]);
    },
  );

  it('reads big-endian data in the declared order, stepping over unknown lists and elements', async () => {
    const text = header(
      'binary_big_endian',
      ...['element camera 1', 'property list uchar short lens'],
      ...['element face 1', 'property list uint16 uint8 vertex_index'],
      ...[
        'element vertex 3',
        'property int16 z',
        'property list uchar uchar tags',
        'property double x',
        'property char y',
      ],
    );
    const data =
      '0200010002' +
      '0003000102' +
      'ffff0109' +
      '0000000000000000' +
      '00' +
      'ffff00' +
      '4000000000000000' +
      '00' +
      'ffff00' +
      '0000000000000000' +
      'fd';

    const model = await read('a.ply', Buffer.concat([Buffer.from(text), Buffer.from(data, 'hex')]));

    expect([...listMeshes(model.scene)[0].positions]).toEqual([0, 0, -1, 2, 0, -1, 0, -3, -1]);
    expect(model.warnings.map(({ message }) => /"(.*)"/.exec(message)![1])).toEqual([
      'camera',
      'tags',
    ]);
  });

  it.each([
    ['uchar', '255 128 0'],
    ['float', '1 0.502 0'],
    ['float', '255 128 0'],
    ['ushort', '65535 32896 0'],
  ])('makes %s colours %s linear, per vertex and per face', async (type, color) => {
    const rgb = ['red', 'green', 'blue'].map((name) => `property ${type} ${name}`);
    const perVertex = `${header('ascii', ...vertices(1), ...rgb)}0 0 0 ${color}`;
    const perFace = `${header('ascii', ...vertices(3), ...faces(1), ...rgb)}0 0 0\n1 0 0\n0 1 0\n3 0 1 2 ${color}`;

    for (const text of [perVertex, perFace]) {
      expectNear(
        listMeshes((await read('a.ply', text)).scene)[0].colors!.values,
        [1, 0.216, 0, 1],
        0.001,
      );
    }
  });

  it.each(['s t', 'u v', 'texture_u texture_v'])('reads UVs named %s', async (names) => {
    const { scene } = await read(
      'a.ply',
      `${header('ascii', ...vertices(1, 'float', names))}0 0 0 0.25 0.5`,
    );

    expect([...listMeshes(scene)[0].uvSets[0].values]).toEqual([0.25, 0.5]);
  });

  it("reads UVs listed on each face, and MeshLab's texture", async () => {
    const lines = [
      'comment TextureFile My Scan.png',
      ...vertices(3),
      ...faces(1),
      'property list uchar float texcoord',
    ];
    const text = `${header('ascii', ...lines)}0 0 0\n1 0 0\n0 1 0\n3 0 1 2 6 0 0 1 0 0.5 1`;

    const { scene } = await read('a.ply', text, { 'My Scan.png': await png([1, 2, 3]) });

    expect([...listMeshes(scene)[0].uvSets[0].values]).toEqual([0, 0, 1, 0, 0.5, 1]);
    expect(listMaterials(scene)[0].textures.baseColor!.image.name).toBe('My Scan.png');
  });

  it.each([
    [
      'values that the header omits',
      '0 0 0 1\n2 0 0 1\n0 2 0 1\n3 0 1 2 1 0 0\n',
      ['UNSUPPORTED_CONTENT'],
    ],
    ['rows that share lines', '0 0 0 2 0 0\n0 2 0 3 0 1 2\n', []],
    ['rows that wrap', '0 0\n0\n2 0 0\n0 2 0\n3\n0 1 2\n', []],
  ])('keeps its place in text with %s', async (_, data, codes) => {
    const model = await read('a.ply', header('ascii', ...vertices(3), ...faces(1)) + data);

    expect([measure(model.scene).area, codesOf(model)]).toEqual([2, codes]);
  });

  it.each(['\n', ' \r\n'])(
    'reads a long run of triangles among other faces, ended by %j',
    async (end) => {
      const rows = Array.from({ length: 300 }, (_, i) =>
        i === 50 ? '4 0 1 3 2' : i === 200 ? '3  0 +1 2' : '3 0 1 2',
      );
      const data = ['0 0 0', '2 0 0', '0 2 0', '2 2 0', ...rows, ''].join(end);
      const model = await read('a.ply', header('ascii', ...vertices(4), ...faces(300)) + data);

      expect([measure(model.scene).area, model.warnings]).toEqual([602, []]);
    },
  );

  it('reads points whose header still declares the list of the faces', async () => {
    const lines = [...vertices(2), 'property list uchar uint vertex_indices'];
    const model = await read('a.ply', `${header('ascii', ...lines)}0.5 0.0 0.0\n2.5 1.0 1.0\n`);

    expect(measure(model.scene)).toMatchObject({ points: 2, size: [2, 1, 1] });
    expect(codesOf(model)).toContain('REPAIRED');
  });

  it("takes a face's only list of whole numbers for its corners, whatever its name", async () => {
    const lines = [...vertices(3), 'element face 1', 'property list uchar int corners'];
    const text = `${header('ascii', ...lines)}0 0 0\n2 0 0\n0 2 0\n3 0 1 2\n`;

    expect(measure((await read('a.ply', text)).scene).area).toBe(2);
  });

  it('reads strips with a consistent winding', async () => {
    const lines = [...vertices(5), 'element tristrips 1', 'property list int int vertex_indices'];
    const text = `${header('ascii', ...lines)}0 0 0\n1 0 0\n0 1 0\n1 1 0\n0 2 0\n8 0 1 2 3 -1 2 3 4`;

    expect([...listMeshes((await read('a.ply', text)).scene)[0].indices]).toEqual([
      0, 1, 2, 2, 1, 3, 2, 3, 4,
    ]);
  });

  it('leaves out the points of a scan that have no position', async () => {
    const model = await read(
      'a.ply',
      `${header('ascii', ...vertices(3))}1 2 3\nnan nan nan\n4 5 6\n`,
    );

    expect([[...listMeshes(model.scene)[0].positions], codesOf(model)]).toEqual([
      [1, 2, 3, 4, 5, 6],
      ['REPAIRED'],
    ]);
  });

  it.each([
    [
      `${header('binary_little_endian', ...vertices(4e9))}abcdefghijkl`,
      /byte \d+: the header declares 4000000000 of "vertex".*at most 1\./,
    ],
    [
      `${header('ascii', ...vertices(3), ...faces(1))}0 0 0\n1 0 0\n0 1 0\n3 0 1 -1`,
      /face 0: it uses vertex -1, but the file has only 3/,
    ],
    [
      `${header('ascii', ...vertices(3), ...faces(1))}0 0 0\n1 0 0\n0 nan 0\n3 0 1 2`,
      /vertex 2 is at \(0, NaN, 0\)/,
    ],
    [
      `${header('ascii', ...vertices(2))}0.0 0.0 0.0\n1.0 0.0`,
      /line 9: expected a number but found the end of the file/,
    ],
    [
      header('ascii', 'element vertex 1', 'property real x'),
      /line 4: expected a type such as float or uchar but found "real"/,
    ],
  ])('refuses bad file %#', async (text, message) => {
    await expect(read('a.ply', text)).rejects.toThrow(message);
  });

  it('does not start binary data with a newline, which other readers would skip', async () => {
    const source = input('a.obj', 'v 0.08 0 0\nv 1 0 0\nv 0.08 2 0\nf 1 2 3');

    const { files } = await convert(source, 'PLY');

    expect(textOf(files[0])).not.toContain('end_header\n\n');
    const [{ positions, indices }] = listMeshes((await readBack(files)).scene);
    expectNear(pick(positions, indices, 3), [0.08, 0, 0, 1, 0, 0, 0.08, 2, 0]);
  });

  it('writes convex polygons whole, and cuts concave ones, which other readers would fan', async () => {
    const dart = await convert(
      input('a.obj', 'v 0 0 0\nv 2 1 0\nv 4 0 0\nv 2 3 0\nf 1 2 3 4'),
      'PLY',
      { ascii: true },
    );
    const box = await writeModel(sceneOf(cube()), 'PLY');

    expect(textOf(dart.files[0])).toContain('element face 2\n');
    expect(listMeshes((await readBack(box.files)).scene)[0].polygonStarts).toEqual(
      cube().polygonStarts,
    );
  });
});

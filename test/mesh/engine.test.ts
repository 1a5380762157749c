import fc from 'fast-check';
import { defaultLimits } from '../../mesh/checks/limits.js';
import { formatList, isScanFormat } from '../../mesh/files.js';
import { detectFormat } from '../../mesh/formats/detect.js';
import {
  compose,
  decompose,
  IDENTITY,
  invert,
  multiply,
  rotation,
  scaling,
} from '../../mesh/geometry/matrix.js';
import { transformMesh } from '../../mesh/geometry/transform.js';
import { polygonNormal, triangulate } from '../../mesh/geometry/triangulate.js';
import { convert, readModel, writeModel } from '../../mesh/index.js';
import { ByteWriter } from '../../mesh/io/byte-writer.js';
import { Companions } from '../../mesh/io/companions.js';
import { Scanner } from '../../mesh/io/scanner.js';
import { readZip, writeZip } from '../../mesh/io/zip.js';
import { createMesh } from '../../mesh/scene/mesh.js';
import { createNode, createScene } from '../../mesh/scene/scene.js';
import { listImages } from '../../mesh/scene/walk.js';
import { dae, source, VERTEX } from './collada-fixtures.js';
import { cube, png, richScene, sceneOf, TEXTURED_OBJ, TRIANGLE_OBJ } from './fixtures.js';
import { codesOf, expectNear, file, input, measure, read, roundTrip } from './scene-checker.js';

const seeded = { seed: 1, numRuns: 3000 };
const zip = (files: Record<string, string | Uint8Array>) =>
  writeZip(Object.entries(files).map(([name, it]) => file(name, it)));

describe('numbers', () => {
  it('are read exactly as Number reads them', () => {
    const text = fc.stringMatching(
      /^[-+]?([0-9]{1,12}\.?[0-9]{0,12}|\.[0-9]{1,20})([eE][-+]?[0-9]{1,2})?$/,
    );
    fc.assert(
      fc.property(text, fc.constantFrom(0, 64), (number, padding) => {
        const found = new Float64Array(1);
        new Scanner(Buffer.from(` ${number}${' '.repeat(padding)}`), 'text').fields(found, 0, 1);
        return Object.is(found[0], Number(number));
      }),
      seeded,
    );
  });

  it('are read as whole numbers up to the first that is not plain', () => {
    const word = fc.oneof(
      fc.stringMatching(/^[0-9]{1,10}$/),
      fc.constantFrom('-1', '1.0', '12:', '/', '1é'),
    );
    fc.assert(
      fc.property(fc.array(word), fc.constantFrom(' ', '\r\n', '\t '), (words, space) => {
        const found = new Uint32Array(words.length);
        const scanner = new Scanner(Buffer.from(words.join(space) + ' '.repeat(33)), 'text');
        const count = scanner.plainIntegers(found, 0, words.length);
        const plain = [...words, ''].findIndex((it) => !/^\d{1,8}$/.test(it));
        return found.subarray(0, count).join() === words.slice(0, plain).map(Number).join();
      }),
      seeded,
    );
  });

  const written = (value: number) =>
    Buffer.from(new ByteWriter(1).decimal(value).finish()).toString();

  it('are written with enough digits to read back', () => {
    const typed = fc
      .tuple(fc.maxSafeInteger(), fc.integer({ min: 0, max: 24 }))
      .map(([digits, places]) => Number(`${digits % 1e15}e-${places}`));
    fc.assert(
      fc.property(
        fc.oneof(
          fc.double({ noNaN: true, noDefaultInfinity: true }),
          typed,
          typed.map(Math.fround),
        ),
        (value) => {
          const back = Number(written(value));
          return back === value || (Math.abs(value) < 1000 && Math.fround(back) === value);
        },
      ),
      seeded,
    );
  });

  it('are written as they were typed, if that was with six digits and below 1,000', () => {
    const typed = fc
      .tuple(fc.integer({ min: -999_999, max: 999_999 }), fc.integer({ min: 3, max: 6 }))
      .map(([digits, places]) => Number(`${digits}e-${places}`));

    fc.assert(
      fc.property(typed, (value) => written(Math.fround(value)) === String(value)),
      seeded,
    );
  });

  it('are written with no more digits than they came with', () => {
    const values = [
      Math.fround(0.1),
      Math.fround(-100.1),
      5412345.678,
      1000000.125,
      0.000123,
      10_000,
      -0,
    ];

    expect(values.map(written)).toEqual([
      '0.1',
      '-100.1',
      '5412345.678',
      '1000000.125',
      '0.000123',
      '10000',
      '0',
    ]);
  });
});

describe('geometry', () => {
  it.each([
    ['a dart', [0, 0, 2, 1, 4, 0, 2, 3], 4],
    ['an E', [0, 0, 3, 0, 3, 1, 1, 1, 1, 2, 3, 2, 3, 3, 1, 3, 1, 4, 3, 4, 3, 5, 0, 5], 11],
    ['corners on straight edges', [0, 0, 1, 0, 2, 0, 3, 0, 3, 1, 3, 2, 1, 2, 0, 2, 0, 1], 6],
    [
      'a hole joined by a doubled edge',
      [0, 0, 4, 0, 4, 4, 0, 4, 0, 0, 1, 1, 1, 3, 3, 3, 3, 1, 1, 1],
      12,
    ],
    ['a spike', [0, 0, 2, 0, 2, 2, 5, 3, 2, 2, 0, 2], 4],
    ['a repeated corner', [0, 0, 2, 0, 2, 0, 2, 2, 0, 2, 0, 0], 4],
    ['a line', [0, 0, 1, 0, 2, 0, 3, 0, 4, 0], 0],
  ])('cuts %s inside its outline, from any corner and in any plane', (_, flat, area) => {
    const size = flat.length / 2;
    const positions = Float64Array.from({ length: size * 3 }, (_, i) =>
      i % 3 === 2 ? 0 : flat[Math.floor(i / 3) * 2 + (i % 3)],
    );
    for (let first = 0; first < size; first++) {
      const indices = Uint32Array.from({ length: size }, (_, i) => (first + i) % size);
      const turn = first % 2 ? rotation([1, first, 2], first) : scaling(first % 4 ? -1 : 1, 1, 1);
      const polygon = transformMesh(
        createMesh({ positions, indices, polygonStarts: Uint32Array.of(0, size) }),
        turn,
      );

      const cut = triangulate(polygon);

      const facing = polygonNormal(polygon.positions, polygon.indices);
      const corners = [...cut.indices];
      const signedAreas = corners.flatMap((_, i) =>
        i % 3
          ? []
          : polygonNormal(cut.positions, corners, i, i + 3).reduce(
              (sum, part, k) => sum + part * facing[k],
              0,
            ),
      );
      expect(signedAreas.filter((it) => it > -1e-9)).toHaveLength(size - 2);
      expectNear(measure(sceneOf(cut)).area, area);
    }
  });

  // An L, from the corner at which a fan would cover 4.
  const ell = ['2 0 0', '2 1 0', '1 1 0', '1 2 0', '0 2 0', '0 0 0'];
  const plyHeader = `ply\nformat ascii 1.0\nelement vertex 6\nproperty float x\nproperty float y
property float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header`;
  const polygon = `<polygons>${VERTEX}<p>0 1 2 3 4 5</p></polygons>`;
  it.each([
    ['a.obj', `v ${ell.join('\nv ')}\nf 1 2 3 4 5 6\n`],
    ['a.ply', `${plyHeader}\n${ell.join('\n')}\n6 0 1 2 3 4 5\n`],
    [
      'a.dae',
      dae({ mesh: source('ell', 3, ell.join(' ')) + polygon }).replace('"#points"', '"#ell"'),
    ],
    [
      'a.fbx',
      `GlobalSettings: { Properties70: { P: "UnitScaleFactor", "", "", "", 100 } }
      Objects: { Model: 1, "Model::", "Mesh" { } Geometry: 2, "Geometry::", "Mesh" {
        Vertices: *18 { a: ${ell.join().replaceAll(' ', ',')} }
        PolygonVertexIndex: *6 { a: 0,1,2,3,4,-6 } } }
      Connections: { C: "OO", 2, 1 }`,
    ],
  ])('keeps a concave polygon of %s inside its outline in a GLB', async (name, text) => {
    const { scene } = await roundTrip(input(name, text), 'GLB');

    expect(measure(scene)).toMatchObject({ triangles: 4, area: 3 });
  });

  it('uses every corner of a straight edge, so that neighbours meet without a crack', () => {
    const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 2, 0, 0, 3, 0, 0, 3, 1, 0, 0, 1, 0);

    expect(
      new Set(triangulate(createMesh({ positions, polygonStarts: Uint32Array.of(0, 6) })).indices)
        .size,
    ).toBe(6);
  });

  it('keeps faces outward and normals upright under a mirroring, uneven scale', () => {
    const normals = {
      mapping: 'polygon',
      size: 3,
      values: Float32Array.of(0.6, 0.8, 0),
      indices: new Uint32Array(6),
    } as const;

    const mesh = transformMesh(cube({ normals }), scaling(-3, 4, 1));

    expect(measure(sceneOf(mesh)).volume).toBeCloseTo(12);
    expectNear(mesh.normals!.values, [-Math.SQRT1_2, Math.SQRT1_2, 0]);
  });

  it('takes a matrix apart and inverts it', () => {
    const matrix = [
      ...compose({ translation: [1, 2, 3], rotation: [0.9, 0.1, -0.4, 0.1], scale: [2, -3, 4] }),
    ];

    expectNear(compose(decompose(matrix)), matrix, 1e-12);
    expectNear(multiply(invert(matrix)!, matrix), IDENTITY, 1e-12);
  });
});

describe('companions', () => {
  const names = [
    'model/a.obj',
    'model/Wood.png',
    'model/wood.png',
    'textures/old oak.png',
    'other/textures/stone.png',
    'lod/stone.png',
    'Tu\u0308r.png',
  ];
  const companions = new Companions(names.map((name) => file(name, '')));

  it.each([
    ['wood.png', 'model/wood.png'],
    ['.\\Wood.png', 'model/Wood.png'],
    ['..\\TEXTURES\\Old Oak.PNG', 'textures/old oak.png'],
    ['"old oak.png"', 'textures/old oak.png'],
    ['file:///home/me/old%20oak.png', 'textures/old oak.png'],
    ['C:\\Users\\me\\textures\\stone.png', 'other/textures/stone.png'],
    ['Tür.png', 'Tu\u0308r.png'],
    ['../../package.json', undefined],
  ])('finds %s as %s', (reference, name) => {
    expect(companions.find(reference, 'model/a.obj')?.name).toBe(name);
  });
});

describe('zips', () => {
  it('reads a model made on macOS, with its texture in a sibling folder', async () => {
    const bytes = await zip({
      '__MACOSX/x/._A.OBJ': 'junk',
      '._A.OBJ': 'junk',
      'x/source/A.OBJ': TEXTURED_OBJ,
      'x/source/A.MTL': 'newmtl paint\nmap_Kd wood.png',
      'x/textures/wood.png': await png([1, 2, 3]),
    });

    const { format, scene, warnings } = await read('upload.bin', bytes);

    expect([format, listImages(scene).length, warnings]).toEqual(['OBJ', 1, []]);
  });

  it('says which model it chose among several, and looks inside an inner zip', async () => {
    const several = await read(
      'chair.zip',
      await zip({ 'a.obj': TRIANGLE_OBJ, 'low/chair.obj': TRIANGLE_OBJ }),
    );
    const nested = await read(
      'a.zip',
      await zip({ 'source/b.zip': await zip({ 'c.obj': TRIANGLE_OBJ }) }),
    );

    expect([several.file.name, codesOf(several), nested.file.name]).toEqual([
      'low/chair.obj',
      ['GUESSED'],
      'c.obj',
    ]);
  });

  it('writes one on request, with the same bytes each time', async () => {
    const write = async () =>
      (await writeModel(await richScene(), 'OBJ', { name: 'room', zip: true })).files;

    const files = await write();

    expect(files).toEqual(await write());
    expect(
      [files[0], ...(await readZip(files[0].bytes, defaultLimits))].map(({ name }) => name),
    ).toEqual(['room.zip', 'room.obj', 'room.mtl', 'room_wood.png']);
  });

  it('notices a wrong checksum in an entry that it inflates piece by piece', async () => {
    const bytes = Buffer.from(await zip({ 'a.model': 'x'.repeat(3 << 20) }));
    const sizeOf = async () => {
      let size = 0;
      for await (const { length } of (await readZip(bytes, defaultLimits))[0].chunks())
        size += length;
      return size;
    };

    expect(await sizeOf()).toBe(3 << 20);
    bytes[bytes.lastIndexOf('PK\x01\x02') + 16] ^= 1;
    await expect(sizeOf()).rejects.toThrow(
      'entry "a.model": it does not inflate (incorrect data check)',
    );
  });

  it('refuses one that has no model, is cut short, or understates its size', async () => {
    const bytes = Buffer.from(await zip({ 'a.obj': TRIANGLE_OBJ + '\n'.repeat(100_000) }));
    const lying = Buffer.from(bytes);
    lying.writeUInt32LE(100, lying.indexOf('PK\x01\x02') + 24);

    await expect(read('a.zip', await zip({ 'a.txt': 'x' }))).rejects.toMatchObject({
      code: 'UNKNOWN_FORMAT',
    });
    await expect(read('a.zip', bytes.subarray(0, 100))).rejects.toThrow('ZIP, archive directory');
    await expect(read('a.zip', lying)).rejects.toThrow('ZIP, entry "a.obj": it does not inflate');
  });
});

describe('the pipeline', () => {
  it.each(formatList.filter(({ format, read, write }) => read && write && !isScanFormat(format)))(
    'tells $label from its bytes, against its name',
    async ({ format }) => {
      for (const ascii of [false, true]) {
        const { files } = await writeModel(sceneOf(cube()), format, { ascii });

        expect(detectFormat(files[0].bytes, 'wrong.ifc')).toBe(format);
      }
    },
  );

  it.each([
    ['a.obj', '', 'NO_GEOMETRY'],
    ['a.obj', '<html>Not found</html>', 'NO_GEOMETRY'],
    ['a.txt', 'hello', 'UNKNOWN_FORMAT'],
  ])('refuses %s holding %j', async (name, text, code) => {
    await expect(read(name, text)).rejects.toMatchObject({ name: 'MeshError', code });
  });

  it('refuses a format that it only reads, and one that can hold none of the model', async () => {
    await expect(convert(input('a.obj', TRIANGLE_OBJ), 'FBX')).rejects.toThrow(
      'FBX files cannot be written',
    );
    await expect(convert(input('a.obj', 'v 0 0 0'), 'STL')).rejects.toThrow(
      'The model has only points, which STL cannot hold.',
    );
  });

  it('names everything that STL cannot hold', async () => {
    const lost =
      'CAMERAS LIGHTS LINES MATERIALS METADATA NORMALS TEXTURES UNIT UVS VERTEX_COLORS'.split(' ');

    expect(codesOf(await writeModel(await richScene(), 'STL'))).toEqual(
      [...lost.map((it) => `${it}_DROPPED`), 'HIERARCHY_FLATTENED'].sort(),
    );
  });

  it('reports progress that rises to 1', async () => {
    const heard: number[] = [];

    await convert(input('a.obj', TRIANGLE_OBJ + 'f 1 2 3\n'.repeat(300_000)), 'GLB', {}, (done) =>
      heard.push(done),
    );

    expect(new Set(heard).size).toBeGreaterThan(4);
    expect(heard).toEqual([...heard.slice(0, -1).sort((a, b) => a - b), 1]);
  });
});

describe('limits', () => {
  it('counts instances without flattening them', async () => {
    let node = createNode({ meshes: [cube()] });
    for (let level = 0; level < 40; level++) node = createNode({ children: [node, node] });

    await expect(writeModel(createScene({ roots: [node] }), 'STL')).rejects.toThrow(
      'The model has 13,194,139,533,312 triangles, lines and points; the limit is 100,000,000.',
    );
  });

  it('refuses nesting that would overflow the stack', async () => {
    const nodes = Array.from({ length: 20_000 }, (_, i) => ({
      children: i < 19_999 ? [i + 1] : [],
    }));
    const deepNodes = JSON.stringify({
      asset: { version: '2.0' },
      scenes: [{ nodes: [0] }],
      nodes,
    });
    const deepExtras = `{"asset":{"version":"2.0","extras":${'['.repeat(20_000)}${']'.repeat(20_000)}}}`;

    for (const text of [deepNodes, deepExtras])
      await expect(read('a.gltf', text)).rejects.toThrow('levels of nesting; the limit is 512.');
  });

  it.each(['bytes', 'unzippedBytes', 'zipEntries', 'triangles', 'nodes'])(
    'can be lowered for %s',
    async (limit) => {
      const bytes = await zip({ 'a.obj': `${TRIANGLE_OBJ}o b\nf 1 2 3`, 'b.txt': '' });

      await expect(
        readModel(input('a.zip', bytes), { limits: { [limit]: 1 } }),
      ).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
    },
  );

  it('refuses to decode an image by the size in its header', async () => {
    const tga = Buffer.from('00000a000000000000000000ffffffff1800ff000000', 'hex');

    await expect(
      convert(
        input('a.obj', TEXTURED_OBJ, { 'a.mtl': 'newmtl paint\nmap_Kd a.tga', 'a.tga': tga }),
        'GLB',
      ),
    ).rejects.toThrow('The image "a.tga" has 4,294,836,225 pixels; the limit is 268,435,456.');
  });
});

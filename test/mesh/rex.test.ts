import sharp from 'sharp';
import { scaling, translation } from '../../mesh/geometry/matrix.js';
import { convert, writeModel } from '../../mesh/index.js';
import { createMaterial } from '../../mesh/scene/material.js';
import { createMesh } from '../../mesh/scene/mesh.js';
import { createNode, createScene } from '../../mesh/scene/scene.js';
import { listMaterials, listMeshes } from '../../mesh/scene/walk.js';
import { codesOf, expectNear, input, measure, read, readBack, roundTrip } from './scene-checker.js';

const NONE = 2n ** 63n - 1n;
const u16 = (...values: number[]) => Buffer.from(Uint16Array.from(values).buffer);
const u32 = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
const f32 = (...values: number[]) => Buffer.from(Float32Array.from(values).buffer);
const u64 = (value: number | bigint) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer);
const padded = (text: string, size: number) => Buffer.concat([Buffer.from(text)], size);

function block(type: number, id: number, parts: Buffer[], declared?: number) {
  const payload = Buffer.concat(parts);
  return Buffer.concat([u16(type, 1), u32(declared ?? payload.length), u64(id), payload]);
}

function rex(blocks: Buffer[], { count = blocks.length, offset = [0, 0, 0] } = {}) {
  const data = Buffer.concat(blocks);
  const header = [Buffer.from('REX1'), u16(1), u32(0), u16(count, 86), u64(data.length)];
  const system = [u32(3876), u16(4), Buffer.from('EPSG'), f32(...offset)];
  return Buffer.concat([Buffer.concat(header, 64), ...system, data]);
}

function triangle(id: number, { material = NONE, counts = [3, 0, 0, 0, 1], last = 2 } = {}) {
  // The array offsets are wrong, as the vendor's Unity library writes them.
  const header = [u16(0, 0), u32(...counts, 146, 0, 0, 0, 0), u64(material), u16(200)];
  const arrays = [f32(0, 0, 0, 1, 0, 0, 0, 1, 0), u32(0, 1, last)];
  return block(3, id, [...header, padded('sail', 74), ...arrays]);
}

const material = (id: number, image = NONE) =>
  block(5, id, [
    f32(0, 0, 0),
    u64(NONE),
    f32(0.5, 0, 1),
    u64(image),
    f32(0, 0, 0),
    u64(NONE),
    f32(64, 0.5),
  ]);

const node = (geometry: number, x: number, nameSize = 32) => [
  u64(geometry),
  padded('copy', nameSize),
  f32(x, 0, 0, 0, 0, 0, 1, 1, 1, 1),
];

const png = () =>
  sharp({ create: { width: 2, height: 2, channels: 3, background: 'red' } })
    .png()
    .toBuffer();

describe('reading', () => {
  it('follows references forward, takes 0 as an id, and reads colours as sRGB', async () => {
    const image = block(4, 7, [u32(0), await png()]);
    const model = await read('a.rex', rex([triangle(1, { material: 0n }), material(0, 7n), image]));

    const [found] = listMaterials(model.scene);
    expectNear(found.baseColor, [0.214041, 0, 1]);
    expect(found).toMatchObject({ opacity: 0.5, shininess: 64 });
    expect(found.textures.baseColor!.image.mediaType).toBe('image/png');
    expect(model.scene.roots[0].name).toBe('sail');
    expect(model.warnings).toEqual([]);
  });

  it('draws geometry once for each node, whichever library wrote the node', async () => {
    const nodes = [
      block(6, 2, node(1, 10)),
      block(8, 3, node(1, 20), 64),
      block(6, 4, node(1, 30, 4)),
    ];
    const { scene } = await read('a.rex', rex([...nodes, triangle(1)]));

    expect(measure(scene)).toMatchObject({ triangles: 3, min: [10, 0, 0], max: [31, 1, 0] });
  });

  it('steps over retired blocks, and over a track whose length is wrong', async () => {
    const track = block(7, 3, [u32(2), Buffer.alloc(8 + 56)], 12 + 14);
    const model = await read('a.rex', rex([block(6, 2, [Buffer.alloc(108)]), track, triangle(1)]));

    expect(model.counts.triangles).toBe(1);
    expect(model.warnings.map(({ message }) => message)).toEqual([
      'The REX block 2 is of a type that is not read (6), and is left out.',
      "The REX block 3 is an AR device's track, and is left out.",
    ]);
  });

  it('reads polylines with and without alpha, points and labels', async () => {
    const points = [u32(3), f32(0, 0, 0, 1, 0, 0, 1, 1, 0)];
    const model = await read(
      'a.rex',
      rex([
        block(0, 1, [f32(1, 0, 0, 1), ...points]),
        block(0, 2, [f32(1, 0, 0), ...points]),
        block(2, 3, [u32(1, 1), f32(0, 0, 5), f32(0, 1, 0)]),
        block(1, 4, [f32(1, 1, 1, 1, 4, 5, 6, 24), u16(4), Buffer.from('Exit')]),
      ]),
    );

    expect(model.counts).toMatchObject({ lines: 4, points: 1 });
    expect(model.scene.roots[3]).toMatchObject({ name: 'Exit', matrix: translation(4, 5, 6) });
  });

  it('reports an offset without moving the geometry by it', async () => {
    const { scene } = await read('a.rex', rex([triangle(1)], { offset: [1, 2, 3] }));

    expect(scene.metadata).toMatchObject({ coordinateSystem: { offset: [1, 2, 3] } });
    expect(measure(scene).min).toEqual([0, 0, 0]);
  });

  it('warns of a missing material and of blocks that were counted but not written', async () => {
    const model = await read('a.rex', rex([triangle(1, { material: 9n })], { count: 2 }));

    expect(codesOf(model)).toEqual(['MISSING_MATERIAL', 'REPAIRED']);
  });

  it.each([
    [
      rex([triangle(1)]).subarray(0, 200),
      'block 1 at byte 86: it needs 176 more bytes, but 98 are left',
    ],
    [rex([triangle(1, { last: 3 })]), 'a triangle uses vertex 3, but there are only 3'],
    [rex([triangle(1, { counts: [2 ** 32 - 1, 0, 0, 0, 1] })]), 'but 48 are left'],
    [rex([triangle(1, { counts: [3, 2, 0, 0, 1] })]), '3 positions but 2 of an attribute'],
    [rex([triangle(1)]).fill(2, 4, 5), 'we read version 1, not 2'],
    [rex([material(1)]), 'holds no faces'],
  ])('refuses bad file %#', async (bytes, fault) => {
    await expect(read('a.rex', bytes)).rejects.toThrow(fault);
  });
});

describe('writing', () => {
  const corners = 'v 0 0 0\nv 1 0 0\nv 0 1 0\n';
  const tetrahedron = createMesh({
    positions: Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1),
    indices: Uint32Array.of(0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3),
  });

  it('lays out one triangle byte for byte as the format has it', async () => {
    const source = input('a.obj', `o sail\n${corners}vn 0 0 1\nf 1//1 2//1 3//1`);
    const { files } = await convert(source, 'REX');

    const white = [
      f32(0, 0, 0),
      u64(NONE),
      f32(1, 1, 1),
      u64(NONE),
      f32(0, 0, 0),
      u64(NONE),
      f32(0, 1),
    ];
    const header = [u16(0, 0), u32(3, 3, 0, 0, 1, 128, 164, 200, 200, 200), u64(1), u16(4)];
    const arrays = [f32(0, 0, 0, 1, 0, 0, 0, 1, 0), f32(0, 0, 1, 0, 0, 1, 0, 0, 1), u32(0, 1, 2)];
    const wanted = rex([
      block(5, 1, white),
      block(3, 2, [...header, padded('sail', 74), ...arrays]),
    ]);
    expect(Buffer.from(files[0].bytes).toString('hex')).toBe(wanted.toString('hex'));
  });

  it('keeps textures, UVs, vertex colours, polylines and points', async () => {
    const obj = `mtllib a.mtl\nv 0 0 0 1 0.5 0\nv 1 0 0 1 0.5 0\nv 0 1 0 1 0.5 0\nvt 0.25 0.75
      usemtl brick\nf 1/1 2/1 3/1\nl 1 2 3\np 1`;
    const companions = { 'a.mtl': 'newmtl brick\nmap_Kd brick.png', 'brick.png': await png() };
    const { scene } = await roundTrip(input('a.obj', obj, companions), 'REX');

    const [mesh] = listMeshes(scene);
    expect(measure(scene)).toMatchObject({ triangles: 1, lines: 2, points: 1 });
    expect(listMeshes(scene).filter(({ kind }) => kind === 'lines')).toHaveLength(1);
    expectNear(mesh.uvSets[0].values.subarray(0, 2), [0.25, 0.75]);
    expectNear(mesh.colors!.values.subarray(0, 4), [1, 0.214041, 0, 1]);
    expect(Buffer.from(mesh.materials[0].textures.baseColor!.image.bytes)).toEqual(await png());
  });

  it('keeps a mirrored instance facing out, and cuts a long name between letters', async () => {
    const root = createNode({
      name: 'ü'.repeat(50),
      meshes: [tetrahedron],
      matrix: scaling(-6, 1, 1),
    });
    const { scene } = await readBack(
      (await writeModel(createScene({ roots: [root] }), 'REX')).files,
    );

    expectNear(measure(scene).volume, 1);
    expect(scene.roots[0].name).toBe('ü'.repeat(36));
  });

  it('keeps the millimetres of survey coordinates, by way of the offset', async () => {
    const obj = 'v 5412345.678 0 0\nv 5412346.679 0 0\nv 5412345.678 1 0\nf 1 2 3';
    const result = await roundTrip(input('a.obj', obj), 'REX');

    const { offset } = result.scene.metadata.coordinateSystem as { offset: number[] };
    expectNear(measure(result.scene).min[0] + offset[0], 5412345.678, 1e-5);
    expect(codesOf(result)).toEqual(['ORIGIN_MOVED']);
  });

  it('merges meshes by material to stay within 65,535 blocks', async () => {
    const meshes = ['oak', 'ash'].map((name) => ({
      ...tetrahedron,
      materials: [createMaterial({ name })],
    }));
    const roots = Array.from({ length: 66_000 }, (_, i) =>
      createNode({ meshes: [meshes[i % 2]], matrix: translation(i % 100, 0, 0) }),
    );
    const { scene } = await readBack((await writeModel(createScene({ roots }), 'REX')).files);

    expect(scene.roots).toHaveLength(2);
    expect(measure(scene)).toMatchObject({ triangles: 264_000, size: [100, 1, 1] });
  });
});

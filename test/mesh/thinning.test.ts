import type { MeshFormat } from '../../mesh/files.js';
import { unifyVertices } from '../../mesh/geometry/vertices.js';
import { writeModel } from '../../mesh/index.js';
import { convert, type ConvertOptions } from '../../mesh/public.js';
import { createMesh } from '../../mesh/scene/mesh.js';
import { listMeshes } from '../../mesh/scene/walk.js';
import { cube, sceneOf } from './fixtures.js';
import { codesOf, expectNear, expectValidGltf, file, measure, readBack } from './scene-checker.js';

const many = (length: number, at: (i: number) => number[]) =>
  Array.from({ length }, (_, i) => at(i));
const noise = (i: number) => Math.abs(Math.sin(i * 12.9898) * 43758.5453) % 1;
const floor = (count: number, side = 1) =>
  many(count, (i) => [noise(i * 2 + 1) * side, 0, noise(i * 2 + 2) * side]);
const lattice = many(8000, (i) => [i % 20, Math.floor(i / 20) % 20, Math.floor(i / 400)]);

function plyOf(points: number[][], more: string[] = []) {
  const properties = ['double x', 'double y', 'double z', ...more].map((it) => `property ${it}`);
  const header = ['ply', 'format ascii 1.0', `element vertex ${points.length}`, ...properties];
  return file(
    'scan.ply',
    [...header, 'end_header', ...points.map((it) => it.join(' '))].join('\n'),
  );
}

async function thin(points: number[][], options: ConvertOptions) {
  const result = await convert(plyOf(points), 'PLY', options);
  const [{ positions }] = listMeshes((await readBack(result.files)).scene);
  const kept = many(positions.length / 3, (i) => [...positions.subarray(i * 3, i * 3 + 3)]);
  return { ...result, kept };
}

/** The farthest that any point lies from those kept. */
function widestGap(points: number[][], kept: number[][]) {
  const { max, min, sqrt } = Math;
  const toNearest = ([x, y, z]: number[]) =>
    kept.reduce(
      (least, p) => min(least, (p[0] - x) ** 2 + (p[1] - y) ** 2 + (p[2] - z) ** 2),
      Infinity,
    );
  return sqrt(points.reduce((most, point) => max(most, toNearest(point)), 0));
}

// Each gap allowed is the diagonal of a cell in the finest regular grid of so many points.
it.each<[string, number[][], number, number, number]>([
  ['a floor', floor(8000), 0.05, 400, 0.075],
  [
    'a floor at survey coordinates',
    floor(8000).map((p) => p.map((x) => x + 5e6)),
    0.05,
    400,
    0.075,
  ],
  ['a floor with a stray point far off', [...floor(7999), [1e5, 0, 0]], 0.05, 400, 0.075],
  ['a lattice', lattice, 0.1, 800, 3.7],
  ['a path', many(8000, (i) => [i, 0, 0]), 0.01, 80, 101],
  ['ten places, each repeated', many(1000, (i) => [i % 10, 0, 0]), 0.5, 500, 0],
  ['one place', many(100, () => [1, 2, 3]), 0.1, 10, 0],
  ['a few points', floor(5), 0.001, 1, 1.42],
])(
  'keeps the share asked for of %s, and leaves no gap',
  async (_, points, simplify, count, gap) => {
    const { kept, warnings } = await thin(points, { simplify });

    expect([kept.length, warnings]).toEqual([count, []]);
    expect(widestGap(points, kept)).toBeLessThanOrEqual(gap);
  },
);

it('thins by place, so that the dense patch under a scanner gets no more than its area', async () => {
  const { kept } = await thin([...floor(16_000, 0.25), ...floor(4000)], { simplify: 0.02 });

  expectNear(kept.filter(([x, , z]) => x < 0.25 && z < 0.25).length, 400 / 16, 10);
});

it('gives the same bytes each time', async () => {
  const bytes = async () => (await thin(floor(2000), { simplify: 0.3 })).files[0].bytes;

  expect(Buffer.compare(await bytes(), await bytes())).toBe(0);
});

it.each<MeshFormat>(['PLY', 'GLB'])(
  "keeps each point's own colour and normal in %s",
  async (format) => {
    const rows = lattice.map(([x, y, z]) => [
      x,
      y,
      z,
      x % 2,
      1 - (x % 2),
      0,
      (y % 2) * 255,
      0,
      (z % 2) * 255,
    ]);
    const more = ['float nx', 'float ny', 'float nz', 'uchar red', 'uchar green', 'uchar blue'];
    const { files } = await convert(plyOf(rows, more), format, { simplify: 0.1 });
    if (format === 'GLB') await expectValidGltf(files);
    const { positions, normals, colors } = unifyVertices(
      listMeshes((await readBack(files)).scene)[0],
    );
    const odd = (axis: number) => many(800, (i) => [positions[i * 3 + axis] % 2]).flat();

    expect(positions).toHaveLength(2400);
    expectNear(
      normals!.values.filter((_, i) => i % 3 === 0),
      odd(0),
    );
    expectNear(
      colors!.values.filter((_, i) => i % 4 === 0),
      odd(1),
    );
    expectNear(
      colors!.values.filter((_, i) => i % 4 === 2),
      odd(2),
    );
  },
);

it('keeps more points where the error allowed needs them, and says so', async () => {
  const points = floor(4000);
  const result = await thin(points, { simplify: 0.01, simplifyMaxError: 0.05 });

  expect(widestGap(points, result.kept)).toBeLessThanOrEqual(0.05);
  // Cubes with a diagonal of 0.05 cover the floor 35 to a side.
  expect(result.kept.length).toBeLessThanOrEqual(35 * 35);
  expect(codesOf(result)).toEqual(['SIMPLIFY_LIMITED']);
});

it('thins a cloud beside a surface, and reports its count and a true bound in metres', async () => {
  const points = floor(2000);
  const cloud = createMesh({ kind: 'points', positions: Float64Array.from(points.flat()) });
  const options = { simplify: 0.05, scale: 10 };
  const { files, simplification } = await writeModel(sceneOf(cube(), cloud), 'GLB', options);
  const gap = widestGap(points, (await thin(points, { simplify: 0.05 })).kept) * 10;

  expect(measure((await readBack(files)).scene).points).toBe(100);
  expect(simplification).toMatchObject({ sourceTriangleCount: 12, sourcePointCount: 2000 });
  expectNear(simplification!.error / gap, 1.5, 0.501);
});

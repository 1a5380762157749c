import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { convert } from '../../mesh/convert.js';
import { translation } from '../../mesh/geometry/matrix.js';
import { inspect, makeView, renderThumbnail, writeModel } from '../../mesh/index.js';
import { writeZip } from '../../mesh/io/zip.js';
import * as geometry from '../../mesh/public.js';
import { createMesh } from '../../mesh/scene/mesh.js';
import { createNode, createScene } from '../../mesh/scene/scene.js';
import { cube, sceneOf } from './fixtures.js';
import { colorsOf, lasOf, many, pointsOf } from './scan-fixtures.js';
import { expectNear, file, measure, readBack } from './scene-checker.js';

// A floor of 100 by 100 m, read from west to east, and then a patch of 1 m that has as many points.
// Each point's red tells its x. There are more than a collector holds at once.
const floor = many(160_000, (i) => [Math.floor(i / 400) / 4, (i % 400) / 4]);
const points = [...floor, ...floor.map(([x, y]) => [x / 100, y / 100])];
const scan = file(
  'a.las',
  lasOf({ format: 2, points: points.map(([x, y]) => [x, y, 0, 0, Math.floor(x), 0, 0]) }),
);

it('thins a scan evenly as it reads it, to exactly the budget, each point with its own colour', async () => {
  const { files, simplification } = await convert(scan, 'LAS', { maxPoints: 2500 });
  const { scene } = await readBack(files);
  const kept = pointsOf(scene);
  const tiles = many(
    25,
    (i) => kept.filter(([x, y]) => Math.floor(x / 20) + 5 * Math.floor(y / 20) === i).length,
  );
  const gaps = floor
    .filter((_, i) => i % 331 === 0)
    .map(([x, y]) => Math.min(...kept.map((it) => Math.hypot(it[0] - x, it[1] - y))));

  expect([kept.length, simplification!.sourcePointCount]).toEqual([2500, 320_000]);
  expectNear(
    tiles,
    many(25, () => 100),
    12,
  );
  expect(colorsOf(scene)!.map(([red]) => red)).toEqual(kept.map(([x]) => Math.floor(x)));
  expect(Math.max(...gaps)).toBeLessThanOrEqual(simplification!.error);
  expect(simplification!.error).toBeLessThan(4);
});

it.each([
  [{ simplify: 0.002 }, 640],
  [{ simplify: 0.002, maxPoints: 100 }, 100],
  [{ simplify: 0.0001, simplifyMaxError: 0.1, maxPoints: 100 }, 100],
])('meets %j under a limit that the whole scan would pass', async (options, count) => {
  const { counts, simplification } = await convert(scan, 'PLY', {
    ...options,
    limits: { scanPoints: 1000 },
  });

  expect([counts.points, simplification!.sourcePointCount]).toEqual([count, 320_000]);
});

it('keeps one point of a large scan whose points are all in one place', async () => {
  const { counts } = await convert(file('a.xyz', '1 2 3\n'.repeat(140_000)), 'PLY', {
    maxPoints: 9,
  });

  expect(counts.points).toBe(1);
});

it.each([
  ['LAS', scan],
  ['XYZ', file('a.xyz', '1.5 2.5 3.5\n'.repeat(320_000))],
])(
  'refuses %s that cannot fit before reading its points, and names the option',
  async (_, { name, bytes }) => {
    let read = 0;
    const pieces = {
      size: bytes.length,
      read: (at: number, length: number) => ((read += length), bytes.subarray(at, at + length)),
    };
    const result = convert({ name, bytes, pieces }, 'GLB', { limits: { scanPoints: 100_000 } });

    await expect(result).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
      message: expect.stringMatching(/100,000 fit in memory.*maxPoints \(--max-points\)/),
    });
    expect(read).toBeLessThan(bytes.length / 10);
  },
);

it('refuses a scan for a format without points, before it asks for a budget', async () => {
  await expect(convert(scan, 'STL', { limits: { scanPoints: 1000 } })).rejects.toThrow(
    '"a.las" is a point cloud, and STL needs a model with faces.',
  );
});

it('reports the true count and bounds of a scan, also in a zip', async () => {
  const zip = file('a.zip', await writeZip([scan]));
  const { report } = await inspect(zip, { limits: { scanPoints: 1000 } });

  expect(report).toMatchObject({
    format: 'LAS',
    pointCount: 320_000,
    meshes: [{ pointCount: 320_000, layers: [{ valueCount: 320_000 }] }],
  });
  expect(report.bounds).toEqual({ min: [0, 0, -99.75], max: [99.75, 0, 0] });
});

it('draws and shows a scan that is too large to convert whole', async () => {
  const limits = { scanPoints: 1000 };
  const view = await makeView(scan, { limits });

  expect((await readBack([view.file])).counts.points).toBe(1000);
  expect(view.warnings[0].message).toBe("The view shows 1000 of the scan's 320000 points.");
  expect((await renderThumbnail(scan, { limits, width: 16 })).file.name).toBe('a.png');
});

it('reads a scan on disk through sitegraph/geometry without loading it', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'sitegraph-scan-'));
  try {
    writeFileSync(join(folder, 'site.las'), scan.bytes);
    const model = geometry.openFile(join(folder, 'site.las'));
    Object.defineProperty(model, 'bytes', { get: () => expect('a load').toBe('no load') });
    const { files } = await geometry.convert(model, 'GLB', { maxPoints: 50 });

    expect([files[0].name, (await readBack(files)).counts.points]).toEqual(['site.glb', 50]);
  } finally {
    rmSync(folder, { recursive: true });
  }
});

describe('maxPoints on any model', () => {
  const cloud = (count: number) =>
    createMesh({
      kind: 'points',
      positions: new Float64Array(count * 3).map((_, i) => Math.sin(i)),
    });

  it.each([100, 7, 1])(
    'shares %i among clouds, counts instances and leaves faces',
    async (maxPoints) => {
      const twice = [cloud(300)];
      const roots = [twice, twice, [cloud(400), cube()]].map((meshes, i) =>
        createNode({ meshes, matrix: translation(i, 0, 0) }),
      );
      const { files } = await writeModel(createScene({ roots }), 'GLB', { maxPoints });

      expect(measure((await readBack(files)).scene)).toMatchObject({
        points: maxPoints,
        triangles: 12,
      });
    },
  );

  it('does nothing to a cloud within the budget', async () => {
    const { counts, simplification, warnings } = await writeModel(sceneOf(cloud(9)), 'GLB', {
      maxPoints: 9,
    });

    expect([counts.points, simplification, warnings]).toEqual([9, undefined, []]);
  });
});

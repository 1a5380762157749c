// Holds public scans to values that other programs measured, and has PDAL judge the LAS that we write.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { makeView, readModel, renderThumbnail } from '../../mesh/index.js';
import { convert, inspect, openFile } from '../../mesh/public.js';
import { pixelsOf } from '../geometry/making/models.js';
import { colorsOf, pointsOf } from '../mesh/scan-fixtures.js';
import { expectNear, expectValidGltf, measure, readBack } from '../mesh/scene-checker.js';

const folder = join(import.meta.dirname, '../../../shared/scans');
const pdal = join(import.meta.dirname, '../../.cache/pdal/bin/pdal');
const scans: { file: string; points: number; size: number[]; hasColor: boolean }[] = JSON.parse(
  readFileSync(join(folder, 'expected.json'), 'utf8'),
).models;
const scratch = mkdtempSync(join(tmpdir(), 'sitegraph-scans-'));
afterAll(() => rmSync(scratch, { recursive: true }));

describe.each(scans)('$file', ({ file, points, size, hasColor }) => {
  const open = () => openFile(join(folder, file));

  it('is reported with its count and size', async () => {
    const { report, warnings } = await inspect(open());
    const { min, max } = report.bounds!;

    expect([report.pointCount, warnings]).toEqual([points, []]);
    expectNear(
      max.map((high, axis) => high - min[axis]),
      size,
      1e-5,
    );
  });

  it('becomes a valid GLB, which is grey or plain unless the scan has colour', async () => {
    const { files } = await convert(open(), 'GLB');
    const { scene } = await readBack(files);
    const colors = colorsOf(scene) ?? [];

    await expectValidGltf(files);
    expect(measure(scene).points).toBe(points);
    expectNear(measure(scene).size, size, 1e-3);
    expect(colors.some(([red, green, blue]) => red !== green || green !== blue)).toBe(hasColor);
    if (hasColor) expect(colors.some((color) => Math.max(...color) > 100)).toBe(true);
  });

  it('has a thumbnail and a view', async () => {
    const picture = await pixelsOf(
      Buffer.from((await renderThumbnail(open(), { width: 64 })).file.bytes),
    );
    const alphas = Array.from({ length: 64 * 64 }, (_, i) => picture.at(i % 64, i >> 6)[3]);

    expect(Math.max(...alphas)).toBeGreaterThan(0);
    expect((await readBack([(await makeView(open())).file])).counts.points).toBe(points);
  });

  it('becomes LAS in which PDAL finds every point and colour, and true bounds', async () => {
    const [las, text] = ['a.las', 'a.txt'].map((name) => join(scratch, name));
    writeFileSync(las, (await convert(open(), 'LAS')).files[0].bytes);
    const { scene } = await readModel(open());
    const colors = colorsOf(scene);
    const order = `--writers.text.order=X,Y,Z${colors ? ',Red,Green,Blue' : ''}`;
    const flags = [order, '--writers.text.keep_unspecified=false', '--writers.text.precision=6'];
    execFileSync(pdal, ['translate', las, text, ...flags]);
    const rows = readFileSync(text, 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((it) => it.split(',').map(Number));
    const { bounds } = JSON.parse(
      execFileSync(pdal, ['info', '--summary', las], { encoding: 'utf8' }),
    ).summary;

    const isWrong = (point: number[], i: number) =>
      point.some((it, k) => !(Math.abs(it - rows[i][k]) < 1e-4)) ||
      colors?.[i].some((it, k) => it * 257 !== rows[i][3 + k]);
    expect([rows.length, pointsOf(scene).findIndex(isWrong)]).toEqual([points, -1]);
    expectNear(
      ['x', 'z', 'y'].map((axis) => bounds[`max${axis}`] - bounds[`min${axis}`]),
      size,
      2e-3,
    );
  });
});

import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import sharp from 'sharp';
import { inspect } from '../../mesh/index.js';
import { expectNear, measure, readBack } from '../mesh/scene-checker.js';
import { loadSample, samples, samplesFolder } from './mesh-samples.js';

// Jest's sandbox makes each use of `Math` a slow call, so the pictures are drawn in plain Node.
const DRAW_ALL = `
  import { openModel } from './dist/gateway/cli/model-files.js';
  import { renderThumbnail } from './dist/mesh/index.js';
  for (const path of process.argv.slice(1)) {
    const { file } = await renderThumbnail(await openModel(path), { width: 128 });
    console.log('picture', Buffer.from(file.bytes).toString('base64'));
  }`;

let pictures: Buffer[];
beforeAll(async () => {
  const paths = samples.map(({ file }) => join(samplesFolder, file));
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--input-type=module', '-e', DRAW_ALL, ...paths],
    {
      cwd: join(import.meta.dirname, '../..'),
      maxBuffer: 2 ** 26,
    },
  );
  pictures = [...stdout.matchAll(/^picture (.*)$/gm)].map(([, text]) =>
    Buffer.from(text, 'base64'),
  );
}, 180_000);

describe.each(samples.map((sample) => [sample.file, sample] as const))('%s', (_, sample) => {
  it('is reported as the scene checker measures it', async () => {
    const input = loadSample(sample);
    const { report } = await inspect(input);
    const found = measure((await readBack([input, ...(input.companions ?? [])])).scene);

    expect([report.triangleCount, report.lineCount, report.pointCount]).toEqual([
      found.triangles,
      found.lines,
      found.points,
    ]);
    expectNear(report.surfaceArea, found.area, found.area * 1e-9);
    if (report.watertight)
      expectNear(report.volume!, Math.abs(found.volume), report.volume! * 1e-6 + 1e-12);
    expect(report.validation !== null).toBe(/\.(gltf|glb)$/i.test(sample.file));
  });

  it('fills its thumbnail from side to side, or from top to bottom', async () => {
    const picture = pictures[samples.indexOf(sample)];
    const alphas = await sharp(picture).extractChannel('alpha').raw().toBuffer();

    const drawn = [...alphas.keys()].filter((i) => alphas[i] > 12);
    const spans = [drawn.map((i) => i % 128), drawn.map((i) => i >> 7)].map(
      (all) => Math.max(...all) - Math.min(...all),
    );
    expect(Math.max(...spans)).toBeGreaterThan(100);
  });
});

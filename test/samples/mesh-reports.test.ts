import sharp from 'sharp';
import { inspect, renderThumbnail } from '../../mesh/index.js';
import { expectNear, measure, readBack } from '../mesh/scene-checker.js';
import { loadSample, samples } from './mesh-samples.js';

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
    const { file } = await renderThumbnail(loadSample(sample), { width: 128 });
    const alphas = await sharp(file.bytes).extractChannel('alpha').raw().toBuffer();

    const drawn = [...alphas.keys()].filter((i) => alphas[i] > 12);
    const spans = [drawn.map((i) => i % 128), drawn.map((i) => i >> 7)].map(
      (all) => Math.max(...all) - Math.min(...all),
    );
    expect(Math.max(...spans)).toBeGreaterThan(100);
  });
});

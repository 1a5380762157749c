import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readModel, writeModel } from '../../mesh/index.js';
import { expectNear, measure, readBack } from '../mesh/scene-checker.js';
import { expectRecorded, loadSample, samples } from './mesh-samples.js';

const folder = mkdtempSync(join(tmpdir(), 'sitegraph-samples-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** The triangles that assimp finds in a file, counted and bounded here from the STL that it makes. */
function askAssimp(name: string) {
  const output = join(folder, 'assimp-result.stl');
  execFileSync('assimp', ['export', join(folder, name), output, '-fstlb', '--triangulate'], {
    stdio: 'ignore',
  });
  const stl = readFileSync(output);
  const triangles = (stl.length - 84) / 50;
  const [min, max] = [
    [Infinity, Infinity, Infinity],
    [-Infinity, -Infinity, -Infinity],
  ];
  for (let i = 0; i < triangles * 9; i++) {
    const value = stl.readFloatLE(84 + Math.floor(i / 9) * 50 + 12 + (i % 9) * 4);
    min[i % 3] = Math.min(min[i % 3], value);
    max[i % 3] = Math.max(max[i % 3], value);
  }
  return { triangles, bounds: [...min, ...max] };
}

// Point clouds have nothing for most targets, and one sample flattens to 7.7 million triangles.
const surfaces = samples.filter(({ points, triangles = 0 }) => !points && triangles < 1e6);

describe.each(surfaces)('$file', (sample) => {
  let loading: ReturnType<typeof readModel>;
  const load = async () => (await (loading ??= readModel(loadSample(sample)))).scene;

  it.each(['OBJ', 'STL', 'PLY', 'GLTF'] as const)('keeps its measures in %s', async (format) => {
    const { files } = await writeModel(await load(), format);

    expectRecorded(measure((await readBack(files)).scene), sample);
  });

  it('shows assimp the same triangles and bounds in OBJ, STL and PLY', async () => {
    const { triangles, min, max, size } = measure(await load());
    for (const [format, ascii] of [
      ['OBJ', true],
      ['STL', false],
      ['STL', true],
      ['PLY', false],
      ['PLY', true],
    ] as const) {
      const { files } = await writeModel(await load(), format, { name: 'model', ascii });
      for (const { name, bytes } of files) writeFileSync(join(folder, name), bytes);

      const found = askAssimp(files[0].name);

      expect([format, found.triangles]).toEqual([format, triangles]);
      expectNear(found.bounds, [...min, ...max], Math.max(...size) * 1e-4);
    }
  });
});

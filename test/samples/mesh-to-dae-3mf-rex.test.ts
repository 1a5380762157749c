import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { MeshFile } from '../../mesh/files.js';
import { convert } from '../../mesh/index.js';
import { expectValid3mf } from '../mesh/lib3mf.js';
import { file, measure, read, roundTrip, textOf } from '../mesh/scene-checker.js';
import { schemaFaults } from './collada-schema.js';
import { convertedTo, expectRecorded, loadSample, samples } from './mesh-samples.js';

const surfaces = samples.filter(({ points }) => !points);

it.each(surfaces)('$file becomes a 3MF that lib3mf takes in strict mode', async (sample) => {
  const { files, scene } = await roundTrip(loadSample(sample), 'THREE_MF');

  await expectValid3mf(files[0]);
  expectRecorded(measure(scene), convertedTo('THREE_MF', sample));
});

// REX has no instances, and millions of flattened triangles would take longer than all the rest.
const light = samples.filter(({ triangles = 0 }) => triangles < 1e6);

it.each(light)('$file keeps its measures as REX', async (sample) => {
  expectRecorded(measure((await roundTrip(loadSample(sample), 'REX')).scene), sample);
});

describe('as COLLADA', () => {
  const folder = mkdtempSync(join(tmpdir(), 'sitegraph-collada-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  it.each(surfaces)('$file has its measures, for us and for assimp', async (sample) => {
    const { files, scene } = await roundTrip(loadSample(sample), 'DAE');
    const [ours, theirs] = ['ours.dae', 'theirs.glb'].map((name) => join(folder, name));
    writeFileSync(ours, files[0].bytes);
    execFileSync('assimp', ['export', ours, theirs, '-fglb2', '--triangulate']);

    expectRecorded(measure(scene), sample);
    const found = measure((await read(theirs, readFileSync(theirs))).scene);
    // assimp fills a hole that is joined to its polygon's outline, so its area is no judge.
    expectRecorded(found, { ...sample, area: undefined });
  });

  it('every sample passes the schema', async () => {
    const written: MeshFile[] = [];
    for (const sample of surfaces) {
      const name = `${sample.file.replace(/\W/g, '_')}.dae`;
      written.push((await convert(loadSample(sample), 'DAE', { name })).files[0]);
    }
    const broken = file('broken.dae', textOf(written[0]).replace('Y_UP', 'UP'));

    expect(await schemaFaults([...written, broken])).toEqual([
      expect.stringMatching(/^broken\.dae.*up_axis/),
    ]);
  });
});

// Damages our own files in seeded ways. For a longer run: FUZZ_RUNS=20000 FUZZ_SEED=2 npm test -- ...
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defaultLimits } from '../../mesh/checks/limits.js';
import { MeshError } from '../../mesh/errors.js';
import { formatList, isScanFormat, type MeshFile } from '../../mesh/files.js';
import { readModel, writeModel } from '../../mesh/index.js';
import { readZip, writeZip } from '../../mesh/io/zip.js';
import { SKINNED } from './collada-fixtures.js';
import { damage, randomSource, RUNS, SEED } from './damage.js';
import { fbxForms, richFbx } from './fbx-fixtures.js';
import { png, richScene } from './fixtures.js';
import { compress, riggedGltf } from './gltf-builder.js';
import { STOREY } from './ifc-fixtures.js';
import { e57Of, lasOf, lazFixture, ROOM, seal, unseal } from './scan-fixtures.js';
import { file, measure } from './scene-checker.js';

const writable = formatList.filter(({ write }) => write);
const written = async (
  ...how: Parameters<typeof writeModel> extends [unknown, ...infer Rest] ? Rest : never
) => (await writeModel(await richScene(), ...how)).files;

/** Each gives a model and its companions. */
const sources: [string, () => Promise<MeshFile[]>][] = [
  ...writable
    .filter(({ format, read }) => read && !isScanFormat(format))
    .map(({ format, label }): (typeof sources)[0] => [label, () => written(format)]),
  ['ASCII STL', () => written('STL', { ascii: true })],
  ['ASCII PLY', () => written('PLY', { ascii: true })],
  ...fbxForms.map(([form, encode]): (typeof sources)[0] => [
    `${form} FBX`,
    async () => [file('a.fbx', encode(richFbx(await png([1, 2, 3]))))],
  ]),
  ['skinned COLLADA', async () => [file('a.dae', SKINNED)]],
  ['IFC', async () => [file('a.ifc', STOREY)]],
  [
    'LAS',
    async () => [
      file('a.las', lasOf({ minor: 4, format: 7, wkt: 'PROJCS["a",UNIT["foot",0.3048]]' })),
    ],
  ],
  ['LAZ', async () => [lazFixture('small.laz')]],
  ['COPC', async () => [lazFixture('small.copc.laz')]],
  ['E57', async () => [file('a.e57', e57Of(ROOM))]],
  ['PTS', async () => [file('a.pts', `9\n${'1.5 -2.25 3 -700 10 20 30\n'.repeat(9)}`)]],
  ['XYZ', async () => [file('a.xyz', `Id;X;Y;Z\n${'P1;1,5;"2,25";3\n'.repeat(9)}`)]],
  ['a zip', () => written('OBJ', { zip: true })],
  ['rigged glTF', async () => [file('a.gltf', riggedGltf(await png([1, 2, 3])))]],
  ['Draco', async () => [file('a.glb', await compress((await written('GLB'))[0].bytes, 'draco'))]],
  [
    'meshopt',
    async () => [file('a.glb', await compress((await written('GLB'))[0].bytes, 'meshopt'))],
  ],
];

/** Damages one file, mostly the first. In an archive or E57 it is mostly past the checksums. */
async function damageOne(
  files: MeshFile[],
  random: (below: number) => number,
): Promise<MeshFile[]> {
  const chosen = random(3) ? 0 : random(files.length);
  const { name, bytes } = files[chosen];
  if (name.endsWith('.e57') && random(4) > 0)
    return [file(name, seal(damage(unseal(bytes), random)))];
  if (!/\.(zip|3mf)$/.test(name) || random(4) === 0)
    return files.with(chosen, file(name, damage(bytes, random)));
  const entries = (await readZip(bytes, defaultLimits)).sort(
    (a, b) => b.bytes.length - a.bytes.length,
  );
  return files.with(chosen, file(name, await writeZip(await damageOne(entries, random))));
}

it.each(sources)(
  'meets damaged %s with a clear error or a sound model',
  async (_, load) => {
    const files = await load();
    const random = randomSource(SEED);
    let refused = 0;
    for (let run = 0; run < RUNS; run++) {
      const [main, ...companions] = await damageOne(files, random);
      try {
        const { scene } = await readModel({ ...main, companions });
        const { triangles, lines, points, area } = measure(scene);
        expect(triangles + lines + points).toBeGreaterThan(0);
        expect(area).toBeLessThan(Infinity);
        await writeModel(scene, writable[run % writable.length].format);
      } catch (error) {
        if (!(error instanceof MeshError)) {
          const folder = mkdtempSync(join(tmpdir(), 'sitegraph-fuzz-'));
          for (const { name, bytes } of [main, ...companions])
            writeFileSync(join(folder, name), bytes);
          throw new Error(
            `Run ${run} failed; its files are in ${folder}.\n${(error as Error).stack}`,
            { cause: error },
          );
        }
        refused++;
      }
    }

    // Damage that is always or never noticed would show that the parser is not being reached.
    expect(refused).toBeGreaterThan(0);
    expect(refused).toBeLessThan(RUNS);
  },
  60_000 + RUNS * 100,
);

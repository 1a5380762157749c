// Damages our own files in seeded ways. For a longer run: FUZZ_RUNS=20000 FUZZ_SEED=2 npm test -- ...
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatList, MeshError, readModel, writeModel, type MeshFile } from '../../mesh/index.js';
import { readZip, writeZip } from '../../mesh/io/zip.js';
import { defaultLimits } from '../../mesh/limits.js';
import { SKINNED } from './collada-fixtures.js';
import { fbxForms, richFbx } from './fbx-fixtures.js';
import { png, richScene } from './fixtures.js';
import { compress, riggedGltf } from './gltf-builder.js';
import { STOREY } from './ifc-fixtures.js';
import { file, measure } from './scene-checker.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 150);
const SEED = Number(process.env.FUZZ_SEED ?? 1);

const writable = formatList.filter(({ write }) => write);
const written = async (
  ...how: Parameters<typeof writeModel> extends [unknown, ...infer Rest] ? Rest : never
) => (await writeModel(await richScene(), ...how)).files;

/** Each gives a model and its companions. */
const sources: [string, () => Promise<MeshFile[]>][] = [
  ...writable.map(({ format, label }): (typeof sources)[0] => [label, () => written(format)]),
  ['ASCII STL', () => written('STL', { ascii: true })],
  ['ASCII PLY', () => written('PLY', { ascii: true })],
  ...fbxForms.map(([form, encode]): (typeof sources)[0] => [
    `${form} FBX`,
    async () => [file('a.fbx', encode(richFbx(await png([1, 2, 3]))))],
  ]),
  ['skinned COLLADA', async () => [file('a.dae', SKINNED)]],
  ['IFC', async () => [file('a.ifc', STOREY)]],
  ['a zip', () => written('OBJ', { zip: true })],
  ['rigged glTF', async () => [file('a.gltf', riggedGltf(await png([1, 2, 3])))]],
  ['Draco', async () => [file('a.glb', await compress((await written('GLB'))[0].bytes, 'draco'))]],
  [
    'meshopt',
    async () => [file('a.glb', await compress((await written('GLB'))[0].bytes, 'meshopt'))],
  ],
];

const WORDS = [
  '-1',
  '0',
  '1',
  '3',
  '7',
  '0.5',
  '1e999',
  '1e38',
  '4294967295',
  '99999999999',
  'nan',
  'null',
  '[]',
  '{}',
  '""',
  '',
];

/** Whole numbers below the argument, by xorshift. */
function randomSource(seed: number) {
  let state = Math.imul(seed, 0x9e3779b1) || 1;
  return (below: number) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % Math.max(below, 1);
  };
}

function damage(original: Uint8Array, random: (below: number) => number): Buffer {
  const bytes = Buffer.from(original);
  const at = random(bytes.length);
  const end = Math.min(at + 1 + random(60), bytes.length);
  const replaceOne = (pattern: RegExp, keepLength: boolean) => {
    const text = bytes.toString('latin1');
    const found = [...text.matchAll(pattern)];
    const { index = 0, 0: old = '' } = found[random(found.length)] ?? {};
    const word = WORDS[random(WORDS.length)];
    const fitted = keepLength ? word.padEnd(old.length).slice(0, old.length) : word;
    return Buffer.from(text.slice(0, index) + fitted + text.slice(index + old.length), 'latin1');
  };
  const ways = [
    () => bytes.subarray(0, at),
    () => bytes.fill(random(256), at, Math.min(at + 1, end)),
    () => bytes.fill([0, 0x7f, 0xff][random(3)], at, Math.min(at + 4, end)),
    () => Buffer.concat([bytes.subarray(0, at), bytes.subarray(end)]),
    () => Buffer.concat([bytes.subarray(0, end), bytes.subarray(at)]),
    () => replaceOne(/-?\d[\d.]*/g, false),
    () => replaceOne(/-?\d[\d.]*/g, true),
    () => replaceOne(/"[^"]*"|\[[^[\]]*\]|\{[^{}]*\}/g, random(2) === 0),
  ];
  return ways[random(ways.length)]();
}

/** Damages one file, mostly the first. In an archive it is mostly an entry, past the checksum. */
async function damageOne(
  files: MeshFile[],
  random: (below: number) => number,
): Promise<MeshFile[]> {
  const chosen = random(3) ? 0 : random(files.length);
  const { name, bytes } = files[chosen];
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

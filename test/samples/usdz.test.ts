// OpenUSD judges the USDZ files. `.ci/run` installs it.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify, stripVTControlCharacters } from 'node:util';
import { defaultLimits } from '../../mesh/checks/limits.js';
import type { MeshFile } from '../../mesh/files.js';
import { writePackage } from '../../mesh/formats/usdz/package.js';
import { convert, readModel, writeModel } from '../../mesh/index.js';
import { createNode, createScene, type Scene } from '../../mesh/scene/scene.js';
import { mapMeshes } from '../../mesh/scene/walk.js';
import { splitByMaterial } from '../../mesh/scene/layers.js';
import { cube, sceneOf } from '../mesh/fixtures.js';
import { expectNear, file, measure } from '../mesh/scene-checker.js';
import {
  AWKWARD_NAMES,
  layerOf,
  mappedCube,
  namedScene,
  twistedScene,
} from '../mesh/usdz-fixtures.js';
import { expectRecorded, loadSample, samples } from './mesh-samples.js';

const run = promisify(execFile);
const programs = join(import.meta.dirname, '../../.cache/openusd/bin');
const folder = mkdtempSync(join(tmpdir(), 'sitegraph-usdz-'));
afterAll(() => rmSync(folder, { recursive: true }));

let saved = 0;

function save({ bytes }: Pick<MeshFile, 'bytes'>) {
  const path = join(folder, `${saved++}.usdz`);
  writeFileSync(path, bytes);
  return path;
}

/** Returns what usdchecker prints, which is only "Success!" for a good file. */
async function check(path: string) {
  const { stdout, stderr } = await run(join(programs, 'usdchecker'), [
    '--arkit',
    '--strict',
    path,
  ]).catch((error) => ({ stdout: error.stdout, stderr: error.message }));
  return stripVTControlCharacters(stdout + stderr)
    .replace(/^Validation Result.*/m, '')
    .trim();
}

async function readAll(paths: string[]) {
  const script = join(import.meta.dirname, 'read-usdz.py');
  const { stdout, stderr } = await run(join(programs, 'python'), [script, ...paths], {
    maxBuffer: 2 ** 28,
  });
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

async function judge(scene: Scene) {
  const path = save((await writeModel(scene, 'USDZ')).files[0]);
  const [verdict, [found]] = await Promise.all([check(path), readAll([path])]);
  expect([verdict, found.faults]).toEqual(['Success!', []]);
  return found;
}

describe('the samples', () => {
  const surfaces = samples.filter(({ points }) => !points);
  const paths: string[] = [];
  let results: any[];
  let verdicts: string[];

  // One Python process reads all the files, while usdchecker takes them in turn beside it.
  beforeAll(async () => {
    for (const sample of surfaces)
      paths.push(save((await convert(loadSample(sample), 'USDZ')).files[0]));
    const checkAll = async () => {
      const all = [];
      for (const path of paths) all.push(await check(path));
      return all;
    };
    [results, verdicts] = await Promise.all([readAll(paths), checkAll()]);
  }, 900_000);

  it.each(surfaces)('$file passes usdchecker, with its triangles and bounds', async (sample) => {
    const i = surfaces.indexOf(sample);
    const { faults, triangles, min, max } = results[i];
    const { scene } = await readModel(loadSample(sample));
    const source = measure(scene);
    const backs = measure(
      mapMeshes(scene, (mesh) =>
        splitByMaterial(mesh).filter((it) => it.materials[0]?.doubleSided),
      ),
    ).triangles;
    const size = max.map((most: number, axis: number) => most - min[axis]);

    expect([verdicts[i], faults]).toEqual(['Success!', []]);
    expect(triangles).toBe(source.triangles + backs);
    expectRecorded({ ...source, triangles: triangles - backs, size }, sample);
    const tolerance = Math.max(...source.size) * 1e-4;
    expectNear(size, source.size, tolerance);
    // A distant model is moved to the origin.
    if (Math.max(...source.min.map(Math.abs)) < 1000) expectNear(min, source.min, tolerance);
  });

  it.each(samples.filter(({ points }) => points))('$file is refused', async (sample) => {
    await expect(convert(loadSample(sample), 'USDZ')).rejects.toMatchObject({
      code: 'NO_GEOMETRY',
      message: expect.stringMatching(/point.*USDZ/),
    });
  });
});

it('gives OpenUSD every name as it was', async () => {
  const { names, triangles } = await judge(namedScene());

  expect(names).toEqual(expect.arrayContaining(AWKWARD_NAMES));
  expect(triangles).toBe(AWKWARD_NAMES.length * 12);
});

it('keeps mirrored and sheared instances in place', async () => {
  const { min, max } = await judge(twistedScene());
  const wanted = measure(twistedScene());

  expectNear([...min, ...max], [...wanted.min, ...wanted.max], 1e-5);
});

it('nests nodes as deep as the limit allows', async () => {
  let root = createNode({ meshes: [cube()] });
  for (let depth = 1; depth < defaultLimits.depth; depth++) root = createNode({ children: [root] });

  expect((await judge(createScene({ roots: [root] }))).triangles).toBe(12);
});

it('connects each map to its input, with its factor', async () => {
  const { materials } = await judge(sceneOf(await mappedCube()));
  const raw = { sourceColorSpace: 'raw' };

  expect(materials.paint).toMatchObject({
    diffuseColor: {
      file: 'colour.png',
      output: 'rgb',
      sourceColorSpace: 'sRGB',
      scale: [1, 0.5, 0.25, 1],
      wrapS: 'clamp',
      wrapT: 'repeat',
      st: { varname: 'st' },
    },
    emissiveColor: { file: 'glow.png', output: 'rgb', scale: [2, 1, 0, 1] },
    roughness: { ...raw, file: 'surface.png', output: 'g', scale: [0.5, 0.5, 0.5, 0.5] },
    metallic: { ...raw, file: 'surface.png', output: 'b', scale: [0.25, 0.25, 0.25, 0.25] },
    occlusion: { ...raw, output: 'r', st: { varname: 'st1' } },
    opacity: { ...raw, file: 'colour_a.png', output: 'r' },
    normal: { ...raw, output: 'rgb', scale: [2, 2, 2, 1], bias: [-1, -1, -1, 0] },
    opacityThreshold: 0.25,
  });
});

describe('the judges themselves', () => {
  async function damaged(from: string | RegExp, to: string) {
    const layer = await layerOf((await writeModel(sceneOf(cube()), 'USDZ')).files[0]);
    return save({ bytes: writePackage([file('a.usda', layer.replace(from, to))], defaultLimits) });
  }

  it('usdchecker fails a binding without its schema', async () => {
    expect(await check(await damaged(/prepend apiSchemas.*/, ''))).toMatch(/MaterialBindingAPI/);
  });

  it.each([
    ['Y is not up', 'upAxis = "Y"', 'upAxis = "Z"'],
    ['a mesh is double-sided', 'rel material', 'uniform bool doubleSided = 1\nrel material'],
    ['Points is not drawn', 'def Mesh "cube"', 'def Points "cube"'],
    ['a mesh is subdivided', /uniform token subdivisionScheme.*/, ''],
    ['the topology is invalid', /faceVertexIndices = \[\d+/, 'faceVertexIndices = [99'],
  ])('the reader finds that %s', async (fault, from, to) => {
    const [{ faults }] = await readAll([await damaged(from, to)]);

    expect(faults).toEqual([fault]);
  });
});

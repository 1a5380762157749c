import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { linearToSrgb } from '../../mesh/scene/color.js';
import { listImages, listMaterials, listMeshes, listPlacements } from '../../mesh/scene/walk.js';
import { pixelsOf } from '../mesh/fixtures.js';
import { buildBoxOf } from '../mesh/lib3mf.js';
import { boxOf } from '../mesh/printed-part.js';
import { expectNear, expectValidGltf, file, measure, readBack } from '../mesh/scene-checker.js';
import { runCommand } from '../support/command.js';
import { samplesFolder } from './mesh-samples.js';

const cwd = mkdtempSync(join(tmpdir(), 'sitegraph-cases-'));
afterAll(() => rmSync(cwd, { recursive: true }));

async function convertCase(path: string, name: string) {
  const source = join(samplesFolder, '../cases', path);
  const { code, stderr } = await runCommand(['convert', source, name], { cwd });
  expect(code).toBe(0);
  return { result: file(name, readFileSync(join(cwd, name))), lines: stderr.trim().split('\n') };
}

describe('a tower of 20 x 10 x 60 mm with Z up', () => {
  const tower = [0, 0, 0, 20, 10, 60];

  it('keeps its size and pose from STL to 3MF', async () => {
    const { result, lines } = await convertCase('default-stl-mm/m.stl', 'tower.3mf');

    expect(await buildBoxOf(result)).toEqual({ unit: 'MilliMeter', corners: tower });
    expect(lines).toEqual([expect.stringMatching(/millimetres.*--source-unit/)]);
  });

  it('keeps them from 3MF to STL', async () => {
    const { result, lines } = await convertCase('default-stl-mm/m.3mf', 'tower.stl');

    expectNear(await boxOf([result]), tower);
    expect(lines).toEqual([expect.stringMatching(/millimetres.*--output-unit/)]);
  });
});

describe('an IFC shape that web-ifc gets wrong', () => {
  async function convertShape(folder: string) {
    const { result, lines } = await convertCase(`${folder}/m.ifc`, `${folder}.glb`);
    expect(lines).toEqual(['']);
    return (await readBack([result])).scene;
  }

  it.each([
    ['ifc-grid-placement', 6, { min: [9.5, 0, -21] }],
    ['ifc-prof-z', 0.0376, { size: [0.38, 2, 0.4] }],
    ['ifc-prof-rounded', 0.892699, { size: [1, 2, 0.5] }],
    ['ifc-prof-asym-i', 0.0376, { size: [0.3, 2, 0.4] }],
    ['ifc-prof-centreline', 0.6, { size: [2.05, 2, 1.05] }],
    ['ifc-prof-mirrored', 0.0272, { size: [0.3, 2, 0.4] }],
    ['ifc-x-mapped-scale-default', 1.5, { size: [0.5, 3, 1] }],
    ['ifc-x-revolved-tapered', 2.7489, { max: [3.5, 0, 0.5] }],
    ['ifc-x-type-only', 6, { size: [1, 3, 2] }],
  ])('in %s has a volume of %d', async (folder, volume, expected) => {
    const found = measure(await convertShape(folder));

    expectNear(found.volume, volume, volume * 0.004);
    for (const [name, value] of Object.entries(expected))
      expectNear(found[name as 'min' | 'max' | 'size'], value, 1e-5);
  });

  it('has two red faces and two blue', async () => {
    const scene = await convertShape('ifc-colour-map');

    expectNear(measure(scene).volume, 1 / 6);
    expect(
      listPlacements(scene).map(({ mesh }) => [
        mesh.materials[0].baseColor,
        mesh.indices.length / 3,
      ]),
    ).toEqual([
      [[1, 0, 0], 2],
      [[0, 0, 1], 2],
    ]);
  });
});

describe('a file whose fault others report', () => {
  async function sceneOf(path: string) {
    const { result } = await convertCase(path, `${path.split('/')[0]}.glb`);
    await expectValidGltf([result]);
    return (await readBack([result])).scene;
  }

  async function pointColorsOf(path: string) {
    const { values, size } = listMeshes(await sceneOf(path))[0].colors!;
    return [...values].filter((_, i) => i % size < 3).map(linearToSrgb);
  }

  it('is a 20 mm cube, less the corner that its negative part covers', async () => {
    const { size, volume } = measure(await sceneOf('3mf-negative-part/m.3mf'));

    expectNear(size, [0.02, 0.02, 0.02]);
    expectNear(volume * 1e9, 7000, 0.01);
  });

  it('shows both triangles, though one has Tr 1.0', async () => {
    const materials = listMaterials(await sceneOf('obj-tr-mixed/m.obj'));

    expect(materials.map(({ opacity }) => opacity)).toEqual([1, 1]);
  });

  it('has one red triangle and one blue, from UDIM tiles', async () => {
    const scene = await sceneOf('obj-udim/m.obj');

    expect(await Promise.all(listImages(scene).map(pixelsOf))).toEqual([
      [200, 30, 30, 255],
      [0, 0, 200, 255],
    ]);
    expect(listMeshes(scene).map(({ indices }) => indices.length)).toEqual([3, 3]);
  });

  it('has red splats', async () => {
    expectNear(await pointColorsOf('ply-splat/m.ply'), [1, 0, 0, 1, 0, 0, 1, 0, 0], 0.01);
  });

  it('is grey by intensity', async () => {
    const greys = [10, 500, 2000].flatMap((it) => Array<number>(3).fill(it / 2000));

    expectNear(await pointColorsOf('ply-intensity/m.ply'), greys, 0.01);
  });
});

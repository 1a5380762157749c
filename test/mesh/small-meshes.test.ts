import fc from 'fast-check';
import { terrain } from '../../bench/mesh/terrain.js';
import type { MeshFile, MeshFormat } from '../../mesh/files.js';
import { translation } from '../../mesh/geometry/matrix.js';
import { convert, type ModelInput, readModel, writeModel } from '../../mesh/index.js';
import { createNode } from '../../mesh/scene/scene.js';
import { RUNS, SEED } from './damage.js';
import {
  expectNear,
  expectValidGltf,
  gltfJson,
  input,
  measure,
  readBack,
  textOf,
} from './scene-checker.js';
import { scenes } from './small-meshes.js';

const modelOf = ([main, ...companions]: MeshFile[]): ModelInput => ({ ...main, companions });

/** Converts a model, and expects the result to measure what the source does. */
async function expectSameShape(model: ModelInput, target: MeshFormat) {
  const { files } = await convert(model, target, { outputUnit: 'METER', outputUpAxis: 'Y' });
  const found = measure((await readBack(files)).scene);
  const wanted = measure((await readModel(model)).scene);
  // A 32-bit float is good to a quarter of a millimetre near the origin, and to seven digits.
  const tolerance = 1e-3 + Math.max(...wanted.size) * 1e-6;

  expect(found.triangles).toBe(wanted.triangles);
  expectNear([...found.min, ...found.max], [...wanted.min, ...wanted.max], tolerance);
  expectNear(found.area, wanted.area, tolerance * wanted.triangles * 4);
  if (target === 'GLB') await expectValidGltf(files);
  return files;
}

describe.each(['OBJ', 'GLB', 'THREE_MF', 'DAE'] as const)('small meshes from %s', (source) => {
  it.each(['GLB', 'OBJ'] as const)('keep their shapes and places as %s', async (target) => {
    await fc.assert(
      fc.asyncProperty(scenes, async (scene) => {
        await expectSameShape(modelOf((await writeModel(scene, source)).files), target);
      }),
      { seed: SEED, numRuns: Math.ceil(RUNS / 5) },
    );
  });
});

describe.each(['GLB', 'THREE_MF', 'DAE'] as const)('a crowd of small meshes from %s', (source) => {
  async function crowd(tiles: number, nameOf = (i: number) => `tile_${i}`) {
    const scene = terrain(tiles * 2, tiles);
    scene.roots.forEach((node, i) => {
      node.name = node.meshes[0].name = nameOf(i);
      if (i % 3 > 0) node.matrix = translation(i / 7, -1e-9 * i, 5412345.678);
    });
    return modelOf((await writeModel(scene, source)).files);
  }

  it('is valid glTF, though its lists are written in several batches', async () => {
    const [glb] = await expectSameShape(await crowd(2500), 'GLB');

    expect(gltfJson(glb).meshes).toHaveLength(2500);
  });

  it('stands in its places as OBJ', async () => {
    const [obj] = await expectSameShape(await crowd(30), 'OBJ');

    expect(textOf(obj).match(/^o /gm)).toHaveLength(30);
  });

  it('keeps long names that JSON must escape', async () => {
    const nameOf = (i: number) => `${i}${'"\\壁😀'.repeat(500)}`;
    const [glb] = await expectSameShape(await crowd(4, nameOf), 'GLB');

    expect(gltfJson(glb).meshes.map(({ name }: any) => name)).toEqual([0, 1, 2, 3].map(nameOf));
  });

  it('has each of its nodes and triangles counted against the limits', async () => {
    const model = await crowd(30);
    const { nodes } = (await readModel(model)).counts;
    const convertWithin = (limits: object) => convert(model, 'GLB', { limits });

    await expect(convertWithin({ nodes, triangles: 60 })).resolves.toBeDefined();
    await expect(convertWithin({ nodes: nodes - 1 })).rejects.toThrow(`has ${nodes} nodes`);
    await expect(convertWithin({ triangles: 59 })).rejects.toThrow('has 60 triangles');
  });
});

it('writes the small meshes of a COLLADA group once for each use of the group', async () => {
  const uses = '<node><instance_node url="#group"/></node>'.repeat(200);
  const text = textOf((await writeModel(terrain(18, 9), 'DAE')).files[0]).replace(
    /<node id=.*<\/node>/s,
    `<node id="group">$&</node>${uses}`,
  );
  const [glb] = await expectSameShape(input('a.dae', text), 'GLB');

  expect(gltfJson(glb).nodes.filter((it: any) => 'mesh' in it)).toHaveLength(9 * 201);
});

it('warns that OBJ loses a group whose small meshes are its only children', async () => {
  const scene = terrain(4, 2);
  scene.roots = [createNode({ name: 'group', children: scene.roots })];
  const model = modelOf((await writeModel(scene, 'GLB')).files);

  expect((await convert(model, 'OBJ')).warnings).toMatchObject([{ code: 'HIERARCHY_FLATTENED' }]);
});

describe('a small OBJ mesh that is bound for glTF', () => {
  const SQUARE = 'v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n';
  const obj = (text: string) => input('a.obj', text);

  it('has one vertex for corners whose normals are the same but are listed twice', async () => {
    const model = obj(`${SQUARE}vn 0 0 1\nvn 0 0 1\ns 1\nf 1//1 2//1 3//1\nf 1//2 3//2 4//2\n`);
    const [glb] = await expectSameShape(model, 'GLB');

    expect(gltfJson(glb).accessors.map(({ count }: any) => count)).toEqual([4, 4, 6]);
  });

  it('is cut inside a concave outline, but keeps its polygons when bound for OBJ', async () => {
    const model = obj(`${SQUARE}v 0.5 0.2 0\nf 1 2 3 5 4\n`);
    await expectSameShape(model, 'GLB');

    expect(textOf((await convert(model, 'OBJ')).files[0])).toContain('f 1 2 3 5 4\n');
  });

  it('keeps its millimetres far away, though it has a point at zero that it does not use', async () => {
    const model = obj('v 5412345.678 0 0\nv 0 0 0\nv 5412346.001 0 0\nv 5412346 1 0\nf 1 3 4\n');
    const { scene } = await readBack(await expectSameShape(model, 'GLB'));

    expectNear(measure(scene).min, [5412345.678, 0, 0], 1e-4);
  });

  const fan = Array.from({ length: 200 }, (_, i) => `vn 1 ${i} 0\nf 1//-1 2//-1 3//-1\n`).join('');
  it.each([
    ['smoothing groups in place of normals', 's 1\nf 1 2 3 4\n'],
    ['a corner with no UV', 'vt 0 0\nf 1/1 2 3/1 4/1\n'],
    ['a normal that the file lacks', 'vn 0 0 1\nf 1//1 2//1 3//1 4//9\n'],
    ['a normal of no length', 'vn 0 0 0\nf 1//1 2//1 3//1 4//1\n'],
    ['a normal that is no number', 'vn nan 0 1\nf 1//1 2//1 3//1 4//1\n'],
    ['two materials', 'usemtl a\nf 1 2 3\nusemtl b\nf 1 3 4\n'],
    ['a line as well', 'f 1 2 3 4\nl 1 2\n'],
    ['very many normals at one point', fan],
  ])('is valid and whole if it has %s', async (_, faces) => {
    const files = await expectSameShape(obj(SQUARE + faces), 'GLB');

    expectNear(measure((await readBack(files)).scene).size, [1, 1, 0]);
  });
});

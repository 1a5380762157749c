// Small meshes stay packed from the reader to the writer. They must arrive as they would unpacked.
import fc from 'fast-check';
import { terrain } from '../../bench/mesh/terrain.js';
import type { MeshFile, MeshFormat } from '../../mesh/files.js';
import { translation } from '../../mesh/geometry/matrix.js';
import { convert, type ModelInput, readModel, writeModel } from '../../mesh/index.js';
import { createNode } from '../../mesh/scene/scene.js';
import { listMeshes } from '../../mesh/scene/walk.js';
import { SHOW, SKINNED, VERTEX } from './collada-fixtures.js';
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
import { countPacked, drawn, MATERIALS, scenes } from './small-meshes.js';

const modelOf = ([main, ...companions]: MeshFile[]): ModelInput => ({ ...main, companions });

/** Converts both ways, and expects one result. */
async function expectSameUnpacked(model: ModelInput, target: MeshFormat) {
  const quick = await convert(model, target, { name: 'a' });
  const read = await readModel(model);
  const slow = await writeModel(read.scene, target, { name: 'a', sourceFormat: read.format });

  const [found, wanted] = [await readBack(quick.files), await readBack(slow.files)];
  expect(drawn(found.scene)).toEqual(drawn(wanted.scene));
  expect(listMeshes(found.scene).map((it) => it.positions.length)).toEqual(
    listMeshes(wanted.scene).map((it) => it.positions.length),
  );
  expect(quick.warnings).toEqual([...read.warnings, ...slow.warnings]);
  expect(quick.counts).toEqual(slow.counts);
  return quick.files;
}

describe.each(['OBJ', 'GLB', 'THREE_MF', 'DAE'] as const)('small meshes from %s', (source) => {
  it.each(['GLB', 'OBJ'] as const)('reach %s as they would unpacked', async (target) => {
    let packed = 0;
    await fc.assert(
      fc.asyncProperty(scenes, async (scene) => {
        const model = modelOf((await writeModel(scene, source)).files);
        packed += await countPacked(model, target);
        const files = await expectSameUnpacked(model, target);
        if (target === 'GLB') await expectValidGltf(files);
      }),
      { seed: SEED, numRuns: Math.ceil(RUNS / 5) },
    );

    expect(packed).toBeGreaterThan(0);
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

  it('has bounds that the validator accepts, though they are too many for all their digits', async () => {
    await expectValidGltf(await expectSameUnpacked(await crowd(2500), 'GLB'));
  });

  it('stands in its places as OBJ', async () => {
    await expectSameUnpacked(await crowd(30), 'OBJ');
  });

  it('keeps long names that JSON must escape', async () => {
    const nameOf = (i: number) => `${i}${'"\\壁😀'.repeat(500)}`;
    const [glb] = await expectSameUnpacked(await crowd(4, nameOf), 'GLB');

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
  const [glb] = await expectSameUnpacked(input('a.dae', text), 'GLB');

  expect(await countPacked(input('a.dae', text))).toBe(9);
  expect(gltfJson(glb).nodes.filter((it: any) => 'mesh' in it)).toHaveLength(9 * 201);
});

it('warns that OBJ loses a group whose small meshes are its only children', async () => {
  const scene = terrain(4, 2);
  scene.roots = [createNode({ name: 'group', children: scene.roots })];
  const model = modelOf((await writeModel(scene, 'GLB')).files);

  expect(await countPacked(model, 'OBJ')).toBe(2);
  expect((await convert(model, 'OBJ')).warnings).toMatchObject([{ code: 'HIERARCHY_FLATTENED' }]);
});

it('warns of materials in one order, whichever of their meshes are packed', async () => {
  const scene = terrain(4, 2);
  ['tiled', 'painted'].forEach((name, i) => {
    const [mesh] = scene.roots[i].meshes;
    Object.assign(mesh, { uvSets: [], materials: MATERIALS.filter((it) => it.name === name) });
  });
  const [main, ...companions] = (await writeModel(scene, 'DAE')).files;
  const text = textOf(main).replace('<mesh>', '<mesh >');
  const model = { ...input('a.dae', text), companions };
  const { warnings } = await convert(model, 'GLB');

  expect(await countPacked(model)).toBe(1);
  expect(warnings.map(({ message }) => /"(.*)"/.exec(message)?.[1])).toEqual(['painted', 'tiled']);
  await expectSameUnpacked(model, 'GLB');
});

it('keeps the numbers of the points of a plain COLLADA mesh that has a skin', async () => {
  const quad = `<polylist count="1">${VERTEX}<vcount>4</vcount><p>3 0 1 2</p></polylist>`;
  const text = SKINNED.replace(/<polygons>.*<\/tristrips>/, quad).replace(
    '"points-array"',
    '$& count="24"',
  );

  expect(
    await countPacked(
      input(
        'a.dae',
        text
          .replace(/<library_controllers>.*<\/library_controllers>/s, '')
          .replace(/<instance_controller.*<\/instance_controller>/s, SHOW),
      ),
    ),
  ).toBe(1);
  await expectSameUnpacked(input('a.dae', text), 'GLB');
});

describe('a small OBJ mesh that is bound for glTF', () => {
  const SQUARE = 'v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n';
  const obj = (text: string) => input('a.obj', text);

  it('has one vertex for corners whose normals are the same but are listed twice', async () => {
    const model = obj(`${SQUARE}vn 0 0 1\nvn 0 0 1\ns 1\nf 1//1 2//1 3//1\nf 1//2 3//2 4//2\n`);
    const [glb] = await expectSameUnpacked(model, 'GLB');

    expect(await countPacked(model)).toBe(1);
    expect(gltfJson(glb).accessors.map(({ count }: any) => count)).toEqual([4, 4, 6]);
  });

  it('is cut inside a concave outline, but keeps its polygons when bound for OBJ', async () => {
    const model = obj(`${SQUARE}v 0.5 0.2 0\nf 1 2 3 5 4\n`);
    await expectSameUnpacked(model, 'GLB');

    expect(await countPacked(model)).toBe(1);
    expect(textOf((await convert(model, 'OBJ')).files[0])).toContain('f 1 2 3 5 4\n');
  });

  it('keeps its millimetres far away, though it has a point at zero that it does not use', async () => {
    const model = obj('v 5412345.678 0 0\nv 0 0 0\nv 5412346.001 0 0\nv 5412346 1 0\nf 1 3 4\n');
    const { scene } = await readBack(await expectSameUnpacked(model, 'GLB'));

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
  ])('is left unpacked if it has %s', async (_, faces) => {
    await expectValidGltf(await expectSameUnpacked(obj(SQUARE + faces), 'GLB'));

    expect(await countPacked(obj(SQUARE + faces))).toBe(0);
  });
});

import fc from 'fast-check';
import { terrain } from '../../bench/mesh/terrain.js';
import type { Scene } from '../../mesh/design.js';
import { completeNormals } from '../../mesh/geometry/complete-normals.js';
import { transformMesh } from '../../mesh/geometry/transform.js';
import { convert, writeModel } from '../../mesh/index.js';
import { cornerIndices, mapLayers, pick } from '../../mesh/scene/layers.js';
import { createMesh, type Layer, type Mesh, sequence } from '../../mesh/scene/mesh.js';
import { createNode, createScene } from '../../mesh/scene/scene.js';
import { listPlacements } from '../../mesh/scene/walk.js';
import { RUNS, SEED } from './damage.js';
import { cube, sceneOf } from './fixtures.js';
import { expectNear, input, measure, readBack, textOf } from './scene-checker.js';
import { MATERIALS, scenes } from './small-meshes.js';

/** Gives every corner a vertex of its own. */
function unweld(mesh: Mesh): Mesh {
  const loose = mapLayers(mesh, (layer) => ({
    mapping: 'controlPoint',
    size: layer.size,
    values: pick(layer.values, cornerIndices(mesh, layer), layer.size),
  }));
  const positions = pick(mesh.positions, mesh.indices, 3);
  return { ...loose, positions, indices: sequence(mesh.indices.length) };
}

/** Lists the position, normal, UV and colour at every corner, in world space. */
function cornersOf(scene: Scene): number[] {
  return listPlacements(scene).flatMap(({ mesh: local, world }) => {
    const mesh = unweld(transformMesh(completeNormals(local, true), world));
    const layers = [{ values: mesh.positions, size: 3 }, mesh.normals, mesh.uvSets[0], mesh.colors];
    return [...mesh.indices].flatMap((at) =>
      layers.flatMap((it) => (it ? [...it.values.subarray(at * it.size, (at + 1) * it.size)] : [])),
    );
  });
}

async function write(scene: Scene) {
  const { files } = await writeModel(scene, 'OBJ');
  const count = (keyword: string) =>
    textOf(files[0]).match(new RegExp(`^${keyword} `, 'gm'))?.length ?? 0;
  return { v: count('v'), vt: count('vt'), vn: count('vn'), back: (await readBack(files)).scene };
}

describe('the OBJ writer', () => {
  it('gives an unwelded GLB the same vertices as a welded one', async () => {
    const welded = terrain(5000).roots[0].meshes[0];
    const [tight, loose] = await Promise.all(
      [welded, unweld(welded)].map(async (mesh) => {
        const [glb] = (await writeModel(sceneOf(mesh), 'GLB')).files;
        return (await convert(input('a.glb', glb.bytes), 'OBJ')).files;
      }),
    );
    const valuesOf = ([obj]: typeof tight) => textOf(obj).match(/^v.*/gm)!.sort();

    expect(valuesOf(loose)).toEqual(valuesOf(tight));
    expect(textOf(loose[0]).match(/^v /gm)).toHaveLength(51 * 51);
    expect(cornersOf((await readBack(loose)).scene)).toEqual(
      cornersOf((await readBack(tight)).scene),
    );
  });

  it('joins faces across hard edges and UV seams, and keeps their normals and UVs', async () => {
    const normals = Float32Array.of(0, 0, -1, 0, 0, 1, 0, -1, 0, 0, 1, 0, -1, 0, 0, 1, 0, 0);
    const uvs = Float32Array.from({ length: 48 }, (_, i) => [0, 0, 1, 0, 1, 1, 0, 1][i % 8]);
    const scene = sceneOf(
      unweld(
        cube({
          normals: { mapping: 'polygon', size: 3, values: normals },
          uvSets: [{ mapping: 'corner', size: 2, values: uvs }],
        }),
      ),
    );
    const { back, ...counts } = await write(scene);

    expect(counts).toEqual({ v: 8, vt: 4, vn: 6 });
    expectNear(cornersOf(back), cornersOf(scene));
  });

  it('joins the meshes of one node, but not those of two', async () => {
    const meshes = [0, 1].map((i) => cube({ materials: [MATERIALS[i]] }));
    const apart = createScene({ roots: meshes.map((mesh) => createNode({ meshes: [mesh] })) });

    expect((await write(sceneOf(...meshes))).v).toBe(8);
    expect((await write(apart)).v).toBe(16);
  });

  it('keeps apart the vertices at one place that differ in colour', async () => {
    const [red, blue] = [
      [1, 0, 0, 1],
      [0, 0, 1, 1],
    ];
    const values = Float32Array.from([red, blue, red, red, red, red].flat());
    const colors: Layer = { mapping: 'polygon', size: 4, values };
    const scene = sceneOf(unweld(cube({ colors })));
    const { v, back } = await write(scene);

    expect(v).toBe(8 + 4);
    expectNear(cornersOf(back), cornersOf(scene));
    expect((await write(sceneOf(cube(), cube({ colors }), cube()))).v).toBe(8 + 12 + 8);
  });

  it('keeps every point of a cloud, though some coincide', async () => {
    const cloud = createMesh({ kind: 'points', positions: unweld(cube()).positions });
    const { v, back } = await write(sceneOf(cube(), cloud));

    expect([v, measure(back).points]).toEqual([8 + 24, 24]);
  });

  it('keeps hard the edges at which a smoothing group is split', async () => {
    const scene = sceneOf(unweld(cube({ smoothingGroups: new Uint32Array(6).fill(1) })));
    const { v, back } = await write(scene);

    expect(v).toBe(24);
    expectNear(cornersOf(back), cornersOf(scene));
  });

  it('gives back every corner of any scene', async () => {
    const alone = scenes.map((scene) => {
      // OBJ has no texture transforms, and reads the meshes of one object back as one.
      const roots = listPlacements(scene).map(({ mesh, world }) =>
        createNode({ matrix: world, meshes: [unweld({ ...mesh, materials: [] })] }),
      );
      return createScene({ roots });
    });

    await fc.assert(
      fc.asyncProperty(alone, async (scene) => {
        expectNear(cornersOf((await write(scene)).back), cornersOf(scene));
      }),
      { seed: SEED, numRuns: RUNS },
    );
  });
});

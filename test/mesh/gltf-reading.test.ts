import { writeModel } from '../../mesh/index.js';
import { listMeshes } from '../../mesh/scene/walk.js';
import { richScene } from './fixtures.js';
import { compress, GltfBuilder } from './gltf-builder.js';
import { codesOf, expectNear, gltfJson, input, measure, read, roundTrip } from './scene-checker.js';

let gltf: GltfBuilder;
beforeEach(() => {
  gltf = new GltfBuilder();
});

const meshOf = async (primitive: object) =>
  listMeshes((await read('a.gltf', gltf.build(primitive))).scene)[0];
const withTriangle = (more: object) =>
  gltf.build({ attributes: { POSITION: gltf.triangle() } }, more);

describe('reading glTF', () => {
  it('reads interleaved, quantised and normalised accessors', async () => {
    const bufferView = gltf.view(
      Int16Array.of(0, 0, -32768, 9, 255, 0, 32767, 0, 0, 9, 0, 0, 0, 32767, 0, 9, 0, 255),
      { byteStride: 12 },
    );
    gltf.json.accessors.push(
      { bufferView, componentType: 5122, normalized: true, type: 'VEC3', count: 3 },
      { bufferView, byteOffset: 8, componentType: 5121, normalized: true, type: 'VEC3', count: 3 },
    );

    const mesh = await meshOf({ attributes: { POSITION: 0, COLOR_0: 1 } });

    expect([...mesh.positions]).toEqual([0, 0, -1, 1, 0, 0, 0, 1, 0]);
    expect([...mesh.colors!.values]).toEqual([1, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1, 1]);
  });

  it('reads a sparse accessor that has no buffer view', async () => {
    const indices = { bufferView: gltf.view(Uint8Array.of(1, 2)), componentType: 5121 };
    const values = { bufferView: gltf.view(Float32Array.of(4, 0, 0, 0, 3, 0)) };
    gltf.json.accessors.push({
      componentType: 5126,
      type: 'VEC3',
      count: 3,
      sparse: { count: 2, indices, values },
    });

    expect([...(await meshOf({ attributes: { POSITION: 0 } })).positions]).toEqual([
      0, 0, 0, 4, 0, 0, 0, 3, 0,
    ]);
  });

  it.each([
    [0, 'points', '0123'],
    [1, 'lines', '0123'],
    [2, 'lines', '01122330'],
    [3, 'lines', '011223'],
    [5, 'polygons', '012132'],
    [6, 'polygons', '012023'],
  ])('reads mode %d without indices', async (mode, kind, indices) => {
    const mesh = await meshOf({
      mode,
      attributes: { POSITION: gltf.accessor('VEC3', new Float32Array(12)) },
    });

    expect([mesh.kind, mesh.indices.join('')]).toEqual([kind, indices]);
  });

  it.each(['draco', 'meshopt'] as const)('decodes %s', async (method) => {
    const scene = await richScene();
    const packed = await compress((await writeModel(scene, 'GLB')).files[0].bytes, method);

    const back = (await roundTrip(input('a.glb', packed), 'GLB')).scene;

    expect(gltfJson({ name: '', bytes: packed }).extensionsRequired.join()).toContain(method);
    expectNear(measure(back).volume, 3, 0.001);
    expect(listMeshes(back)[0]).toMatchObject({
      normals: { size: 3 },
      colors: { size: 4 },
      uvSets: [{ size: 2 }],
    });
  });

  it('counts a mesh for each node and each GPU instance, and keeps the instancing', async () => {
    const attributes = {
      TRANSLATION: gltf.accessor('VEC3', [0, 0, 0, 5, 0, 0]),
      SCALE: gltf.accessor('VEC3', [1, 1, 1, 2, 2, 2]),
    };
    const nodes = [
      { mesh: 0, children: [1] },
      { mesh: 0, scale: [10, 1, 1], extensions: { EXT_mesh_gpu_instancing: { attributes } } },
    ];

    const { scene, files } = await roundTrip(input('a.gltf', withTriangle({ nodes })), 'GLB');

    expect(measure(scene)).toMatchObject({ triangles: 3, size: [70, 2, 0] });
    expect(gltfJson(files[0])).toMatchObject({
      extensionsUsed: ['EXT_mesh_gpu_instancing'],
      meshes: [{}],
      nodes: [{}, {}],
    });
  });

  it.each([
    ['MISSING_MATERIAL', {}],
    ['UNREADABLE_TEXTURE', { materials: [{ normalTexture: { index: 4 } }] }],
    [
      'ELEMENT_SKIPPED',
      { materials: [{}], animations: [{ channels: [{ target: { node: 9, path: 'scale' } }] }] },
    ],
  ])('keeps the geometry, and warns %s, when something else is broken', async (code, more) => {
    const model = await read(
      'a.gltf',
      gltf.build({ attributes: { POSITION: gltf.triangle() }, material: 0 }, more),
    );

    expect([model.counts.triangles, codesOf(model)]).toEqual([1, [code]]);
  });

  it("reads Python's NaN and Infinity where they do no harm, and refuses them in a transform", async () => {
    const text = withTriangle({ nodes: [{ mesh: 0, name: 'NaN "Infinity"', scale: [1, 1, 7] }] });
    const { scene } = await read(
      'a.gltf',
      text.replace('"count"', '"min":[NaN,-Infinity,0],"count"'),
    );

    expect(scene.roots[0].name).toBe('NaN "Infinity"');
    await expect(read('a.gltf', text.replace('1,1,7', '1,1,NaN'))).rejects.toThrow(
      'glTF, nodes[0]: expected 3 numbers for "scale"',
    );
  });

  it.each([
    ['the default scene', { scene: 1 }, ['b']],
    ['the first scene if none is named', {}, ['a']],
    ['every root if there is no scene', { scenes: undefined }, ['a', 'b']],
  ])('reads %s', async (_, more, names) => {
    const nodes = [
      { name: 'a', mesh: 0 },
      { name: 'b', mesh: 0 },
    ];

    const { scene } = await read(
      'a.gltf',
      withTriangle({ nodes, scenes: [{ nodes: [0] }, { nodes: [1] }], ...more }),
    );

    expect(scene.roots.map(({ name }) => name)).toEqual(names);
  });

  it.each([
    [
      { extensionsRequired: ['ACME_magic'] },
      'UNSUPPORTED',
      'The glTF file requires "ACME_magic", which we do not read.',
    ],
    [{ asset: { version: '1.0' } }, 'UNSUPPORTED', 'glTF version 1 is not read.'],
    [
      { buffers: [{ uri: 'http://127.0.0.1:9/a.bin' }] },
      'MISSING_FILE',
      'buffers[0]: its data is in "http://127.0.0.1:9/a.bin"',
    ],
    [
      { nodes: [{ mesh: 3 }] },
      'MALFORMED',
      'glTF, nodes[0]: "mesh" is 3, but the file has 1 meshes.',
    ],
    [
      { nodes: [{ mesh: 0, scale: [1, 'x', 1] }] },
      'MALFORMED',
      'glTF, nodes[0]: expected 3 numbers for "scale"',
    ],
    [
      { nodes: [{ name: 'loop', mesh: 0, children: [0] }] },
      'MALFORMED',
      'has a node inside itself: "loop".',
    ],
    [
      { accessors: [{ bufferView: 0, componentType: 5126, type: 'VEC3', count: 1e9 }] },
      'MALFORMED',
      'its buffer view has only 36.',
    ],
    [
      { accessors: [{ componentType: 5126, type: 'VEC3', count: 3e9 }] },
      'MALFORMED',
      'it declares 3000000000 elements but has no data.',
    ],
    [{ nodes: [{}] }, 'NO_GEOMETRY', 'holds no faces, lines or points.'],
  ])('refuses %j', async (more, code, message) => {
    await expect(read('a.gltf', withTriangle(more))).rejects.toMatchObject({
      code,
      message: expect.stringContaining(message),
    });
  });
});

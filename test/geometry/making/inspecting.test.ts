import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { writeModel } from '../../../mesh/index.js';
import { createMesh } from '../../../mesh/scene/mesh.js';
import { createNode, createScene } from '../../../mesh/scene/scene.js';
import { expectNear } from '../../mesh/scene-checker.js';
import { useMeshGateway } from './gateway.js';
import { buildGlb, cube, JOB, objOf, png, rows } from './models.js';

const EDGES =
  'edgeCount openEdgeCount nonManifoldEdgeCount flippedEdgeCount zeroAreaCount watertight volume';
const sound = {
  edgeCount: 12,
  openEdgeCount: 0,
  nonManifoldEdgeCount: 0,
  flippedEdgeCount: 0,
  zeroAreaCount: 0,
};
const solid = { ...sound, watertight: true, volume: 1 };
const leaky = { ...sound, watertight: false, volume: null };
const [side, ...rest] = cube.polygons;
const faces = (...polygons: number[][]) => objOf({ ...cube, polygons });

/** A triangle whose first vertex has five joints, none of them above another. */
async function wideSkin() {
  const layer = (text: string) => ({
    mapping: 'controlPoint' as const,
    size: 4,
    values: Float32Array.from(rows(text).flat()),
  });
  const attributes = {
    JOINTS_0: layer('0 1 2 3, 0 0 0 0, 0 0 0 0'),
    WEIGHTS_0: layer('.2 .2 .2 .2, 1 0 0 0, 1 0 0 0'),
    JOINTS_1: layer('4 0 0 0, 0 0 0 0, 0 0 0 0'),
    WEIGHTS_1: layer('.2 0 0 0, 0 0 0 0, 0 0 0 0'),
  };
  const mesh = createMesh({
    name: 'Sail',
    positions: Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0),
    attributes,
  });
  const joints = [...'abcde'].map((name) => createNode({ name }));
  const sail = createNode({
    meshes: [mesh],
    skin: { name: 'Rig', joints, inverseBindMatrices: [] },
  });
  return (await writeModel(createScene({ roots: [sail, ...joints] }), 'GLB')).files[0].bytes;
}

describe('inspectMesh', () => {
  const gateway = useMeshGateway();
  const inspectId = async (fileId: string, fields: string) =>
    (await gateway().mutate('inspectMesh', { fileId }, `job { ${JOB} mesh { ${fields} } }`)).job;
  const inspect = async (name: string, content: string | Uint8Array, fields: string) =>
    inspectId(await gateway().upload(name, content), fields);

  it.each([
    ['a cube', objOf(cube), solid],
    ['a cube with each face an object', objOf(cube, (i) => `o face${i}\n`), solid],
    ['a cube turned inside out', faces(...cube.polygons.map((it) => it.toReversed())), solid],
    [
      'a cube far from the origin',
      objOf({
        ...cube,
        controlPoints: cube.controlPoints.map((it) => it.map((n) => n + 5_432_100.25)),
      }),
      solid,
    ],
    [
      'a cube with a collapsed face',
      faces(...cube.polygons, [0, 0, 1]),
      { ...solid, zeroAreaCount: 1 },
    ],
    ['an open box', faces(...rest), { ...leaky, openEdgeCount: 4 }],
    [
      'a cube with a face reversed',
      faces(side.toReversed(), ...rest),
      { ...leaky, flippedEdgeCount: 4 },
    ],
    [
      'a cube with a fin',
      faces(...cube.polygons, [0, 1, 7]),
      { ...leaky, edgeCount: 14, openEdgeCount: 2, nonManifoldEdgeCount: 1 },
    ],
  ])('counts the edges of %s', async (_, obj, expected) => {
    expect((await inspect('cube.obj', obj, EDGES)).mesh).toEqual(expected);
  });

  it('describes the nodes, meshes, materials, textures and clips of a GLB', async () => {
    const baseColorTexture = {
      fileId: await gateway().upload('oak.png', await png(3, Array(6).fill([90]))),
    };
    const { job: built } = await buildGlb(gateway(), {
      meshes: [{ key: 'Crate', box: {}, materialKeys: ['Oak'] }],
      materials: [{ key: 'Oak', pbr: { baseColorTexture, roughness: 0.5 } }],
      nodes: [
        {
          key: 'Stack',
          translation: [0, 5, 0],
          scale: [2, 2, 2],
          meshKeys: ['Crate'],
          children: [
            { key: 'Top', translation: [0, 1, 0], scale: [-1, 1, 1], meshKeys: ['Crate'] },
          ],
        },
        { key: 'Sun', light: { type: 'DIRECTIONAL' } },
      ],
      animations: [
        {
          name: 'Lift',
          tracks: [
            {
              nodeKey: 'Top',
              keyframes: [0, 1.5].map((time) => ({ time, translation: [0, time, 0] })),
            },
          ],
        },
      ],
    });
    const { mesh } = await inspectId(
      built.file.id,
      `format unitless vertexCount triangleCount surfaceArea volume bounds { min max } truncated
      nodes { name depth parentIndex childIndices meshIndices light local { translation } world { translation scale matrix } }
      meshes { name kind instanceCount polygonCount edgeCount materialIndices layers { kind mapping valueCount } }
      materials { name shading roughness textures { slot textureIndex uvSet } }
      textures { mediaType width height } animations { name duration keyframeCount properties }
      validation { errorCount }`,
    );

    expect(mesh).toMatchObject({
      ...{
        format: 'GLB',
        unitless: false,
        vertexCount: 48,
        triangleCount: 24,
        surfaceArea: 48,
        truncated: false,
      },
      bounds: { min: [-1, 4, -1], max: [1, 8, 1] },
      nodes: [
        { name: 'Stack', depth: 0, parentIndex: null, childIndices: [1], meshIndices: [0] },
        {
          name: 'Top',
          depth: 1,
          parentIndex: 0,
          local: { translation: [0, 1, 0] },
          world: { translation: [0, 7, 0], scale: [-2, 2, 2] },
        },
        { name: 'Sun', light: 'DIRECTIONAL' },
      ],
      meshes: [
        {
          ...{
            name: 'Crate',
            kind: 'POLYGONS',
            instanceCount: 2,
            polygonCount: 12,
            edgeCount: 18,
            materialIndices: [0],
          },
          layers: ['NORMALS', 'UVS'].map((kind) => ({
            kind,
            mapping: 'CONTROL_POINT',
            valueCount: 24,
          })),
        },
      ],
      materials: [
        {
          name: 'Oak',
          shading: 'PBR',
          roughness: 0.5,
          textures: [{ slot: 'BASE_COLOR', textureIndex: 0, uvSet: 0 }],
        },
      ],
      textures: [{ mediaType: 'image/png', width: 3, height: 2 }],
      animations: [{ name: 'Lift', duration: 1.5, keyframeCount: 2, properties: ['translation'] }],
      validation: { errorCount: 0 },
    });
    // The two crates touch and one is mirrored, and yet each is a solid of its own.
    expectNear(mesh.volume, 16);
  });

  it('lists missing companions, and counts lines and points', async () => {
    const obj = 'mtllib lost.mtl\nv 0 0 0\nv 1 2 3\nv 4 0 0\nl 1 2 3\np 1\n';
    const { mesh } = await inspect(
      'wire.obj',
      obj,
      'missingCompanions unitless lineCount pointCount watertight bounds { max } validation { errorCount }',
    );

    expect(mesh).toEqual({
      missingCompanions: ['lost.mtl'],
      unitless: true,
      lineCount: 2,
      pointCount: 1,
      watertight: false,
      bounds: { max: [4, 2, 3] },
      validation: null,
    });
  });

  it('warns of five joints to a vertex and of a skin with no one root', async () => {
    const job = await inspect('sail.glb', await wideSkin(), 'format');

    expect(job.warnings).toEqual([
      { code: 'TOO_MANY_JOINTS', message: expect.stringContaining('"Sail" has up to 5 joints') },
      { code: 'SKIN_WITHOUT_ROOT', message: expect.stringContaining('"Rig" has 5 root joints') },
    ]);
  });

  it("gives the Khronos validator's findings, gravest first, and ten of a kind", async () => {
    const data = Buffer.from(Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0).buffer);
    const gltf = JSON.stringify({
      asset: { version: '2.0' },
      scenes: [{ nodes: [0] }],
      nodes: [{ mesh: 0 }],
      meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
      materials: Array(30).fill({}),
      accessors: [
        {
          bufferView: 0,
          componentType: 5126,
          count: 3,
          type: 'VEC3',
          min: [0, 0, 0],
          max: [1, 9, 0],
        },
      ],
      bufferViews: [{ buffer: 0, byteLength: 36, target: 34962 }],
      buffers: [{ uri: 'the%20data.bin', byteLength: 36 }],
    });
    const { job } = await gateway().mutate(
      'inspectMesh',
      {
        fileId: await gateway().upload('a.gltf', gltf),
        companionFileIds: [await gateway().upload('the data.bin', data)],
      },
      'job { mesh { validation { errorCount truncated findings { severity code pointer } } } }',
    );

    expect(job.mesh.validation).toEqual({
      errorCount: 1,
      truncated: true,
      findings: [
        { severity: 'ERROR', code: 'ACCESSOR_MAX_MISMATCH', pointer: '/accessors/0/max/1' },
        ...Array.from({ length: 10 }, (_, i) => ({
          severity: 'INFO',
          code: 'UNUSED_OBJECT',
          pointer: `/materials/${i}`,
        })),
      ],
    });
  });

  it('fails the job for a file that is no model, and refuses an unknown one', async () => {
    expect(await inspect('notes.txt', 'Buy bricks.', 'format')).toMatchObject({
      status: 'FAILED',
      error: { code: 'UNKNOWN_FORMAT' },
      mesh: null,
    });
    expect((await gateway().mutate('inspectMesh', { fileId: 'x' })).userErrors).toMatchObject([
      { code: 'NOT_FOUND', field: ['fileId'] },
    ]);
  });

  it('is a command too, for people and for programs', async () => {
    const path = join(gateway().dataDir, 'box.obj');
    writeFileSync(path, `mtllib lost.mtl\no Lid\u001b[31m\n${faces(...rest)}`);
    const main = join(import.meta.dirname, '../../../dist/gateway/cli/main.js');
    const run = (...args: string[]) =>
      promisify(execFile)(process.execPath, [main, 'inspect', ...args]);

    const { stdout, stderr } = await run(path);
    expect(stdout).toContain('10 triangles, 5 polygons, 12 edges, 8 vertices');
    expect(stdout).toMatch(/Watertight +no: 4 open edges/);
    expect(stdout).not.toContain('\u001b');
    expect(stderr).toContain('MISSING_COMPANION');
    expect(JSON.parse((await run(path, '--json')).stdout)).toMatchObject({
      format: 'OBJ',
      surfaceArea: 5,
      missingCompanions: ['lost.mtl'],
    });
    await expect(run(`${path}.gone`)).rejects.toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no such file'),
    });
  });
});

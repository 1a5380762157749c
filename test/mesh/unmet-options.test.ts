// An option is followed, or a warning says where it was not.
import type { MeshFormat } from '../../mesh/files.js';
import { writeModel } from '../../mesh/index.js';
import { type MeshOptions, optionsFor } from '../../mesh/options.js';
import { createMaterial } from '../../mesh/scene/material.js';
import { createMesh, type Mesh } from '../../mesh/scene/mesh.js';
import { createNode } from '../../mesh/scene/scene.js';
import { listMeshes, listNodes } from '../../mesh/scene/walk.js';
import { cube, sceneOf } from './fixtures.js';
import { expectNear, readBack } from './scene-checker.js';

const points = createMesh({ kind: 'points', positions: cube().positions });
const lines = createMesh({ kind: 'lines', positions: cube().positions });

function paintedWith(mediaType: string, bytes: Uint8Array) {
  const baseColor = { image: { name: 'paint', mediaType, bytes } };
  return cube({
    uvSets: [{ mapping: 'controlPoint', size: 2, values: new Float32Array(16) }],
    materials: [createMaterial({ textures: { baseColor } })],
  });
}

it.each<[MeshOptions, RegExp, Mesh[]]>([
  [{ simplify: 0.5 }, /simplify leaves lines/, [lines]],
  [{ normals: 'SMOOTH' }, /normals needs faces.* points/, [points]],
  [{ normals: 'FLAT' }, /normals needs faces.* lines/, [cube(), lines]],
  [{ tangents: true }, /tangents needs faces.* points/, [points]],
  [{ compression: 'DRACO' }, /points stay plain/, [cube(), points]],
  [{ webp: true }, /"paint" .* stays KTX2/, [paintedWith('image/ktx2', new Uint8Array(80))]],
  [
    { maxTextureSize: 8 },
    /"paint" .* keeps its size/,
    [paintedWith('image/jpeg', new Uint8Array(9))],
  ],
])('%j warns: %s', async (options, message, meshes) => {
  const { warnings } = await writeModel(sceneOf(...meshes), 'GLB', options);

  expect(warnings).toEqual([{ code: 'OPTION_IGNORED', message: expect.stringMatching(message) }]);
});

it.each<[MeshFormat, MeshOptions, number]>([
  ['GLB', { scale: 100 }, 100],
  ['GLB', { scale: 100, flatten: true }, 100],
  ['DAE', { outputUnit: 'MILLIMETER' }, 1],
])("keeps a camera's view of the model in %s with %j", async (format, options, k) => {
  const scene = sceneOf(cube());
  const camera = {
    name: '',
    type: 'orthographic',
    near: 1,
    far: 5,
    halfWidth: 2,
    halfHeight: 3,
  } as const;
  scene.roots.push(createNode({ camera }));
  const result = await readBack((await writeModel(scene, format, options)).files);
  const found: any = listNodes(result.scene).find((it) => it.camera)!.camera;

  expectNear(
    [found.near, found.far, found.halfWidth, found.halfHeight],
    [1, 5, 2, 3].map((it) => it * k),
  );
});

it("scales a light's range with the model", async () => {
  const scene = sceneOf(cube());
  scene.roots.push(
    createNode({ light: { name: '', type: 'point', color: [1, 1, 1], intensity: 1, range: 4 } }),
  );
  const result = await readBack((await writeModel(scene, 'GLB', { scale: 10 })).files);

  expect(listNodes(result.scene).flatMap((it) => it.light?.range ?? [])).toEqual([40]);
});

it.each<[MeshFormat, MeshOptions, MeshOptions]>([
  ['GLB', { normals: 'SMOOTH', creaseAngle: 0 }, { normals: 'SMOOTH', creaseAngle: 0 }],
  ['GLB', { normals: 'SMOOTH', creaseAngle: 60 }, { normals: 'SMOOTH' }],
  ['GLB', { simplify: 1, simplifyMaxError: 0.1 }, {}],
  ['THREE_MF', { outputUnit: 'MILLIMETER', outputUpAxis: 'Z' }, {}],
  [
    'THREE_MF',
    { sourceUnit: 'METER', sourceUpAxis: 'Y' },
    { sourceUnit: 'METER', sourceUpAxis: 'Y' },
  ],
  ['STL', { outputUnit: 'METER', outputUpAxis: 'Y' }, { outputUnit: 'METER', outputUpAxis: 'Y' }],
])('for %s, %j asks for %j', (format, given, asked) => {
  expect(optionsFor(format).parse(given)).toEqual(asked);
});

it.each<[MeshFormat, Mesh['kind'], boolean]>([
  ['PLY', 'points', true],
  ['GLB', 'points', true],
  ['DAE', 'lines', true],
  ['OBJ', 'points', false],
  ['REX', 'points', false],
  ['REX', 'lines', false],
])('%s keeps the mended normals of %s, or warns', async (format, kind, isKept) => {
  const normals = {
    mapping: 'controlPoint',
    size: 3,
    values: new Float32Array(24).fill(2),
  } as const;
  const scene = sceneOf({ ...points, kind, normals });
  const { files, warnings } = await writeModel(scene, format, { normals: 'NORMALIZE' });

  expect(!!listMeshes((await readBack(files)).scene)[0].normals).toBe(isKept);
  expect(warnings.map(({ code }) => code)).toEqual(isKept ? [] : ['NORMALS_DROPPED']);
});

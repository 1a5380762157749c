// Real exports, element by element, against what web-ifc builds when it is given the file as it is.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { repeatedBuilding } from '../../bench/mesh/buildings.js';
import { createScene, type Scene } from '../../mesh/design.js';
import { webIfc } from '../../mesh/formats/ifc/web-ifc.js';
import { createMesh } from '../../mesh/scene/mesh.js';
import { createNode } from '../../mesh/scene/scene.js';
import { listMaterials, listNodes } from '../../mesh/scene/walk.js';
import { codesOf, input, measure, read, roundTrip } from '../mesh/scene-checker.js';
import { samplesFolder } from './mesh-samples.js';

const pathOf = (name: string) => join(samplesFolder, '..', name);
const load = (name: string) => read('a.ifc', readFileSync(pathOf(name)));

/** Measures each element without its parts, by GlobalId. */
function measureElements(scene: Scene) {
  const elements = listNodes(scene).flatMap((node) => {
    const children = node.children.filter((child) => !child.metadata);
    if (!node.metadata || node.meshes.length + children.length === 0) return [];
    const roots = [{ ...node, children }];
    return [[node.metadata.globalId as string, measure(createScene({ roots }))] as const];
  });
  return new Map(elements);
}

/** None of these files has a mirrored instance, which web-ifc would have reversed. */
async function measureWithWebIfc(name: string) {
  const api = new webIfc.IfcAPI();
  await api.Init();
  api.SetLogLevel(webIfc.LogLevel.LOG_LEVEL_OFF);
  const model = api.OpenModel(readFileSync(pathOf(name)), { CIRCLE_SEGMENTS: 24 });
  const found = new Map<string, ReturnType<typeof measure>>();
  api.StreamAllMeshes(model, ({ expressID, geometries }) => {
    const placed = Array.from({ length: geometries.size() }, (_, i) => geometries.get(i));
    const roots = placed.flatMap(({ geometryExpressID, flatTransformation: matrix }) => {
      const solid = api.GetGeometry(model, geometryExpressID);
      const vertices = api.GetVertexArray(solid.GetVertexData(), solid.GetVertexDataSize());
      const indices = api.GetIndexArray(solid.GetIndexData(), solid.GetIndexDataSize());
      if (indices.length === 0) return [];
      const positions = Float64Array.from(vertices.filter((_, i) => i % 6 < 3));
      return createNode({ matrix, meshes: [createMesh({ positions, indices })] });
    });
    const [{ value: globalId }] = api.GetRawLineData(model, expressID).arguments;
    if (roots.length > 0) found.set(globalId, measure(createScene({ roots })));
  });
  return found;
}

it.each([
  ['bim/ifc/CPM.ifc', 49],
  ['bim/ifc/renga-house.ifc', 134],
  ['bim/ifc/revit-feet-ifc4x3.ifc', 3],
  ['bim/ifc/sketchup-building-architecture.ifc', 12],
  ['samples/ifc/AC20-FZK-Haus.ifc', 83],
  ['samples/ifc/ISSUE_171_IfcSurfaceCurveSweptAreaSolid.ifc', 80],
  ['samples/ifc/example.ifc', 115],
])(
  'gives each element of %s the signed volume and the box that web-ifc does',
  async (name, count) => {
    const ours = measureElements((await load(name)).scene);
    const theirs = await measureWithWebIfc(name);

    expect(ours.size).toBe(count);
    for (const [globalId, { volume, min, max }] of theirs) {
      const near = (value: number) => expect.closeTo(value, 3);
      const expected = { volume: near(volume), min: min.map(near), max: max.map(near) };
      expect({ globalId, ...ours.get(globalId) }).toMatchObject({ globalId, ...expected });
    }
  },
);

it("rounds the fillets of Tekla's I sections, which web-ifc cuts straight", async () => {
  const members = [...measureElements((await load('bim/ifc/tekla-model.ifc')).scene).values()];

  // This is the sum of their exact areas times their lengths. web-ifc gives 2% more for a column.
  expect(members).toHaveLength(21);
  expect(members.reduce((sum, { volume }) => sum + volume, 0)).toBeCloseTo(1.141, 2);
});

it('turns out every face of a slab that Revit extrudes downwards', async () => {
  const slab = measureElements((await load('bim/ifc/CPM.ifc')).scene).get('3WaiJWBPDEe8oyz6$pS9uR');

  // Its profile is a right triangle.
  expect(slab?.volume).toBeCloseTo(((7.35 * 4.7752) / 2) * 0.3, 2);
});

// web-ifc's own fillets make each of this file's sections 2% too large.
it("gives Tekla's UC254 column the volume of its section", async () => {
  const { scene } = await load('bim/ifc/tekla-model.ifc');

  const area = 2 * 254.6 * 14.2 + (254.1 - 2 * 14.2) * 8.6 + (4 - Math.PI) * 12.7 ** 2;
  const column = measureElements(scene).get('1NXr_l001Gip4qDZWqE3at');
  expect(column?.volume).toBeCloseTo((area / 1e6) * 5, 4);
});

it.each([
  ['bim/ifc/tekla-model.ifc', ['STEEL/S275J0']],
  ['bim/ifc/renga-house.ifc', ['Бетон', 'Гипс']],
  ['samples/ifc/AC20-FZK-Haus.ifc', ['Kiefer', 'Kiefer, glänzend', 'Glas', 'Ziegel']],
])('names the materials of %s', async (name, names) => {
  const { scene } = await load(name);

  expect(listMaterials(scene).map((it) => it.name)).toEqual(expect.arrayContaining(names));
});

it('keeps the volume of a post at survey coordinates in a binary STL', async () => {
  const source = input('m.ifc', readFileSync(pathOf('cases/ifc-far-placement/m.ifc')));
  const result = await roundTrip(source, 'STL');

  expect(measure(result.scene).volume).toBeCloseTo(0.001224, 7);
  expect(codesOf(result)).toContain('ORIGIN_MOVED');
});

it("repeats the benchmark's building with new GlobalIds and places", async () => {
  const one = measure((await load('bim/ifc/CPM.ifc')).scene);
  const { scene, warnings } = await read('a.ifc', repeatedBuilding(3, pathOf('bim/ifc/CPM.ifc')));

  expect(warnings).toEqual([]);
  expect(measureElements(scene).size).toBe(3 * 49);
  expect(measure(scene).size[0]).toBeCloseTo(one.size[0] + 200, 3);
});

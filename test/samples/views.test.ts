import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Box3, Vector3 } from 'three';
import { convert, readModel } from '../../mesh/index.js';
import { listNodes } from '../../mesh/scene/walk.js';
import { expectNear, measure, readBack } from '../mesh/scene-checker.js';
import { cornersOf, globalIdsOf, load, measureFeatures, openView } from '../mesh/viewer.js';
import { loadSample, samples, samplesFolder } from './mesh-samples.js';

const ascending = (numbers: number[]) => numbers.toSorted((a, b) => a - b);

it.each(samples)('$file has a valid view of the same shape', async (sample) => {
  const view = await openView(loadSample(sample));
  const { scene } = await readModel(loadSample(sample));
  const [found, wanted] = [measure((await readBack([view.file])).scene), measure(scene)];
  const tolerance = Math.max(...wanted.size) * 1e-4;

  for (const kind of ['triangles', 'lines', 'points'] as const)
    expect(found[kind]).toBe(wanted[kind]);
  expectNear(found.area, wanted.area, wanted.area * 1e-3);
  // A model that names no up axis may have been turned.
  expectNear(ascending(found.size), ascending(wanted.size), tolerance);
  if (scene.unitless) return;
  const placed = found.min.map((part, axis) => part + view.offset[axis]);
  expectNear(placed, wanted.min, tolerance);
});

const buildings = ['ifc', '../bim/ifc'].flatMap((folder) =>
  readdirSync(join(samplesFolder, folder)).map((name) => join(folder, name)),
);

it.each(buildings)('%s has each element as its plain GLB does, in two draws', async (name) => {
  const source = { name, bytes: readFileSync(join(samplesFolder, name)) };
  const view = await openView(source);
  const globalIds = globalIdsOf(view);
  const elements = listNodes((await readModel(source)).scene).filter(
    ({ featureId }) => featureId !== undefined,
  );
  expect(elements.map((it) => globalIds[it.featureId!])).toEqual(
    elements.map((it) => it.metadata!.globalId),
  );

  const wanted = new Map<string | undefined, { triangles: number; box: any }>();
  for (const draw of (await load((await convert(source, 'GLB')).files[0])).draws) {
    let owner = draw;
    while (owner && !globalIds.includes(owner.userData.globalId)) owner = owner.parent;
    const key = owner?.userData.globalId;
    const element = wanted.get(key) ?? { triangles: 0, box: new Box3() };
    wanted.set(key, element);
    const { index, attributes } = draw.geometry;
    element.triangles += index.count / 3;
    for (const at of index.array) {
      const point = new Vector3().fromBufferAttribute(attributes.position, at);
      element.box.expandByPoint(point.applyMatrix4(draw.matrixWorld));
    }
  }

  const found = measureFeatures(view);
  expect(found.size).toBe(wanted.size);
  for (const [id, { triangles, box }] of found) {
    expect(triangles).toBe(wanted.get(globalIds[id])!.triangles);
    expectNear(cornersOf(box), cornersOf(wanted.get(globalIds[id])!.box), 2e-4);
  }
  expect(view.draws.length).toBeLessThanOrEqual(2);
});

// Holds what the graph says of eight real exports to IfcOpenShell's answers.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../platform/runtime/package-root.js';
import { fileOf } from '../catalog/models.js';
import { bimOf } from '../catalog/office.js';
import { useGateway } from '../geometry/conversion/requests.js';
import { shuffleStep } from '../mesh/step-shuffle.js';
import { load, measureFeatures } from '../mesh/viewer.js';

const folder = join(packageRoot, '../shared/bim');
const { models } = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'));
const started = useGateway();

describe.each<any>(models)('$file through the graph', (model) => {
  const bytes = readFileSync(join(folder, model.file));
  let id: string;
  beforeAll(async () => void (id = await started.gateway.upload('model.ifc', bytes)));
  const ask = (selection: string) => bimOf(started.gateway, id, selection);

  it('has the counts by class and by storey', async () => {
    const { schema, classes, storeys } = await ask(`schema
      classes: takeoff(groupBy: IFC_TYPE) { ifcType count }
      storeys: takeoff(groupBy: STOREY) { storey { name } count }`);
    const byName: Record<string, number> = {};
    for (const { storey, count } of storeys) {
      const name = storey ? storey.name : 'no storey';
      byName[name] = (byName[name] ?? 0) + count;
    }

    expect(schema).toBe(model.schema);
    expect(Object.fromEntries(classes.map(Object.values))).toEqual(model.countsByType);
    expect(byName).toEqual({
      ...model.countsByStorey,
      'no storey': model.withoutStorey || undefined,
    });
  });

  it('gives the sampled values, and finds each element again by each of them', async () => {
    for (const { globalId, properties, quantities, storey, ...rest } of model.samples) {
      const { element } = await ask(`element(globalId: "${globalId}") {
        ifcType name typeName materials storey { name }
        properties { set name value unit } quantities { set name value unit } }`);
      expect(element).toMatchObject({ ...rest, storey: storey === null ? null : { name: storey } });

      const all = [...element.properties, ...element.quantities];
      for (const { set, name, value, unit = null } of [...properties, ...quantities]) {
        const found = all.find((each) => each.set === set && each.name === name);
        const near =
          typeof value === 'number'
            ? expect.closeTo(value, 5 - Math.log10(Math.abs(value) || 1))
            : value;
        expect(found).toEqual({ set, name, value: near, unit });

        const [inSet, named, equals] = [set, name, found.value].map((it) => JSON.stringify(it));
        const filter = `{ globalIds: "${globalId}", properties: { set: ${inSet}, name: ${named}, equals: ${equals} } }`;
        expect((await ask(`elements(filter: ${filter}) { totalCount }`)).elements.totalCount).toBe(
          1,
        );
      }
    }
  });

  it('has in its view exactly the feature ids that it lists, each within its bounds', async () => {
    const response = await fetch((await fileOf(started.gateway, id, 'viewUrl')).viewUrl);
    const view = await load({ name: 'view.glb', bytes: Buffer.from(await response.arrayBuffer()) });
    const { viewOffset: offset } = await fileOf(started.gateway, id, 'viewOffset');
    const features = measureFeatures({ ...view, offset } as any);
    const { featureIds } = await ask('featureIds');

    const ofElements = [...features.keys()].filter((each) => each < model.elementCount);
    expect(ofElements.sort((a, b) => a - b)).toEqual(featureIds);
    for (const featureId of featureIds.filter((_: number, i: number) => i % 10 === 0)) {
      const { bounds } = (await ask(`element(featureId: ${featureId}) { bounds { min max } }`))
        .element;
      const { min, max } = features.get(featureId)!.box;
      expect([...bounds.min, ...bounds.max]).toEqual(
        [...min, ...max].map((n) => expect.closeTo(n, 2)),
      );
    }
  });

  it('has no change when it is saved again in another order', async () => {
    const again = Buffer.from(shuffleStep(bytes.toString('latin1'), 3), 'latin1');
    const earlier = await started.gateway.upload('again.ifc', again);

    expect(await ask(`changesSince(fileId: "${earlier}") { totalCount }`)).toEqual({
      changesSince: { totalCount: 0 },
    });
  });
});

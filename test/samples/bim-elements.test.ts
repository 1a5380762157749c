import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type ElementProperty, readBuilding } from '../../mesh/index.js';
import { byGlobalId, scramble } from '../mesh/bim-fixtures.js';

type Value = Omit<ElementProperty, 'unit'> & { unit?: string };

interface Model {
  file: string;
  schema: string;
  elementCount: number;
  countsByType: Record<string, number>;
  countsByStorey: Record<string, number>;
  withoutStorey: number;
  samples: { globalId: string; storey: string | null; properties: Value[]; quantities: Value[] }[];
}

const folder = join(import.meta.dirname, '../../../shared/bim');
const models: Model[] = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8')).models;
const load = (name: string) => ({ name, bytes: readFileSync(join(folder, name)) });

function sumBy(entries: [string | null, number][]) {
  const sums: Record<string, number> = {};
  for (const [key, count] of entries) if (count > 0) sums[`${key}`] = (sums[`${key}`] ?? 0) + count;
  return sums;
}

function expectValues(all: ElementProperty[], expected: Value[]) {
  for (const { set, name, value, unit = null } of expected) {
    const near = typeof value === 'number' && value !== 0;
    const digits = near ? 6 - Math.log10(Math.abs(value) * 2) : 0;
    expect(all.filter((it) => it.set === set && it.name === name)).toEqual([
      { set, name, unit, value: near ? expect.closeTo(value, digits) : value },
    ]);
  }
}

describe.each(models)('$file', (model) => {
  it('has the elements, storeys and values that IfcOpenShell finds', async () => {
    const { schema, elements, storeys } = await readBuilding(load(model.file));

    expect(model).toMatchObject({
      schema,
      elementCount: elements.length,
      withoutStorey: elements.filter(({ storey }) => storey === null).length,
    });
    expect(sumBy(elements.map(({ ifcType }) => [ifcType, 1]))).toEqual(model.countsByType);
    expect(sumBy(storeys.map((it) => [it.name, it.elementCount]))).toEqual(model.countsByStorey);
    for (const { properties, quantities, ...sample } of model.samples) {
      const element = elements.find(({ globalId }) => globalId === sample.globalId)!;
      expect({ ...element, storey: storeys[element.storey!]?.name ?? null }).toMatchObject(sample);
      expectValues(element.properties, properties);
      expectValues(element.quantities, quantities);
    }
  });

  it('is the same building once its records are renumbered and reordered', async () => {
    const input = load(model.file);
    const bytes = Buffer.from(scramble(input.bytes.toString('latin1')), 'latin1');
    const [plain, scrambled] = [await readBuilding(input), await readBuilding({ ...input, bytes })];

    expect(scrambled.elements[0].globalId).not.toBe(plain.elements[0].globalId);
    expect(byGlobalId(scrambled)).toEqual(byGlobalId(plain));
  });
});

it("gives Renga's undeclared areas and volumes the sizes of its shapes", async () => {
  const { elements } = await readBuilding(load('ifc/renga-house.ifc'));
  const column = elements.find(({ globalId }) => globalId === '1AgoL55gfDHfQHQ0SooxRY')!;
  const slabs = elements.filter(({ ifcType }) => ifcType === 'IfcSlab');

  // The column is 200 mm square.
  expect(column.quantities).toContainEqual({
    set: null,
    name: 'CrossSectionArea',
    value: 0.04,
    unit: 'm2',
  });
  expect(slabs).toHaveLength(13);
  for (const { quantities } of slabs) {
    const volume = quantities.find(({ name }) => name === 'NetVolume')!;
    expect(volume.unit).toBe('m3');
    expect(volume.value).toBeGreaterThan(0.01);
    expect(volume.value).toBeLessThan(50);
  }
});

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { differencesOf } from '../../mesh/buildings.js';
import { IDENTITY, type Matrix, multiply, transformPoint } from '../../mesh/geometry/matrix.js';
import { readModel } from '../../mesh/index.js';
import type { SceneNode } from '../../mesh/scene/scene.js';
import { adderOf, addNoise, changeLengthUnit, editStep, moveBuilding } from '../mesh/step-edits.js';
import { parseStep, real, shuffleStep, type StepModel } from '../mesh/step-shuffle.js';
import { survey } from '../mesh/survey-fixtures.js';

const shared = join(import.meta.dirname, '../../../shared');
const files = ['bim/ifc', 'samples/ifc'].flatMap((folder) =>
  readdirSync(join(shared, folder)).map((name) => `${folder}/${name}`),
);

const PLACEMENT = 5;
const SHAPE = 6;

/** Returns the box around the points under each feature id. */
function boxesOf(roots: SceneNode[]) {
  const boxes = new Map<number | undefined, { min: number[]; max: number[] }>();
  const visit = (node: SceneNode, above: Matrix, inherited?: number) => {
    const [world, id] = [multiply(above, node.matrix), node.featureId ?? inherited];
    for (const { positions: p, indices } of node.meshes) {
      for (const i of indices) {
        const point = transformPoint(world, [p[i * 3], p[i * 3 + 1], p[i * 3 + 2]]);
        const { min, max } = boxes.get(id) ?? { min: point, max: point };
        boxes.set(id, {
          min: point.map((part, axis) => Math.min(part, min[axis])),
          max: point.map((part, axis) => Math.max(part, max[axis])),
        });
      }
    }
    for (const child of node.children) visit(child, world, id);
  };
  for (const root of roots) visit(root, IDENTITY);
  return boxes;
}

const productsOf = ({ records }: StepModel) =>
  new Map([...records.values()].map((record) => [String(record.values[0]).slice(1, -1), record]));

describe.each(files)('%s', (file) => {
  const text = readFileSync(join(shared, file), 'latin1');
  const isInFeet = file.includes('feet');
  const metre = isInFeet ? 1 / 0.3048 : /LENGTHUNIT\.,\s*\.MILLI/.test(text) ? 1000 : 1;
  let original: Awaited<ReturnType<typeof survey>>;
  beforeAll(async () => {
    original = await survey(text);
  });

  async function changesIn(edited: string) {
    const { elements } = await survey(edited);
    expect(elements).toHaveLength(original.elements.length);
    const after = new Map(elements.map((it) => [it.globalId, it.fingerprint]));
    const changes = original.elements.map(
      (it) => [it.globalId, differencesOf(it.fingerprint, after.get(it.globalId)!)] as const,
    );
    return Object.fromEntries(changes.filter(([, aspects]) => aspects.length > 0));
  }

  it('draws and bounds its elements as the conversion does', async () => {
    const { scene } = await readModel({ name: 'a.ifc', bytes: Buffer.from(text, 'latin1') });

    const boxes = boxesOf(scene.roots);
    const near = (point: number[]) => point.map((part) => expect.closeTo(part, 5));
    const expected = original.elements.map((_, id) => {
      const box = boxes.get(id);
      return box ? { min: near(box.min), max: near(box.max) } : 'not drawn';
    });
    expect(original.elements.map((it) => (it.isDrawn ? it.bounds : 'not drawn'))).toEqual(expected);
  });

  it.each([
    ['renumbered and shuffled', () => shuffleStep(text, 1)],
    ['in inches, and shuffled', () => shuffleStep(changeLengthUnit(text, 0.0254 * metre), 2)],
    ['with noise in its last digits', () => addNoise(text, 1e-10, 3)],
  ])('has no change when it is %s', async (_, save) => {
    expect(await changesIn(save())).toEqual({});
  });

  it.each([
    ['by a millimetre', [0, 0.001, 0], 0],
    ['by a tenth of a degree', [0, 0, 0], 0.1],
    ['to survey coordinates', [512_345, 5_412_345, 312], 33],
  ])('changes only in placement when it is moved %s', async (_, offset, degrees) => {
    const products = productsOf(parseStep(text));
    const placed = original.elements.filter(
      ({ globalId }) => products.get(globalId)!.values[PLACEMENT] !== '$',
    );
    const inUnits = offset.map((part) => part * metre);

    expect(await changesIn(moveBuilding(text, inUnits, degrees))).toEqual(
      Object.fromEntries(placed.map(({ globalId }) => [globalId, ['PLACEMENT']])),
    );
  });

  it('changes in every shape when each is enlarged by a hundredth', async () => {
    const shaped = original.elements.filter(({ isDrawn }) => isDrawn);
    const stretched = editStep(text, (model) => {
      const [add, products] = [adderOf(model), productsOf(model)];
      const origin = add('IFCCARTESIANPOINT', ['0.', '0.', '0.']);
      const axes = add('IFCAXIS2PLACEMENT3D', origin, '$', '$');
      const scale = add('IFCCARTESIANTRANSFORMATIONOPERATOR3D', '$', '$', origin, real(1.01), '$');
      for (const { globalId } of shaped) {
        const { values } = products.get(globalId)!;
        const all = model.records.get(values[SHAPE] as string)!.values[2] as string[];
        const scaled = all.map((name) => {
          const [context, identifier, type] = model.records.get(name)!.values;
          const item = add('IFCMAPPEDITEM', add('IFCREPRESENTATIONMAP', axes, name), scale);
          return add('IFCSHAPEREPRESENTATION', context, identifier, type, [item]);
        });
        values[SHAPE] = add('IFCPRODUCTDEFINITIONSHAPE', '$', '$', scaled);
      }
    });

    const changes = await changesIn(stretched);

    // One that lies off its placement's origin is carried away from it too.
    const firstAspects = Object.entries(changes).map(([id, aspects]) => [id, aspects[0]]);
    expect(firstAspects).toEqual(shaped.map(({ globalId }) => [globalId, 'SHAPE']));
  });

  it('changes in one element alone when that is renamed', async () => {
    const { globalId } = original.elements.at(-1)!;

    const renamed = editStep(text, (model) => {
      productsOf(model).get(globalId)!.values[2] = "'Renamed'";
    });

    expect(await changesIn(renamed)).toEqual({ [globalId]: ['NAME'] });
  });
});

import {
  convert,
  inspect,
  inspectWithBuilding,
  makeView,
  mergeModels,
  readModel,
  renderThumbnail,
  surveyBuilding,
} from '../../mesh/index.js';
import { createNode } from '../../mesh/scene/scene.js';
import { extruded, fileOf, product, record, rectangle } from './ifc-shapes-fixtures.js';
import { input } from './scene-checker.js';

const _ = null;
const WALL = product(extruded(rectangle(2, 1)), { type: 'Wall' });
const RATING = record('PropertySingleValue', "'Rating'", _, "IFCLABEL('EI 30')", _);
const WIDTH = record('QuantityLength', "'Width'", _, _, 1, _);
const propertySet = (name: string) =>
  record('PropertySet', `'${name}'`, _, `'${name}'`, _, [RATING]);
const QUANTITIES = record('ElementQuantity', "'Sizes'", _, "'Sizes'", _, _, [WIDTH]);
const ALL = [propertySet('Fire'), propertySet('Smoke'), QUANTITIES];

function wallWith(sets: string[]) {
  const relations = sets.map((set) => record('RelDefinesByProperties', "''", _, _, _, [WALL], set));
  return input('a.ifc', fileOf([WALL, ...relations]));
}

describe("an IFC file's sets", () => {
  it.each([
    ['2 property sets and 1 quantity set', ALL],
    ['1 property set', [propertySet('Fire')]],
    ['1 quantity set', [QUANTITIES]],
  ])('are counted in one warning when a conversion drops %s', async (counts, sets) => {
    expect((await convert(wallWith(sets), 'GLB')).warnings).toEqual([
      {
        code: 'METADATA_DROPPED',
        message: `The result leaves out the IFC file's ${counts}. \`File.bim\` or \`sitegraph inspect --csv\` gives them.`,
      },
    ]);
  });

  it('are not warned of if there are none', async () => {
    expect((await convert(wallWith([]), 'GLB')).warnings).toEqual([]);
  });

  it('are warned of once when the model is merged with itself', async () => {
    const part = { name: 'Wall', matrix: createNode({}).matrix, model: 0 };
    const { warnings } = await mergeModels('Pair', [part, part], () => readModel(wallWith(ALL)));

    expect(warnings.map(({ code }) => code)).toEqual(['METADATA_DROPPED']);
  });

  it.each(
    Object.entries({ inspect, inspectWithBuilding, renderThumbnail, makeView, surveyBuilding }),
  )('are not warned of by %s', async (_name, operation) => {
    expect((await operation(wallWith(ALL))).warnings).toEqual([]);
  });
});

import { listPlacements } from '../../mesh/scene/walk.js';
import {
  at3,
  body,
  build,
  direction,
  extruded,
  fileOf,
  mapped,
  opening,
  point,
  product,
  record,
  rectangle,
} from './ifc-shapes-fixtures.js';
import { read } from './scene-checker.js';

const _ = null;
/** This is 2 by 2 by 1, and stands on the origin. */
const BLOCK = extruded(rectangle(2, 2));
/** Makes a shaft of 1 by 1 at `x`, which takes 1 from a block that it runs through. */
const shaft = (x: number, y = 0) =>
  record('ExtrudedAreaSolid', rectangle(1, 1), at3([x, y, -1]), '#7', 3);
const shift = (x: number, y = 0) =>
  record('CartesianTransformationOperator3D', _, _, point(x, y, 0), _, _);
const at = (x: number, item = BLOCK) => mapped(item, shift(x));
const PAIR = [at(0), at(5)].join();
const FACES = record(
  'TriangulatedFaceSet',
  record(
    'CartesianPointList3D',
    [0, 1].flatMap((z) => [-1, 1].flatMap((y) => [-1, 1].map((x) => [x, y, z]))),
  ),
  _,
  '.T.',
  '((1,3,2),(2,3,4),(5,6,7),(6,8,7),(1,2,5),(2,6,5),(3,7,4),(4,7,8),(1,5,3),(3,5,7),(2,4,6),(4,8,6))',
  _,
);
const face = (corners: number[]) => {
  const points = corners.map((i) => point(i & 1 ? 1 : -1, i & 2 ? 1 : -1, i >> 2));
  return record('Face', [record('FaceOuterBound', record('PolyLoop', points), '.T.')]);
};
const SIDES = ['0231', '4576', '0154', '1375', '3267', '2046'].map((it) =>
  face([...it].map(Number)),
);
const SHELL = record('ClosedShell', SIDES);
const twice = (item: string) => [at(0, item), at(5, item)].join();
const MIRROR = record(
  'CartesianTransformationOperator3D',
  direction(-1, 0, 0),
  direction(0, 1, 0),
  point(5, 0, 0),
  _,
  '#7',
);

describe('an element that uses one item several times', () => {
  it.each([
    ['the first of two instances', PAIR, [shaft(0)], 7],
    ['the second of two instances', PAIR, [shaft(5)], 7],
    ['neither instance', PAIR, [shaft(20)], 8],
    ['each instance differently', PAIR, [shaft(0), shaft(6)], 6.5],
    ['one of three instances', [PAIR, at(10)].join(), [shaft(5)], 11],
    ['an item that is also mapped', [BLOCK, at(5)].join(), [shaft(0)], 7],
    ['an item that is listed twice', [BLOCK, BLOCK].join(), [shaft(0)], 6],
    ['one of two face sets', twice(FACES), [shaft(0)], 7],
    ['one of two boundary representations', twice(record('FacetedBrep', SHELL)), [shaft(0)], 7],
    ['one of two shells', twice(record('ShellBasedSurfaceModel', [SHELL])), [shaft(0)], 7],
    [
      'one of two connected face sets',
      twice(record('FaceBasedSurfaceModel', [record('ConnectedFaceSet', SIDES)])),
      [shaft(0)],
      7,
    ],
    [
      'one of two CSG solids',
      twice(record('CsgSolid', record('BooleanResult', '.DIFFERENCE.', BLOCK, shaft(1, 1)))),
      [shaft(0)],
      6.5,
    ],
    [
      'one of two rewritten solids',
      twice(record('ExtrudedAreaSolidTapered', rectangle(2, 2), '#4', '#7', 1, rectangle(2, 2))),
      [shaft(0)],
      7,
    ],
    [
      'an item that is also an operand',
      [BLOCK, at(5, record('BooleanResult', '.DIFFERENCE.', BLOCK, shaft(1, 1)))].join(),
      [shaft(0)],
      6.75,
    ],
    ['a mirrored instance', [at(0), mapped(BLOCK, MIRROR)].join(), [shaft(5)], 7],
    ['the twin of a mirrored instance', [at(0), mapped(BLOCK, MIRROR)].join(), [shaft(0)], 7],
    ['the same item as the opening has', PAIR, [at(6)], 6],
    ['one of a pair of pairs', [at(0, PAIR), at(10, PAIR)].join(), [shaft(15)], 15],
  ])('has its opening cut from %s', async (_title, items, holes, expected) => {
    const { volume, warnings } = await build(holes.map((hole) => opening(product(items), hole)));

    expect(volume).toBeCloseTo(expected, 4);
    expect(warnings).toEqual([]);
  });

  it.each([
    ['solid', [BLOCK]],
    ['mapped items', [at(0, PAIR), at(10, PAIR)]],
  ])('keeps the style of its %s on every instance', async (_title, items) => {
    const shading = record('SurfaceStyleShading', record('ColourRgb', _, 1, 0, 0), 0);
    const style = record('SurfaceStyle', "'Brick'", '.BOTH.', [shading]);
    const { scene } = await build([
      opening(product([at(0, PAIR), at(10, PAIR)].join()), shaft(5)),
      ...items.map((item) => record('StyledItem', item, [style], _)),
    ]);

    const names = [...listPlacements(scene)].map(({ mesh }) => mesh.materials[0].name);
    expect(names).toEqual(['Brick', 'Brick', 'Brick', 'Brick']);
  });

  it('is refused if a few records make a billion instances', async () => {
    const levels = Array.from({ length: 9 }, (_level, i) => {
      const [id, inner] = [1000 + i * 3, i === 0 ? '#101' : `#${997 + i * 3}`];
      return `#${id}=IFCMAPPEDITEM(#${id + 1},$);#${id + 1}=IFCREPRESENTATIONMAP(#4,#${id + 2});
#${id + 2}=IFCSHAPEREPRESENTATION(#5,'Body','',(${Array(10).fill(inner).join()}));`;
    });
    const text = fileOf([BLOCK, opening(product('#1024'), shaft(0))]);

    await expect(read('a.ifc', text.replace('DATA;', `DATA;${levels.join('')}`))).rejects.toThrow(
      'more points than the limit of 5,000,000',
    );
  });

  it('has it cut from one of two representations', async () => {
    const shape = record('ProductDefinitionShape', _, _, [body(at(0)), body(at(5))]);
    const wall = record('Wall', "'wall'", _, _, _, _, '#8', shape, _, _);

    expect((await build([opening(wall, shaft(0))])).volume).toBeCloseTo(7, 4);
  });

  it('is cut by an opening in the whole that it is part of', async () => {
    const whole = record('Wall', "'whole'", _, _, _, _, '#8', _, _, _);
    const parts = record('RelAggregates', "'parts'", _, _, _, whole, [product(PAIR)]);

    expect((await build([parts, opening(whole, shaft(0))])).volume).toBeCloseTo(7, 4);
  });
});

it('cuts with every instance in an opening', async () => {
  const holes = [at(-2, shaft(0)), at(2, shaft(0))].join();
  const { volume } = await build([opening(product(extruded(rectangle(8, 2))), holes)]);

  expect(volume).toBeCloseTo(14, 4);
});

describe.each([
  ['a mapped item', at(0), 4],
  ['a solid', BLOCK, 4],
  ['a face set', FACES, 4],
  ['a pair of instances', PAIR, 8],
])('two elements that share %s', (_title, item, whole) => {
  const cut = opening(product(item, { name: 'Cut' }), shaft(0));
  const plain = product(item, { name: 'Plain' });

  it.each([
    ['first', [cut, plain]],
    ['second', [plain, cut]],
  ])('lose one opening if only the %s has it', async (_order, roots) => {
    expect((await build(roots)).volume).toBeCloseTo(2 * whole - 1, 4);
  });

  it('each lose their own opening', async () => {
    const other = opening(product(item, { name: 'Other' }), shaft(1));

    expect((await build([cut, other])).volume).toBeCloseTo(2 * whole - 1.5, 4);
  });
});

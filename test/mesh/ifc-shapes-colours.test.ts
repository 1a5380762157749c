import { createNode, type Scene } from '../../mesh/scene/scene.js';
import { listPlacements } from '../../mesh/scene/walk.js';
import {
  at3,
  build,
  direction,
  mapped,
  opening,
  product,
  record,
  rectangle,
} from './ifc-shapes-fixtures.js';
import { expectNear, measure } from './scene-checker.js';

const _ = null;
const integers = (values: number[]) => `(${values.join()})`;
/** These are the corners of a cube of side 4. X changes fastest. */
const CORNERS = [0, 4].flatMap((z) => [0, 4].flatMap((y) => [0, 4].map((x) => [x, y, z])));
/** The bottom and the top come first. */
const SIDES = [
  [1, 3, 4, 2],
  [5, 6, 8, 7],
  [1, 2, 6, 5],
  [2, 4, 8, 6],
  [4, 3, 7, 8],
  [3, 1, 5, 7],
];
const TRIANGLES = SIDES.flatMap(([a, b, c, d]) => [integers([a, b, c]), integers([a, c, d])]);
const POLYGONS = SIDES.map((side) => record('IndexedPolygonalFace', integers(side)));
const POINTS = record('CartesianPointList3D', CORNERS);
const [REVERSED, ORDER] = [
  record('CartesianPointList3D', CORNERS.toReversed()),
  '(8,7,6,5,4,3,2,1)',
];
const CUBE = record('TriangulatedFaceSet', POINTS, _, '.T.', TRIANGLES, _);

const RGB = record('ColourRgbList', [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
]);
const colourMap = (faceSet: string, indices: number[], opacity: number | null = _) =>
  record('IndexedColourMap', faceSet, opacity, RGB, integers(indices));
const BY_SIDE = [1, 2, 3, 3, 3, 3];
const BY_TRIANGLE = BY_SIDE.flatMap((index) => [index, index]);
const SHAFT = record('ExtrudedAreaSolid', rectangle(2, 1), at3([2, 2, -1]), '#7', 6);

function styled(item: string, name: string, rgb: number[], transparency: number) {
  const shading = record('SurfaceStyleShading', record('ColourRgb', _, ...rgb), transparency);
  return record('StyledItem', item, [record('SurfaceStyle', `'${name}'`, '.BOTH.', [shading])], _);
}

/** Returns the area that each material covers, by its name. */
function areasOf(scene: Scene) {
  const areas: Record<string, number> = {};
  for (const { mesh, world } of listPlacements(scene)) {
    const { area } = measure({ ...scene, roots: [createNode({ meshes: [mesh], matrix: world })] });
    const { name } = mesh.materials[0];
    areas[name] = Number(((areas[name] ?? 0) + area).toPrecision(5));
  }
  return areas;
}

it.each([
  ['triangles', CUBE, BY_TRIANGLE],
  [
    'triangles with PnIndex',
    record('TriangulatedFaceSet', REVERSED, _, '.T.', TRIANGLES, ORDER),
    BY_TRIANGLE,
  ],
  ['polygons', record('PolygonalFaceSet', POINTS, '.T.', POLYGONS, _), BY_SIDE],
  ['polygons with PnIndex', record('PolygonalFaceSet', REVERSED, '.T.', POLYGONS, ORDER), BY_SIDE],
])('colours %s, with or without an opening', async (_name, faceSet, indices) => {
  for (const item of [faceSet, mapped(faceSet)]) {
    const whole = await build([product(item), colourMap(faceSet, indices)]);
    const cut = await build([opening(product(item), SHAFT), colourMap(faceSet, indices)], {
      schema: 'IFC4X3',
    });

    expect(areasOf(whole.scene)).toEqual({ color_ff0000: 16, color_00ff00: 16, color_0000ff: 64 });
    expect(areasOf(cut.scene)).toEqual({ color_ff0000: 14, color_00ff00: 14, color_0000ff: 88 });
    expectNear([whole.volume, cut.volume], [64, 56], 1e-4);
    expect([...whole.warnings, ...cut.warnings]).toEqual([]);
  }
});

it('keeps the hole in a coloured polygon', async () => {
  const inner = [
    [1, 1, 0],
    [2, 1, 0],
    [2, 2, 0],
    [1, 2, 0],
  ];
  const pierced = record('IndexedPolygonalFaceWithVoids', '(1,3,4,2)', '((9,10,11,12))');
  const points = record('CartesianPointList3D', [...CORNERS, ...inner]);
  const faceSet = record('PolygonalFaceSet', points, _, [pierced, POLYGONS[1]], _);
  const { scene } = await build([product(faceSet), colourMap(faceSet, [1, 2])]);

  expect(areasOf(scene)).toEqual({ color_ff0000: 15, color_00ff00: 16 });
});

it('keeps the border between two colours on one side that is cut', async () => {
  const offCentre = record('ExtrudedAreaSolid', rectangle(1, 1), at3([3, 1, -1]), '#7', 6);
  const { scene } = await build([
    opening(product(CUBE), offCentre),
    colourMap(CUBE, BY_TRIANGLE.with(2, 1)),
  ]);

  expect(areasOf(scene)).toEqual({ color_ff0000: 22, color_00ff00: 8, color_0000ff: 80 });
});

it('cuts one instance of a coloured map, mirrored and far away, and not another', async () => {
  const mirror = record(
    'CartesianTransformationOperator3D',
    direction(0, 1, 0),
    direction(1, 0, 0),
    '#6',
    1,
    '#7',
  );
  const placement = record('LocalPlacement', _, at3([512345.678, 5412345.678, 0]));
  const voids = opening(product(mapped(CUBE, mirror), { placement }), SHAFT, placement);
  const other = product(mapped(CUBE), { name: 'Other', placement });
  const { scene, volume } = await build([voids, other, colourMap(CUBE, BY_TRIANGLE)]);

  expect(areasOf(scene)).toEqual({ color_ff0000: 30, color_00ff00: 30, color_0000ff: 152 });
  expectNear(volume, 120, 1e-3);
});

it('cuts with an opening that is itself coloured', async () => {
  const slab = record('ExtrudedAreaSolid', rectangle(10, 10), at3([2, 2, 1]), '#7', 1);

  expectNear(
    (await build([opening(product(slab), CUBE), colourMap(CUBE, BY_TRIANGLE)])).volume,
    84,
  );
});

it('takes the opacity from the map, or else from the style, whose name stays where it agrees', async () => {
  const roots = [product(CUBE), styled(CUBE, 'Glass', [0, 0, 1], 0.6)];
  const [own, given] = [
    await build([...roots, colourMap(CUBE, BY_TRIANGLE)]),
    await build([...roots, colourMap(CUBE, BY_TRIANGLE.with(0, 2).with(1, 2), 0.2)]),
  ];

  expect(areasOf(own.scene)).toEqual({ color_ff000066: 16, color_00ff0066: 16, Glass: 64 });
  expect(areasOf(given.scene)).toEqual({ color_00ff0033: 32, color_0000ff33: 64 });
});

it('warns of faces that a map gives no colour, and draws them in their style', async () => {
  const roots = [product(CUBE), styled(CUBE, 'Grey', [0.5, 0.5, 0.5], 0)];
  const { scene, warnings } = await build([...roots, colourMap(CUBE, [1, 1, 9, 0])]);

  expect(areasOf(scene)).toEqual({ color_ff0000: 16, Grey: 80 });
  expect(warnings).toEqual([expect.stringMatching(/colour map #\d+ gives no colour/)]);
});

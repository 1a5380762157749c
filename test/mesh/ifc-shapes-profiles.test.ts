import {
  at2,
  at3,
  build,
  circle,
  countOpenEdges,
  direction,
  extruded,
  type FileOptions,
  mapped,
  mirrored,
  opening,
  point,
  polyline,
  product,
  profile,
  record,
  rectangle,
  trimmed,
  Y_AXIS,
} from './ifc-shapes-fixtures.js';
import { expectNear } from './scene-checker.js';

const { PI, atan } = Math;
/** A fillet of radius 1 in a square corner has this area. */
const FILLET = 1 - PI / 4;
const _ = null;

/** Expects a closed solid that faces outwards. Chords may cost it `share` of its volume. */
async function expectSolid(
  item: string,
  volume: number,
  box?: number[],
  { share = 0.004, ...options }: FileOptions & { share?: number } = {},
) {
  const found = await build([product(item)], options);
  expect(found.warnings).toEqual([]);
  expectNear(found.volume, volume, volume * share);
  if (box) expectNear(found.box, box, 0.05);
  expect(countOpenEdges(found.scene)).toBe(0);
  return found;
}

const square = (x: number, half: number) =>
  polyline(
    [x - half, -half],
    [x + half, -half],
    [x + half, half],
    [x - half, half],
    [x - half, -half],
  );
const frame = (x: number, outer: number, inner: number) =>
  record('ArbitraryProfileDefWithVoids', '.AREA.', _, square(x, outer), [square(x, inner)]);
const derived = (parent: string, origin: number[], xAxis?: number[], scale = 1) =>
  profile(
    'Derived',
    parent,
    record(
      'CartesianTransformationOperator2D',
      xAxis ? direction(...xAxis) : _,
      _,
      point(...origin),
      scale,
    ),
    _,
  );

describe('a parametrised profile', () => {
  it.each([
    ['ZShape', [40, 20, 2, 3, _, _], 188, 38, 40],
    ['ZShape', [40, 20, 2, 3, 6, 2], 188 + 64 * FILLET, 38, 40],
    ['RoundedRectangle', [10, 8, 2], 80 - 16 * FILLET, 10, 8],
    ['RoundedRectangle', [20, 4, 2], 80 - 16 * FILLET, 20, 4],
    ['AsymmetricIShape', [30, 40, 2, 3, _, 10, _, _, _, _, _, _], 188, 30, 40],
    ['AsymmetricIShape', [30, 40, 2, 3, 5, 20, 4, 4, 3, _, 1, _], 236 + 62 * FILLET, 30, 40],
    ['AsymmetricIShape', [30, 40, 2, 3, 5, 20, 4, _, _, _, _, _], 236 + 50 * FILLET, 30, 40],
    ['IShape', [20, 40, 2, 3, 4, 2, _], 188 + 48 * FILLET, 20, 40],
    ['LShape', [40, 30, 4, 8, 2, _], 264 + 56 * FILLET, 30, 40],
    ['LShape', [40, _, 4, 8, _, _], 304 + 64 * FILLET, 40, 40],
    ['UShape', [40, 20, 2, 3, 5, 2, _], 188 + 42 * FILLET, 20, 40],
    ['TShape', [40, 20, 2, 3, 5, 2, 1, _, _], 134 + 40 * FILLET, 20, 40],
    ['CShape', [40, 20, 2, 6, 2], 168 - 48 * FILLET, 20, 40],
    // An edge radius is reduced to the thickness of its flange.
    ['UShape', [40, 20, 2, 3, _, 9, _], 188 - 18 * FILLET, 20, 40],
  ])('%s %j has its area, in its Position', async (name, sizes, area, x, y) => {
    const turned = profile(name, at2(100, 0, [0, 1]), ...sizes);

    await expectSolid(extruded(turned), area, [100 - y / 2, -x / 2, 0, 100 + y / 2, x / 2, 1]);
  });

  // Each outstand's mean thickness differs from the stated one by the slope over a known distance.
  it.each([
    ['IShape', (slope: number) => [20, 40, 4, 3, _, _, slope], 256 - 4 * 8 * 0.2],
    ['UShape', (slope: number) => [40, 20, 4, 3, _, _, slope], 256 - 2 * 16 * 0.4],
    ['TShape', (slope: number) => [40, 20, 4, 3, _, _, _, _, slope], 208 - 2 * 8 * 0.2],
    ['TShape', (slope: number) => [40, 20, 10, 4, _, _, _, slope, _], 440 - 36 * 0.8],
    ['LShape', (slope: number) => [20, 20, 4, _, _, slope], 5 * 5 + 2 * 15 * 3.5],
    [
      'AsymmetricIShape',
      (slope: number) => [30, 40, 4, 3, _, 20, 3, _, _, slope, _, slope],
      286 - 2 * 13 * 0.2 - 2 * 8 * 0.2,
    ],
  ])('%s %# slopes in radians or in degrees', async (name, sizes, area) => {
    for (const drafting of [false, true]) {
      const slope = atan(0.2) * (drafting ? 180 / PI : 1);
      await expectSolid(extruded(profile(name, _, ...sizes(slope))), area, undefined, {
        drafting,
        share: 1e-5,
      });
    }
  });

  it('reads the asymmetric I of IFC2X3, which ends with its centre of gravity', async () => {
    const section = profile('AsymmetricIShape', at2(0, 0), 30, 40, 2, 3, 4, 20, _, _, 17);

    await expectSolid(extruded(section), 218 + 64 * FILLET, undefined, { schema: 'IFC2X3' });
  });

  it.each(['IFC2X3', 'IFC4', 'IFC4X3'])(
    'has the top flange of a Z on the left in %s',
    async (schema) => {
      const beam = product(extruded(profile('ZShape', at2(0, 0), 40, 20, 2, 3, _, _)));
      const lowerHalf = record('ExtrudedAreaSolid', rectangle(60, 30), at3([0, -15, -1]), '#7', 3);
      const { box, volume } = await build([opening(beam, lowerHalf)], { schema });

      expectNear([...box, volume], [-19, 0, 0, 1, 20, 1, 94], 1e-4);
    },
  );
});

describe('a centre-line profile', () => {
  const list = (...points: number[][]) => record('CartesianPointList2D', points);
  const segment = (curve: string, sense = '.T.') =>
    record('CompositeCurveSegment', '.CONTINUOUS.', sense, curve);
  const xAxis = record('Line', point(0, 0), record('Vector', direction(1, 0), 2));
  const quarter = [0, 0, 11, 11];

  it.each([
    ['a mitred corner', polyline([0, 0], [20, 0], [20, 0], [20, 10]), 30, [0, -1, 21, 10]],
    ['a sharp corner', polyline([0, 0], [20, 0], [4, 12]), 40, [0, -1, 23, 12.8]],
    ['a closed polyline', square(0, 5), 40, [-6, -6, 6, 6]],
    ['a circle', circle(10), 20 * PI, [-11, -11, 11, 11]],
    ['an arc', trimmed(circle(10), 0, PI / 2), 5 * PI, quarter],
    ['an arc that runs back', trimmed(circle(10), PI / 2, 0, '.F.'), 5 * PI, quarter],
    ['an arc through zero', trimmed(circle(10), 1.5 * PI, PI / 2), 10 * PI, [0, -11, 11, 11]],
    ['an arc between points', trimmed(circle(10), point(10, 0), point(0, 10)), 5 * PI, quarter],
    ['a bend with no inner radius', trimmed(circle(1), 0, PI), PI, [-2, 0, 2, 2]],
    ['a trimmed line', trimmed(xAxis, 1, 6), 10, [2, -1, 12, 1]],
    ['a trimmed polyline', trimmed(square(0, 5), 0.5, 1.5), 10, [0, -6, 6, 0]],
    [
      'an offset arc',
      record('OffsetCurve2D', trimmed(circle(8), 0, PI / 2), -2, '.F.'),
      5 * PI,
      quarter,
    ],
    [
      'an indexed curve',
      record(
        'IndexedPolyCurve',
        list([-5, 0], [0, 0], [10, 10], [0, 20]),
        ['IFCLINEINDEX((1,2))', 'IFCARCINDEX((2,3,4))'],
        _,
      ),
      5 + 10 * PI,
      [-5, -1, 11, 21],
    ],
    [
      'a composite curve',
      record(
        'CompositeCurve',
        [segment(polyline([10, 0], [10, -5]), '.F.'), segment(trimmed(circle(10), 0, PI / 2))],
        '.F.',
      ),
      5 + 5 * PI,
      [0, -5, 11, 11],
    ],
    [
      'a rational spline',
      record(
        'RationalBSplineCurveWithKnots',
        '2',
        [point(10, 0), point(10, 10), point(0, 10)],
        '.UNSPECIFIED.,.F.,.F.,(3,3),(0.,1.),.UNSPECIFIED.',
        [1, Math.SQRT1_2, 1],
      ),
      5 * PI,
      quarter,
    ],
  ])('follows %s', async (_name, curve, length, [left, bottom, right, top]) => {
    const item = extruded(profile('CenterLine', curve, 2));

    await expectSolid(item, 2 * length, [left, bottom, 0, right, top, 1]);
  });

  it('takes the angles of an arc in degrees', async () => {
    const item = extruded(profile('CenterLine', trimmed(circle(10), 0, 90), 2));

    await expectSolid(item, 10 * PI, [0, 0, 0, 11, 11, 1], { drafting: true, schema: 'IFC2X3' });
  });

  it('mitres a line against an arc', async () => {
    const halfDisc = [segment(polyline([-10, 0], [10, 0])), segment(trimmed(circle(10), 0, PI))];
    const item = extruded(profile('CenterLine', record('CompositeCurve', halfDisc, '.F.'), 2));
    const above = (r: number, y: number) => r * r * Math.acos(y / r) - y * Math.sqrt(r * r - y * y);

    await expectSolid(item, above(11, -1) - above(9, 1), [-11, -1, 0, 11, 11, 1]);
  });

  it('leaves out the inside of a chamfer that its thickness swallows', async () => {
    const chamfered = polyline([0, 0], [9.9, 0], [10, 0.1], [10, 10]);
    const lost = (2.1 - Math.SQRT2) ** 2 / 2;

    await expectSolid(extruded(profile('CenterLine', chamfered, 2)), 40 - lost, undefined, {
      share: 1e-5,
    });
  });
});

describe('a mirrored profile', () => {
  const pair = profile('Composite', [frame(-50, 2, 1), rectangle(2, 2, at2(-56, 0))], _);
  const zed = profile('ZShape', at2(-50, 0), 4, 3, 1, 1, _, _);
  // Each row has an area, the distance of its centroid from the Y axis, and its extent in X.
  const profiles: [string, string, number, number, number[]][] = [
    ['of a Z', mirrored(zed), 8, 50, [47.5, 52.5]],
    ['with a void', mirrored(frame(-50, 2, 1)), 12, 50, [48, 52]],
    ['of a mirrored one', mirrored(mirrored(frame(50, 2, 1))), 12, 50, [48, 52]],
    ['of a composite', mirrored(pair), 16, 51.5, [48, 57]],
    ['in a derived one', derived(mirrored(zed), [-50, 0], undefined, 2), 32, 50, [45, 55]],
    [
      'in a composite',
      profile('Composite', [mirrored(pair), frame(60, 2, 1)], _),
      28,
      386 / 7,
      [48, 62],
    ],
  ];

  describe.each(profiles)('%s', (_name, section, area, centroid, [left, right]) => {
    const path = polyline([0, 0, 0], [0, 0, 3]);
    const wall = record('Plane', at3([0, 0, 0], [1, 0, 0], [0, 1, 0]));

    it.each([
      ['extruded', extruded(section, 3)],
      ['tapered', record('ExtrudedAreaSolidTapered', section, _, '#7', 3, section)],
      [
        'swept',
        record('FixedReferenceSweptAreaSolid', section, '#4', path, _, _, direction(1, 0, 0)),
      ],
      ['swept on a surface', record('SurfaceCurveSweptAreaSolid', section, '#4', path, _, _, wall)],
    ])('is %s', async (_how, item) => {
      const { box } = await expectSolid(item, area * 3);

      expectNear([box[0], box[3]], [left, right], 1e-4);
    });

    it('is revolved', async () => {
      const plain = record('RevolvedAreaSolid', section, '#4', Y_AXIS, 1);
      const tapered = record('RevolvedAreaSolidTapered', section, '#4', Y_AXIS, 1, section);

      await expectSolid(plain, area * centroid, undefined, { share: 0.012 });
      await expectSolid(tapered, area * centroid);
    });
  });
});

describe('a tapered solid', () => {
  const at = at2(30, 0);
  const revolved = (start: string, end: string, angle = PI / 2, axis = Y_AXIS, position = '#4') =>
    record('RevolvedAreaSolidTapered', start, position, axis, angle, end);
  const horn = [rectangle(10, 10, at), rectangle(5, 5, at)] as const;
  /** By Pappus, this is the volume of a quarter turn that halves a section of area 1. */
  const HALVED = (7 / 12) * 30 * (PI / 2);

  it.each([
    ['rectangles', ...horn, 100],
    ['tubes', profile('CircleHollow', at, 4, 2), profile('CircleHollow', at, 2, 1), 12 * PI],
    ['ellipses', profile('Ellipse', at, 4, 2), profile('Ellipse', at, 2, 1), 8 * PI],
    [
      'boxes',
      profile('RectangleHollow', at, 8, 8, 2, _, _),
      profile('RectangleHollow', at, 4, 4, 1, _, _),
      48,
    ],
    ['trapezia', profile('Trapezium', at, 8, 4, 4, 2), profile('Trapezium', at, 4, 2, 2, 1), 24],
    [
      'an outline with a void and its copy',
      frame(30, 4, 2),
      derived(frame(30, 4, 2), [15, 0], undefined, 0.5),
      48,
    ],
  ])('revolves between %s', async (_name, start, end, area) => {
    await expectSolid(revolved(start, end), area * HALVED, undefined, { share: 0.007 });
  });

  it('turns about its axis by the right-hand rule, in degrees, and then takes its Position', async () => {
    const axis = record('Axis1Placement', point(60, 0, 0), direction(0, 2, 0));
    const item = revolved(...horn, 90, axis, at3([0, 0, 100]));

    await expectSolid(item, 100 * HALVED, [25, -5, 100, 60, 5, 132.54], { drafting: true });
  });

  it('turns the other way for a negative angle', async () => {
    const { box } = await expectSolid(revolved(...horn, -PI / 2), 100 * HALVED);

    expectNear(box[2], 0);
  });

  it('is right in a mapped item, as an operand and with an opening', async () => {
    const lower = record('ExtrudedAreaSolid', rectangle(200, 20), at3([0, -10, -50]), '#7', 100);
    const half = await build([opening(product(revolved(...horn)), lower)]);
    const rest = await build([
      product(record('BooleanResult', '.DIFFERENCE.', revolved(...horn), lower)),
    ]);

    await expectSolid(mapped(revolved(...horn)), 100 * HALVED);
    expectNear([half.volume, rest.volume], [50 * HALVED, 50 * HALVED], 10);
  });

  it.each([
    // The radius grows evenly, so its square has a third of its last value on average.
    [
      'to rounded corners',
      profile('RoundedRectangle', _, 10, 10, 0),
      profile('RoundedRectangle', _, 10, 10, 5),
      100 - (100 / 3) * FILLET,
    ],
    // Straight lines between a square and its quarter turn enclose two thirds of the prism.
    ['with a twist', rectangle(10, 10), derived(rectangle(10, 10), [0, 0], [0, 1]), 200 / 3],
  ])('is extruded %s', async (_name, start, end, area) => {
    await expectSolid(
      record('ExtrudedAreaSolidTapered', start, _, '#7', 3, end),
      area * 3,
      undefined,
      {
        share: 0.005,
      },
    );
  });

  it('joins a square to the circle within it', async () => {
    const duct = record(
      'ExtrudedAreaSolidTapered',
      rectangle(10, 10),
      _,
      '#7',
      1,
      profile('Circle', _, 5),
    );

    await expectSolid(duct, (100 + 25 * PI) / 2, [-5, -5, 0, 5, 5, 1], { share: 0.01 });
  });
});

describe('a record that describes no shape', () => {
  const sound = product(extruded(rectangle(1, 1)), { name: 'Sound' });
  const taper = (end: string, angle = 1) =>
    record('RevolvedAreaSolidTapered', rectangle(1, 1, at2(3, 0)), _, Y_AXIS, angle, end);

  it.each([
    [
      extruded(profile('ZShape', _, 40, 20, -2, 3, _, _)),
      'IfcZShapeProfileDef #\\d+ has a size that is not positive',
    ],
    [extruded(profile('ZShape')), 'has a size that is not positive'],
    [
      extruded(profile('IShape', _, 20, 4, 2, 3, 1, _, _)),
      'has thicknesses or slopes that do not fit',
    ],
    [
      extruded(profile('RoundedRectangle', at2(0, 0, [0, 0]), 2, 2, 1)),
      'has a direction of no length',
    ],
    [extruded(profile('CenterLine', polyline([1, 1], [1, 1]), 1)), 'has a curve of no length'],
    [extruded(profile('CenterLine', '#7', 1)), 'has IfcDirection in place of a curve'],
    [extruded(profile('CenterLine', '#99', 1)), '#99 is used but not defined'],
    [extruded(profile('CenterLine', circle(1), 5)), 'is too thick for the bends in its curve'],
    [mapped(extruded(mirrored(profile('CenterLine', circle(1), 0)))), 'has no thickness'],
    [taper(rectangle(1, 1), 0), 'has no volume'],
    [taper(rectangle(1, 1), 90), 'turns more than a full circle'],
    [taper(frame(3, 2, 1)), 'has more voids at one end'],
    [
      taper(Array.from({ length: 40 }).reduce(mirrored, rectangle(1, 1))),
      'nests more than 32 deep',
    ],
  ])('leaves its element out, and says why (%#)', async (item, reason) => {
    const { volume, warnings } = await build([product(item), sound]);

    expectNear(volume, 1);
    expect(warnings).toEqual([expect.stringMatching(`"Part".* cannot be built: .*${reason}`)]);
  });
});

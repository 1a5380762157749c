import { differencesOf } from '../../mesh/buildings.js';
import { surveyBuilding } from '../../mesh/index.js';
import { box, element, ifc, placement, STOREY } from './ifc-fixtures.js';
import { addNoise, changeLengthUnit, moveBuilding } from './step-edits.js';
import { real, seeded, shuffleStep } from './step-shuffle.js';
import {
  block,
  building,
  changesBetween,
  type Level,
  type Part,
  type Place,
  type Point,
  rectangle,
  survey,
} from './survey-fixtures.js';

const FAR = [512_345.678, 5_412_345.678, 312];
const plus = (a: Point, b: Point) => a.map((part, axis) => part + b[axis]);
const loop = (...numbers: number[]) =>
  numbers.flatMap((x, i) => (i % 2 ? [] : [[x, numbers[i + 1]]]));
const circle = (x: number, y: number, radius: number) =>
  Array.from({ length: 24 }, (_, i) => (i * Math.PI) / 12).map((angle) => [
    x + radius * Math.cos(angle),
    y + radius * Math.sin(angle),
  ]);

const wall = (length = 4, thickness = 0.2): Part => ({
  prisms: [block([0, 0, 0], [length, thickness, 3])],
});
const window = (x: number) => block([x, -1, 1], [1, 2, 1]);
const pierced = (...xs: number[]): Part => ({ ...wall(6), openings: xs.map(window) });
const slab = (...holes: Point[][]): Part => ({
  prisms: [{ outline: rectangle(0, 0, 80, 50), holes, top: 0.25 }],
});
const column = (outline: Point[]): Part => ({ prisms: [{ outline, top: 3 }] });
const mirror = (outline: Point[]) => outline.map(([x, y]) => [-x, y]).reverse();
const ANGLE = loop(0, 0, 0.3, 0, 0.3, 0.02, 0.02, 0.02, 0.02, 0.2, 0, 0.2);
const LEAF = block([0, 0, 0], [0.9, 0.04, 2]);
const DOOR: Part = { prisms: [LEAF, block([0.7, 0.04, 0.9], [0.12, 0.05, 0.02])] };

async function aspectsOf(before: Part, after: Part, level?: Level) {
  return (await changesBetween(building([before], level), building([after], level))).it ?? [];
}

describe('a survey', () => {
  const near = (point: Point) => point.map((part) => expect.closeTo(part, 5));

  it('bounds each element in metres with Y up, and does not draw a space', async () => {
    const { elements } = await survey(STOREY);

    expect(elements).toMatchObject([
      { isDrawn: true, bounds: { min: near([8, 3, -0.5]), max: near([12, 6, 0.5]) } },
      { isDrawn: false, bounds: { min: near([-25, 0, -25]), max: near([25, 50, 25]) } },
    ]);
    for (const { fingerprint } of elements) expect(fingerprint).toMatch(/^[\w-]{1,299}$/);
  });

  it('bounds a turned shape by its points, even at survey coordinates', async () => {
    const diamond = column(loop(1, 0, 0, 1, -1, 0, 0, -1));

    const { elements } = await survey(building([{ ...diamond, degrees: 45 }], { at: FAR }));

    const [x, y, z, half] = [...FAR, Math.SQRT1_2];
    expect(elements[0].bounds).toEqual({
      min: near([x - half, z, -y - half]),
      max: near([x + half, z + 3, -y + half]),
    });
  });

  it('gives an assembly the bounds of its parts, unless it has a shape of its own', async () => {
    const truss = { id: 'truss', parts: [{ ...wall(), id: 'chord', at: [10, 0, 0] }] };
    const roof = { id: 'roof', parts: [truss, { ...wall(), id: 'eave' }, { id: 'note' }] };
    const host = { ...wall(), id: 'host', parts: [{ ...wall(), id: 'far', at: [50, 0, 0] }] };

    const { elements } = await survey(building([roof, host]));

    const spans = elements.map((it) => [
      it.globalId,
      [it.isDrawn, it.bounds && near([it.bounds.min[0], it.bounds.max[0]])],
    ]);
    expect({
      roof: [false, [0, 14]],
      truss: [false, [10, 14]],
      chord: [true, [10, 14]],
      eave: [true, [0, 4]],
      note: [false, null],
      host: [true, [0, 4]],
      far: [true, [50, 54]],
    }).toEqual(Object.fromEntries(spans));
  });

  it('does not take the shape of a product that is no element for that of its holder', async () => {
    const holding = (height: number) =>
      ifc(`${element(30, '#32')}
${box(32, [4, 1, 3])}
${element(40, '#42', { type: 'IFCDISTRIBUTIONPORT' })}
${box(42, [1, 1, height])}
#50=IFCRELNESTS('n',$,$,$,#30,(#40));`);

    const { elements } = await survey(holding(9));

    expect(elements).toMatchObject([{ bounds: { max: near([2, 3, 0.5]) } }]);
    expect(await changesBetween(holding(9), holding(8))).toEqual({});
  });

  it('reads a file with no shapes as a building', async () => {
    const { elements, warnings } = await survey(building([{ material: 'Brick' }]));

    expect(elements).toMatchObject([{ materials: ['Brick'], isDrawn: false, bounds: null }]);
    expect(warnings).toEqual([]);
  });

  it('warns of an element that cannot be built, even if it is the only one', async () => {
    const { elements, warnings } = await survey(ifc(element(30, '#99')));

    expect(elements).toMatchObject([{ globalId: 'guid30', isDrawn: false, bounds: null }]);
    expect(warnings).toContainEqual({
      code: 'ELEMENT_SKIPPED',
      message: expect.stringMatching(/guid30.*cannot be built/),
    });
  });

  it('follows a long chain of placements, and ends one that comes back to itself', async () => {
    const chain = Array.from(
      { length: 20_000 },
      (_, i) => `#${100 + i}=IFCLOCALPLACEMENT(#${101 + i},#4);`,
    );
    const file = (height: string) =>
      ifc(
        [
          "#30=IFCWALL('chained',$,$,$,$,#100,$,$,$);",
          ...chain,
          placement(20_100, 8, `0.,0.,${height}`),
          "#31=IFCWALL('looped',$,$,$,$,#40,$,$,$);",
          placement(40, 40, '0.,0.,0.'),
        ].join('\n'),
      );

    expect(await changesBetween(file('0.'), file('1.'))).toEqual({ chained: ['PLACEMENT'] });
  });

  it('reports progress that rises to 1, and keeps to the limits', async () => {
    const input = { name: 'a.ifc', bytes: Buffer.from(STOREY) };
    const seen: number[] = [];

    await surveyBuilding(input, { onProgress: (done) => seen.push(done) });

    expect(seen).toEqual(seen.toSorted((a, b) => a - b));
    expect([seen[0] < 0.5, seen.at(-1)]).toEqual([true, 1]);
    await expect(surveyBuilding(input, { limits: { triangles: 5 } })).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
    });
  });

  it('refuses to compare text that is no fingerprint', () => {
    expect(() => differencesOf('abc', 'abc')).toThrow(/"abc" is no element's fingerprint/);
  });
});

describe('the same building', () => {
  // These openings overlap, and share faces with each other and with their wall.
  const random = seeded(7);
  const step = (count: number) => Math.floor(random() * count) / 2;
  const riddled = Array.from({ length: 8 }, (_, i) => ({
    ...wall(6),
    id: `riddled${i}`,
    degrees: 17 * i,
    openings: Array.from({ length: 6 }, () => ({
      ...block([step(11), 0, step(5)], [0.5 + step(3), 0.2, 0.5 + step(3)]),
      ...(random() < 0.3 && { outline: circle(step(11), 0.1, 0.1) }),
    })),
  }));
  const properties: Part['properties'] = [
    ['Width', 'IFCLENGTHMEASURE(0.2005)'],
    ['Offset', 'IFCLENGTHMEASURE(0.)'],
    ['Northing', 'IFCLENGTHMEASURE(5412345.678)'],
    ['Ratio', 'IFCREAL(1.)'],
    ['Twice', 'IFCREAL(0.25)'],
    ['Twice', 'IFCREAL(0.25)'],
    ['Rating', "IFCLABEL('F30')"],
  ];
  const file = building(
    [
      ...riddled,
      { ...DOOR, id: 'door', mapped: -1, properties, volume: 0.072, material: 'Oak' },
      { ...slab(circle(3, 4, 0.01), rectangle(9, 9, 1, 1)), id: 'slab', degrees: 30 },
      { ...column(ANGLE), id: 'baked', baked: { at: [40, 30, 0], degrees: 10 } },
      { id: 'shapeless', at: [1, 2, 3], degrees: 180 },
    ],
    { at: [0, 0, 3] },
  );

  it('has the same fingerprints each time that it is read', async () => {
    expect(await survey(file)).toEqual(await survey(file));
  });

  it.each([
    ['renumbered and shuffled', () => shuffleStep(file, 1)],
    ['shuffled another way', () => shuffleStep(file, 2)],
    ['in millimetres', () => changeLengthUnit(file, 0.001)],
    ['in feet', () => changeLengthUnit(file, 0.3048)],
    ['with noise in its last digits', () => addNoise(file, 1e-12, 1)],
  ])('has no change when it is %s', async (_, save) => {
    expect(await changesBetween(file, save())).toEqual({});
  });

  it('has only moved when it is taken to survey coordinates', async () => {
    const changes = await changesBetween(file, moveBuilding(file, FAR, 33));

    expect(Object.values(changes)).toEqual(Array(12).fill(['PLACEMENT']));
  });

  it.each<[string, Part, Part]>([
    ['its colour changes', { ...DOOR, red: 0.2 }, { ...DOOR, red: 0.9 }],
    ['its shape comes to be mapped', DOOR, { ...DOOR, mapped: 1 }],
    ['its extrusion is written as faces', column(ANGLE), { ...column(ANGLE), baked: {} }],
    ['an edge gains a vertex', wall(), column(loop(0, 0, 1.3, 0, 4, 0, 4, 0.2, 0, 0.2))],
    [
      'its position goes from the placement into the points',
      { ...DOOR, at: FAR, degrees: 25 },
      { ...DOOR, baked: { at: FAR, degrees: 25 } },
    ],
    [
      'its properties come in another order',
      { properties },
      { properties: properties.toReversed() },
    ],
  ])('has no change in an element when %s', async (_, before, after) => {
    expect(await aspectsOf(before, after)).toEqual([]);
  });

  it('has no change when openings that web-ifc cuts unevenly come in another order', async () => {
    const openings = [
      block([3.5, 0, 0.5], [0.5, 0.2, 0.5]),
      block([2.5, 0, 0.5], [0.5, 0.2, 0.5]),
      block([3, 0, 0.5], [1.5, 0.2, 1]),
    ];
    const [before, after] = [openings, openings.toReversed()].map((it) => ({
      ...wall(6),
      openings: it,
    }));

    expect(await aspectsOf(before, after)).toEqual([]);
  });

  it('has no change when a surface is split in two, as colouring its faces does', async () => {
    const faces = (...sets: string[]) =>
      ifc(`${element(30, '#32')}
#32=IFCSHAPEREPRESENTATION(#5,'Body','Tessellation',(${sets.map((_, i) => `#${40 + i}`)}));
#33=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(3.,0.,0.),(0.,2.,0.),(0.,0.,1.)));
${sets.map((set, i) => `#${40 + i}=IFCTRIANGULATEDFACESET(#33,$,$,(${set}),$);`).join('\n')}`);
    const whole = faces('(1,3,2),(1,2,4),(2,3,4),(3,1,4)');

    expect(await changesBetween(whole, faces('(1,2,3)', '(1,2,4),(2,3,4),(3,1,4)'))).toEqual({});
    expect(await changesBetween(whole, faces('(1,2,4),(2,3,4),(3,1,4)'))).toEqual({
      guid30: ['SHAPE'],
    });
  });
});

describe('a move', () => {
  const shapes: [string, Part][] = [
    ['a wall', wall()],
    ['a door', DOOR],
    ['a square column about its axis', column(rectangle(-0.15, -0.15, 0.3, 0.3))],
    ['an angle', column(ANGLE)],
    ['a bolt', { prisms: [block([-0.03, -0.006, 0], [0.06, 0.012, 0.012])] }],
  ];
  const moves = (at: Point): Place[] => [
    { at: plus(at, [0.0006, 0.0008, 0]) },
    { at: plus(at, [0, 0, 0.001]) },
    { at, degrees: 0.1 },
    { at: plus(at, [7, -2, 0]), degrees: 90 },
    { at: plus(at, [7, -2, 0]), degrees: 180 },
  ];

  describe.each([[[0, 0, 0]], [FAR]])('from %j', (at) => {
    it.each([...shapes, ['a wall with openings', pierced(1, 3)], ['no shape', {}]])(
      'of the placement of %s is PLACEMENT alone',
      async (_, part) => {
        for (const to of moves(at)) {
          expect(await aspectsOf({ ...part, at }, { ...part, ...to })).toEqual(['PLACEMENT']);
        }
      },
    );

    it.each(shapes)('of the points of %s is PLACEMENT alone', async (_, part) => {
      for (const baked of moves(at)) {
        const aspects = await aspectsOf({ ...part, baked: { at } }, { ...part, baked });
        expect([baked, aspects]).toEqual([baked, ['PLACEMENT']]);
      }
    });
  });

  it('of a storey or a whole moves all that is placed on it', async () => {
    const parts = (at: Point) => [
      { id: 'whole', at, parts: [{ ...wall(), id: 'part' }] },
      { ...wall(), id: 'other' },
    ];
    const before = building(parts([0, 0, 0]));
    const moved = ['PLACEMENT'];

    expect(await changesBetween(before, building(parts([0.001, 0, 0])))).toEqual({
      whole: moved,
      part: moved,
    });
    expect(await changesBetween(before, building(parts([0, 0, 0]), { at: [0, 0, 0.001] }))).toEqual(
      { whole: moved, part: moved, other: moved },
    );
  });

  it('along an alignment shows in an element with no shape', async () => {
    const sign = (distance: number) =>
      ifc(
        `#30=IFCSIGN('sign',$,$,$,$,#31,$,$,$);
#31=IFCLINEARPLACEMENT($,#32,$);
#32=IFCAXIS2PLACEMENTLINEAR(#33,$,$);
#33=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(${real(distance)}),$,$,$,#34);
#34=IFCPOLYLINE((#6,#35));
#35=IFCCARTESIANPOINT((100.,0.,0.));`,
        { schema: 'IFC4X3_ADD2' },
      );

    expect(await changesBetween(sign(10), sign(12))).toEqual({ sign: ['PLACEMENT'] });
  });
});

describe('a change of shape', () => {
  const hole = (x: number, y: number) => rectangle(x, y, 0.05, 0.05);
  const cut = (x: number): Part => ({
    prisms: [block([0, 0, 0], [80, 50, 0.25])],
    openings: [block([x, 20, -1], [0.05, 0.05, 2])],
  });
  // The outline has a shallow bend, as the ends of a fillet do.
  const rail = (top: number, web: number): Part => ({
    prisms: [
      { outline: loop(0, 0, 0.1, 0.0018, 0.2, 0, 0.2, 0.02, web, 0.02, web, 0.2, 0, 0.2), top },
    ],
  });
  const sleeves = Array.from({ length: 40 }, (_, i) => hole(1 + i, 5));
  const edits: [string, Part, Part][] = [
    ['a millimetre longer', wall(), wall(4.001)],
    ['a millimetre thicker', wall(), wall(4, 0.201)],
    ['longer at both ends', wall(), { prisms: [block([-1, 0, 0], [6, 0.2, 3])] }],
    ['a long rail a millimetre longer', rail(12, 0.01), rail(12.001, 0.01)],
    ['a long rail with a thicker web', rail(12, 0.01), rail(12, 0.011)],
    ['given an opening', wall(6), pierced(1)],
    ['its opening moved a millimetre', pierced(1), pierced(1.001)],
    ['its opening moved to the other end', pierced(1), pierced(4)],
    ['its openings moved opposite ways', pierced(1, 4), pierced(1.01, 3.99)],
    ['a small opening moved in a large slab', cut(30), cut(30.002)],
    ['a small hole moved in a large slab', slab(hole(30, 20)), slab(hole(30.002, 20))],
    ['a round hole moved', slab(circle(30, 20, 0.01)), slab(circle(30, 20.002, 0.01))],
    ['one hole of many moved', slab(...sleeves, hole(9, 9)), slab(...sleeves, hole(9, 9.01))],
    ['given one small hole more', slab(...sleeves), slab(...sleeves, hole(40, 25))],
    ['a door mirrored about its hinge', { ...DOOR, mapped: 1 }, { ...DOOR, mapped: -1 }],
    [
      'a door mirrored in its points',
      DOOR,
      { prisms: DOOR.prisms!.map((it) => ({ ...it, outline: mirror(it.outline) })) },
    ],
    ['its profile mirrored', column(ANGLE), column(mirror(ANGLE))],
    [
      'another profile of the same area',
      column(rectangle(-0.15, -0.2, 0.3, 0.4)),
      column(rectangle(-0.1, -0.3, 0.2, 0.6)),
    ],
    [
      'another profile of the same area, outline and box',
      column(loop(0, 0, 3, 0, 3, 1, 1, 1, 1, 2, 0, 2)),
      column(loop(0, 0, 3, 0, 3, 1, 2, 1, 2, 2, 1, 2, 1, 1, 0, 1)),
    ],
    ['given a shape', {}, wall()],
  ];

  it.each(edits)('is SHAPE alone: %s', async (_, before, after) => {
    expect(await aspectsOf(before, after)).toEqual(['SHAPE']);
    expect(await aspectsOf(after, before, { at: FAR, degrees: 33 })).toEqual(['SHAPE']);
  });

  it.each(edits)('is both with a move: %s', async (_, before, after) => {
    const moved = { ...after, at: [0, 0.001, 0] };

    expect(await aspectsOf(before, moved)).toEqual(['SHAPE', 'PLACEMENT']);
  });

  it('is told from a move where positions are in the points', async () => {
    const before = { ...wall(), baked: { at: FAR, degrees: 30 } };
    const longer = (at: Point) => ({ ...wall(5), baked: { at, degrees: 30 } });

    expect(await aspectsOf(before, longer(FAR))).toEqual(['SHAPE']);
    expect(await aspectsOf(before, longer(plus(FAR, [0.01, 0, 0])))).toEqual([
      'SHAPE',
      'PLACEMENT',
    ]);
  });

  it('shows in a solid that is clipped', async () => {
    const clipped = (height: number) =>
      ifc(`${element(30, '#40')}
${box(32, [4, 1, 3])}
#40=IFCSHAPEREPRESENTATION(#5,'Body','Clipping',(#41));
#41=IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,#33,#42);
#42=IFCHALFSPACESOLID(#43,.F.);
#43=IFCPLANE(#44);
#44=IFCAXIS2PLACEMENT3D(#45,$,$);
#45=IFCCARTESIANPOINT((0.,0.,${real(height)}));`);

    expect(await changesBetween(clipped(2), clipped(2.001))).toEqual({ guid30: ['SHAPE'] });
  });

  it('is none for an opening that misses its wall', async () => {
    expect(await aspectsOf(pierced(1, 10), pierced(1, 11))).toEqual([]);
  });
});

describe('an edit', () => {
  const having = (...values: string[]): Part => ({
    properties: values.map((value, i) => [`P${i}`, value]),
  });

  it.each([
    ["IFCLABEL('F30')", "IFCLABEL('F60')"],
    ["IFCLABEL('')", '$'],
    ["IFCLABEL('true')", 'IFCBOOLEAN(.T.)'],
    ['IFCBOOLEAN(.F.)', 'IFCBOOLEAN(.T.)'],
    ['IFCINTEGER(0)', '$'],
    ['IFCINTEGER(1700000000)', 'IFCINTEGER(1700000001)'],
    ['IFCREAL(0.24)', 'IFCREAL(0.24001)'],
    ['IFCREAL(2.)', 'IFCREAL(-2.)'],
    ['IFCREAL(1.E200)', 'IFCREAL(2.E200)'],
    ['IFCMOMENTOFINERTIAMEASURE(1.E-9)', 'IFCMOMENTOFINERTIAMEASURE(1.1E-9)'],
    ['IFCLENGTHMEASURE(5412345.678)', 'IFCLENGTHMEASURE(5412345.68)'],
    ['IFCLENGTHMEASURE(2.)', 'IFCAREAMEASURE(2.)'],
    ['(IFCINTEGER(1),IFCINTEGER(2))', '(IFCINTEGER(2),IFCINTEGER(1))'],
  ])('from %s to %s is PROPERTIES', async (before, after) => {
    expect(await aspectsOf(having(before), having(after))).toEqual(['PROPERTIES']);
  });

  it.each<[string, Part, Part, string]>([
    [
      'swaps two values',
      having('IFCREAL(1.)', 'IFCREAL(2.)'),
      having('IFCREAL(2.)', 'IFCREAL(1.)'),
      'PROPERTIES',
    ],
    ['adds a property', having('$'), having('$', '$'), 'PROPERTIES'],
    [
      'renames a property',
      { properties: [['A', '$']] },
      { properties: [['B', '$']] },
      'PROPERTIES',
    ],
    ['changes a quantity', { volume: 2.4 }, { volume: 2.4001 }, 'PROPERTIES'],
    ['changes a material', { material: 'Oak' }, { material: 'Ash' }, 'PROPERTIES'],
    ['renames it', { name: 'North' }, { name: 'South' }, 'NAME'],
    ['changes its class', {}, { type: 'IFCSLAB' }, 'TYPE'],
    ['renames its type', { typeName: 'W1' }, { typeName: 'W2' }, 'TYPE'],
  ])('that %s changes that aspect alone', async (_, before, after, aspect) => {
    expect(await aspectsOf({ ...wall(), ...before }, { ...wall(), ...after })).toEqual([aspect]);
  });

  it('of the storey counts by its GlobalId, and not by its name', async () => {
    const on = (level: Level) => building([wall()], level);

    expect(await changesBetween(on({}), on({ name: 'Level 0' }))).toEqual({});
    expect(await changesBetween(on({}), on({ id: 'first' }))).toEqual({ it: ['STOREY'] });
  });
});

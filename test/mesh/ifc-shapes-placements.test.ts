import { listMaterials, listNodes } from '../../mesh/scene/walk.js';
import {
  at2,
  at3,
  body,
  build,
  circle,
  direction,
  extruded,
  mapOf,
  mapped,
  point,
  polyline,
  product,
  profile,
  record,
  rectangle,
  trimmed,
} from './ifc-shapes-fixtures.js';
import { expectNear } from './scene-checker.js';

const _ = null;
/** It runs from the origin to (1, 2, 3), so its box shows where its axes point. */
const BLOCK = extruded(rectangle(1, 2, at2(0.5, 1)), 3);

describe('an operator', () => {
  const operator = (kind: string, ...values: (string | number | null)[]) =>
    record(`CartesianTransformationOperator${kind}`, ...values);
  const origin = point(0, 0);
  const inProfile = (by: string) =>
    extruded(profile('Derived', rectangle(1, 2, at2(0.5, 1)), by, _), 3);

  it.each([
    [
      'Scale2',
      mapped(BLOCK, operator('3DnonUniform', _, _, '#6', 2, _, _, 5)),
      [0, 0, 0, 2, 4, 15],
    ],
    [
      'Scale3',
      mapped(BLOCK, operator('3DnonUniform', _, _, '#6', 2, _, 5, _)),
      [0, 0, 0, 2, 10, 6],
    ],
    ['Scale', mapped(BLOCK, operator('3DnonUniform', _, _, '#6', _, _, 5, _)), [0, 0, 0, 1, 10, 3]],
    ['Scale2 in 2D', inProfile(operator('2DnonUniform', _, _, origin, 2, _)), [0, 0, 0, 2, 4, 3]],
    ['Scale in 2D', inProfile(operator('2DnonUniform', _, _, origin, _, 2)), [0, 0, 0, 1, 4, 3]],
    [
      'Axis2',
      mapped(BLOCK, operator('3D', direction(0, 1, 0), _, '#6', _, _)),
      [-2, 0, 0, 0, 1, 3],
    ],
    [
      'Axis1',
      mapped(BLOCK, operator('3D', _, _, '#6', _, direction(0, 1, 0))),
      [0, 0, -2, 1, 3, 0],
    ],
    ['Axis1 in 2D', inProfile(operator('2D', _, direction(1, 0), origin, _)), [0, -1, 0, 2, 0, 3]],
    ['Z', mapped(BLOCK, operator('2D', _, _, point(5, 0), 2)), [5, 0, 0, 7, 4, 6]],
  ])('derives an omitted %s', async (_name, item, box) => {
    for (const schema of ['IFC2X3', 'IFC4X3']) {
      const found = await build([product(item)], { schema });

      const volume = (box[3] - box[0]) * (box[4] - box[1]) * (box[5] - box[2]);
      expectNear([...found.box, found.volume], [...box, volume], 1e-4);
      expect(found.warnings).toEqual([]);
    }
  });
});

describe('a grid placement', () => {
  const axis = (curve: string, sense = '.T.') => record('GridAxis', _, curve, sense);
  const row = axis(polyline([0, 20], [30, 20]));
  const backwards = axis(polyline([0, 20], [30, 20]), '.F.');
  const column = axis(polyline([10, 0], [10, 30]));
  const short = axis(polyline([40, 0], [40, 1]));
  const endless = axis(record('Line', point(10, 0), record('Vector', direction(0, 1), 1)));
  const bent = axis(polyline([0, 0], [5, 0], [5, 7], [30, 7]));
  const ring = axis(trimmed(circle(15, at2(10, 0)), 0.3, 3));
  const grid = (placement = '#8') =>
    record(
      'Grid',
      "'grid'",
      _,
      _,
      _,
      _,
      placement,
      _,
      [row, backwards, bent, ring],
      [column, short, endless],
      _,
    );
  const crossing = (a: string, b: string, offsets = [0, 0]) =>
    record('VirtualGridIntersection', [a, b], offsets);
  const on = (location: string, reference: string | null = _) =>
    record('GridPlacement', location, reference);
  const place = (placement: string) => product(BLOCK, { placement });
  const plain = crossing(row, column);

  it.each([
    ['at a crossing', on(plain), [10, 20, 0, 11, 22, 3]],
    ['along its first axis', on(crossing(column, row)), [8, 20, 0, 10, 21, 3]],
    ['to the left of each axis', on(crossing(row, column, [1, 2, 3])), [8, 21, 3, 9, 23, 6]],
    ['by an axis that is reversed', on(crossing(backwards, column, [1, 0])), [9, 17, 0, 10, 19, 3]],
    ['in a direction', on(plain, direction(0, -2)), [10, 19, 0, 12, 20, 3]],
    ['towards a second crossing', on(plain, crossing(bent, column)), [10, 19, 0, 12, 20, 3]],
    ['beyond the ends of its axes', on(crossing(row, short)), [40, 20, 0, 41, 22, 3]],
    ['on an endless line', on(crossing(row, endless)), [10, 20, 0, 11, 22, 3]],
    ['on a bent axis', on(crossing(bent, column)), [10, 7, 0, 11, 9, 3]],
    ['along an arc', on(crossing(ring, column, [2, 0])), [9, 11, 0, 10, 13, 3]],
    ['off the top of an arc', on(crossing(column, ring, [9, 0])), [-1, 12, 0, 1, 13, 3]],
    [
      'under a local one',
      record('LocalPlacement', on(plain), at3([1, 1, 1])),
      [11, 21, 1, 12, 23, 4],
    ],
  ])('lies %s', async (_name, placement, box) => {
    const found = await build([grid(), place(placement)]);

    expectNear(found.box, box, 1e-5);
    expect(found.warnings).toEqual([]);
  });

  it.each(['IFC2X3', 'IFC4', 'IFC4X3'])('follows a grid that is placed, in %s', async (schema) => {
    const turned = record('LocalPlacement', '#8', at3([100, 0, 5], [0, 0, 1], [0, 1, 0]));
    const placements =
      schema === 'IFC4X3'
        ? [turned, _].map((it) => record('GridPlacement', it, plain, _))
        : [on(plain)];
    for (const placement of placements) {
      const { box } = await build([grid(turned), place(placement)], { schema, drafting: true });

      expectNear(box, [78, 10, 5, 80, 11, 8], 1e-4);
    }
  });

  it.each([
    [grid(), on(crossing(row, backwards)), 'has axes that do not cross'],
    [grid(), on(plain, plain), 'has a direction of no length'],
    [grid(), on('#7'), 'lacks an intersection of two axes'],
    [grid('#99'), on(plain), '#99 is used but not defined'],
    ['', on(plain), 'has axes that belong to no grid'],
    [grid(record('LocalPlacement', on(plain), '#4')), on(plain), 'is placed in terms of itself'],
  ])('leaves its element out if it is damaged (%#)', async (axes, placement, reason) => {
    const { volume, warnings } = await build([
      axes,
      place(placement),
      product(BLOCK, { name: 'Sound' }),
    ]);

    expectNear(volume, 6);
    expect(warnings).toEqual([expect.stringMatching(`"Part".* cannot be built: .*${reason}`)]);
  });

  it('warns of a wall whose opening has no place', async () => {
    const hole = product(BLOCK, { type: 'OpeningElement', placement: on(plain) });
    const voids = record('RelVoidsElement', "'voids'", _, _, _, product(BLOCK), hole);
    const { volume, warnings } = await build([voids]);

    expectNear(volume, 6);
    expect(warnings).toEqual([expect.stringMatching(/"Part".* may be incomplete/)]);
  });
});

describe('a product library', () => {
  const type = (name: string, ...maps: string[]) =>
    record('BoilerType', `'id-${name}'`, _, `'${name}'`, _, _, _, maps, _, _, '.NOTDEFINED.');
  const clearance = record(
    'RepresentationMap',
    '#4',
    body(extruded(rectangle(9, 9))).replace("'Body'", "'Clearance'"),
  );
  const types = [
    type('Small', mapOf(extruded(rectangle(1, 1))), clearance),
    type('Gro\\X2\\00DF\\X0\\', mapOf(BLOCK)),
    type('Bare'),
  ];

  it.each(['IFC2X3', 'IFC4', 'IFC4X3'])(
    'shows the body of each type, by name, in %s',
    async (schema) => {
      const steel = record(
        'RelAssociatesMaterial',
        "'made'",
        _,
        _,
        _,
        [types[0]],
        record('Material', "'Steel'"),
      );
      const { scene, volume, warnings } = await build([...types, steel], { schema });

      expectNear(volume, 7);
      expect(listNodes(scene).filter(({ meshes }) => meshes.length > 0)).toMatchObject([
        { name: 'Small', metadata: { globalId: 'id-Small' }, featureId: undefined },
        { name: 'Groß' },
      ]);
      expect(listMaterials(scene)[0].name).toBe('Steel');
      expect(warnings).toEqual([]);
    },
  );

  it('is not what a building with unused types is', async () => {
    expectNear((await build([...types, product(extruded(rectangle(2, 2)))])).volume, 4);
  });
});

import { defaultLimits } from '../../mesh/checks/limits.js';
import { MeshError } from '../../mesh/errors.js';
import { mendRecords } from '../../mesh/formats/ifc/mend/mend-records.js';
import { Records } from '../../mesh/formats/ifc/records.js';
import { ifc, STOREY } from './ifc-fixtures.js';
import {
  at2,
  circle,
  direction,
  extruded,
  fileOf,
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
import { read } from './scene-checker.js';

const _ = null;

function mend(text: string) {
  const records = new Records(Buffer.from(text), defaultLimits);
  const { damageOf } = mendRecords(records);
  records.all('IfcProductDefinitionShape').forEach(damageOf);
  return Buffer.from(records.toBytes()).toString();
}

/** Has one record of each kind that is rewritten. */
function everyKind() {
  const points = record('CartesianPointList3D', [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
  ]);
  const faceSets = [
    record('TriangulatedFaceSet', points, _, _, '((1,2,3),(3,2,1))', '(3,2,1)'),
    record(
      'PolygonalFaceSet',
      points,
      _,
      ['(1,2,3)', '(3,2,1)'].map((it) => record('IndexedPolygonalFace', it)),
      _,
    ),
  ];
  const curves = [
    trimmed(circle(10), 0, 1),
    trimmed(record('Line', point(0, 0), record('Vector', direction(1, 0), 1)), point(0, 0), 5),
    record('OffsetCurve2D', trimmed(polyline([0, 0], [9, 0], [9, 9]), 0, 2), 1, _),
    record('IndexedPolyCurve', points, ['IFCARCINDEX((1,2,3))'], _),
    record('BSplineCurveWithKnots', '1', [point(0, 0), point(9, 0)], '$,$,$,(2,2),(0.,1.),$'),
  ];
  const path = record(
    'CompositeCurve',
    curves.slice(0, 2).map((it) => record('CompositeCurveSegment', _, '.F.', it)),
    _,
  );
  const sections = [
    profile('AsymmetricIShape', at2(30, 0), 30, 40, 2, 3, 5, 20, 4, 4, 1, 0.1, 1, 0.1),
    mirrored(profile('Composite', [profile('CircleHollow', at2(9, 0), 2, 1), rectangle(1, 1)], _)),
    ...[...curves, path].map((curve) => profile('CenterLine', curve, 0.1)),
  ];
  const axes = curves.slice(0, 2).map((curve) => record('GridAxis', _, curve, '.T.'));
  const crossing = record('VirtualGridIntersection', axes, [0, 0]);
  const scaled = record('CartesianTransformationOperator3DnonUniform', _, _, '#6', 2, '#7', _, _);
  const colours = record('ColourRgbList', [
    [1, 0, 0],
    [0, 0, 1],
  ]);
  return fileOf(
    [
      record('Grid', "'grid'", _, _, _, _, '#8', _, [axes[0]], [axes[1]], _, _),
      product(extruded(sections[0]), {
        placement: record('GridPlacement', crossing, direction(0, 1)),
      }),
      product(record('FixedReferenceSweptAreaSolid', sections[1], '#4', path, _, _, '#7')),
      ...sections.map((it) => product(record('RevolvedAreaSolidTapered', it, '#4', Y_AXIS, 5, it))),
      ...faceSets.flatMap((it) => [
        opening(product(mapped(it, scaled)), extruded(rectangle(1, 1))),
        record('IndexedColourMap', it, 1, colours, '(1,2)'),
      ]),
    ],
    { drafting: true },
  );
}

it('leaves alone a file that needs no mending', () => {
  expect(mend(STOREY).match(/^#.*/gm)).toEqual(
    Buffer.from(new Records(Buffer.from(STOREY), defaultLimits).toBytes())
      .toString()
      .match(/^#.*/gm),
  );
});

it('writes indices as integers, and all other numbers as reals', () => {
  const text = mend(everyKind());

  expect(text).toMatch(/IFCTRIANGULATEDFACESET\(#\d+,\$,\$,\(\(1,2,3\)\),\$\)/);
  expect(text).toContain('IFCCARTESIANPOINTLIST3D(((0.,1.,0.),(1.,0.,0.),(0.,0.,0.)))');
  expect(text).not.toMatch(/\de[-+]|[(,]-?\d+E/);
});

it('throws nothing but a MeshError, whichever argument is spoilt', () => {
  const text = everyKind();
  const spoilt = ['$', '0.', '-1.E300', '()', '#7'];
  const [values, argumentLists] = [/(?<=[(,])(?:#\d+|-?[\d.]+)(?=[,)])/g, /(?<=[A-Z])\(.*\)(?=;)/g];
  const targets = [...text.matchAll(values), ...text.matchAll(argumentLists)];
  const crashes = targets.flatMap(({ index, 0: found }, i) => {
    const value = found.startsWith('(') ? '()' : spoilt[i % spoilt.length];
    try {
      mend(text.slice(0, index) + value + text.slice(index + found.length));
      return [];
    } catch (error) {
      return error instanceof MeshError ? [] : [(error as Error).stack];
    }
  });

  expect(targets.length).toBeGreaterThan(300);
  expect(crashes).toEqual([]);
});

it('refuses profiles that double at each of many levels', async () => {
  const levels = Array.from(
    { length: 30 },
    (_, i) => `#${21 + i}=IFCCOMPOSITEPROFILEDEF(.AREA.,$,(#${20 + i},#${20 + i}),$);`,
  );
  const text = ifc(['#20=IFCCIRCLEPROFILEDEF(.AREA.,$,$,1.);', ...levels].join('\n'));

  await expect(read('a.ifc', text)).rejects.toThrow('more points than the limit of 5,000,000');
});

import { defaultLimits } from '../../mesh/checks/limits.js';
import { describeLoss } from '../../mesh/formats/ifc/messages.js';
import { Records } from '../../mesh/formats/ifc/records.js';
import { webIfc } from '../../mesh/formats/ifc/web-ifc.js';
import { readModel } from '../../mesh/index.js';
import { listMaterials, listMeshes, listNodes } from '../../mesh/scene/walk.js';
import { savedForms } from './fixtures.js';
import { box, element, ifc, placement, STOREY } from './ifc-fixtures.js';
import { expectNear, gltfJson, input, measure, read, roundTrip } from './scene-checker.js';

const load = (records: string[], options?: Parameters<typeof ifc>[1]) =>
  read('a.ifc', ifc(records.join('\n'), options));
const WALL = [element(30, '#32'), box(32, [1, 2, 3])];

it('chains placements, cuts openings, and draws neither those nor spaces', async () => {
  const { scene, warnings } = await read('a.ifc', STOREY);

  const { min, max, volume } = measure(scene);
  expectNear([...min, ...max, volume], [8, 3, -0.5, 12, 6, 0.5, 10]);
  expect(listMaterials(scene)).toMatchObject([{ baseColor: [1, 0, 0], opacity: 0.4 }]);
  expect(warnings).toEqual([]);
});

it('keeps the spatial tree, names and GlobalIds in a GLB', async () => {
  const { files } = await roundTrip(input('a.ifc', STOREY), 'GLB');

  expect(gltfJson(files[0]).nodes.slice(0, 3)).toMatchObject([
    { name: 'Annex', children: [1], extras: { globalId: 'project', ifcType: 'IfcProject' } },
    { name: 'Büro', children: [2], extras: { globalId: 'guid20', ifcType: 'IfcBuildingStorey' } },
    { name: "Tür's", mesh: 0, extras: { globalId: 'guid30', ifcType: 'IfcWall' } },
  ]);
});

it.each([
  [0.001, '#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);'],
  [0.1, '#3=IFCSIUNIT(*,.LENGTHUNIT.,.DECI.,.METRE.);'],
  [
    0.3048,
    `#3=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'FOOT',#90);
     #90=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(304.8),#91);
     #91=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);`,
  ],
])("applies the project's own unit of %d m, in either schema", async (metres, unit) => {
  for (const schema of ['IFC2X3', 'IFC4']) {
    expectNear(measure((await load(WALL, { unit, schema })).scene).size, [
      metres,
      3 * metres,
      2 * metres,
    ]);
  }
});

it('takes angles in degrees if the project does', async () => {
  const unit = `#3=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
    #90=IFCCONVERSIONBASEDUNIT($,.PLANEANGLEUNIT.,'DEGREE',#91);
    #91=IFCMEASUREWITHUNIT(IFCPLANEANGLEMEASURE(0.0174532925199433),#92);
    #92=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.);`;
  const quarter = `${element(30, '#32')}
    #32=IFCSHAPEREPRESENTATION(#5,'Body','SweptSolid',(#33));
    #33=IFCEXTRUDEDAREASOLID(#34,#4,#7,1.);
    #34=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#35);
    #35=IFCTRIMMEDCURVE(#36,(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(90.)),.T.,.PARAMETER.);
    #36=IFCCIRCLE(#37,2.); #37=IFCAXIS2PLACEMENT2D(#38,$); #38=IFCCARTESIANPOINT((0.,0.));`;
  const { scene } = await read('a.ifc', ifc(quarter, { unit }).replace('((#3))', '((#3,#90))'));

  expectNear(measure(scene).size, [2, 1, 2], 1e-4);
});

it('shows the body, and not the clearance around it', async () => {
  const { scene } = await load([
    element(30, '#42,#32'),
    box(32, [1, 2, 3]),
    box(42, [9, 9, 9], 'Clearance'),
  ]);

  expectNear(measure(scene).size, [1, 3, 2]);
});

it('shares a mapped item between its instances, and keeps a mirrored one facing out', async () => {
  const instance = (id: number, xAxis: number) => `${element(id, `#${id + 2}`)}
    #${id + 2}=IFCSHAPEREPRESENTATION(#5,'Body','MappedRepresentation',(#${id + 3}));
    #${id + 3}=IFCMAPPEDITEM(#20,#${id + 4});
    #${id + 4}=IFCCARTESIANTRANSFORMATIONOPERATOR3D(#${id + 5},#21,#6,1.,#7);
    #${id + 5}=IFCDIRECTION((${xAxis}.,0.,0.));`;
  const map = '#20=IFCREPRESENTATIONMAP(#4,#10); #21=IFCDIRECTION((0.,1.,0.));';
  const { scene } = await load([box(10, [1, 2, 3]), map, instance(30, -1), instance(40, 1)]);

  expectNear(measure(scene).volume, 12);
  expect(listMeshes(scene)).toHaveLength(1);
});

it.each([
  ['IFCTRIANGULATEDFACESET(#34,$,$,((1,3,4)),$)'],
  ['IFCTRIANGULATEDFACESET(#34,$,$,((1,2,3)),(1,3,4))'],
  ['IFCPOLYGONALFACESET(#34,$,(#35),(1,3,4))'],
])('counts from 1 in %s, and keeps the millimetres of survey coordinates', async (faceSet) => {
  const records = `${element(30, '#32')}
    #32=IFCSHAPEREPRESENTATION(#5,'Body','Tessellation',(#33)); #33=${faceSet};
    #34=IFCCARTESIANPOINTLIST3D(((5412345.678,0.,0.),(0.,0.,0.),(5412346.679,0.,0.),(5412345.678,0.,1.)));
    #35=IFCINDEXEDPOLYGONALFACE((1,2,3));`;
  const { min, max } = measure((await roundTrip(input('a.ifc', ifc(records)), 'GLB')).scene);

  expectNear([...min, ...max], [5412345.678, 0, 0, 5412346.679, 1, 0], 1e-5);
});

it('reports a map conversion without moving the model', async () => {
  const map =
    "#70=IFCMAPCONVERSION(#5,#71,412345.678,5400000.,12.,$,$,$); #71=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$);";
  const { scene } = await load([...WALL, map]);

  expect(scene.metadata.georeference).toEqual({
    crs: 'EPSG:25832',
    eastings: 412345.678,
    northings: 5400000,
    height: 12,
  });
  expectNear(measure(scene).max, [0.5, 3, 1]);
});

it.each([
  ['#43=IFCEXTRUDEDAREASOLID(#999,#4,#7,1.);', '#999 is used but not defined'],
  ['#43=IFCBOOLEANRESULT(.UNION.,#43,#43);', '#43 is defined in terms of itself'],
  ['#43=IFCSECTIONEDSPINE($,$,$);', 'unexpected mesh type IfcSectionedSpine (#43)'],
])('names the element that %s spoils, and converts the rest', async (item, fault) => {
  const broken = [
    element(40, '#42', { name: 'Odd' }),
    "#42=IFCSHAPEREPRESENTATION(#5,'Body','CSG',(#43));",
    item,
  ];
  const { counts, warnings } = await load([...broken, ...WALL]);

  expect(counts.triangles).toBe(12);
  expect(warnings).toEqual([
    {
      code: 'ELEMENT_SKIPPED',
      message: `The IfcWall "Odd" (#40, "guid40") cannot be built: ${fault}.`,
    },
  ]);
  await expect(load(broken)).rejects.toThrow(fault);
});

it.each([
  ['IfcProfileDef (#44)', '#43=IFCEXTRUDEDAREASOLID(#44,#4,#7,1.); #44=IFCPROFILEDEF(.AREA.,$);'],
  [
    'IfcOffsetCurve2D (#45)',
    `#43=IFCEXTRUDEDAREASOLID(#44,#4,#7,1.); #44=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#45);
     #45=IFCOFFSETCURVE2D($,1.,.F.);`,
  ],
  [
    'IfcVertexLoop (#47)',
    `#43=IFCFACETEDBREP(#44); #44=IFCCLOSEDSHELL((#45)); #45=IFCFACE((#46));
    #46=IFCFACEOUTERBOUND(#47,.T.); #47=IFCVERTEXLOOP(#48); #48=IFCVERTEXPOINT(#6);`,
  ],
])('names the class of %s, which web-ifc knows by a number', async (name, item) => {
  const shape = "#42=IFCSHAPEREPRESENTATION(#5,'Body','SweptSolid',(#43));";
  const { warnings } = await load([element(40, '#42'), shape, item, ...WALL]);

  expect(warnings).toEqual([{ code: 'ELEMENT_SKIPPED', message: expect.stringContaining(name) }]);
});

it("replaces web-ifc's code for a class, and leaves a number that is a size", () => {
  const records = new Records(Buffer.from(ifc('#50=IFCCIRCLE(#4,1.);')), defaultLimits);
  const trimming = `Unsupported parameter trimming for curve 50 (type ${webIfc.IFCCIRCLE})`;
  const knots = 'Invalid knots_u: size 3 is less than degree_u+1 (4)';

  expect(describeLoss([trimming], records)).toBe(
    'Unsupported parameter trimming for curve IfcCircle (#50) (type IfcCircle)',
  );
  expect(describeLoss([knots], records)).toBe(knots);
});

it('takes the last of two records that have one number, however large', async () => {
  const records = [element(30, '#4000000000'), box(4e9, [9, 9, 9]), box(4e9, [1, 2, 3])];

  expectNear(measure((await load(records)).scene).size, [1, 3, 2]);
});

it('nests a long chain of parts whose last relation would close a circle', async () => {
  const parts = Array.from({ length: 200 }, (_, i) => 1000 + i);
  const chain = parts.map(
    (id, i) => `#${id}=IFCELEMENTASSEMBLY('guid${id}',$,'${i}',$,$,$,$,$,$,$);
      #${id + 1000}=IFCRELAGGREGATES('r',$,$,$,#${id},(#${parts[(i + 1) % parts.length]}));`,
  );
  const { scene } = await load([...WALL, ...chain]);

  expect(scene.roots.map(({ name }) => name)).toEqual(['Annex', 'Wall', '0']);
  expect(listNodes(scene)).toHaveLength(202);
});

describe('a wall that web-ifc never finishes cutting', () => {
  const endless = (id: number, height: string) => [
    element(id, `#${id + 2}`, { name: 'Odd' }),
    box(id + 2, [4, 1, 3]).replace('#7,3.)', `#7,${height})`),
    element(id + 5, `#${id + 7}`, { type: 'IFCOPENINGELEMENT' }),
    box(id + 7, [1, 2, 2]),
    `#${id + 10}=IFCRELVOIDSELEMENT('c',$,$,$,#${id},#${id + 5});`,
  ];
  const loadWithin = (
    elementSeconds: number,
    records: string[],
    onProgress?: (n: number) => void,
  ) =>
    readModel(input('a.ifc', ifc(records.join('\n'))), { limits: { elementSeconds }, onProgress });

  it.each([
    ['1.e+38', 60, '#103 holds a number too large to work with'],
    [`1${'0'.repeat(38)}.`, 2, 'it takes longer than the limit of 2 s'],
  ])('is named, and the rest converts, at a height of %s', async (height, seconds, fault) => {
    const after = [element(200, '#202'), box(202, [1, 1, 1])];
    const steps: number[] = [];
    const records = [...WALL, ...endless(100, height), ...after];
    const { counts, warnings } = await loadWithin(seconds, records, (done) => steps.push(done));

    expect(counts.triangles).toBe(24);
    expect(warnings).toEqual([
      {
        code: 'ELEMENT_SKIPPED',
        message: `The IfcWall "Odd" (#100, "guid100") cannot be built: ${fault}.`,
      },
    ]);
    expect(steps).toEqual(steps.toSorted((a, b) => a - b));
  });

  it('is the only one skipped of the many that share its clock', async () => {
    const walls = (first: number) =>
      Array.from({ length: 20 }, (_, i) => first + 5 * i).flatMap((id) => [
        element(id, `#${id + 2}`),
        box(id + 2, [1, 1, 1]),
      ]);
    const records = [...walls(100), ...endless(300, `1${'0'.repeat(38)}.`), ...walls(400)];
    const { counts, warnings } = await loadWithin(2, records);

    expect(counts.triangles).toBe(40 * 12);
    expect(warnings).toMatchObject([{ message: expect.stringContaining('(#300, "guid300")') }]);
  });

  it('has the file refused if there are more than five', async () => {
    const records = [1, 2, 3, 4, 5, 6].flatMap((n) => endless(n * 100, '1.E38'));

    await expect(loadWithin(0.1, records)).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
      message:
        'IFC, IfcWall "Odd" (#600, "guid600"): #603 holds a number too large to work with, and 5 other elements have run out of time.',
    });
  });
});

it('builds an element whose outsize number does no harm', async () => {
  const clearance = box(35, [9, 9, 9], 'Clearance').replace('#7,9.)', '#7,1.E30)');
  const { counts, warnings } = await load([element(30, '#32,#35'), box(32, [1, 2, 3]), clearance]);

  expect({ triangles: counts.triangles, warnings }).toEqual({ triangles: 12, warnings: [] });
});

it('warns of an element whose placements run in a circle', async () => {
  const circle = [placement(10, 13, '1.,0.,0.'), placement(13, 10, '1.,0.,0.')];
  const { warnings } = await load([
    ...circle,
    element(30, '#32', { placement: 10 }),
    box(32, [1, 1, 1]),
  ]);

  expect(warnings[0].message).toMatch(
    /may be incomplete or misplaced: #1\d is defined in terms of itself/,
  );
});

it.each([
  ...savedForms.filter(([form]) => form !== 'decimal commas'),
  [
    'lower-case keywords',
    (text: string) => Buffer.from(text.replace(/IFC\w+\(|\.\w+\./g, (it) => it.toLowerCase())),
  ] as const,
  [
    'a star for every absent value, as Renga writes',
    (text: string) => Buffer.from(text.replaceAll('$', '*')),
  ] as const,
  [
    'space around every mark',
    (text: string) => Buffer.from(text.replace(/[=(),]/g, '\n $& ')),
  ] as const,
])('reads a file saved with %s', async (_, save) => {
  const { scene } = await read('a.ifc', save(STOREY));

  expectNear(measure(scene).volume, 10);
  expect(listNodes(scene).map(({ name }) => name)).toEqual(['Annex', 'Büro', "Tür's", 'Hall']);
});

it('keeps a star that is part of a name', async () => {
  const { scene } = await load([element(30, '#32', { name: 'L 50*50' }), box(32, [1, 2, 3])]);

  expect(listNodes(scene).map(({ name }) => name)).toContain('L 50*50');
});

it.each(['ifc4', 'IFC4_ADD2_TC1', 'IFC4X3_TC1'])(
  'reads a schema that is named %s',
  async (name) => {
    const { scene } = await read('a.ifc', STOREY.replace('IFC4', name));

    expectNear(measure(scene).volume, 10);
  },
);

it.each([
  [
    STOREY.slice(0, STOREY.indexOf('#45=')),
    'IFC, line 35: the file ends before "END-ISO-10303-21;".',
  ],
  [
    STOREY.replace('(#6,$,$);', '(#6,$,$;'),
    'IFC, line 11: a record ends with a bracket still open.',
  ],
  [STOREY.replace('(#6,$,$);', '(#6,$,$)'), 'IFC, line 11: a record runs into the next.'],
  [STOREY.replace('IFC4', 'AUTOMOTIVE_DESIGN'), 'is a STEP model, which we do not read'],
  [STOREY.replace('IFC4', 'IFC9'), 'the schema is "IFC9"'],
  ['<ifcXML/>', 'expected "ISO-10303-21;" but found "<IFCXML/>"'],
  [ifc(''), 'holds no faces'],
])('refuses bad file %#', async (text, fault) => {
  await expect(read('a.ifc', text)).rejects.toThrow(fault);
});

import { readBuilding } from '../../mesh/index.js';
import { writeZip } from '../../mesh/io/write-zip.js';
import {
  aggregates,
  building,
  byGlobalId,
  contains,
  defines,
  madeOf,
  MILLIMETRE,
  named,
  propertySet,
  range,
  read,
  readText,
  scramble,
  single,
  storey,
  types,
  wallType,
} from './bim-fixtures.js';
import { TRIANGLE_OBJ } from './fixtures.js';
import { STOREY } from './ifc-fixtures.js';

it('lists what is built and then the spaces, but no openings', async () => {
  const absent = { typeName: null, parent: null, materials: [], properties: [], quantities: [] };

  expect(await readText(STOREY)).toEqual({
    schema: 'IFC4',
    storeys: [{ globalId: 'guid20', name: 'Büro', elevation: 3, elementCount: 1 }],
    supertypes: {
      IfcWall: expect.arrayContaining(['IfcBuildingElement', 'IfcElement']),
      IfcSpace: expect.arrayContaining(['IfcSpatialStructureElement']),
    },
    elements: [
      { globalId: 'guid30', ifcType: 'IfcWall', name: "Tür's", storey: 0, ...absent },
      { globalId: 'guid50', ifcType: 'IfcSpace', name: 'Hall', storey: null, ...absent },
    ],
    warnings: [],
  });
});

it.each(['a.ifczip', 'a.zip'])('opens %s', async (name) => {
  const bytes = await writeZip([{ name: 'models/b.ifc', bytes: Buffer.from(STOREY) }]);

  expect(await readBuilding({ name, bytes })).toEqual(await readText(STOREY));
});

it.each([
  ['a.obj', TRIANGLE_OBJ, 'UNSUPPORTED', '"a.obj" is OBJ'],
  ['a.txt', 'Minutes', 'UNKNOWN_FORMAT', '"a.txt" is not in a format'],
  ['a.ifc', STOREY.slice(0, -40), 'MALFORMED', 'the file ends'],
])('refuses %s, and says why', async (name, text, code, words) => {
  await expect(readBuilding({ name, bytes: Buffer.from(text) })).rejects.toMatchObject({
    code,
    message: expect.stringContaining(words),
  });
});

it("orders storeys by elevation, which is the placement's height in the building where absent", async () => {
  const { storeys } = await read(
    {
      11: storey('Unknown'),
      12: storey('Roof', '6100.'),
      13: storey('Placed', '$', '#23'),
      14: storey('Ground', '-1.E-10'),
      15: storey('Cellar', '-2400.'),
      16: "IFCBUILDING('b',$,$,$,$,#20,$,$,$,$,$,$)",
      17: aggregates(16, [13]),
      // The building stands 100 m up, and its own Y axis points to the sky.
      20: 'IFCLOCALPLACEMENT($,#21)',
      21: 'IFCAXIS2PLACEMENT3D(#22,#26,$)',
      22: 'IFCCARTESIANPOINT((0.,0.,100000.))',
      23: 'IFCLOCALPLACEMENT(#20,#24)',
      24: 'IFCAXIS2PLACEMENT3D(#25,$,$)',
      25: 'IFCCARTESIANPOINT((1.,3300.,7.))',
      26: 'IFCDIRECTION((0.,-2.,0.))',
    },
    { units: { 10: MILLIMETRE } },
  );

  expect(storeys.map(({ name, elevation }) => [name, elevation])).toEqual([
    ['Cellar', -2.4],
    ['Ground', 0],
    ['Placed', 3.3],
    ['Roof', 6.1],
    ['Unknown', null],
  ]);
});

async function placesIn(records: Record<number, string>) {
  const { elements, storeys, warnings } = await read(records);
  const places = elements.map(
    ({ name, parent, storey }) =>
      `${name} of ${elements[parent!]?.name} on ${storeys[storey!]?.name}`,
  );
  return { places: places.map((it) => it.replace(/ (of|on) undefined/g, '')), storeys, warnings };
}

it('finds a storey through wholes and spaces, and prefers a container to a whole', async () => {
  const { places, storeys } = await placesIn({
    10: storey('Low', '0.'),
    11: storey('High', '3.'),
    20: named('Stair', 'IFCSTAIR'),
    21: named('Flight', 'IFCSTAIRFLIGHT'),
    22: named('Bolt', 'IFCFASTENER'),
    23: named('Landing', 'IFCSLAB'),
    24: named('Desk', 'IFCFURNITURE'),
    25: named('Stray'),
    26: named('Room', 'IFCSPACE'),
    30: contains([20], 10),
    31: aggregates(20, [21, 23]),
    32: aggregates(21, [22], 'IFCRELNESTS'),
    33: contains([23], 11),
    34: aggregates(11, [26]),
    35: contains([24], 26),
  });

  expect(places).toEqual([
    ...[
      'Stair on Low',
      'Flight of Stair on Low',
      'Bolt of Flight on Low',
      'Landing of Stair on High',
    ],
    ...['Desk on High', 'Stray', 'Room on High'],
  ]);
  expect(storeys.map(({ elementCount }) => elementCount)).toEqual([3, 3]);
});

it('cuts cycles of parts, so that every chain of parents ends', async () => {
  const { places, warnings } = await placesIn({
    10: storey('S'),
    ...{ 20: named('A'), 21: named('B'), 22: named('Self'), 23: named('Boxed') },
    30: aggregates(20, [21]),
    31: aggregates(21, [20]),
    32: contains([21], 10),
    33: aggregates(22, [22]),
    34: contains([23], 23),
  });

  expect(places).toEqual(['A of B on S', 'B on S', 'Self', 'Boxed']);
  expect(warnings.map(({ code }) => code)).toEqual(['REPAIRED', 'REPAIRED']);
});

it('climbs a chain of 20,000 parts', async () => {
  const parts = range(100, 20_000).flatMap((id) => [
    [id, named(`P${id}`)],
    [id + 50_000, aggregates(id + 1, [id])],
  ]);
  const { storeys } = await read({ ...Object.fromEntries(parts), 20_100: storey('S') });

  expect(storeys[0].elementCount).toBe(20_000);
});

const MATERIALS = {
  20: "IFCMATERIAL('Steel',$,$)",
  21: "IFCMATERIAL('Brick',$,$)",
  22: "IFCMATERIAL('Steel',$,$)",
  23: 'IFCMATERIALLIST((#20,#21,#22))',
  24: 'IFCMATERIALLAYERWITHOFFSETS(#21,0.1,$,$,$,$,$,.AXIS1.,(0.))',
  25: "IFCMATERIALLAYER($,0.05,.T.,'Air',$,$,$)",
  26: "IFCMATERIALLAYERSET((#24,#25),'Cavity',$)",
  27: 'IFCMATERIALLAYERSETUSAGE(#26,.AXIS2.,.POSITIVE.,0.,$)',
  28: "IFCMATERIALPROFILE('I',$,#20,$,$,$)",
  29: "IFCMATERIALPROFILESET('Start',$,(#28),$)",
  30: 'IFCMATERIALPROFILESETUSAGE(#29,5,$)',
  31: "IFCMATERIALPROFILE('I',$,#21,$,$,$)",
  32: "IFCMATERIALPROFILESET('End',$,(#31),$)",
  33: 'IFCMATERIALPROFILESETUSAGETAPERING(#29,5,$,#32,5)',
  34: "IFCMATERIALCONSTITUENT('Frame',$,#20,$,$)",
  35: "IFCMATERIALCONSTITUENTSET('Door',$,(#34))",
  36: "IFCMATERIAL('Of the type',$,$)",
};

it.each([
  ['a material', 20, ['Steel']],
  ['a list', 23, ['Brick', 'Steel']],
  ['a layer', 24, ['Brick']],
  ['the usage of a layer set', 27, ['Brick']],
  ['the usage of a profile set', 30, ['Steel']],
  ['a tapering usage', 33, ['Brick', 'Steel']],
  ['a constituent set', 35, ['Steel']],
  ['an empty layer', 25, ['Of the type']],
])('names the materials of an element made of %s', async (_, id, names) => {
  const { elements, warnings } = await read({
    ...MATERIALS,
    ...{ 10: named('Own'), 11: named('Plain'), 12: wallType('T'), 13: types([10, 11], 12) },
    ...{ 14: madeOf([10], id), 15: madeOf([12], 36) },
  });

  expect(elements.map(({ materials }) => materials)).toEqual([names, ['Of the type']]);
  expect(warnings).toEqual([]);
});

it('keeps elements that share a GlobalId, and says so', async () => {
  const { elements, warnings } = await read({ 10: named('Twin'), 11: named('Twin') });

  expect(elements).toHaveLength(2);
  expect(warnings).toMatchObject([{ message: expect.stringContaining('GlobalId "Twin"') }]);
});

it('gives the same building when records are renumbered and reordered, even if it is ambiguous', async () => {
  const text = building({
    ...MATERIALS,
    ...{
      10: named('A'),
      11: named('B'),
      12: named('C'),
      13: storey('S', '0.'),
      14: storey('T', '0.'),
    },
    ...{ 40: contains([10, 11], 13), 41: contains([10], 14) },
    ...{ 42: aggregates(10, [12]), 43: aggregates(11, [12]) },
    ...{ 44: wallType('X', [50, 51]), 45: wallType('Y'), 46: types([10], 44), 47: types([10], 45) },
    ...{ 48: madeOf([10], 20), 49: madeOf([10], 21) },
    ...{ 50: propertySet('S', [54, 55]), 51: propertySet('S', [56]) },
    ...{ 52: defines([11], 50), 53: defines([11], 51) },
    ...{ 54: single('P', 'IFCINTEGER(1)'), 55: single('P', "IFCLABEL('1')"), 56: single('P', '$') },
  });
  const [plain, scrambled] = [await readText(text), await readText(scramble(text))];

  expect(scrambled.elements.map(({ name }) => name)).toEqual(['C', 'B', 'A']);
  expect(byGlobalId(scrambled)).toEqual(byGlobalId(plain));
});

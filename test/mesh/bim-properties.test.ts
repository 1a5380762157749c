import type { BuildingElement } from '../../mesh/index.js';
import {
  defines,
  MILLIMETRE,
  named,
  propertySet,
  quantitySet,
  range,
  read,
  refs,
  single,
  types,
  wallType,
  wallWith,
} from './bim-fixtures.js';

const label = (name: string, text: string) => single(name, `IFCLABEL('${text}')`);
const length = (number: number) => `IFCLENGTHMEASURE(${number}.)`;
const complex = (name: string, ids: number[]) =>
  `IFCCOMPLEXPROPERTY('${name}',$,'usage',${refs(ids)})`;
const listed = ({ properties }: BuildingElement) =>
  properties.map(({ set, name, value }) => `${set}/${name}=${value}`);
const each = (ids: number[], write: (id: number) => string) =>
  Object.fromEntries(ids.map((id) => [id, write(id)]));
const inMillimetres = { units: { 10: MILLIMETRE } };

it.each([
  [single('P', '$'), null, null],
  [single('P', 'IFCBOOLEAN(.T.)'), true, null],
  [single('P', 'IFCLOGICAL(.F.)'), false, null],
  [single('P', 'IFCLOGICAL(.U.)'), null, null],
  [single('P', 'IFCINTEGER(-4)'), -4, null],
  [label('P', '007'), '007', null],
  [label('P', ' spaced '), ' spaced ', null],
  [label('P', ''), '', null],
  ["IFCPROPERTYENUMERATEDVALUE('P',$,(IFCLABEL('NEW')),$)", 'NEW', null],
  ["IFCPROPERTYENUMERATEDVALUE('P',$,(IFCLABEL('B'),IFCLABEL('A')),$)", ['B', 'A'], null],
  ["IFCPROPERTYENUMERATEDVALUE('P',$,$,$)", null, null],
  [`IFCPROPERTYENUMERATEDVALUE('P',$,(${length(2)}),#20)`, 2, 'm'],
  [`IFCPROPERTYLISTVALUE('P',$,(${length(900)},${length(300)}),$)`, [0.9, 0.3], 'm'],
  [`IFCPROPERTYLISTVALUE('P',$,(${length(9)}),#3)`, [9], 'm'],
  [`IFCPROPERTYBOUNDEDVALUE('P',$,${length(900)},$,$)`, { lower: null, upper: 0.9 }, 'm'],
  [
    `IFCPROPERTYBOUNDEDVALUE('P',$,${length(9)},${length(3)},#3,${length(5)})`,
    { lower: 3, upper: 9, setPoint: 5 },
    'm',
  ],
  [
    `IFCPROPERTYTABLEVALUE('P',$,(${length(100)},${length(200)}),(${length(3)},${length(4)}),$,$,#3,$)`,
    { defining: [0.1, 0.2], defined: [3, 4], definingUnit: 'm' },
    'm',
  ],
  ["IFCPROPERTYREFERENCEVALUE('P',$,$,#21)", 'Oak', null],
  ["IFCPROPERTYREFERENCEVALUE('P',$,$,#24)", 'Ada Byron, Acme', null],
  ["IFCPROPERTYREFERENCEVALUE('P',$,$,#27)", '2021-03-09T08:05:00', null],
  ["IFCPROPERTYREFERENCEVALUE('P',$,$,$)", null, null],
  [complex('P', []), null, null],
])('reads %s', async (property, value, unit) => {
  const others = {
    20: `IFCPROPERTYENUMERATION('Sizes',(${length(2)}),#3)`,
    21: "IFCMATERIAL('Oak','A hardwood',$)",
    22: "IFCPERSON($,'Byron','Ada',$,$,$,$,$)",
    23: "IFCORGANIZATION($,'Acme',$,$,$)",
    24: 'IFCPERSONANDORGANIZATION(#22,#23,$)',
    25: 'IFCCALENDARDATE(9,3,2021)',
    26: 'IFCLOCALTIME(8,5,$,$,$)',
    27: 'IFCDATEANDTIME(#25,#26)',
  };
  const { elements, warnings } = await read({ ...wallWith([property]), ...others }, inMillimetres);

  expect([elements[0].properties, warnings]).toEqual([
    [{ set: 'Set', name: 'P', value, unit }],
    [],
  ]);
});

it.each([
  ['\\X2\\0421D83DDE00\\X0\\', 'С😀'],
  ['\\X4\\0001F600\\X0\\', '😀'],
  ['T\\X\\FCr T\\S\\|r Tür', 'Tür Tür Tür'],
  ['\\PE\\\\S\\P', 'а'],
  ["C:\\Users\\me''s \\\\", "C:\\Users\\me's \\"],
  ['a\\X\\00b\0c', 'abc'],
  ['\\X2\\D83D\\X0\\a\\X4\\0000DE00\\X0\\', '\uFFFDa\uFFFD'],
  ['\\X2\\041\\X0\\', '\\X2\\041\\X0\\'],
  ['__proto__', '__proto__'],
])('decodes %j wherever it stands', async (written, text) => {
  const { elements } = await read({
    10: named(written),
    11: propertySet(` ${written} `, [12]),
    12: label(`${written}  `, written),
    13: defines([10], 11),
  });

  expect(elements).toMatchObject([
    { name: text, properties: [{ set: text, name: text, value: text }] },
  ]);
});

it('decodes one escape of ten million letters', async () => {
  const { elements } = await read(wallWith([label('P', `\\X2\\${'0416'.repeat(1e7)}\\X0\\`)]));

  expect(elements[0].properties[0].value === 'Ж'.repeat(1e7)).toBe(true);
});

it('merges sets of one name, and keeps both values of a name that has two', async () => {
  const { elements } = await read({
    10: named('Wall'),
    11: propertySet('S', [21, 20, 24]),
    12: propertySet('S ', [22, 23]),
    13: 'IFCPROPERTYSET($,$,$,$,(#20))',
    14: "IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#10),IFCPROPERTYSETDEFINITIONSET((#11,#12,#13)))",
    20: label('Same', 'x'),
    21: label('Twice', 'b'),
    22: label('Same', 'x'),
    23: label('Twice', 'a'),
    24: label('Twice', 'c'),
  });

  expect(listed(elements[0])).toEqual([
    'null/Same=x',
    'S/Same=x',
    'S/Twice=a',
    'S/Twice=b',
    'S/Twice=c',
  ]);
});

it("gives an element its type's values, unless it has its own of that set and name", async () => {
  const { elements } = await read({
    10: named('Own'),
    11: named('Plain'),
    12: wallType('Type', [20, 21, 23]),
    13: types([10, 11], 12),
    14: defines([10], 22),
    15: defines([12], 24),
    20: propertySet('A', [30, 31]),
    21: propertySet('B', [30]),
    22: propertySet('A', [32]),
    23: quantitySet('Q', [33]),
    24: propertySet('C', [31]),
    30: label('Fire', 'type'),
    31: label('Sound', 'type'),
    32: label('Fire', 'own'),
    33: "IFCQUANTITYLENGTH('Width',$,$,0.2)",
  });

  expect(elements.map(listed)).toEqual([
    ['A/Fire=own', 'A/Sound=type', 'B/Fire=type', 'C/Sound=type'],
    ['A/Fire=type', 'A/Sound=type', 'B/Fire=type', 'C/Sound=type'],
  ]);
  expect(elements[0].quantities).toEqual([{ set: 'Q', name: 'Width', value: 0.2, unit: 'm' }]);
});

it("reads an IFC2X3 door's style, with its lining, and a relation that overrides a value", async () => {
  const { elements } = await read(
    {
      11: named('Door', 'IFCDOOR'),
      12: "IFCDOORSTYLE('s',$,'Swing',$,$,(#14,#15),$,$,.NOTDEFINED.,.WOOD.,.F.,.F.)",
      13: types([11], 12),
      14: "IFCDOORLININGPROPERTIES('l',$,'Lining',$,120.,$,$,$,$,$,$,$,$,15.,$)",
      15: "IFCDOORPANELPROPERTIES('p',$,$,$,$,.SWINGING.,0.5,$,$)",
      16: "IFCRELOVERRIDESPROPERTIES('r',$,$,$,(#11),#17,(#20))",
      17: propertySet('S', [18, 19]),
      18: label('A', 'shared'),
      19: label('B', 'shared'),
      20: label('B', 'changed'),
    },
    { ...inMillimetres, schema: 'IFC2X3' },
  );

  expect(elements[0].typeName).toBe('Swing');
  expect(listed(elements[0])).toEqual([
    'IfcDoorPanelProperties/PanelOperation=SWINGING',
    'IfcDoorPanelProperties/PanelWidth=0.5',
    'Lining/CasingDepth=0.015',
    'Lining/LiningDepth=0.12',
    'S/A=shared',
    'S/B=changed',
  ]);
});

it('flattens complex properties, and ends at one that holds itself', async () => {
  const { elements, warnings } = await read({
    ...wallWith([complex('Frame', [20, 21])]),
    20: label('Colour', 'red'),
    21: complex('Seal', [20, 22]),
    22: complex('Loop', [22, 20]),
  });

  expect(listed(elements[0])).toEqual([
    'Set/Frame.Colour=red',
    'Set/Frame.Seal.Colour=red',
    'Set/Frame.Seal.Loop.Colour=red',
  ]);
  expect(warnings).toMatchObject([
    { message: expect.stringContaining('#22 is defined in terms of itself') },
  ]);
});

it('keeps what is sound, and warns of references to missing records and to the wrong kind', async () => {
  const { elements, warnings } = await read({
    10: named('Wall'),
    11: propertySet('S', [12, 99, 6]),
    12: label('Kept', 'x'),
    13: defines([10, 98], 11),
    14: defines([10], 97),
    15: defines([10], 7),
    16: types([10], 96),
    17: 'IFCRELDEFINESBYPROPERTIES()',
  });

  expect(elements).toMatchObject([{ typeName: null, properties: [{ name: 'Kept' }] }]);
  const messages = warnings.map(({ message }) => message).join('\n');
  for (const cause of [
    '#99 is used',
    '#97 is used',
    '#96 is used',
    'IfcCartesianPoint',
    'IfcDirection',
  ]) {
    expect(messages).toContain(cause);
  }
});

describe('limits', () => {
  const refusal = (words: string) => ({
    code: 'LIMIT_EXCEEDED',
    message: expect.stringContaining(words),
  });
  /** Walls that share one type, whose one set holds `members`. */
  function sharing(count: number, members: string[]) {
    const [walls, ids] = [range(100_000, count), range(100, members.length)];
    return {
      10: wallType('T', [11]),
      11: propertySet('S', ids),
      12: types(walls, 10),
      ...each(ids, (id) => members[id - 100]),
      ...each(walls, (id) => named(`W${id}`)),
    };
  }

  it.each([
    ['elements', 3, '3 elements'],
    ['propertyValues', 6, '6 property values'],
    // Each wall has the type's name, and twice a set's name, a property's name and two bytes of text.
    ['propertyBytes', 27, '27 bytes of property text'],
  ])('reads a file at the limit on %s, and refuses one past it', async (limit, most, words) => {
    const records = sharing(3, [label('A', 'ü'), label('B', 'ü')]);

    expect((await read(records, { limits: { [limit]: most } })).elements).toHaveLength(3);
    await expect(read(records, { limits: { [limit]: most - 1 } })).rejects.toMatchObject(
      refusal(words),
    );
  });

  it('counts the values of a shared type for every element', async () => {
    const records = sharing(
      5000,
      range(0, 5000).map((at) => label(`P${at}`, '')),
    );

    await expect(read(records)).rejects.toMatchObject(refusal('the limit is 20,000,000'));
  });

  it('counts the text of a shared type for every element', async () => {
    const records = sharing(1100, [label('P', 'x'.repeat(2 ** 20))]);

    await expect(read(records)).rejects.toMatchObject(refusal('the limit is 1,073,741,824'));
  });

  it('refuses complex properties that double at each level', async () => {
    const levels = each(range(20, 60), (id) => complex('C', [id + 1, id + 1]));
    const records = { ...wallWith([complex('C', [20])]), ...levels, 80: label('P', 'x') };

    await expect(read(records)).rejects.toMatchObject(refusal('the limit is 20,000,000'));
  });

  it('refuses complex properties that nest too deep for the stack', async () => {
    const levels = each(range(2000, 20_000), (id) => complex('C', [id + 1]));
    const records = { ...wallWith([complex('C', [2000])]), ...levels };

    await expect(read(records)).rejects.toMatchObject(refusal('levels of nesting'));
  });
});

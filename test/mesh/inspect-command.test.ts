import {
  linkSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runCommand } from '../support/command.js';
import {
  aggregates,
  building,
  contains,
  defines,
  madeOf,
  MILLIMETRE,
  named,
  propertySet,
  quantitySet,
  range,
  single,
  storey,
  types,
  wallType,
  wallWith,
} from './bim-fixtures.js';
import { TRIANGLE_OBJ } from './fixtures.js';
import { STOREY } from './ifc-fixtures.js';

let cwd: string;

beforeEach(() => {
  cwd = mkdtempSync(join(tmpdir(), 'sitegraph-inspect-'));
});
afterEach(() => rmSync(cwd, { recursive: true }));

const put = (name: string, text: string) => writeFileSync(join(cwd, name), text);
const get = (name: string) => readFileSync(join(cwd, name), 'utf8');
const inspect = (...args: string[]) => runCommand(['inspect', ...args], { cwd });

const SHAPELESS = building(
  {
    11: storey('Ground\\X\\1B[2J', '-300.'),
    12: named('=1+1'),
    13: named('Tür, "left"', 'IFCDOOR'),
    14: contains([12], 11),
    15: aggregates(12, [13]),
    16: wallType('@type'),
    17: types([12], 16),
    18: "IFCMATERIAL('Oak',$,$)",
    19: "IFCMATERIAL('Glass',$,$)",
    20: 'IFCMATERIALLIST((#18,#19))',
    21: madeOf([13], 20),
    30: propertySet('+S', [40, 41, 42, 43]),
    31: defines([12], 30),
    32: propertySet('+S', [44, 45]),
    33: defines([13], 32),
    34: quantitySet('', [46, 47]),
    35: defines([13], 34),
    40: single('Offset', 'IFCLENGTHMEASURE(-2400.)'),
    41: single('Note', "IFCLABEL('-5')"),
    42: single('Twice', 'IFCINTEGER(-1)'),
    43: single('Twice', 'IFCINTEGER(2)'),
    44: single('Offset', '$'),
    45: single('Note', "IFCTEXT('\\X\\09a\\X\\0Ab')"),
    46: "IFCQUANTITYLENGTH('Width',$,$,900.)",
    47: "IFCQUANTITYCOUNT('Name',$,$,2.)",
  },
  { units: { 10: MILLIMETRE } },
);

const CSV = [
  "\uFEFFGlobalId,Class,Name,Type,Storey,Parent,Materials,'+S.Note,'+S.Offset [m],'+S.Twice,Name (2),Width [m]",
  `'=1+1,IfcWall,'=1+1,'@type,Ground\x1B[2J,,,'-5,-2.4,"'-1; 2",,`,
  `"Tür, ""left""",IfcDoor,"Tür, ""left""",,Ground\x1B[2J,'=1+1,"Glass; Oak","'\ta\nb",,,2,0.9`,
  '',
].join('\r\n');

it('lists storeys and classes beside the shapes', async () => {
  put('a.ifc', STOREY);
  const { code, stdout } = await inspect('a.ifc');

  expect(code).toBe(0);
  expect(stdout).toMatch(/^Geometry +\d+ triangles/m);
  expect(stdout).toContain('IFC4, 2 elements, 1 of them on no storey');
  expect(stdout).toContain('Storeys\n  "Büro" at 3 m: 1 element');
  expect(stdout).toContain('Classes\n  IfcSpace: 1 element\n  IfcWall: 1 element');
});

it('lists them for a file with no shapes, and prints no control codes', async () => {
  put('a.ifc', SHAPELESS);
  const { code, stdout, stderr } = await inspect('a.ifc');

  expect(code).toBe(0);
  expect(stdout).toContain('"Ground\uFFFD[2J" at -0.3 m: 2 elements');
  expect(stderr).toMatch(/^warning: .* holds no faces/);
});

it('writes the elements as CSV in place of an older file, and still reports', async () => {
  put('a.ifc', SHAPELESS);
  put('a.csv', 'old');
  const { code, stdout } = await inspect('a.ifc', '--json', '--csv', 'a.csv');

  expect([code, get('a.csv'), readdirSync(cwd)]).toEqual([0, CSV, ['a.csv', 'a.ifc']]);
  expect(JSON.parse(stdout)).toMatchObject({
    format: 'IFC',
    triangleCount: 0,
    building: {
      schema: 'IFC4',
      elementCount: 2,
      withoutStoreyCount: 0,
      storeys: [{ elevation: -0.3, elementCount: 2 }],
      classes: [
        { ifcType: 'IfcDoor', elementCount: 1 },
        { ifcType: 'IfcWall', elementCount: 1 },
      ],
    },
  });
});

it('prints the CSV alone when given -', async () => {
  put('a.ifc', SHAPELESS);

  expect(await inspect('a.ifc', '--csv', '-')).toEqual({ code: 0, stdout: CSV, stderr: '' });
  expect(await inspect('a.ifc', '--csv', '-', '--json')).toMatchObject({ code: 2, stdout: '' });
});

it('writes every column of a table wider than Excel shows, and warns', async () => {
  const text = 'x'.repeat(20);
  put(
    'a.ifc',
    building(wallWith(range(0, 16_400).map((at) => single(`P${at}`, `IFCLABEL('${text}')`)))),
  );
  const { code, stderr } = await inspect('a.ifc', '--csv', 'out/a.csv');

  expect([code, stderr]).toEqual([0, expect.stringContaining('16,407 columns')]);
  expect(
    get('out/a.csv')
      .split('\r\n')
      .map((line) => line.split(',').length),
  ).toEqual([16_407, 16_407, 1]);
});

it.each([
  ['a.ifc', 'overwrite the model'],
  ['soft.csv', 'overwrite the model'],
  ['hard.csv', 'overwrite the model'],
  ['folder', 'it is a folder'],
  ['new/', 'give a file name'],
])('refuses to write the CSV to %s', async (target, words) => {
  put('a.ifc', STOREY);
  symlinkSync('a.ifc', join(cwd, 'soft.csv'));
  linkSync(join(cwd, 'a.ifc'), join(cwd, 'hard.csv'));
  mkdirSync(join(cwd, 'folder'));

  expect(await inspect('a.ifc', '--csv', target)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(words),
  });
  expect(get('a.ifc')).toBe(STOREY);
});

it.each([
  ['a.obj', TRIANGLE_OBJ, 'Only IFC describes a building\'s elements, and "a.obj" is OBJ.'],
  ['a.ifc', STOREY.slice(0, -40), '(MALFORMED)'],
])('leaves an older CSV alone when %s cannot give one', async (name, text, words) => {
  put(name, text);
  put('a.csv', 'old');

  expect(await inspect(name, '--csv', 'a.csv')).toEqual({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining(words),
  });
  expect(get('a.csv')).toBe('old');
});

it.each([
  ['a.obj', 'o Nothing\n'],
  ['a.ifc', building({})],
])('still fails on %s with nothing in it', async (name, text) => {
  put(name, text);

  expect(await inspect(name)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('(NO_GEOMETRY)'),
  });
});

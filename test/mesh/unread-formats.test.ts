import { gzipSync } from 'node:zlib';
import { writeZip } from '../../mesh/io/zip.js';
import { TRIANGLE_OBJ } from './fixtures.js';
import { file, read } from './scene-checker.js';

const latin1 = (text: string) => Buffer.from(text, 'latin1');
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const zip = (name: string, content: string | Uint8Array) =>
  writeZip([file('readme.txt', 'Enjoy'), file(name, content)]);

const STEP = `ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 }'));\nENDSEC;`;
const COMPOUND_FILE = latin1('\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1'.padEnd(20_000, '\0'));

async function refusalOf(name: string, content: string | Uint8Array) {
  const error = await read(name, content).then(
    () => undefined,
    (it) => it,
  );
  expect(error).toMatchObject({ code: 'UNKNOWN_FORMAT' });
  return error.message;
}

describe('a well-known format that we do not read', () => {
  it.each([
    ['a.STP', /STEP.*Export.*STL/],
    ['a.skp', /SketchUp.*Export.*COLLADA/],
    ['a.rvt', /Revit.*Export.*IFC/],
    ['a.dwg', /DWG.*Export.*FBX/],
    ['a.rcp', /ReCap.*Export.*E57/],
    ['a.nwd', /Navisworks.*Export.*FBX/],
    ['a.sldprt', /SolidWorks.*Export.*STL/],
    ['a.rar', /RAR.*zip/],
  ])('is told by the name %s, alone, gzipped or in a zip', async (name, message) => {
    expect(await refusalOf(name, 'data')).toMatch(message);
    expect(await refusalOf(`${name}.gz`, gzipSync('data'))).toMatch(message);
    expect(await refusalOf('b.zip', await zip(`site/${name}`, 'data'))).toMatch(message);
  });

  it.each([
    ['STEP', STEP],
    ['SketchUp', Buffer.concat([latin1('\xff\xfe\xff\x0e'), utf16('SketchUp Model')])],
    ['Revit', Buffer.concat([COMPOUND_FILE, utf16('BasicFileInfo')])],
    ['DWG', 'AC1032\0\0\0\0\0'],
    ['DXF', '  0\r\nSECTION\r\n  2\r\nHEADER\r\n'],
    ['Blender', 'BLENDER-v402REND'],
    ['Rhino', '3D Geometry File Format       80'],
    ['USD', '#usda 1.0\n'],
  ])('is told by its bytes to be %s, whatever its name', async (label, content) => {
    for (const name of ['download', 'a.ifc', 'a.obj'])
      expect(await refusalOf(name, content)).toContain(label);
    expect(await refusalOf('a.zip', await zip('download', content))).toContain(label);
  });

  it('is named though it is itself a zip', async () => {
    expect(await refusalOf('site.rcp', await zip('project.xml', '<Project/>'))).toContain('ReCap');
  });

  it('is named though it looks like lines of points', async () => {
    const ptx = `1\n9\n5 6 7\n1 0 0\n0 1 0\n0 0 1\n${'1 2 3 0.5\n'.repeat(13)}`;

    expect(await refusalOf('site.ptx', ptx)).toContain('Leica');
  });

  it('is not seen in another compound file', async () => {
    expect(await refusalOf('minutes.doc', COMPOUND_FILE)).toContain('not in a format that we read');
  });

  it('does not hide a model that has its name, or lies beside it', async () => {
    const both = await writeZip([file('a.step', STEP), file('b.obj', TRIANGLE_OBJ)]);

    expect((await read('a.step', TRIANGLE_OBJ)).format).toBe('OBJ');
    expect((await read('a.zip', both)).format).toBe('OBJ');
  });
});

import { spawnSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { terrain } from '../../bench/mesh/terrain.js';
import { defaultLimits } from '../../mesh/checks/limits.js';
import { writeModel } from '../../mesh/index.js';
import { readZip } from '../../mesh/io/zip.js';
import { optionList } from '../../mesh/options.js';
import { png, TEXTURED_OBJ, TRIANGLE_OBJ } from './fixtures.js';
import { expectNear, file, gltfJson } from './scene-checker.js';

const main = join(import.meta.dirname, '../../dist/gateway/cli/main.js');
let folder: string;

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'sitegraph-convert-'));
});
afterEach(() => rmSync(folder, { recursive: true }));

function put(files: Record<string, string | Uint8Array>) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

const convert = (...args: string[]) =>
  spawnSync(process.execPath, [main, 'convert', ...args], { cwd: folder, encoding: 'utf8' });

it('finds companions beside the model and textures in a sibling folder', async () => {
  put({
    'chair/meshes/a.obj': TEXTURED_OBJ,
    'chair/meshes/A.MTL': 'newmtl paint\nmap_Kd ..\\textures\\wood.png',
    'chair/textures/wood.png': await png([1, 2, 3]),
  });

  expect(convert('chair/meshes/a.obj', 'out/chair.gltf')).toMatchObject({ status: 0, stderr: '' });
  expect(readdirSync(join(folder, 'out')).sort()).toEqual([
    'chair.bin',
    'chair.gltf',
    'chair_wood.png',
  ]);
});

it('reads a file that is large enough to be read in shares, to its last byte', () => {
  const gap = `# ${'x'.repeat(5 << 20)}\n`;
  put({ 'a.obj': `v 0 0 0\n${gap}v 1 0 0\n${gap}v 0 7 0\nf 1 2 3` });

  expect(convert('a.obj', 'b.obj')).toMatchObject({ status: 0, stderr: '' });
  expect(readFileSync(join(folder, 'b.obj'), 'utf8')).toContain('v 1 0 0\nv 0 7 0\nf 1 2 3\n');
});

describe('an OBJ file that is large enough to be written in pieces', () => {
  const scene = terrain(30_000);
  const digest = (bytes: Uint8Array) => [bytes.length, crc32(bytes)];
  const saved = (name: string) => readFileSync(join(folder, name));
  let whole: Uint8Array;

  beforeEach(async () => {
    const { files } = await writeModel(scene, 'OBJ', { name: 'a' });
    put(Object.fromEntries(files.map(({ name, bytes }) => [name, bytes])));
    whole = files[0].bytes;
    expect(whole.length).toBeGreaterThan(2 << 20);
  });

  it('is whole, alone or in a zip', async () => {
    expect(convert('a.obj', 'out/a.obj')).toMatchObject({ status: 0, stderr: '' });
    expect(convert('a.obj', 'out/a.obj.zip')).toMatchObject({ status: 0, stderr: '' });
    const [zipped] = await readZip(saved('out/a.obj.zip'), defaultLimits);

    expect([saved('out/a.obj'), zipped.bytes].map(digest)).toEqual([whole, whole].map(digest));
    expect(readdirSync(join(folder, 'out')).filter((it) => it.startsWith('.'))).toEqual([]);
  });

  it.each([
    [['a.obj', 'a.obj'], 0, /^$/],
    [['a.obj', 'a.obj', '--scale', '2'], 1, /would overwrite its own source/],
    [['a.obj', 'a.obj/b.obj'], 1, /^error: .*a\.obj/],
  ])('leaves its source and no other file after %j', (args, status, message) => {
    const before = readdirSync(folder);

    expect(convert(...args)).toMatchObject({ status, stderr: expect.stringMatching(message) });
    expect([readdirSync(folder), digest(saved('a.obj'))]).toEqual([before, digest(whole)]);
  });

  it('has all of its pieces counted against the limit', async () => {
    let drained = 0;
    const drain = (piece: Uint8Array) => void (drained += piece.length);
    const within = (bytes: number) =>
      writeModel(scene, 'OBJ', { name: 'a', drain, limits: { bytes } });

    await expect(within(1 << 20)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
    expect(drained).toBeGreaterThan(0);
    expect(drained).toBeLessThanOrEqual(1 << 20);
    await expect(within(whole.length - 1)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
    await expect(within(whole.length)).resolves.toBeDefined();
  });
});

it('opens no path because a model names it, and follows no link', async () => {
  const image = join(folder, 'work/private/wood.png');
  put({
    'work/private/wood.png': await png([1, 2, 3]),
    'work/secret.mtl': 'newmtl other\nKd 1 0 0',
    'work/loose.png': await png([1, 2, 3]),
    'work/model/a.obj': `mtllib ../secret.mtl\n${TEXTURED_OBJ}`,
    'work/model/a.mtl': `newmtl paint\nmap_Kd ${image}\nmap_Ke link.png\nnorm ../loose.png`,
  });
  symlinkSync(image, join(folder, 'work/model/link.png'));

  const { status, stderr } = convert('work/model/a.obj', 'a.glb');

  expect([status, stderr.match(/is not among the files/g)?.length]).toEqual([0, 4]);
  expect(gltfJson(file('a.glb', readFileSync(join(folder, 'a.glb')))).images).toBeUndefined();
});

it.each([
  [['gone.obj', 'b.glb'], 'gone.obj: no such file or directory', 1],
  [['bad.obj', 'b.glb'], 'OBJ, line 4: it uses vertex 9', 1],
  [['a.obj', 'b.abc'], 'Cannot tell what to write from "b.abc"', 2],
  [['a.obj', 'b.glb', '--scale', 'big'], '--scale: Expected a number', 2],
  [['a.obj', 'b.stl', '--compression', 'draco'], '--compression: STL leaves no such choice', 2],
  [['a.obj', 'bad.obj', 'b.glb'], 'Several models need a folder', 2],
  [['.', 'out'], 'as in --format glb', 2],
  [['a.obj', 'a.obj'], 'would overwrite its own source', 1],
])('fails on %j with one line, and writes nothing', (args, message, code) => {
  put({ 'a.obj': TRIANGLE_OBJ, 'bad.obj': TRIANGLE_OBJ.replace('3', '9') });

  const { status, stderr } = convert(...args);

  expect([status, stderr.trim().split('\n')]).toEqual([code, [expect.stringContaining(message)]]);
  expect(readdirSync(folder).sort()).toEqual(['a.obj', 'bad.obj']);
  expect(readFileSync(join(folder, 'a.obj'), 'utf8')).toBe(TRIANGLE_OBJ);
});

it('takes options of each type as flags', () => {
  put({ 'a.obj': TRIANGLE_OBJ });
  const flags = '--source-unit foot --scale 2 --rotate -90,0,0 --output-unit inch --ascii';

  expect(convert('a.obj', 'a.stl', ...flags.split(' '))).toMatchObject({ status: 0, stderr: '' });
  const corners = readFileSync(join(folder, 'a.stl'), 'utf8').match(/(?<=vertex ).*/g)!;
  expectNear(corners.join(' ').split(' ').map(Number), [0, 0, 0, 24, 0, 0, 0, 0, -24]);
});

it('has a flag for every option', () => {
  const flags = convert('--help').stdout.replaceAll('-', '');

  expect(optionList.filter(({ name }) => !flags.includes(`\n  ${name.toLowerCase()} `))).toEqual(
    [],
  );
});

it('converts folders and files into a folder, where a bad model fails alone', () => {
  put({
    'in/a.obj': TRIANGLE_OBJ,
    'in/a.stl':
      'solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid',
    'in/bad.obj': TRIANGLE_OBJ.replace('3', '9'),
    'in/deep/b.obj': TRIANGLE_OBJ,
    'in/notes.txt': 'Not a model.',
    'in/out/earlier.obj': TRIANGLE_OBJ,
    'c.obj': TRIANGLE_OBJ,
  });

  const { status, stdout, stderr } = convert(
    'in',
    'c.obj',
    'in/out',
    '--format',
    '3mf',
    '--progress',
  );

  expect([status, stdout.trim().split('\n').at(-1)]).toEqual([1, 'Converted 4 of 5.']);
  expect(stderr).toMatch(
    /^ 20% in\/a\.obj$[^]*^error: in\/bad\.obj: OBJ, line 4[^]*^100% c\.obj$/m,
  );
  expect(readdirSync(join(folder, 'in/out'), { recursive: true }).sort()).toEqual([
    'a_obj.3mf',
    'a_stl.3mf',
    'c.3mf',
    'deep',
    'deep/b.3mf',
    'earlier.obj',
  ]);
});

it.each([['convert', 'out.glb'], ['inspect']])(
  '%s sends a terminal none of the control codes in a name',
  (command, ...rest) => {
    const args = [main, command, 'gone\x1b[2J.obj', ...rest];
    const { stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });

    expect(stderr).toMatch(/^error: gone \[2J\.obj: no such file/);
  },
);

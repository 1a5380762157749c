import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadConfig } from '../../gateway/config/config-file.js';
import { adminKey, Client } from '../support/client.js';
import { runCommand, startCommand } from '../support/command.js';

const cwd = mkdtempSync(join(tmpdir(), 'sitegraph-usage-'));
const sitegraph = (line: string) => runCommand(line.split(' ').filter(Boolean), { cwd });
afterAll(() => rmSync(cwd, { recursive: true, force: true }));

it('tells its version, and explains every command', async () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(await sitegraph('--version')).toMatchObject({ code: 0, stdout: `${version}\n` });

  const listed = (await sitegraph('--help')).stdout.match(/(?<=^ {2})(?!help)[a-z]+/gm)!;
  expect(listed).toEqual(expect.arrayContaining(['init', 'serve', 'subgraph', 'convert']));
  for (const name of [...listed, 'key create']) {
    const stdout = expect.stringMatching(new RegExp(`^Usage: sitegraph ${name} [^]*Exit codes`));
    expect(await sitegraph(`${name} --help`)).toMatchObject({ code: 0, stdout });
  }
});

it.each([
  ['', 'Usage: sitegraph'],
  ['serv', 'Did you mean serve?'],
  ['serve --port many', 'Expected a number'],
  ['key create --name A', "required option '--scopes"],
  ['subgraph cintu', 'Expected one of catalog, cintoo'],
])('exits with 2 for "sitegraph %s"', async (line, message) => {
  expect(await sitegraph(line)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});

it('says what is wrong with a misnamed configuration, and with a file given as a folder', async () => {
  writeFileSync(join(cwd, 'sitegraph.yml'), '');
  const [start, demo] = await Promise.all(
    ['start --port 0', 'demo --data sitegraph.yml'].map(sitegraph),
  );
  rmSync(join(cwd, 'sitegraph.yml'));

  expect(start).toMatchObject({
    code: 2,
    stderr: 'error: Rename sitegraph.yml to sitegraph.yaml.\n',
  });
  expect(demo).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^error: The demo's folder/),
  });
});

it('`init` writes a file that loads as it is and with every block in use, and never overwrites', async () => {
  const path = join(cwd, 'new.yaml');
  expect((await sitegraph('init --config new.yaml')).code).toBe(0);
  expect(loadConfig(path, {}).sources).toEqual([]);

  const inUse = readFileSync(path, 'utf8').replace(/^( *)# /gm, '$1');
  writeFileSync(path, inUse);
  const config = loadConfig(path, { REX_SECRET: 'a', DASH_SECRET: 'b', SHAPESPARK_TOKEN: 'c' });
  expect(config.sources.map(({ vendor }) => vendor.key)).toEqual([
    'cintoo',
    'rex',
    'dash',
    'shapespark',
  ]);

  expect(await sitegraph('init --config new.yaml')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('exists already'),
  });
  expect(readFileSync(path, 'utf8')).toBe(inUse);
});

it('`subgraph` serves until it is stopped, and exits with 1 when its port is taken', async () => {
  const env = { SITEGRAPH_ADMIN_KEY: adminKey };
  const admin = startCommand(['subgraph', 'admin', '--port', '0'], { cwd, env });
  try {
    const { origin, port } = new URL(await admin.url());
    const { _service } = await new Client(() => origin, adminKey).data('{ _service { sdl } }');
    expect(_service.sdl).toContain('type ApiKey');
    expect(await sitegraph(`subgraph admin --port ${port}`)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('it is in use'),
    });
  } finally {
    expect((await admin.stop()).code).toBe(0);
  }
});

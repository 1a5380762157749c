import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { type Sandbox, startSandbox } from '../../sandbox/index.js';
import { Client, eventually } from '../support/client.js';
import { runCommand, serve, startCommand } from '../support/command.js';
import { freePort } from '../support/free-port.js';
import { subscribe } from '../support/streams.js';

let sandbox: Sandbox;
let cwd: string;
const configure = (sources: object) =>
  writeFileSync(join(cwd, 'sitegraph.yaml'), stringify({ sources }));

beforeAll(async () => void (sandbox = await startSandbox()));
beforeEach(() => void (cwd = mkdtempSync(join(tmpdir(), 'sitegraph-command-'))));
afterEach(() => rmSync(cwd, { recursive: true, force: true }));
afterAll(() => sandbox.close());

it('`npm start` runs the demo when nothing is configured, and leaves nothing behind', async () => {
  const demo = startCommand(['start', '--port', '0', '--data', '.'], { cwd });
  const { origin } = new URL(await demo.url());
  try {
    const query = JSON.parse(/-d '(.*)'/.exec(demo.output.stdout)![1]).query;
    const visitor = new Client(() => origin, null);
    const { projects } = await visitor.data(query);
    const { sites } = await visitor.data('{ sites { nodes { projects { totalCount } } } }');

    expect(demo.output.stdout).toContain('stand-ins');
    expect(new Set(projects.nodes.map(({ source }: any) => source.vendor)).size).toBe(4);
    expect(sites.nodes).toEqual(Array(4).fill({ projects: { totalCount: 4 } }));
  } finally {
    expect((await demo.stop()).code).toBe(0);
  }
  expect(readdirSync(cwd)).toEqual([]);
});

it('`serve` ends every acknowledged job after kill -9, takes keys made meanwhile, and stops cleanly', async () => {
  configure({ ar: sandbox.sources.ar });
  const first = await serve({ cwd });
  const held = sandbox.rex.switches.hold({ method: 'GET', path: '*/file', times: 2 });
  const ids: string[] = [];
  try {
    const query = '{ files(filter: { search: "mill" }) { nodes { id } } }';
    const fileId = await eventually(
      async () => (await first.client.data(query)).files.nodes[0]?.id,
    );
    for (const format of ['GLB', 'STL']) {
      ids.push(
        (await first.client.mutate('convertMesh', { fileId, format, waitSeconds: 0 }, 'job { id }'))
          .job.id,
      );
    }
    await held.reached;
  } finally {
    await first.stop('SIGKILL');
    sandbox.rex.switches.reset();
  }

  const second = await serve({ cwd });
  try {
    for (const id of ids) {
      const { job } = await second.client.data(`{ job(id: "${id}", waitSeconds: 25) { status } }`);
      expect(job.status).toBe('SUCCEEDED');
    }

    await second.client.mutate('createSite', { name: 'Mill' });
    const made = await runCommand(
      [
        'key',
        'create',
        '--name',
        'Partner',
        '--scopes',
        'read,convert',
        '--site',
        'Mill',
        '--expires',
        '30d',
        '--json',
      ],
      { cwd },
    );
    const { id, secret } = JSON.parse(made.stdout);
    const partner = second.client.as(secret);
    expect((await partner.data('{ viewer { scopes sites { name } } }')).viewer).toEqual({
      scopes: ['READ', 'CONVERT'],
      sites: [{ name: 'Mill' }],
    });

    await runCommand(['key', 'revoke', id], { cwd });
    expect((await partner.post('{ viewer { name } }')).status).toBe(401);
    expect((await runCommand(['key', 'list'], { cwd })).stdout).toMatch(
      new RegExp(`${id} +Partner +READ,CONVERT +sit_\\S+ +revoked`),
    );
  } finally {
    const { code, stderr } = await second.stop();
    expect(code).toBe(0);
    expect(
      stderr
        .trim()
        .split('\n')
        .map((line) => typeof JSON.parse(line).level),
    ).not.toContain('undefined');
  }
});

it('`key rotate` takes effect on a running server, and on what the old secret holds open', async () => {
  const server = await serve({ cwd });
  try {
    const first = await server.client.withNewKey(['READ']);
    const rotate = (...flags: string[]) =>
      runCommand(['key', 'rotate', first.id, ...flags], { cwd });
    const statusesOf = (...keys: Client[]) =>
      Promise.all(keys.map(async (key) => (await key.post('{ viewer { id } }')).status));
    const { pageInfo } = (await first.data('{ changes { pageInfo { endCursor } } }')).changes;
    const stream = subscribe(
      first,
      'SSE',
      `subscription { changed(after: "${pageInfo.endCursor}") { cursor } }`,
    );
    await server.client.upload('a.txt', 'Text');
    await stream.next();

    expect(await rotate('--grace', '8d')).toMatchObject({ code: 2, stdout: '' });
    const second = first.as((await rotate()).stdout.trim());
    expect(await statusesOf(first, second)).toEqual([200, 200]);
    expect((await runCommand(['key', 'list'], { cwd })).stdout).toContain('old secret until');

    const third = first.as(JSON.parse((await rotate('--grace', '0', '--json')).stdout).secret);
    expect(await statusesOf(first, second, third)).toEqual([401, 401, 200]);
    expect((await stream.rest()).at(-1)!.errors![0].extensions.code).toBe('UNAUTHENTICATED');
  } finally {
    await server.stop();
  }
});

it('`serve` names the file and key of a mistake, and starts nothing', async () => {
  configure({ ar: { ...sandbox.sources.ar, syncEvery: 'often' } });
  const { code, stderr } = await runCommand(['serve', '--port', '0'], { cwd });
  expect(code).toBe(2);
  expect(stderr).toMatch(/^error: sitegraph.yaml: sources.ar.syncEvery: expected/);
  expect(existsSync(join(cwd, '.sitegraph'))).toBe(false);
});

it('`check` says what to fix, and passes once `login` has signed Cintoo and Dash in', async () => {
  const { survey, brand, ar, tours } = sandbox.sources;
  const callbackUrl = `http://127.0.0.1:${await freePort()}/callback`;
  sandbox.dash.state.integration!.allowedCallbackUrls.push(callbackUrl);
  configure({
    ar,
    tours,
    survey: { ...survey, refreshToken: undefined, callbackUrl },
    brand: { ...brand, refreshToken: undefined, callbackUrl },
  });

  const before = await runCommand(['check', 'survey'], { cwd });
  expect(before).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/FAILED.*sitegraph login survey/),
  });

  for (const name of ['survey', 'brand']) {
    const login = startCommand(['login', name], { cwd });
    expect(new URL(await login.url()).searchParams.get('redirect_uri')).toBe(callbackUrl);
    // Posting to the stand-in's page is what its Allow button does.
    const page = await fetch(await login.url(), { method: name === 'survey' ? 'POST' : 'GET' });
    expect(await page.text()).toContain('Approved');
    expect((await login.ended).code).toBe(0);
  }

  const after = await runCommand(['check'], { cwd });
  expect(after.stdout).toMatch(/\n\d\d+ worked, 0 failed/);
  expect(after.code).toBe(0);
});

it('`check` gives up on a vendor that is down, and goes on to the next', async () => {
  configure({ brand: sandbox.sources.brand, tours: sandbox.sources.tours });
  sandbox.dash.switches.outage();

  const { code, stdout } = await runCommand(['check'], { cwd });
  sandbox.dash.switches.reset();

  expect(stdout).toMatch(/HTTP 503\.\n +Dash seems to be down.*\n\ntours[^]*worked, 2 failed/);
  expect(code).toBe(1);
});

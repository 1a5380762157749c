import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { buildings } from '../../sandbox/buildings/index.js';
import { type Sandbox, startSandbox } from '../../sandbox/index.js';
import { eventually } from '../support/client.js';
import { runCommand, startCommand } from '../support/command.js';

const vendors = { survey: 'cintoo', ar: 'rex', brand: 'dash', tours: 'shapespark' } as const;
type Name = keyof typeof vendors;

let sandbox: Sandbox;
let cwd: string;

// Each test has its own vendors, since a refresh token may work only once.
beforeEach(async () => {
  sandbox = await startSandbox({ buildings: buildings.slice(0, 1) });
  cwd = mkdtempSync(join(tmpdir(), 'sitegraph-check-'));
  writeFileSync(join(cwd, 'sitegraph.yaml'), stringify({ sources: sandbox.sources }));
});
afterEach(async () => {
  await sandbox.close();
  rmSync(cwd, { recursive: true, force: true });
});

const projectAt = (name: Name) => Object.values(sandbox[vendors[name]].projectIds)[0];
const writing = (name: Name, project = projectAt(name)) => ['check', name, '--write', project];
const failuresIn = (stdout: string) => stdout.match(/^ {2}FAILED.*/gm) ?? [];

/** Describes what a vendor holds, in enough detail to show any change. */
function holdingsOf(name: Name): string {
  const { cintoo, rex, dash, shapespark } = sandbox;
  const holdings = {
    survey: () =>
      cintoo.state.projects.map(({ files, workzones, annotations }) => [
        files.filter(({ name }) => !name.startsWith('sitegraph-check-')),
        workzones,
        annotations.filter(({ fields }) => !fields.title.startsWith('sitegraph-check-')),
      ]),
    ar: () => [rex.state.projects, rex.state.references, rex.state.files],
    brand: () => [dash.state.assets.list(), dash.state.options.all(), dash.state.cropAreas],
    tours: () => [...shapespark.state.users.values()].map(({ scenes }) => [...scenes.keys()]),
  };
  const seen = new Set();
  return JSON.stringify(holdings[name](), (key, value) => {
    if (['content', 'picture', 'thumbnail', 'lastActivity'].includes(key) || seen.has(value))
      return undefined;
    if (typeof value === 'object' && value) seen.add(value);
    return value instanceof Map ? [...value] : value;
  });
}

describe('`check --write`', () => {
  it.each([
    ['survey', ['Upload a file', 'Download what was sent', 'Rename the file', 'Resolve the issue']],
    ['ar', ["Replace the file's content", "Read the model's place", 'Delete the file']],
    [
      'brand',
      [
        'Rename the file',
        'Move the file',
        'Resume the upload',
        'Make, change and delete a crop area',
      ],
    ],
    ['tours', ['Import a scene', 'Clean up the scene']],
  ] as const)('tries the writes of %s, and leaves the rest as it was', async (name, steps) => {
    const before = holdingsOf(name);
    const { code, stdout } = await runCommand(writing(name), { cwd });

    expect([failuresIn(stdout), code]).toEqual([[], 0]);
    for (const step of steps) expect(stdout).toContain(`  ok      ${step}`);
    expect(holdingsOf(name)).toBe(before);
  });

  it('says what it will leave at Cintoo before it writes, and leaves only that', async () => {
    const held = sandbox.cintoo.storage.switches.hold({ method: 'PUT' });
    const command = startCommand(writing('survey'), { cwd });
    await held.reached;
    await eventually(() => /will leave behind:\n {2}- the PDF/.test(command.output.stdout));
    held.release();

    const [name] = /sitegraph-check-\w+/.exec((await command.ended).stdout)!;
    const [{ files, annotations }] = sandbox.cintoo.state.projects;
    expect(files.filter((file) => file.name.startsWith(name))).toHaveLength(1);
    expect(annotations.filter(({ fields }) => fields.title === name)).toMatchObject([
      { deleted: { at: expect.any(Date) } },
    ]);
  });

  it('finds a project by its name, and takes back the root that it made at a later REX', async () => {
    sandbox.rex.state.isLaterInstallation = true;
    const project = sandbox.rex.state.addProject({ name: 'Scratch' });

    const { stdout } = await runCommand(['check', '--write', 'Scratch'], { cwd });

    expect(failuresIn(stdout)).toEqual([]);
    expect(stdout).toContain("  ok      Read the model's place");
    expect([project.files, project.references]).toEqual([[], []]);
  });

  it('refuses a name that no project has, or that two have', async () => {
    sandbox.rex.state.addProject({ name: 'Twin' });
    sandbox.dash.state.addFolder('Twin');
    const run = (name: string) => runCommand(['check', 'ar', 'brand', '--write', name], { cwd });

    expect([await run('Nowhere'), await run('Twin')]).toMatchObject([
      { code: 2, stdout: '', stderr: expect.stringContaining('No project has') },
      { code: 2, stdout: '', stderr: expect.stringMatching(/ar --write \S+, brand --write /) },
    ]);
  });

  it.each([
    ['ar', 'POST', '*/thumbnail', 'before', "Set and download the model's thumbnail"],
    ['ar', 'POST', '*/rexReferences', 'after', undefined],
    ['ar', 'POST', '*/projectFiles', 'after', 'Upload a file'],
    ['ar', 'PATCH', '*/projectFiles/*', 'after', 'Rename the file'],
    ['brand', 'POST', '/asset-and-upload-batch-jobs', 'after', 'Upload a file'],
    ['brand', 'POST', '/field-options', 'after', 'Make a subfolder'],
    ['tours', 'POST', '*/import-upload-done', 'after', 'Import a scene'],
  ] as const)(
    'cleans up at %s when %s %s fails %s it acts',
    async (name, method, path, when, step) => {
      const before = holdingsOf(name);
      sandbox[vendors[name]].switches.fail({ method, path, when });

      const { stdout } = await runCommand(writing(name), { cwd });

      expect(failuresIn(stdout)).toEqual(step ? [expect.stringContaining(step)] : []);
      expect(holdingsOf(name)).toBe(before);
    },
  );

  it("shows that Dash's selector was guessed wrongly, and still cleans up", async () => {
    sandbox.dash.state.selectorKey = 'assetIds';
    const before = holdingsOf('brand');

    const { code, stdout } = await runCommand(writing('brand'), { cwd });

    expect([code, failuresIn(stdout)[0]]).toEqual([1, expect.stringContaining('LEFT_STAGED')]);
    expect(holdingsOf('brand')).toBe(before);
  });

  it.each([
    ['ar', '*/file'],
    ['ar', '*/thumbnail'],
    ['brand', '/asset-upload-completions'],
    ['tours', '*/import-upload-done'],
  ] as const)('cleans up at %s after Ctrl-C during POST %s', async (name, path) => {
    sandbox.shapespark.state.importMs = Infinity;
    const before = holdingsOf(name);
    const held = sandbox[vendors[name]].switches.hold({ method: 'POST', path });
    const command = startCommand(writing(name), { cwd });
    await held.reached;
    const ended = command.stop('SIGINT');
    await eventually(() => command.output.stdout.includes('cleaning up'));
    held.release();

    const { code, stdout } = await ended;
    expect([code, stdout.includes('Delete the file')]).toEqual([130, false]);
    expect(holdingsOf(name)).toBe(before);
  });

  it('keeps its folder if someone else has put an asset in it, and says so', async () => {
    const { state, switches } = sandbox.dash;
    const held = switches.hold({ method: 'DELETE', path: '/assets/*' });
    const command = startCommand(writing('brand'), { cwd });
    await held.reached;
    const folder = state.options.all().find(({ value }) => value.startsWith('sitegraph-check-'))!;
    const id = state.addAsset({ name: 'theirs.txt', folderIds: [folder.id] });
    held.release();

    expect(failuresIn((await command.ended).stdout)).toEqual([
      expect.stringContaining(`Clean up the folder: It is not empty. Look for "${folder.value}"`),
    ]);
    expect(state.assets.get(id)!.values[state.folderField.id]).toEqual([folder.id]);
  });
});

describe('`check --report`', () => {
  const read = (name = 'sitegraph-check.json') => readFileSync(join(cwd, name), 'utf8');

  it('gives the shapes that differed, and none of what was planted in them', async () => {
    const { dash, rex, shapespark } = sandbox;
    const planted = {
      uploadUrl: 'https://zebra.example/?signature=zebra',
      fileSize: 90210,
      labels: { zebra: 'x', zebraMerger: true, 'Zebra Street': null, 'zebra@example.com': [1] },
    };
    const spoilAsset = ({ result }: any) => ({
      result: { ...result, ...planted, metadata: { version: 1, values: { zebraField: 'zebra' } } },
    });
    dash.switches.changeShape({ path: '/assets/*', change: spoilAsset });
    dash.switches.changeShape({ path: '/groups', change: () => [{ result: planted }] });
    dash.switches.fail({ path: '/users/*', status: 400, body: { message: 'No user zebra' } });
    dash.switches.fail({ path: '/field-views', status: 200, body: '<h1>zebra</h1>' });
    dash.media.switches.fail({ status: 403 });
    rex.switches.changeShape({
      path: '*/projectFiles',
      change: () => ({ _embedded: { zebra: [] } }),
    });
    shapespark.switches.fail({ path: '/plan', status: 400, body: { code: 'zebra' } });

    const { code, stdout } = await runCommand(['check', '--report'], { cwd });

    expect([code, stdout]).toEqual([1, expect.stringContaining('No user zebra')]);
    const { steps } = JSON.parse(read());
    const step = (name: string) => steps.find((each) => each.step === name);
    expect(step('List groups').differences).toEqual([
      {
        route: 'GET /groups',
        problems: expect.arrayContaining(['result.numberOfUsers: expected number']),
        shape: {
          result: {
            uploadUrl: 'string',
            fileSize: 'number',
            labels: { '*': { '(one of)': ['string', 'boolean', 'null', ['number']] } },
          },
        },
      },
    ]);
    expect(step('Read an asset').differences[0].problems).toEqual([
      'result.metadata.values.*: expected array',
    ]);
    expect(step('Read a user').calls).toEqual(['GET /users/{id}: 400']);
    expect(step('List field views').differences).toMatchObject([{ shape: 'text' }]);
    expect(step('Download a preview').calls).toEqual(['GET (a whole URL): 403']);
    expect(step('Read the plan').calls).toEqual(['GET /plan: 400']);
    expect(step("List a project's files").differences).toHaveLength(1);

    expect(read()).not.toMatch(/zebra|127\.0|alder|mill|@|\d{4}/i);
    const settings = Object.values(sandbox.sources).flatMap(({ vendor, ...rest }) =>
      Object.values(rest),
    );
    expect(settings.filter((value) => read().includes(String(value)))).toEqual([]);
  });

  it('covers the writes too, in the file that is named', async () => {
    sandbox.rex.switches.changeShape({ method: 'PATCH', path: '*/projectFiles/*' });

    await runCommand([...writing('ar'), '--report', 'rex.json'], { cwd });

    expect(JSON.parse(read('rex.json')).steps).toMatchObject([
      { step: 'Rename the file', differences: [{ route: 'PATCH /projectFiles/{id}' }] },
    ]);
    expect(read('rex.json')).not.toContain('sitegraph-check-');
  });

  it.each([
    ['brand', 'Expected a .json file'],
    ['missing/report.json', 'The report cannot be written'],
  ])('refuses the file "%s" before any call', async (path, message) => {
    const { code, stderr } = await runCommand(['check', '--report', path], { cwd });

    expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
    expect(sandbox.dash.requests.list()).toEqual([]);
  });
});

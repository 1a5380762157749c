import { writeZip } from '../../mesh/io/write-zip.js';
import { startRex } from '../../sandbox/rex/index.js';
import { contentOf, generatedContent } from '../../sandbox/kit/index.js';
import { eventually, startGateway } from '../support/gateway.js';
import { pluck, useWorld } from './world.js';

const JOB = `job { id status error { code message retryable } warnings { code }
  file { id name derivedFrom { id } } inputFile { id name size } }`;
const START = { method: 'POST', path: '*/export-to-mesh' };
const opaque = contentOf('blob', 'application/octet-stream', Buffer.alloc(500, 0xfe));

const world = useWorld();

async function survey() {
  const { project, projectId } = await world.newProject((made) => {
    const parent = world.state.addWorkzone(made, { name: 'Floor' });
    for (const [index, name] of ['East', 'West'].entries()) {
      const workzone = world.state.addWorkzone(made, { name, parent });
      world.state.addScan(made, { name, workzone, translation: { x: 10 * index, y: 20, z: 1 } });
    }
    world.state.addFile(made, { name: 'pump.obj' });
  });
  const input = { projectId, scanIds: pluck(project.files.slice(0, 2), 'id'), name: 'Hall' };
  const start = async (more: object = {}) =>
    (await world.change('cintooExportMesh', { ...input, ...more }, JOB)).job;
  return { project, input, start, exported: () => project.files.slice(3) };
}

const jobOf = async ({ id }: { id: string }) =>
  (await world.gateway.data(`{ ${JOB.replace('job', `job(id: "${id}")`)} }`)).job;
const retry = async ({ id }: { id: string }) => (await world.change('retryJob', { id }, JOB)).job;

async function ended(job: { id: string }) {
  await eventually(async () => /SUCCEEDED|FAILED/.test((await jobOf(job)).status));
  return jobOf(job);
}

/** Resolves once a job has found its file listed, and without bytes. */
const waiting = () => eventually(() => world.cintoo.requests.count({ path: '*/blobs/*' }) > 0);

async function boundsOf(fileId: string, gateway = world.gateway) {
  const { job } = await gateway.mutate(
    'inspectMesh',
    { fileId },
    'job { mesh { bounds { min max } } }',
  );
  return job.mesh.bounds;
}

// The two rooms span x -3…13, y 18…22 and z 1…4 at Cintoo. With Y up, north is -Z.
const upright = {
  min: [-3, 1, -22].map((n) => expect.closeTo(n)),
  max: [13, 4, -18].map((n) => expect.closeTo(n)),
};

describe('a mesh export', () => {
  beforeEach(() => void (world.state.backgroundMilliseconds = 0));

  it.each(['OBJ', 'STL', 'FBX'])('as %s ends with an upright GLB in metres', async (format) => {
    const job = await (await survey()).start({ format });

    expect(job).toMatchObject({
      status: 'SUCCEEDED',
      warnings: [],
      file: { name: 'Hall.glb', derivedFrom: { id: job.inputFile.id } },
    });
    expect(job.inputFile.name).toMatch(new RegExp(`^Hall \\(\\w{8}\\)\\.${format}$`, 'i'));
    expect(await boundsOf(job.file.id)).toEqual(upright);
    await world.expectIndexUpToDate();
  });

  it('sends bare UUIDs, each scan once, and the zone that holds them all', async () => {
    const { project, start } = await survey();
    const [east, west] = project.files;
    const crops = [{ cropRegions: [[[1, 0, 0, 2]]] }];
    const scanIds = [east.id, west.uuid, east.uuid];
    const job = await start({ scanIds, crops, name: 'Hall.usd', format: 'USD', resolution: 0.2 });

    expect(pluck(world.cintoo.requests.list(START), 'body')).toEqual([
      {
        name: expect.stringMatching(/^Hall \(\w{8}\)$/),
        scans: [east.uuid, west.uuid],
        workzoneId: project.workzones[1].uuid,
        outputFormat: 'usd',
        resolution: 0.2,
        items: crops,
      },
    ]);
    expect(job.file.id).toBe(job.inputFile.id);
    expect(String(await world.gateway.download(job.file.id))).toMatch(/^#usda/);
  });

  it('can be copied to REX, where it stands upright, as a refused scan is advised', async () => {
    const { input } = await survey();
    const rex = await startRex({ buildings: [] });
    const { refresh_token: refreshToken } = world.state.tokens.issue(world.account.owner);
    const sources = { survey: { ...world.cintoo.source, refreshToken }, ar: rex.source };
    const gateway = await startGateway({ config: { sources } });
    try {
      const { job } = await gateway.mutate('cintooExportMesh', input, JOB);
      const at = { source: 'ar', name: 'Hall' };
      const { project } = await gateway.mutate('createProject', at, 'project { id }');
      const to = { fileId: job.file.id, projectId: project.id };
      const { file } = (await gateway.mutate('copyFile', to, JOB)).job;

      expect(file.name).toBe('Hall.rex');
      expect(await boundsOf(file.id, gateway)).toEqual(upright);

      const { files } = await gateway.data(
        '{ files(filter: { search: "east" }) { nodes { id } } }',
      );
      const refused = await gateway.mutate('copyFile', { ...to, fileId: files.nodes[0].id });
      expect(refused.userErrors).toMatchObject([
        { code: 'NOT_SUPPORTED', message: expect.stringContaining('cintooExportMesh') },
      ]);
    } finally {
      await gateway.close();
      await rex.close();
    }
  });

  it('waits for the bytes, through an outage and a restart', async () => {
    const { start, exported } = await survey();
    world.state.backgroundMilliseconds = Infinity;
    const job = await start({ waitSeconds: 0 });
    await waiting();
    await world.gateway.restart();
    world.cintoo.switches.fail({ path: '*/blobs/*', times: 4 });
    await eventually(async () => (await jobOf(job)).warnings.length > 0);
    expect(await jobOf(job)).toMatchObject({ status: 'RUNNING', file: null });
    world.state.backgroundMilliseconds = 0;

    expect(await ended(job)).toMatchObject({
      status: 'SUCCEEDED',
      warnings: [{ code: 'SOURCE_UNAVAILABLE' }],
      inputFile: { size: (await exported()[0].content.bytes()).length },
    });
    expect(exported()).toHaveLength(1);
  });

  it.each([
    ['is lost', () => world.cintoo.switches.fail({ ...START, when: 'after', status: 'reset' })],
    ['is a 504', () => world.cintoo.switches.fail({ ...START, when: 'after', status: 504 })],
    ['has another shape', () => world.cintoo.switches.changeShape(START)],
  ])('finds its own file, and no namesake, when the answer %s', async (_, spoil) => {
    const { input, start, exported } = await survey();
    await start({ scanIds: input.scanIds.slice(0, 1) });
    spoil();
    const job = await start();

    expect(job).toMatchObject({ status: 'SUCCEEDED', warnings: [{ code: 'OUTCOME_UNKNOWN' }] });
    expect(await boundsOf(job.file.id)).toEqual(upright);
    expect(exported()).toHaveLength(2);
  });

  it('does not ask again after a stop, while the first request is still on its way', async () => {
    const { start, exported } = await survey();
    const hold = world.cintoo.switches.hold(START);
    const job = await start({ waitSeconds: 0 });
    const { body } = await hold.reached;
    await world.gateway.restart();
    await eventually(async () => (await jobOf(job)).warnings.length > 0);

    expect(await jobOf(job)).toMatchObject({
      status: 'RUNNING',
      warnings: [{ code: 'OUTCOME_UNKNOWN' }],
    });
    expect(pluck(world.cintoo.requests.list(START), 'body')).toEqual([body]);
    expect(exported()).toEqual([]);
    await world.change('cancelJob', { id: job.id });
  });

  it.each([
    ['refuses', { status: 403 }],
    ['cannot launch it', { status: 503 }],
    ['launches it and answers 500', { status: 500, when: 'after' as const }],
  ])('fails when Cintoo %s, and a retry leaves one export', async (_, failure) => {
    const { start, exported } = await survey();
    world.cintoo.switches.fail({ ...START, ...failure });
    const failed = await start();

    expect(failed.status).toBe('FAILED');
    expect(await retry(failed)).toMatchObject({ status: 'SUCCEEDED', warnings: [] });
    expect(exported()).toHaveLength(1);
  });

  it('stops at its deadline, and a retry goes on watching', async () => {
    const { start, exported } = await survey();
    const sources = { survey: world.cintoo.source };
    world.state.backgroundMilliseconds = Infinity;
    const job = await start({ waitSeconds: 0 });
    await waiting();
    await world.gateway.restart({ config: { sources, jobs: { deadline: '1s' } } });
    const { error } = await ended(job);
    await world.gateway.restart({ config: { sources } });
    world.state.backgroundMilliseconds = 0;

    expect(error).toMatchObject({ code: 'DEADLINE_EXCEEDED', retryable: true });
    expect((await retry(job)).status).toBe('SUCCEEDED');
    expect(exported()).toHaveLength(1);
  });

  it('gives the same job for an idempotency key, even once its scan has gone', async () => {
    const { input, start } = await survey();
    const first = await start({ idempotencyKey: 'hall' });
    world.state.removeFile(input.scanIds[0]);
    await world.forget();

    expect((await start({ idempotencyKey: 'hall' })).id).toBe(first.id);
    expect(world.calls()).toEqual([]);
  });

  it.each([
    [
      'removes the file',
      (id: string) => world.state.removeFile(id),
      { error: { code: 'EXPORT_FAILED' } },
    ],
    [
      'writes what cannot be read',
      (id: string) => world.state.replaceContent(id, opaque),
      { error: { code: 'UNKNOWN_FORMAT' }, inputFile: { name: expect.stringContaining('Hall') } },
    ],
    [
      'zips the mesh',
      async (id: string) => {
        const zip = await writeZip([{ name: 'mesh.obj', bytes: await generatedContent.bytes() }]);
        world.state.replaceContent(id, contentOf('mesh.zip', 'application/zip', zip));
      },
      { status: 'SUCCEEDED', file: { name: 'Hall.glb' } },
    ],
  ])('ends when Cintoo %s', async (_, end, expected) => {
    const { start, exported } = await survey();
    world.state.backgroundMilliseconds = Infinity;
    const job = await start({ waitSeconds: 0 });
    await waiting();
    await end(exported()[0].id);

    expect(await ended(job)).toMatchObject(expected);
  });

  it('refuses bad input before it asks for anything', async () => {
    const { project, input } = await survey();
    const cases: [object, string][] = [
      [{ scanIds: [] }, 'scanIds'],
      [{ scanIds: [project.files[2].id] }, 'scanIds.0'],
      [{ scanIds: [input.scanIds[0], world.harbour.files[1].id] }, 'scanIds.1'],
      [{ name: 'Hall: east' }, 'name'],
      [{ name: ' ' }, 'name'],
      [{ resolution: 0.01 }, 'resolution'],
      [{ crops: [{ cropRegions: [[[1, 2, 3]]] }] }, 'crops.0.cropRegions.0.0'],
    ];
    for (const [change, field] of cases) {
      const { userErrors } = await world.gateway.mutate('cintooExportMesh', {
        ...input,
        ...change,
      });
      expect(userErrors.map((error: any) => error.field.join('.'))).toEqual([field]);
    }
    expect(world.cintoo.requests.count(START)).toBe(0);
  });
});

describe("a scan's blob", () => {
  async function listed(add: 'addScan' | 'addFile', name: string, content = opaque) {
    const { projectId } = await world.newProject((made) =>
      world.state[add](made, { name, content }),
    );
    const { files } = await world.project(projectId, 'files { nodes { file { id viewUrl } } }');
    return files.nodes[0].file;
  }

  async function converted(...file: Parameters<typeof listed>) {
    const input = { fileId: (await listed(...file)).id, format: 'GLB' };
    return (await world.change('convertMesh', input, JOB)).job;
  }

  it.each(['Station 1', 'hall.e57', 'hall.ply'])(
    'of "%s" fails with advice if it cannot be read',
    async (name) => {
      expect((await converted('addScan', name)).error.message).toContain('cintooExportMesh');
    },
  );

  it('has no view if it is not what its name claims, and the advice says what to do', async () => {
    const response = await fetch((await listed('addScan', 'hall.las')).viewUrl);

    expect(response.status).toBe(422);
    expect(await response.text()).toMatch(/LAS, header: .*cintooExportMesh/);
  });

  it('is converted if its bytes can be read, whatever its name', async () => {
    expect((await converted('addScan', 'Station 1', generatedContent)).status).toBe('SUCCEEDED');
  });

  it('is the only kind of file that gets the advice', async () => {
    expect((await converted('addFile', 'splat.ply')).error.message).not.toContain('Cintoo');
  });

  it('is left out of an exported scene, with the advice', async () => {
    const { projectId } = (await survey()).input;
    const { workzones } = await world.project(projectId, 'workzones { nodes { scene { id } } }');
    const input = { sceneId: workzones.nodes[0].scene.id };
    const { job } = await world.change('exportScene', input, 'job { status warnings { message } }');
    const advised = { message: expect.stringContaining('cintooExportMesh') };

    expect(job).toEqual({ status: 'SUCCEEDED', warnings: [advised, advised] });
  });
});

describe('a check', () => {
  async function looks() {
    const results = [];
    for await (const result of world.gateway.gateway.platform.sources.get('survey').adapter.check())
      if (result.subject.startsWith('Look inside'))
        results.push(`${result.outcome}: ${result.detail}`);
    return results;
  }

  it('reports what the first bytes of a scan and a model are', async () => {
    expect(await looks()).toEqual([
      expect.stringMatching(/^ok: Its first bytes \(c97017be650cb35a\) .*cintooExportMesh/),
      'ok: It is IFC.',
    ]);
    expect(world.cintoo.storage.requests.list().map(({ headers }) => headers.range)).toEqual([
      'bytes=0-16383',
      'bytes=0-16383',
    ]);
  });

  it('goes by the bytes, and fails on a model that is not what its name says', async () => {
    const [model, scan] = world.harbour.files;
    world.state.replaceContent(model.id, opaque);
    world.state.replaceContent(scan.id, generatedContent);

    expect(await looks()).toEqual([
      'ok: It is OBJ.',
      expect.stringMatching(/^failed: .*named as IFC/),
    ]);
  });
});

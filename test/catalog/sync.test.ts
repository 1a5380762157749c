import type { Sandbox } from '../../sandbox/index.js';
import { eventually } from '../support/gateway.js';
import { idOf, namesIn, startWorld, useWorld, walk, type World } from '../support/world.js';

const healthOf = async ({ gateway }: World, name: string) =>
  (await gateway.data('{ sources { name health problem syncedAt } }')).sources.find(
    (source: any) => source.name === name,
  );

const headOf = async ({ gateway }: World) =>
  (await gateway.data('{ changes(last: 0) { pageInfo { endCursor } } }')).changes.pageInfo
    .endCursor;

describe('a sync', () => {
  const world = useWorld();
  const fileLists = { method: 'GET', path: '*/files' };
  const surveyAssets = () => namesIn(world.gateway, 'assets', { filter: { sources: ['survey'] } });

  it('changes nothing when the vendors have not', async () => {
    const before = await headOf(world);
    for (const source of Object.keys(world.sandbox.sources)) {
      expect(await world.gateway.sync(source)).toEqual({
        status: 'SUCCEEDED',
        error: null,
        warnings: [],
      });
    }
    expect(await headOf(world)).toBe(before);
  });

  it('brings in what was added, renamed and removed, and keeps ids', async () => {
    const { gateway, sandbox } = world;
    const { state, projectIds } = sandbox.cintoo;
    const file = state.addFile(Object.values(projectIds)[0], { name: 'roof.e57', size: 2 ** 33 });
    await gateway.sync('survey');
    const id = await idOf(gateway, 'assets', 'roof.e57');

    state.renameFile(file.id, 'attic.e57');
    await gateway.sync('survey');
    const query = `{ asset(id: "${id}") { name kind currentFile { size } } }`;
    expect((await gateway.data(query)).asset).toEqual({
      name: 'attic.e57',
      kind: 'POINT_CLOUD',
      currentFile: { size: 2 ** 33 },
    });

    state.removeFile(file.id);
    await gateway.sync('survey');
    expect((await gateway.data(query)).asset).toBeNull();
    expect(await namesIn(gateway, 'files', { filter: { search: 'attic' } })).toEqual([]);
  });

  it('keeps what it last saw of a vendor that is down, and says so', async () => {
    const before = await surveyAssets();
    const { syncedAt } = await healthOf(world, 'survey');
    world.sandbox.cintoo.switches.outage();

    expect((await world.gateway.sync('survey')).error.code).toBe('SOURCE_UNAVAILABLE');
    expect(await healthOf(world, 'survey')).toMatchObject({
      health: 'STALE',
      syncedAt,
      problem: expect.stringContaining('HTTP 503'),
    });
    expect(await surveyAssets()).toEqual(before);

    world.sandbox.cintoo.switches.reset();
    await world.gateway.sync('survey');
    expect(await healthOf(world, 'survey')).toMatchObject({ health: 'FRESH', problem: null });
  });

  it('skips a bad record with a warning, and does not delete it', async () => {
    const before = await surveyAssets();
    const spoil = (files: any) =>
      files.map((file: any, n: number) => (n ? file : { ...file, name: 7 }));
    world.sandbox.cintoo.switches.changeShape({ ...fileLists, change: spoil });

    const job = await world.gateway.sync('survey');

    expect(job).toMatchObject({ status: 'SUCCEEDED', warnings: [{ code: 'RECORD_SKIPPED' }] });
    expect(await surveyAssets()).toEqual(before);
  });

  it('deletes nothing under a list that failed', async () => {
    const before = await surveyAssets();
    world.sandbox.cintoo.switches.answerHtml(fileLists);

    const job = await world.gateway.sync('survey');

    expect(job.warnings).toMatchObject([{ code: 'LIST_SKIPPED' }]);
    expect((await healthOf(world, 'survey')).health).toBe('STALE');
    expect(await surveyAssets()).toEqual(before);
  });

  it('believes a great loss only when the next pass agrees', async () => {
    const { gateway, sandbox } = world;
    const before = await namesIn(gateway, 'projects', { filter: { sources: ['survey'] } });
    const listNothing = () =>
      sandbox.cintoo.switches.changeShape({ path: '*/projects', change: () => [] });
    const remaining = () => namesIn(gateway, 'projects', { filter: { sources: ['survey'] } });

    listNothing();
    expect((await gateway.sync('survey')).warnings).toMatchObject([{ code: 'DELETIONS_DOUBTED' }]);
    expect((await healthOf(world, 'survey')).health).toBe('STALE');
    await gateway.sync('survey');
    listNothing();
    await gateway.sync('survey');
    expect(await remaining()).toEqual(before);

    listNothing();
    await gateway.sync('survey');
    expect(await remaining()).toEqual([]);
    await gateway.sync('survey');
    expect(await remaining()).toEqual(before);
  });

  it('never undoes what a mutation did after the pass began', async () => {
    const { gateway, sandbox } = world;
    const project = sandbox.rex.state.addProject({ name: 'Race' });
    for (const name of ['old.pdf', 'doomed.pdf']) sandbox.rex.state.addFile(project.id, { name });
    await gateway.sync('ar');
    const projectIds = [await idOf(gateway, 'projects', 'Race')];
    const [renamed, doomed] = await Promise.all(
      ['old.pdf', 'doomed.pdf'].map((name) => idOf(gateway, 'assets', name)),
    );

    const held = sandbox.rex.switches.hold({
      path: `*/projects/${project.id}/projectFiles`,
      when: 'after',
    });
    const syncing = gateway.sync('ar');
    await held.reached;
    await gateway.mutate('renameAsset', { id: renamed, name: 'new.pdf' });
    await gateway.mutate('deleteAsset', { id: doomed });
    await gateway.mutate('createProject', { source: 'ar', name: 'Latecomer' });
    held.release();

    expect((await syncing).status).toBe('SUCCEEDED');
    expect(await namesIn(gateway, 'assets', { filter: { projectIds } })).toEqual(['new.pdf']);
    expect(await namesIn(gateway, 'projects')).toContain('Latecomer');
  });
});

describe('a gateway', () => {
  it('starts and serves the rest while one vendor is down and another is slow', async () => {
    const seed = ({ rex, dash }: Sandbox) => {
      rex.switches.outage();
      dash.switches.delay(60_000);
    };
    const world = await startWorld({ seed, waitForSync: false });
    try {
      await eventually(async () => (await healthOf(world, 'ar')).problem.includes('503'));
      await eventually(async () => (await healthOf(world, 'survey')).health === 'FRESH');

      expect((await fetch(`${world.gateway.url}/readyz`)).status).toBe(200);
      expect(await healthOf(world, 'ar')).toMatchObject({ health: 'UNAVAILABLE', syncedAt: null });
      expect((await healthOf(world, 'brand')).problem).toBe('The first sync has not finished yet.');
      expect(await namesIn(world.gateway, 'assets')).toContain('alder-mill.ifc');
    } finally {
      await world.close();
    }
  });

  it('syncs on its interval, and hides but keeps a source that leaves the configuration', async () => {
    const world = await startWorld({ only: ['tours'] });
    const { gateway, sandbox } = world;
    try {
      const before = await walk(gateway, 'projects');
      await gateway.restart({ config: {} });
      expect(
        await gateway.data(`{ projects { totalCount } node(id: "${before[0].id}") { id } }`),
      ).toEqual({
        projects: { totalCount: 0 },
        node: null,
      });

      await gateway.restart({
        config: { sources: { tours: { ...sandbox.sources.tours, syncEvery: '100ms' } } },
      });
      expect(await walk(gateway, 'projects')).toEqual(before);
      sandbox.shapespark.state.addUser('newcomer');
      await eventually(async () => (await namesIn(gateway, 'projects')).includes('newcomer'));
    } finally {
      await world.close();
    }
  });
});

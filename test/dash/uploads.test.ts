import { randomBytes } from 'node:crypto';
import { JOB, World } from './world.js';

const MIB = 2 ** 20;
const FILE = 'file { id name asset { id externalId lifecycle path } }';

describe('uploading', () => {
  const world = new World();
  const large = randomBytes(6 * MIB + 1000);
  const inParts = { partSize: 5 * MIB + 1 };
  let fileId: string;
  let largeId: string;
  let projectId: string;
  const assetCount = () => world.state.assets.list().length;
  const copy = (input: object = {}) => world.job('copyFile', { fileId, projectId, ...input }, FILE);
  const bytesOf = (job) =>
    world.state.assets.get(job.file.asset.externalId)!.files.at(-1)!.content.bytes();
  const partsSent = () => world.dash.storage.requests.list({ method: 'PUT' });

  beforeAll(async () => {
    fileId = await world.gateway.upload('notes.txt', 'The lift is in.');
    largeId = await world.gateway.upload('scan.e57', large);
    projectId = (await world.listed('projects', world.folderId)).id;
  });

  it('copies a file into new folders of a project, and puts it live', async () => {
    const job = await copy({ path: ['Handover', 'Müller & Söhne'] });

    expect(job).toMatchObject({
      status: 'SUCCEEDED',
      warnings: [],
      file: {
        name: 'notes.txt',
        asset: { lifecycle: 'LIVE', path: ['Handover', 'Müller & Söhne'] },
      },
    });
    expect(String(await world.gateway.download(job.file.id))).toBe('The lift is in.');
    expect(world.calls('/asset-and-upload-batch-jobs')[0].body).not.toHaveProperty(
      'items.0.partSize',
    );
    await world.expectSyncToChangeNothing();
  });

  it('copies into a project by its name of today, not of the last sync', async () => {
    const folder = world.state.addFolder('Before');
    await world.sync();
    world.state.renameFolder(folder, 'After');

    const job = await copy({ projectId: (await world.listed('projects', folder)).id });

    expect(
      world.state.assets.get(job.file.asset.externalId)!.values[world.state.folderField.id],
    ).toEqual([folder]);
  });

  it('adds a version, and leaves the asset in all its folders', async () => {
    const { id } = world.state.assetNamed('Photography brief.txt');
    const job = await copy({ assetId: (await world.listed('assets', id)).id });

    expect(job.status).toBe('SUCCEEDED');
    expect(
      await world.listed(
        'assets',
        id,
        'projects { totalCount } versions { totalCount } currentFile { id }',
      ),
    ).toEqual({
      projects: { totalCount: 2 },
      versions: { totalCount: 2 },
      currentFile: { id: job.file.id },
    });
    await world.expectSyncToChangeNothing();
  });

  it('warns that a copy awaits approval when the user may not put it live', async () => {
    await world.asUser('photographer', async () => {
      const job = await copy();

      expect(job).toMatchObject({
        status: 'SUCCEEDED',
        warnings: [{ code: 'AWAITING_APPROVAL' }],
        file: { asset: { lifecycle: 'PENDING_APPROVAL' } },
      });
      expect(world.state.assets.get(job.file.asset.externalId)!.state).toBe('PENDING_APPROVAL');
    });
    // Only an admin can read the asset as it now is.
    await world.sync();
  });

  it('slices by the ranges that Dash returns, not by the size asked for', async () => {
    world.state.variantShapes = true;
    const job = await world.job(
      'dashUploadAsset',
      { fileId: largeId, ...inParts, path: ['New Wing'], state: 'STAGED' },
      FILE,
    );

    expect(partsSent().map(({ bodySize }) => bodySize)).toEqual([6 * MIB, 1000]);
    expect((await bytesOf(job)).equals(large)).toBe(true);
    expect(job.file.asset.lifecycle).toBe('STAGED');
    await world.expectSyncToChangeNothing();
  });

  it('asks for new part URLs when the first ones expire', async () => {
    const held = world.dash.storage.switches.hold({ method: 'PUT', when: 'after' });
    const running = world.job(
      'dashUploadAsset',
      { fileId: largeId, ...inParts, folderId: world.folderId },
      FILE,
    );
    await held.reached;
    world.dash.storage.expireUrls();
    held.release();

    const job = await running;
    expect((await bytesOf(job)).equals(large)).toBe(true);
    const { files } = world.state.assets.get(job.file.asset.externalId)!;
    expect(world.calls('/asset-uploads').map(({ body }: any) => body.assetFileId)).toEqual(
      files.map(({ id }) => id),
    );
  });

  it('starts a version afresh if Dash begins a new upload in place of resuming', async () => {
    const [assetId] = await world.add({ name: 'v1.txt' });
    const change = ({ result }: any) => ({ ...result, assetFileId: null });
    world.dash.switches.changeShape({ path: '/asset-uploads', change });
    world.dash.storage.switches.fail({ method: 'PUT', status: 403 });

    const { id, error } = await world.job('dashUploadVersion', { assetId, fileId });

    expect(error.message).toContain('in place of resuming');
    expect((await world.job('retryJob', { id })).status).toBe('SUCCEEDED');
    expect(world.state.assets.get(assetId)!.files).toHaveLength(2);
  });

  const lifecycle = '/asset-lifecycle-transition-batch-jobs';
  it.each([
    ['refuses the selector', () => void (world.state.selectorKey = 'assetIds')],
    ['has no such route', () => world.dash.switches.outage({ path: lifecycle, status: 404 })],
    [
      'loses its job',
      () => world.dash.switches.outage({ path: lifecycle, status: 200, body: { id: 'j' } }),
    ],
  ])('keeps an upload if Dash %s, and says what is left to do', async (fault, spoil) => {
    spoil();
    const job = await copy({ name: `${fault}.txt` });

    expect(job).toMatchObject({
      status: 'SUCCEEDED',
      warnings: [{ code: 'LEFT_STAGED', message: expect.stringContaining('dashTransitionAssets') }],
      file: { asset: { lifecycle: 'STAGED' } },
    });
    expect(String(await bytesOf(job))).toBe('The lift is in.');
  });

  it('can put such an upload live by a criterion, as the warning advises', async () => {
    world.state.selectorKey = 'assetIds';
    const { file } = await copy({ name: 'stuck.txt' });
    const criterion = { equals: { field: { fixed: 'FILENAME' }, value: 'stuck.txt' } };
    await world.job('dashTransitionAssets', {
      assets: { criterion },
      transition: 'STAGED_TO_LIVE',
    });

    expect(world.state.assets.get(file.asset.externalId)!.state).toBe('LIVE');
  });

  it("scrolls with the page size and the sort of the manual's example", async () => {
    await copy({ name: 'scrolled.txt' });
    await world.sync();

    const sorts = [{ field: { type: 'FIXED', fieldName: 'DATE_LIVE' }, order: 'DESC' }];
    expect(world.calls('/asset-scroll-searches').map(({ body }) => body)).toEqual(
      Array(2).fill({ pageSize: 100, sorts, criterion: expect.anything() }),
    );
  });

  const writes = [
    '/asset-and-upload-batch-jobs',
    '/asset-upload-completions',
    '/asset-lifecycle-transition-batch-jobs',
  ];

  it.each([
    ...writes.map((path) => [path, 'before'] as const),
    [writes[0], 'after'] as const,
    [writes[2], 'after'] as const,
  ])(
    'leaves nothing when %s fails %s Dash acts, and one copy after a retry',
    async (path, when) => {
      const before = assetCount();
      world.dash.switches.fail({ path, when, method: 'POST' });

      const { id, error } = await copy();
      expect([error.code, assetCount()]).toEqual(['SOURCE_UNAVAILABLE', before]);

      expect((await world.job('retryJob', { id }, FILE)).file.asset.lifecycle).toBe('LIVE');
      expect(assetCount()).toBe(before + 1);
    },
  );

  it("adds one version when the completion's answer is lost", async () => {
    const [assetId] = await world.add({ name: 'v1.txt' });
    world.dash.switches.fail({ path: '/asset-upload-completions', when: 'after', status: 'reset' });

    expect((await world.job('dashUploadVersion', { assetId, fileId, name: 'v2.txt' })).status).toBe(
      'SUCCEEDED',
    );
    expect(world.state.assets.get(assetId)!.files.map(({ filename }) => filename)).toEqual([
      'v1.txt',
      'v2.txt',
    ]);
  });

  async function restartedAt(held: { reached: Promise<unknown> }) {
    const before = assetCount();
    const input = { fileId: largeId, ...inParts, folderId: world.folderId, waitSeconds: 0 };
    const { id } = await world.job('dashUploadAsset', input);
    await held.reached;
    await world.gateway.restart();
    const { job } = await world.gateway.data(
      `{ job(id: "${id}", waitSeconds: 20) { ${JOB} ${FILE} } }`,
    );
    expect([job.status, assetCount()]).toEqual(['SUCCEEDED', before + 1]);
    expect((await bytesOf(job)).equals(large)).toBe(true);
  }

  it('finds the asset that it had staged when a restart lost the answer', async () => {
    const stranger = world.state.stageAsset([world.folderId]);
    await restartedAt(world.dash.switches.hold({ path: writes[0], when: 'after' }));
    expect(stranger.files).toEqual([]);
  });

  it('goes on from the part that a restart interrupted', async () => {
    await restartedAt(world.dash.storage.switches.hold({ method: 'PUT', skip: 1, when: 'after' }));
    expect(partsSent().map(({ path }) => path.at(-1))).toEqual(['1', '2', '2']);
  });

  it("does not take another job's empty asset for its own", async () => {
    const before = assetCount();
    world.dash.switches.outage({ path: writes[0], times: 1 });
    // The clean-up fails too, so the retry has to look for what the first try may have staged.
    world.dash.switches.fail({ path: '/asset-scroll-searches', skip: 1, status: 400 });
    const failed = await copy({ name: 'first.txt' });
    expect(failed.warnings).toMatchObject([{ code: 'CLEANUP_FAILED' }]);

    const held = world.dash.storage.switches.hold({ method: 'PUT' });
    const other = copy({ name: 'second.txt' });
    await held.reached;
    const retried = await world.job('retryJob', { id: failed.id }, FILE);
    held.release();

    expect([retried.file.name, (await other).file.name, assetCount()]).toEqual([
      'first.txt',
      'second.txt',
      before + 2,
    ]);
  });

  it.each([
    [{ partSize: 5 * MIB }, ['partSize']],
    [{ partSize: 5120 * MIB }, ['partSize']],
    [{ path: ['a/b'] }, ['path', '0']],
    [{ state: 'BINNED' }, ['state']],
    [{ fileId: 'nothing' }, ['fileId']],
  ])('refuses %j before any call', async (input, field) => {
    expect(
      (await world.gateway.mutate('dashUploadAsset', { fileId, ...input })).userErrors,
    ).toMatchObject([{ field }]);
    expect(world.calls()).toEqual([]);
  });
});

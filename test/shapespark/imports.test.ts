import { eventually } from '../support/gateway.js';
import { room } from './models.js';
import {
  endOf,
  expectSyncToChangeNothing,
  gateway,
  jobFields,
  jobNow,
  lone,
  mutate,
  newUser,
  projectNamed,
  state,
  uploadZip,
  vendor,
  writesTo,
} from './world.js';

const init = 'POST /scenes/hall/import-upload-init';
const done = 'POST /scenes/hall/import-upload-done';

describe('importing an archive', () => {
  let fileId: string;
  beforeAll(async () => {
    fileId = await uploadZip({ ...room, 'extras.json': '{}' });
  });

  async function send(username: string, more: object = {}) {
    return (
      await mutate('shapesparkImportScene', { username, name: 'hall', fileId, ...more }, jobFields)
    ).job;
  }

  async function startBaking(username: string) {
    state.importMs = Infinity;
    const { id } = await send(username, { waitSeconds: 0 });
    await eventually(async () => (await jobNow(id)).scene);
    return id;
  }

  const retry = async (id: string) => (await gateway.mutate('retryJob', { id }, jobFields)).job;

  it('puts it to storage with its length and no credential or content type, and keeps the URL secret', async () => {
    const { username } = await newUser();

    const job = await send(username);

    const viewerUrl = `${vendor.hosting.url}/${username}/hall/`;
    expect(job).toMatchObject({
      status: 'SUCCEEDED',
      warnings: [],
      scene: { state: 'READY', viewerUrl },
    });
    expect(writesTo(vendor)).toEqual([init, done]);
    const [{ headers, bodySize, path }] = vendor.storage.requests.list({ method: 'PUT' });
    expect([headers.authorization, headers['content-type'], headers['content-length']]).toEqual([
      undefined,
      undefined,
      String(bodySize),
    ]);
    expect(gateway.logs.join()).not.toContain(path);
    await expectSyncToChangeNothing(username);
  });

  it('shows the scene and its watchUrl while it bakes, and refuses a second import meanwhile', async () => {
    const { username } = await newUser();
    const id = await startBaking(username);

    const { job } = await gateway.data(
      `{ job(id: "${id}") { status scene { state shapespark { watchUrl } } } }`,
    );
    expect(job).toEqual({
      status: 'RUNNING',
      scene: { state: 'PROCESSING', shapespark: { watchUrl: expect.stringContaining('/watch/') } },
    });
    expect((await send(username)).error.code).toBe('importAlreadyRunning');

    await state.finishImports();
    expect((await endOf(id)).scene.state).toBe('READY');
  });

  it('does not take the old version for the end of a re-import, and warns that the end is unconfirmed', async () => {
    const { username } = await newUser();
    state.addScene(username, 'hall');
    const id = await startBaking(username);
    vendor.requests.clear();
    await eventually(() => vendor.requests.count({ path: '/scenes/' }) > 1);
    expect((await jobNow(id)).status).toBe('RUNNING');

    await state.finishImports();

    expect(await endOf(id)).toMatchObject({
      status: 'SUCCEEDED',
      warnings: [{ code: 'REIMPORT_UNCONFIRMED' }],
    });
  });

  it('fails when a first import leaves nothing to view, frees its place, and can be retried', async () => {
    const { username } = await newUser();
    state.importsToFail = 1;

    const job = await send(username);

    expect(job).toMatchObject({ status: 'FAILED', error: { code: 'IMPORT_FAILED' }, scene: null });
    expect(state.user(username).scenes.size).toBe(0);
    expect((await projectNamed(username)).scenes.nodes).toEqual([]);
    expect(await retry(job.id)).toMatchObject({ status: 'SUCCEEDED', scene: { state: 'READY' } });
  });

  it('imports for a user whose token may not read the plan', async () => {
    const { username } = await newUser();
    vendor.switches.fail({ path: '/plan', status: 403 });

    expect(await send(username)).toMatchObject({ status: 'SUCCEEDED', scene: { state: 'READY' } });
  });

  it('tries storage again after a passing fault', async () => {
    const { username } = await newUser();
    vendor.storage.switches.fail({ status: 503, body: '<Error><Code>SlowDown</Code></Error>' });

    expect((await send(username)).status).toBe('SUCCEEDED');
    expect(writesTo(vendor)).toEqual([init, done]);
  });

  it('leaves no empty scene when the upload is refused, and leaves an old scene alone', async () => {
    const { username } = await newUser();
    state.addScene(username, 'old');
    vendor.storage.switches.fail({ status: 403, body: '<Error/>', times: Infinity });

    expect((await send(username)).status).toBe('FAILED');
    expect((await send(username, { name: 'old' })).status).toBe('FAILED');

    expect([...state.user(username).scenes.keys()]).toEqual(['old']);
  });

  it('sends nothing again when only the answer to the start was lost', async () => {
    const { username } = await newUser();
    vendor.switches.fail({ path: '*/import-upload-done', when: 'after', status: 'reset' });
    const job = await send(username);
    expect(job.error.code).toBe('SOURCE_UNAVAILABLE');

    expect(await retry(job.id)).toMatchObject({ status: 'SUCCEEDED', scene: { state: 'READY' } });
    expect(writesTo(vendor)).toEqual([init, done]);
  });

  it('follows an import whose user is renamed while Shapespark is being asked about it', async () => {
    const { username } = await newUser();
    const id = await startBaking(username);
    const asking = vendor.switches.hold({ method: 'GET', path: '/scenes/', times: 1 });
    await asking.reached;

    await mutate('shapesparkChangeUsername', { username, newUsername: 'mid-call' });
    asking.release();
    await state.finishImports();

    expect(await endOf(id)).toMatchObject({ status: 'SUCCEEDED', scene: { state: 'READY' } });
  });

  it('follows the same import through a restart, a rename and a fault', async () => {
    const { username } = await newUser();
    const id = await startBaking(username);

    await gateway.restart();
    await mutate('shapesparkChangeUsername', { username, newUsername: 'mid-bake' });
    vendor.switches.fail({ path: '/scenes/', status: 503 });
    await state.finishImports();

    expect((await endOf(id)).scene.viewerUrl).toBe(`${vendor.hosting.url}/mid-bake/hall/`);
    expect(writesTo(vendor).filter((write) => write.includes('/scenes/'))).toEqual([init, done]);
  });

  it('resumes after a restart in the middle of the upload', async () => {
    const { username } = await newUser('trial');
    const { reached } = vendor.storage.switches.hold({ method: 'PUT' });
    const { id } = await send(username, { waitSeconds: 0 });
    await reached;

    await gateway.restart();

    expect(await endOf(id)).toMatchObject({ status: 'SUCCEEDED', warnings: [] });
  });

  it("follows a first import through the admin's list where the token may not list", async () => {
    const { username } = await newUser();
    state.user(username).mayListScenes = false;

    expect(await send(username)).toMatchObject({ warnings: [], scene: { state: 'READY' } });
    expect((await send(username)).warnings).toMatchObject([{ code: 'IMPORT_UNCONFIRMED' }]);
  });

  it('says so where no list shows the import', async () => {
    lone.state.user('solo').mayListScenes = false;
    const job = await send('solo', { source: 'lone' });
    lone.state.user('solo').mayListScenes = true;

    expect(job).toMatchObject({
      status: 'SUCCEEDED',
      scene: { state: 'PROCESSING' },
      warnings: [{ code: 'IMPORT_UNCONFIRMED' }],
    });
  });

  it('refuses a file that is no zip before sending', async () => {
    const { username } = await newUser();

    const job = await send(username, {
      fileId: await gateway.upload('room.obj', room['room.obj']),
    });

    expect(job.error.code).toBe('NOT_AN_ARCHIVE');
    expect(writesTo(vendor)).toEqual([]);
  });
});

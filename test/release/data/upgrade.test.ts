import { Webhook } from 'standardwebhooks';
import { DAY, roundOf, useClock } from '../../retention/housekeeping.js';
import { eventually } from '../../support/gateway.js';
import { defaultStores } from '../../support/stores.js';
import { idOf, namesIn } from '../../support/world.js';
import { releases } from '../releases.js';
import { sha256 } from './populate.js';
import { type Upgraded, useUpgraded } from './upgraded.js';

const { database } = defaultStores;

for (const version of releases()) {
  describe(`what ${version} stored in ${database}`, () => {
    const upgraded = useUpgraded(version);
    describe('as soon as it is opened', () => describeOpened(upgraded));
    describe('once work has started', () => describeWorking(upgraded));
  });

  describe(`what ${version} stored in ${database}, ten years on and under the default retention`, () => {
    const upgraded = useUpgraded(version);
    const advance = useClock();

    it('is all still there after the first round of housekeeping', async () => {
      const { gateway, notes, partner } = upgraded;
      advance(3650 * DAY);
      await gateway.restart({ isWorker: true, config: upgraded.config });
      expect(await roundOf(gateway)).toBe('paused');
      const { upload, result } = notes.files;
      for (const id of [upload, result]) {
        expect(sha256(await partner.download(id))).toBe(notes.checksums[id]);
      }
      for (const { query, variables, data } of notes.answers.jobs) {
        expect(await partner.data(query, variables)).toEqual(data);
      }
    });
  });
}

/** No sync has run, so none can hide what a migration has lost. */
function describeOpened(upgraded: Upgraded) {
  const { notes } = upgraded;
  const { files } = notes;

  it.each([
    ['sites, projects, assets, files and usage', notes.answers.catalog],
    ['keys, webhooks, deliveries and audit entries', notes.answers.administration],
    ['jobs', notes.answers.jobs],
    ['page after a cursor', notes.answers.nextPage],
  ])('gives the same %s as the release did', async (_, answers) => {
    expect(answers.length).toBeGreaterThan(0);
    for (const { key, query, variables, data } of answers) {
      expect(await upgraded.gateway.as(key).data(query, variables)).toEqual(data);
    }
  });

  it("finds an asset by its file's name", async () => {
    const filter = { search: 'casa.obj' };
    expect(await namesIn(upgraded.partner, 'assets', { filter })).toEqual(['Villa']);
  });

  it('keeps a key to its site, and a revoked key out', async () => {
    const { gateway, partner } = upgraded;
    const query = `{ file(id: "${files.otherSitesModel}") { name } }`;
    expect(await namesIn(partner, 'projects')).toEqual(['Mill']);
    expect(await partner.data(query)).toEqual({ file: null });
    expect(await gateway.as(notes.adminKey).data(query)).toEqual({ file: { name: 'tower.obj' } });
    expect((await gateway.as(notes.revokedKey).post('{ viewer { id } }')).status).toBe(401);
  });

  it('serves the same bytes, with the stored token for those at the vendor', async () => {
    for (const [id, checksum] of Object.entries(notes.checksums)) {
      expect([id, sha256(await upgraded.partner.download(id))]).toEqual([id, checksum]);
    }
    expect(upgraded.dash.login.requests.list()).toMatchObject([
      { body: { refresh_token: notes.library.refreshToken }, status: 200 },
    ]);
  });

  it.each(['resultWithCompanions', 'vendorModel'] as const)(
    'serves the material library that %s names beside it',
    async (name) => {
      const { file } = await upgraded.partner.data(
        `{ file(id: "${files[name]}") { downloadUrl } }`,
      );
      const [, library] = /^mtllib (.*)/m.exec(await (await fetch(file.downloadUrl)).text())!;
      const response = await fetch(new URL(library, file.downloadUrl));
      expect(await response.text()).toContain('newmtl paint');
    },
  );

  it('continues the changes from a cursor', async () => {
    const { changes } = await upgraded.partner.data(
      `{ changes(first: 250, after: "${notes.changesCursor}") { nodes { kind nodeId } } }`,
    );
    const idsOf = (kind: string) =>
      changes.nodes.filter((it: any) => it.kind === kind).map((it: any) => it.nodeId);
    expect([...idsOf('CREATED'), ...idsOf('UPDATED')]).toContain(files.copy);
    expect(idsOf('CREATED')).not.toContain(files.upload);
    expect(idsOf('DELETED')).toEqual([files.deleted]);
  });

  it('gives the same job for an idempotency key, and refuses the key with other input', async () => {
    const { input, jobId } = notes.repeatable;
    const send = (more = {}) =>
      upgraded.partner.mutate('convertMesh', { ...input, ...more, waitSeconds: 0 }, 'job { id }');
    expect(await send()).toEqual({ job: { id: jobId }, userErrors: [] });
    expect((await send({ format: 'STL' })).userErrors).toMatchObject([
      { code: 'IDEMPOTENCY_KEY_REUSED' },
    ]);
  });
}

function describeWorking(upgraded: Upgraded) {
  const { notes } = upgraded;
  const { files } = notes;
  const originOf = async (id: string) =>
    (await upgraded.partner.data(`{ file(id: "${id}") { derivedFrom { id } isOutdated } }`)).file;
  beforeAll(() => upgraded.gateway.restart({ isWorker: true }));

  it('finishes the job that was under way, and signs the news with the old secret', async () => {
    const { job } = await upgraded.partner.data(
      `{ job(id: "${notes.unfinishedJobId}", waitSeconds: 60) { status file { name } } }`,
    );
    expect(job).toEqual({ status: 'SUCCEEDED', file: { name: 'casa.ply' } });
    const { body, headers } = await eventually(() => upgraded.receiver.posts[0]);
    expect(new Webhook(notes.webhookSecret).verify(body, headers as never)).toMatchObject({
      data: { job: { id: notes.unfinishedJobId } },
    });
  });

  it("syncs, and keeps each asset's id and a copy's origin", async () => {
    const admin = upgraded.gateway.as(notes.adminKey);
    expect(await admin.sync('brand')).toEqual({ status: 'SUCCEEDED', error: null, warnings: [] });
    const [{ query, data }] = notes.answers.catalog;
    expect((await admin.data(query)).assets).toEqual(data.assets);
    expect(await originOf(files.copy)).toEqual({
      derivedFrom: { id: files.resultOfVendorModel },
      isOutdated: false,
    });
  });

  it('converts an old upload, and copies an old result with its companion', async () => {
    const run = async (mutation: string, input: object) =>
      (await upgraded.partner.mutate(mutation, { ...input, waitSeconds: 60 }, 'job { status }'))
        .job;
    const copy = { fileId: files.resultWithCompanions, projectId: notes.projectId, path: ['New'] };
    expect(await run('copyFile', copy)).toEqual({ status: 'SUCCEEDED' });
    await idOf(upgraded.partner, 'assets', 'chair.mtl');
    expect(await run('convertMesh', { fileId: files.upload, format: 'PLY' })).toEqual({
      status: 'SUCCEEDED',
    });
  });

  it("takes the release's URLs and cursor across a rotation, until its grace period ends", async () => {
    const { gateway, partner } = upgraded;
    const { viewer } = await partner.data('{ viewer { id } }');
    // A recorded URL would have expired, so one is signed here as the release signed them.
    const hour = Math.ceil(Date.now() / 3_600_000 + 1).toString(36);
    const claim = `${files.upload}.${hour}.${Buffer.from(viewer.id).toString('base64url')}`;
    const signature = gateway.gateway.platform.secrets.sign(`files/${claim}`);
    const statusOfUrl = async () =>
      (await fetch(`${gateway.url}/files/${claim}.${signature}/casa.obj`, { method: 'HEAD' }))
        .status;
    const rotate = async (key: typeof partner, graceSeconds: number) =>
      gateway.as((await key.mutate('rotateApiKey', { graceSeconds }, 'secret')).secret);

    expect(await statusOfUrl()).toBe(200);
    const second = await rotate(partner, 600);
    expect(await statusOfUrl()).toBe(200);
    upgraded.partner = await rotate(second, 0);
    expect(await statusOfUrl()).toBe(401);
    const { changes } = await upgraded.partner.data(
      `{ changes(first: 250, after: "${notes.changesCursor}") { nodes { nodeId } } }`,
    );
    expect(changes.nodes).toContainEqual({ nodeId: files.deleted });
  });

  it("finds an old result outdated when the vendor's model changes", async () => {
    const { state } = upgraded.dash;
    expect((await originOf(files.resultOfVendorModel)).isOutdated).toBe(false);
    state.replaceFile(state.assetNamed('casa.obj').id, { name: 'casa.obj' });
    await upgraded.gateway.as(notes.adminKey).sync('brand');
    expect((await originOf(files.resultOfVendorModel)).isOutdated).toBe(true);
  });
}

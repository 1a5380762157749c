import { HOUR, useClock } from '../retention/housekeeping.js';
import { type Client, eventually } from '../support/gateway.js';
import { ACCEPTED, register, useReceiver } from '../support/receiver.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';
import { createSite, idOf, useWorld, walk } from '../support/world.js';

describe("what a key's webhook hears", () => {
  const folders: Record<string, string> = {};
  const projects: Record<string, string> = {};
  const receiver = useReceiver(() => world.gateway);
  const world = useWorld({
    buildings: [],
    only: ['brand'],
    config: {
      webhooks: { allowedNetworks: ['127.0.0.1/32'], retryDelays: ['10m'], timeout: '60s' },
    },
    seed({ dash: { state } }) {
      for (const name of ['North', 'South', 'Secret']) folders[name] = state.addFolder(name);
      // A sync doubts its deletions when they are a large share of what it knew.
      for (let n = 0; n < 12; n++)
        state.addAsset({ name: `${n}.png`, folderIds: [folders.Secret] });
    },
  });
  const advance = useClock();
  beforeAll(async () => {
    for (const name in folders) projects[name] = await idOf(world.gateway, 'projects', name);
  });

  async function partner(names = ['North', 'South'], scopes = ['READ', 'CONVERT', 'WRITE']) {
    const siteId = await createSite(world.gateway, 'Partner', names);
    const key = await world.gateway.withNewKey([...scopes, 'WEBHOOKS'], [siteId]);
    const relink = (mutation: string, name: string) =>
      world.gateway.mutate(mutation, { siteId, projectIds: [projects[name]] });
    return { siteId, key, relink, endpoint: receiver.endpoint() };
  }
  /** Adds assets, each in the folders that are named, and syncs once. Returns Dash's ids. */
  async function add(assets: Record<string, string[]>) {
    const ids = Object.entries(assets).map(([name, within]) =>
      world.sandbox.dash.state.addAsset({ name, folderIds: within.map((it) => folders[it]) }),
    );
    await world.gateway.sync('brand');
    return ids;
  }
  async function run(client: Client, mutation: string, input: object) {
    const selection = 'job { id status error { code message } file { id } }';
    return (await client.mutate(mutation, { ...input, waitSeconds: 60 }, selection)).job;
  }
  const convert = (client: Client, fileId: string) =>
    run(client, 'convertMesh', { fileId, format: 'GLB' });
  /** Puts a file in a project, and returns the id that it has there. */
  async function deliver(name: string, content: string, project: string): Promise<string> {
    const fileId = await world.gateway.upload(name, content);
    return (await run(world.gateway, 'copyFile', { fileId, projectId: projects[project] })).file.id;
  }

  it('is the changes in its sites, with only its own sites and projects named', async () => {
    const { siteId, key, endpoint } = await partner();
    const elsewhere = await createSite(world.gateway, 'Elsewhere', ['North', 'Secret']);
    const admins = receiver.endpoint();
    await register(key, endpoint);
    await register(world.gateway, admins);

    const [, shared] = await add({ 'hidden.png': ['Secret'], 'shared.png': ['North', 'Secret'] });
    await endpoint.change('shared.png', 'CREATED');
    await admins.change('shared.png', 'CREATED');
    world.sandbox.dash.state.removeAsset(shared);
    await world.gateway.sync('brand');
    await endpoint.change('shared.png', 'DELETED');

    for (const kind of ['CREATED', 'DELETED']) {
      expect(await endpoint.change('shared.png', kind)).toEqual({
        ...{ sequence: expect.any(Number), at: expect.any(String), nodeId: expect.any(String) },
        ...{ kind, nodeType: expect.any(String), name: 'shared.png' },
        ...{ siteIds: [siteId], projectIds: [projects.North] },
      });
      expect(await admins.change('shared.png', kind)).toMatchObject({
        siteIds: expect.arrayContaining([siteId, elsewhere]),
        projectIds: [projects.North, projects.Secret].sort(),
      });
    }
    expect(JSON.stringify(endpoint.posts)).not.toContain('hidden.png');
    expect([endpoint.jobs, endpoint.resyncs]).toEqual([[], []]);
  });

  it('is cut anew for a retry, a redelivery and the log, and not sent once nothing is left', async () => {
    const { key, endpoint, relink } = await partner();
    const hook = await register(key, endpoint);
    endpoint.reply = () => ({ status: 500 });
    await add({ 'north.png': ['North'], 'south.png': ['South'] });
    const { id } = await hook.delivery(({ attempts }) => attempts.length);
    const namesIn = ({ data }: any) => [...new Set(data.changes.map((it: any) => it.name))].sort();
    const sent = () => endpoint.posts.filter((post) => post.id === id).map(namesIn);
    const logged = async (reader: Client) =>
      namesIn((await hook.delivery((it) => it.id === id, reader)).payload);

    endpoint.reply = () => ACCEPTED;
    await relink('unlinkFromSite', 'South');
    expect([await logged(key), await logged(world.gateway)]).toEqual([
      ['north.png'],
      ['north.png'],
    ]);
    advance(HOUR);
    await hook.delivery((it) => it.id === id && it.status === 'DELIVERED');

    await relink('unlinkFromSite', 'North');
    await key.mutate('redeliverWebhook', { deliveryId: id });
    const { attempts } = await hook.delivery((it) => it.id === id && it.status === 'FAILED');

    expect(attempts.at(-1).error).toContain('nothing is left');
    expect(sent()).toEqual([['north.png', 'south.png'], ['north.png']]);
    expect(await logged(key)).toEqual([]);
  });

  it('leaves out a waiting change once its item has moved away, and tells of that', async () => {
    const { key, endpoint } = await partner();
    const hook = await register(key, endpoint);
    const release = endpoint.hold();
    await key.upload('first.pdf', '%PDF');
    await endpoint.change('first.pdf');
    const [id] = await add({ 'mover.png': ['North'] });
    const waiting = await hook.delivery((it) => JSON.stringify(it).includes('mover.png'));

    world.sandbox.dash.state.moveAsset(id, [folders.Secret]);
    await world.gateway.sync('brand');
    release();

    expect((await endpoint.change('mover.png')).kind).toBe('DELETED');
    expect(JSON.stringify([endpoint.posts, await hook.read()])).not.toContain(waiting.id);
  });

  it("calls for a resync when projects join or leave its sites, as the key's cursor expires", async () => {
    const { key, endpoint, relink } = await partner(['North']);
    const bystander = await partner(['North']);
    await register(key, endpoint);
    await register(bystander.key, bystander.endpoint);

    await relink('linkToSite', 'South');
    await eventually(() => endpoint.posts[0]);
    await relink('unlinkFromSite', 'North');
    await eventually(() => endpoint.posts[1]);

    const call = { changes: [], resync: { reason: 'ACCESS_CHANGED' } };
    expect(endpoint.posts.map(({ body }) => JSON.parse(body))).toMatchObject(
      Array(2).fill({ type: 'catalog.changed', data: call }),
    );
    await add({ 'both.png': ['North', 'South'] });
    expect((await endpoint.change('both.png')).projectIds).toEqual([projects.South]);
    await bystander.endpoint.change('both.png');
    expect([endpoint.resyncs.length, bystander.endpoint.resyncs.length]).toEqual([2, 0]);
  });

  it('calls for a resync when a deletion is forgotten before it could be sent', async () => {
    const { key, endpoint } = await partner();
    const fileId = await key.upload('brief.pdf', '%PDF');
    const hook = await register(key, endpoint);
    endpoint.reply = () => ({ status: 500 });
    await key.mutate('deleteFile', { id: fileId });
    await hook.delivery(({ attempts }) => attempts.length);

    endpoint.reply = () => ACCEPTED;
    await world.gateway.gateway.platform.index.expireTombstones(Date.now() + HOUR);
    advance(HOUR);

    expect(await eventually(() => endpoint.resyncs[0])).toBe('DELETIONS_FORGOTTEN');
  });

  it('is its own jobs, with errors and files hidden once their project is', async () => {
    const { siteId, key, endpoint, relink } = await partner();
    const model = await deliver('model.obj', TRIANGLE_OBJ, 'South');
    const broken = await deliver('broken.stl', 'nonsense', 'South');
    const hook = await register(key, endpoint, { events: ['JOB_FINISHED'] });
    await convert(world.gateway, model);
    const [good, bad] = [await convert(key, model), await convert(key, broken)];

    const places = { siteIds: [siteId], projectIds: [projects.South] };
    expect(await endpoint.job(good.id)).toEqual({
      ...{ id: good.id, operation: 'convertMesh', status: 'SUCCEEDED', error: null },
      ...{ finishedAt: expect.any(String), fileId: good.file.id, sceneId: null, ...places },
    });
    expect(await endpoint.job(bad.id)).toMatchObject({ error: bad.error, ...places });

    await eventually(async () => !JSON.stringify(await hook.read()).includes('PENDING'));
    await relink('unlinkFromSite', 'South');
    for (const { id } of endpoint.posts.splice(0)) {
      await key.mutate('redeliverWebhook', { deliveryId: id });
    }
    const { job } = await key.data(`{ job(id: "${bad.id}") { error { code message } } }`);
    const nowhere = { fileId: null, siteIds: [], projectIds: [] };
    expect(job.error.message).not.toBe(bad.error.message);
    expect(await endpoint.job(good.id)).toMatchObject(nowhere);
    expect(await endpoint.job(bad.id)).toMatchObject({ error: job.error, ...nowhere });
    expect((await hook.read()).deliveries.totalCount).toBe(2);
  });

  it.each(['key', 'admin'])('is narrowed by siteIds, for its %s', async (maker) => {
    const { gateway } = world;
    const north = await createSite(gateway, 'North', ['North']);
    const south = await createSite(gateway, 'South', ['South']);
    const scopes = ['READ', 'CONVERT', 'WRITE', 'WEBHOOKS'];
    const client = maker === 'key' ? await gateway.withNewKey(scopes, [north, south]) : gateway;
    const endpoint = receiver.endpoint();
    const hook = await register(client, endpoint, { siteIds: [north] });

    await add({ [`${maker} south.png`]: ['South'], [`${maker} both.png`]: ['North', 'South'] });
    const fileId = await client.upload(`${maker}.obj`, TRIANGLE_OBJ);
    await convert(client, fileId);
    world.sandbox.dash.switches.fail({
      method: 'POST',
      path: '/asset-upload-completions',
      status: 400,
    });
    const copy = await run(client, 'copyFile', { fileId, projectId: projects.North });

    const places = { siteIds: [north], projectIds: [projects.North] };
    expect(await endpoint.job(copy.id)).toMatchObject({ status: 'FAILED', ...places });
    expect(endpoint.jobs).toHaveLength(1);
    expect(endpoint.changes).toMatchObject(Array(2).fill({ name: `${maker} both.png`, ...places }));
    expect((await hook.read()).sites).toEqual([{ id: north }]);
  });
});

describe('issues in webhooks', () => {
  const receiver = useReceiver(() => world.gateway);
  const world = useWorld({
    only: ['survey'],
    config: { webhooks: { allowedNetworks: ['127.0.0.1/32'] } },
  });

  it("reach only keys with ISSUES_READ, for their own sites, and an admin's webhook", async () => {
    const { gateway, sandbox } = world;
    const [ours, theirs] = await walk(gateway, 'projects', {}, 'id name externalId');
    const siteId = await createSite(gateway, 'Ours', [ours.name]);
    const listen = async (...scopes: string[]) => {
      const [key, endpoint] = [
        await gateway.withNewKey([...scopes, 'WEBHOOKS'], [siteId]),
        receiver.endpoint(),
      ];
      return Object.assign(endpoint, { hook: await register(key, endpoint) });
    };
    const both = await listen('READ', 'ISSUES_READ');
    const [issuesOnly, noIssues] = [await listen('ISSUES_READ'), await listen('READ')];
    const admins = receiver.endpoint();
    await register(gateway, admins);
    const raise = async (projectId: string, title: string) => {
      const input = { projectId, title, position: [0, 0, 0] };
      const { issue, userErrors } = await gateway.mutate('createIssue', input, 'issue { id }');
      expect(userErrors).toEqual([]);
      return issue.id;
    };

    await raise(theirs.id, 'Their crack');
    const nodeId = await raise(ours.id, 'Our crack');
    sandbox.cintoo.state.addFile(ours.externalId, { name: 'roof.e57' });
    await gateway.sync('survey');

    const told = { kind: 'CREATED', nodeType: 'Issue', nodeId, projectIds: [ours.id] };
    expect(await both.change('Our crack')).toMatchObject({ ...told, siteIds: [siteId] });
    expect(await issuesOnly.change('Our crack')).toMatchObject({ ...told, siteIds: [] });
    await Promise.all([admins.change('Their crack'), both.change('roof.e57')]);
    await noIssues.change('roof.e57');
    expect(JSON.stringify([noIssues.posts, await noIssues.hook.read()])).not.toContain('crack');
    expect(JSON.stringify(both.posts)).not.toContain('Their crack');
    expect(issuesOnly.changes.filter(({ nodeType }) => nodeType !== 'Issue')).toEqual([]);
  });
});

import { jest } from '@jest/globals';
import { contentOf } from '../../sandbox/kit/content.js';
import { png } from '../mesh/fixtures.js';
import { expectValidGltf, gltfJson } from '../mesh/scene-checker.js';
import { featureIdOf, hitFromAbove, load } from '../mesh/viewer.js';
import { type Client, eventually, startGateway, type TestGateway } from '../support/gateway.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';
import { createSite, idOf, useWorld } from '../support/world.js';
import { fileOf, followChanges, mtlOf, objOf } from './models.js';
import { bimOf, officeOf, parts } from './office.js';

const tasksOf = ({ gateway }: TestGateway) => jest.spyOn(gateway.platform.meshPool, 'perform');
const urlOf = async (client: Client, id: string) => (await fileOf(client, id, 'viewUrl')).viewUrl;
const statusOf = async (client: Client, id: string) =>
  (await fileOf(client, id, 'viewStatus')).viewStatus;

async function viewOf(client: Client, id: string) {
  const response = await fetch(await urlOf(client, id));
  expect([response.status, response.headers.get('content-type')]).toEqual([
    200,
    'model/gltf-binary',
  ]);
  return { name: 'view.glb', bytes: Buffer.from(await response.arrayBuffer()) };
}

const textureCount = async (client: Client, id: string) =>
  gltfJson(await viewOf(client, id)).images?.length ?? 0;

afterEach(() => void jest.restoreAllMocks());

describe('viewUrl', () => {
  const world = useWorld({ only: ['survey', 'brand'], buildings: [] });
  let made = 0;
  /** Puts files in a project and a site of their own. The first is the model. */
  async function atVendor(files: Record<string, string | Uint8Array>) {
    const { gateway, sandbox } = world;
    const name = `Site ${++made}`;
    const project = sandbox.cintoo.state.addProject({ name });
    const add = (name: string, bytes: string | Uint8Array) =>
      sandbox.cintoo.state.addFile(project, {
        name,
        // Cintoo dates a file to the second, and a later change must have a later date.
        createdAt: new Date('2026-01-05'),
        content: contentOf(name, 'text/plain', bytes),
      });
    for (const file of Object.entries(files)) add(...file);
    await gateway.sync('survey');
    const siteIds = [await createSite(gateway, name, [name])];
    const partner = await gateway.withNewKey(['READ'], siteIds);
    return { id: await idOf(gateway, 'files', Object.keys(files)[0], { siteIds }), partner, add };
  }

  it("serves a partner's key a model that is made once, and is in no list, usage or change", async () => {
    const { gateway } = world;
    const { id, partner } = await atVendor({ 'sail.obj': TRIANGLE_OBJ });
    const totals = () =>
      gateway.data('{ files { totalCount } jobs { totalCount } usage(groupBy: []) { size } }');
    const [before, changes, tasks] = [
      await totals(),
      await followChanges(gateway),
      tasksOf(gateway),
    ];
    expect(await fileOf(partner, id, 'viewUrl viewStatus viewOffset')).toEqual({
      viewUrl: expect.stringMatching(/\/views\/.*\/sail\.glb$/),
      viewStatus: 'PENDING',
      viewOffset: null,
    });
    expect(tasks).not.toHaveBeenCalled();

    const views = await Promise.all(
      [partner, gateway, partner].map((client) => viewOf(client, id)),
    );

    await expectValidGltf([views[0]]);
    expect(gltfJson(views[0]).extensionsUsed).toContain('EXT_meshopt_compression');
    expect(views).toEqual(Array(3).fill(views[0]));
    expect(await fileOf(partner, id, 'viewStatus viewOffset viewProblem')).toEqual({
      viewStatus: 'READY',
      viewOffset: [0, 0, 0],
      viewProblem: null,
    });
    expect([tasks.mock.calls.length, await totals(), await changes()]).toEqual([1, before, []]);
  });

  it('answers validators and ranges, and compresses in transit', async () => {
    const id = await world.gateway.upload('office.ifc', officeOf());
    const url = await urlOf(world.gateway, id);
    const whole = await fetch(url, { headers: { 'accept-encoding': 'gzip' } });
    const part = await fetch(url, { headers: { range: 'bytes=0-3' } });
    const again = await fetch(url, { headers: { 'if-none-match': part.headers.get('etag')! } });

    expect(whole.headers.get('content-encoding')).toBe('gzip');
    expect([part.status, await part.text(), again.status]).toEqual([206, 'glTF', 304]);
    await whole.arrayBuffer();
  });

  it("gives each element of a far building the graph's feature id, where its bounds say", async () => {
    const { gateway } = world;
    const id = await gateway.upload('far.ifc', officeOf(parts, [5e8, 5.4e9]));
    const { scene, draws } = await load(await viewOf(gateway, id));
    const { viewOffset: offset } = await fileOf(gateway, id, 'viewOffset');
    const { elements } = await bimOf(
      gateway,
      id,
      'elements { nodes { featureId bounds { min max } } }',
    );
    const drawn = elements.nodes.filter(({ featureId }: any) => featureId !== null);

    expect([draws.length, drawn.length, Math.round(offset[2] / 100)]).toEqual([1, 5, -54_000]);
    for (const { featureId, bounds } of drawn) {
      const [x, , z] = bounds.min.map((low: number, i: number) => (low + bounds.max[i]) / 2);
      const hit = hitFromAbove({ scene, offset } as any, x, z);
      expect([featureIdOf(hit), hit.point.y + offset[1]]).toEqual([
        featureId,
        expect.closeTo(bounds.max[1], 3),
      ]);
    }
  });

  it('is for its own key, file and purpose alone', async () => {
    const { id, partner } = await atVendor({ 'sail.obj': TRIANGLE_OBJ });
    const stranger = (await atVendor({ 'other.obj': TRIANGLE_OBJ })).partner;
    const url = await urlOf(partner, id);
    expect((await fetch(url)).status).toBe(200);

    expect(await fileOf(stranger, id, 'viewUrl viewStatus viewOffset viewProblem')).toBeNull();
    expect((await fetch(url.replace('/views/', '/files/'))).status).toBe(403);
    await world.gateway.mutate('revokeApiKey', { id: partner.id });
    expect((await fetch(url)).status).toBe(401);
  });

  it('is made again when a texture arrives, changes or goes', async () => {
    const { gateway, sandbox } = world;
    const files = { 'wing.obj': objOf('wing.mtl'), 'wing.mtl': mtlOf('map_Kd brick.png') };
    const { id, partner, add } = await atVendor(files);
    expect(await textureCount(partner, id)).toBe(0);
    expect((await fileOf(partner, id, 'viewWarnings { code }')).viewWarnings).toEqual([
      { code: 'MISSING_COMPANION' },
    ]);

    const brick = add('brick.png', await png([200, 0, 0]));
    await gateway.sync('survey');
    expect([await statusOf(partner, id), await textureCount(partner, id)]).toEqual(['PENDING', 1]);

    const red = await viewOf(partner, id);
    sandbox.cintoo.state.replaceContent(
      brick.id,
      contentOf('brick.png', 'image/png', await png([0, 0, 200])),
    );
    await gateway.sync('survey');
    expect((await viewOf(partner, id)).bytes.equals(red.bytes)).toBe(false);

    sandbox.cintoo.state.removeFile(brick.id);
    await gateway.sync('survey');
    expect(await textureCount(partner, id)).toBe(0);
  });

  it('never holds a texture from a project that its reader is not granted', async () => {
    const { gateway, sandbox } = world;
    const { state } = sandbox.dash;
    const [open, closed] = ['Open', 'Closed'].map((name) => state.addFolder(name));
    const add = (name: string, data: string | Uint8Array, folderIds: string[]) =>
      state.addAsset({ name, data, folderIds });
    add('vault.png', await png([1, 2, 3]), [closed]);
    add('vault.mtl', mtlOf('map_Kd vault.png'), [open, closed]);
    add('vault.obj', objOf('vault.mtl'), [open, closed]);
    add('plain.obj', TRIANGLE_OBJ, [open, closed]);
    await gateway.sync('brand');
    const [shared, plain] = [
      await idOf(gateway, 'files', 'vault.obj'),
      await idOf(gateway, 'files', 'plain.obj'),
    ];
    const partner = await gateway.withNewKey(
      ['READ'],
      [await createSite(gateway, 'Open', ['Open'])],
    );
    const tasks = tasksOf(gateway);

    const counts = [];
    for (const client of [gateway, partner, gateway, partner])
      counts.push(await textureCount(client, shared));
    expect([counts, tasks.mock.calls.length]).toEqual([[1, 0, 1, 0], 2]);

    await Promise.all([gateway, partner].map((client) => viewOf(client, plain)));
    expect(tasks).toHaveBeenCalledTimes(3);
  });

  it('says why a model cannot be viewed, and remembers it', async () => {
    const { gateway } = world;
    const id = await gateway.upload('broken.obj', 'v 0 0 0\nf 1 2 9\n');
    const tasks = tasksOf(gateway);
    const cause = expect.stringContaining('OBJ, line 2');

    for (const _ of ['made', 'remembered']) {
      const response = await fetch(await urlOf(gateway, id));
      expect([response.status, await response.text()]).toEqual([422, cause]);
    }
    expect(await fileOf(gateway, id, 'viewStatus viewProblem')).toEqual({
      viewStatus: 'FAILED',
      viewProblem: cause,
    });
    expect(tasks).toHaveBeenCalledTimes(1);
  });

  it("does not hold a vendor's outage against the model", async () => {
    const { id, partner } = await atVendor({ 'sail.obj': TRIANGLE_OBJ });
    const { switches } = world.sandbox.cintoo.storage;
    switches.fail({ status: 403, times: 100 });
    expect((await fetch(await urlOf(partner, id))).status).toBe(502);

    switches.reset();
    expect(await statusOf(partner, id)).toBe('PENDING');
    await viewOf(partner, id);
  });

  it('is null for a file that is no model', async () => {
    const id = await world.gateway.upload('notes.txt', 'v 0 0 0');
    expect(await fileOf(world.gateway, id, 'viewUrl viewStatus')).toEqual({
      viewUrl: null,
      viewStatus: null,
    });
  });
});

describe('the store of views', () => {
  let gateway: TestGateway;
  afterEach(() => gateway.close());
  const blobCount = async () =>
    (await gateway.gateway.platform.db.read.selectFrom('blobs').selectAll().execute()).length;

  it('keeps within its bound, through a sweep, and no longer than the file', async () => {
    gateway = await startGateway();
    const ids: string[] = [];
    for (const name of ['a.obj', 'b.obj', 'c.obj'])
      ids.push(await gateway.upload(name, TRIANGLE_OBJ));
    const size = (await viewOf(gateway, ids[0])).bytes.length;
    await gateway.restart({ config: { mesh: { viewStorage: size * 2 } } });

    for (const id of ids) await viewOf(gateway, id);
    await gateway.gateway.platform.blobs.sweep(Date.now() + 1);
    expect(await Promise.all(ids.map((id) => statusOf(gateway, id)))).toEqual([
      'PENDING',
      'READY',
      'READY',
    ]);
    expect(await blobCount()).toBe(3 + 2);

    await gateway.mutate('deleteFile', { id: ids[2] });
    await eventually(async () => (await blobCount()) === 2 + 1);
  });

  it('refuses a view that is larger than the whole store', async () => {
    gateway = await startGateway({ config: { mesh: { viewStorage: 100 } } });
    const response = await fetch(await urlOf(gateway, await gateway.upload('a.obj', TRIANGLE_OBJ)));

    expect([response.status, await response.text(), await blobCount()]).toEqual([
      422,
      expect.stringContaining('mesh.viewStorage'),
      1,
    ]);
  });
});

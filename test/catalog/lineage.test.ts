import { jest } from '@jest/globals';
import { contentOf } from '../../sandbox/kit/content.js';
import { png } from '../mesh/fixtures.js';
import { type Client, eventually } from '../support/gateway.js';
import { createSite, idOf, namesIn, useWorld, walk } from '../support/world.js';
import { fileOf, followChanges, mtlOf, newProject, objOf, run } from './models.js';

const { now } = Date;
const travel = (minutes: number) =>
  jest.spyOn(Date, 'now').mockImplementation(() => now() + minutes * 60_000);

describe('a derived file', () => {
  const world = useWorld({ only: ['survey', 'ar', 'brand'] });
  afterEach(() => void jest.restoreAllMocks());
  const convert = async (fileId: string, more = {}, client: Client = world.gateway) =>
    (await run(client, 'convertMesh', { fileId, format: 'GLB', ...more })).file.id as string;
  const outdated = (...ids: string[]) =>
    Promise.all(ids.map(async (id) => (await fileOf(world.gateway, id, 'isOutdated')).isOutdated));
  const derivativeOf = async (id: string, format = 'GLB') =>
    (await fileOf(world.gateway, id, `derivative(format: ${format}) { id }`)).derivative?.id;

  /** An OBJ and its library, in a Dash project of their own. */
  async function inDash(name: string, library = mtlOf('Kd 1 0 0')) {
    const { state } = world.sandbox.dash;
    const folderIds = [state.addFolder(name)];
    const add = (file: string, data: string | Buffer) =>
      state.addAsset({ name: file, data, folderIds });
    const assets = {
      obj: add(`${name}.obj`, objOf(`${name}.mtl`)),
      mtl: add(`${name}.mtl`, library),
    };
    await world.gateway.sync('brand');
    const revise = async (extension: 'obj' | 'mtl', data: string) => {
      state.replaceFile(assets[extension], { name: `${name}.${extension}`, data });
      await world.gateway.sync('brand');
    };
    return { fileId: await idOf(world.gateway, 'files', `${name}.obj`), add, assets, revise };
  }

  it('is outdated by a new version of a companion, and the feed says so', async () => {
    const { gateway } = world;
    const { fileId, revise } = await inDash('porch');
    const result = await convert(fileId);
    const picture = async () => {
      const { thumbnailUrl } = await fileOf(gateway, fileId, 'thumbnailUrl');
      return Buffer.from(await (await fetch(thumbnailUrl)).arrayBuffer());
    };
    const [red, changes] = [await picture(), await followChanges(gateway)];
    expect([await outdated(result), await derivativeOf(fileId)]).toEqual([[false], result]);

    await revise('mtl', mtlOf('Kd 0 0 1'));

    expect([await outdated(result), await derivativeOf(fileId)]).toEqual([[true], undefined]);
    expect(await changes()).toContain(`UPDATED ${result}`);
    expect((await picture()).equals(red)).toBe(false);
    const fresh = await convert(fileId);
    expect([await outdated(fresh), await derivativeOf(fileId)]).toEqual([[false], fresh]);

    await revise('mtl', mtlOf('Kd 1 0 0'));
    expect(await outdated(result, fresh)).toEqual([false, true]);
    expect(await changes()).toEqual(
      expect.arrayContaining([`UPDATED ${result}`, `UPDATED ${fresh}`]),
    );
  });

  it('is outdated by a texture that was missing, or a newer namesake, and by nothing else', async () => {
    const { gateway, sandbox } = world;
    const { fileId, add } = await inDash('attic', mtlOf('map_Kd slate.png'));
    const bare = await convert(fileId);
    const addAndSync = async (name: string, colour: number[]) => {
      const id = add(name, await png(colour));
      await gateway.sync('brand');
      return id;
    };

    const stray = await addAndSync('unrelated.png', [0, 0, 0]);
    expect(await outdated(bare)).toEqual([false]);
    await addAndSync('slate.png', [1, 2, 3]);
    const textured = await convert(fileId);
    expect(await outdated(bare, textured)).toEqual([true, false]);

    const { state } = sandbox.dash;
    const { values } = state.assetNamed('slate.png');
    const elsewhere = state.addFolder('Spare', values[state.folderField.id][0]);
    state.removeAsset(stray);
    const newer = state.addAsset({
      name: 'slate.png',
      data: await png([9, 9, 9]),
      folderIds: [elsewhere],
    });
    await gateway.sync('brand');
    expect(await outdated(textured)).toEqual([false]);
    state.moveAsset(newer, values[state.folderField.id]);
    await gateway.sync('brand');
    expect(await outdated(textured)).toEqual([true]);
  });

  it('is outdated by an origin two steps back, also once the step between has gone', async () => {
    const { gateway } = world;
    const { fileId, revise } = await inDash('gable');
    const [kept, deleted] = [
      await convert(fileId),
      await convert(fileId, { options: { simplify: 0.5 } }),
    ];
    const projectId = await newProject(gateway, 'ar', 'Gable in AR');
    const copy = (await run(gateway, 'copyFile', { fileId: deleted, projectId })).file.id;
    const stl = await convert(kept, { format: 'STL' });
    await gateway.mutate('deleteFile', { id: deleted });
    const outsider = await gateway.withNewKey(
      ['READ'],
      [await createSite(gateway, 'AR', ['Gable in AR'])],
    );
    const changes = await followChanges(gateway);

    await revise('obj', `${objOf('gable.mtl')}f 3 2 1\n`);

    expect(await outdated(kept, stl, copy)).toEqual([true, true, true]);
    expect(await changes()).toEqual(
      expect.arrayContaining([kept, stl, copy].map((id) => `UPDATED ${id}`)),
    );
    // Each is still exactly the conversion of the file that it was made from.
    expect([await derivativeOf(fileId), await derivativeOf(kept, 'STL')]).toEqual([kept, stl]);
    expect(await fileOf(outsider, copy, 'isOutdated')).toEqual({ isOutdated: false });
  });

  it('is not outdated by becoming the new version of its own origin', async () => {
    const { gateway } = world;
    const { fileId } = await inDash('lintel');
    const { asset } = await fileOf(gateway, fileId, 'asset { id }');
    const projectId = await idOf(gateway, 'projects', 'lintel');

    const { file } = await run(gateway, 'copyFile', {
      fileId: await convert(fileId),
      projectId,
      assetId: asset.id,
    });

    expect(await outdated(file.id)).toEqual([false]);
  });

  it('is outdated by a change to any model of the scene that it shows', async () => {
    const { gateway, sandbox } = world;
    const { state } = sandbox.cintoo;
    const content = (text: string) => contentOf('post.obj', 'model/obj', text);
    const translation = { x: 1, y: 2, z: 3 };
    const post = state.addFile(state.addProject({ name: 'Court' }), {
      name: 'post.obj',
      content: content(objOf('')),
      translation,
    });
    await gateway.sync('survey');
    const { file } = await run(gateway, 'exportScene', {
      sceneId: await idOf(gateway, 'scenes', 'Court'),
    });
    expect(await outdated(file.id)).toEqual([false]);

    state.replaceContent(post.id, content(`${objOf('')}f 3 2 1\n`));
    await gateway.sync('survey');

    expect(await outdated(file.id)).toEqual([true]);
  });

  it('has a result of its own for an option of zero', async () => {
    const { gateway } = world;
    const roof = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 0.2\nf 1 2 3\nf 2 4 3\n';
    const results = [];
    for (const options of [{ normals: 'SMOOTH', creaseAngle: 0 }, { normals: 'SMOOTH' }]) {
      const key = await gateway.withNewKey(['CONVERT']);
      const id = await convert(await key.upload('roof.obj', roof), { format: 'OBJ', options }, key);
      const normals = String(await key.download(id)).matchAll(/^vn (\S+)/gm);
      results.push(new Set([...normals].map(([, x]) => Number(x).toFixed(4))).size);
    }

    // Two flat faces, and then two corners that are shared and two that are not.
    expect(results).toEqual([2, 3]);
  });

  it('keeps what it was made from through the absence of both, an old version too', async () => {
    const { gateway, sandbox } = world;
    const { fileId, assets, revise } = await inDash('eaves');
    const projectId = await newProject(gateway, 'survey', 'Eaves');
    const copy = (await run(gateway, 'copyFile', { fileId, projectId })).file.id;
    await revise('obj', `${objOf('eaves.mtl')}f 3 2 1\n`);
    const read = () => fileOf(gateway, copy, 'isOutdated derivedFrom { id }');
    expect(await read()).toEqual({ isOutdated: true, derivedFrom: { id: fileId } });

    sandbox.cintoo.switches.changeShape({ path: '*/projects', change: () => [], times: 2 });
    for (const _ of ['doubts', 'confirms']) await gateway.sync('survey');
    const without = (page: any) => ({
      ...page,
      results: page.results?.filter(({ result }: any) => result.id !== assets.obj),
    });
    sandbox.dash.switches.changeShape({ path: /search/, change: without, times: Infinity });
    jest
      .spyOn(gateway.gateway.platform.sources.get('brand').adapter, 'isGone')
      .mockResolvedValue(true);
    await gateway.sync('brand');
    expect([await read(), await fileOf(gateway, fileId, 'id')]).toEqual([null, null]);

    sandbox.dash.switches.reset();
    await gateway.sync('survey');
    await gateway.sync('brand');
    expect(await read()).toEqual({ isOutdated: true, derivedFrom: { id: fileId } });
  });

  describe('of a key that loses one of two projects', () => {
    let partner: Client;
    let siteId: string;
    let lost: string;
    const jobs: Record<string, any> = {};
    const hidden = ['built', 'fromItsCompanion', 'withGiven', 'joint', 'drawn'];
    const report = async (id: string) =>
      (
        await partner.data(
          `{ job(id: "${id}") { error { code message } warnings { message } mesh { nodes { name } } file { id } } }`,
        )
      ).job;
    const listed = async () => (await walk(partner, 'files', {}, 'id')).map(({ id }) => id);
    const counted = async () =>
      (await partner.data('{ usage(groupBy: []) { fileCount } }')).usage[0].fileCount;

    beforeAll(async () => {
      const { gateway } = world;
      const kept = await inDash('kept', mtlOf('map_Kd plan.png'));
      const gone = await inDash('gone', mtlOf('map_Kd confidential.png'));
      gone.add('plan.png', await png([9, 8, 7]));
      gone.add('torn.obj', 'v 0 0 0\nf 1 2 confidential\n');
      await gateway.sync('brand');
      siteId = await createSite(gateway, 'Two projects', ['kept', 'gone']);
      lost = await idOf(gateway, 'projects', 'gone');
      partner = await gateway.withNewKey(['READ', 'CONVERT'], [siteId]);
      const [image, torn] = await Promise.all(
        ['plan.png', 'torn.obj'].map((name) => idOf(partner, 'files', name)),
      );

      const build = (fileId: string) =>
        run(partner, 'buildMesh', {
          name: 'box',
          format: 'OBJ',
          materials: [{ key: 'm', lambert: { diffuseTexture: { fileId } } }],
          meshes: [{ key: 'box', box: { width: 1, height: 1, depth: 1 }, materialKeys: ['m'] }],
        });
      jobs.built = await build(image);
      jobs.fromItsCompanion = await build(
        jobs.built.file.companions.find(({ name }: any) => name.endsWith('.png')).id,
      );
      const own = {
        fileId: await partner.upload('own.obj', objOf('own.mtl')),
        companionFileIds: [await partner.upload('own.mtl', mtlOf('map_Kd plan.png')), image],
      };
      jobs.withGiven = await run(partner, 'convertMesh', { ...own, format: 'GLB' });
      jobs.drawn = await run(partner, 'renderThumbnail', { ...own, width: 16 });
      jobs.joint = await run(partner, 'convertMesh', {
        fileId: kept.fileId,
        companionFileIds: [image],
        format: 'GLB',
      });
      jobs.untouched = await run(partner, 'convertMesh', { fileId: kept.fileId, format: 'PLY' });
      jobs.inspected = await run(partner, 'inspectMesh', { fileId: gone.fileId });
      jobs.failed = await run(partner, 'convertMesh', { fileId: torn, format: 'GLB' });
      jobs.batch = await run(partner, 'convertMeshes', {
        fileIds: [torn, kept.fileId],
        format: 'STL',
      });
    });

    it('is hidden if it holds anything of that project, and so is what its job reported', async () => {
      const { gateway } = world;
      const ids = hidden.map((name) => jobs[name].file.id);
      const reports = async () =>
        JSON.stringify(
          await Promise.all(['inspected', 'failed', 'batch'].map((name) => report(jobs[name].id))),
        );
      const before = { reports: await reports(), count: await counted() };
      expect(await listed()).toEqual(expect.arrayContaining(ids));
      expect(before.count).toBe((await listed()).length);
      expect(before.reports.match(/Secret wing|confidential/g)!.length).toBeGreaterThanOrEqual(4);

      await gateway.mutate('unlinkFromSite', { siteId, projectIds: [lost] });

      for (const name of hidden) {
        const { id, file } = jobs[name];
        expect([name, await report(id)]).toMatchObject([name, { file: null, mesh: null }]);
        expect((await fetch(file.downloadUrl)).status).toBe(404);
        for (const companion of file.companions)
          expect(await fileOf(partner, companion.id, 'id')).toBeNull();
      }
      expect((await listed()).filter((id) => ids.includes(id))).toEqual([]);
      expect(await counted()).toBe((await listed()).length);
      expect(await reports()).not.toMatch(/Secret wing|confidential/);
      expect((await report(jobs.failed.id)).error.code).toBe('MALFORMED');
      expect(await report(jobs.untouched.id)).toMatchObject({
        file: { id: jobs.untouched.file.id },
        mesh: { nodes: expect.any(Array) },
      });

      await gateway.mutate('linkToSite', { siteId, projectIds: [lost] });
      expect({ reports: await reports(), count: await counted() }).toEqual(before);
    });

    it('reaches its mirror as deleted when a texture moves out of its sight', async () => {
      const { gateway, sandbox } = world;
      const { state } = sandbox.dash;
      const changes = await followChanges(partner);

      state.moveAsset(state.assetNamed('plan.png').id, [state.addFolder('Elsewhere')]);
      await gateway.sync('brand');

      expect(await changes()).toEqual(
        expect.arrayContaining(hidden.map((name) => `DELETED ${jobs[name].file.id}`)),
      );
    });
  });
});

describe('a result that turns outdated', () => {
  const world = useWorld({ only: ['brand'], buildings: [] });
  afterEach(() => void jest.restoreAllMocks());

  it('expires when it would have', async () => {
    const { gateway, sandbox } = world;
    const asset = sandbox.dash.state.addAsset({ name: 'sill.obj', data: objOf('') });
    await gateway.sync('brand');
    const fileId = await idOf(gateway, 'files', 'sill.obj');
    const { file } = await run(gateway, 'convertMesh', { fileId, format: 'STL' });

    travel(50);
    sandbox.dash.state.replaceFile(asset, { name: 'sill.obj', data: `${objOf('')}f 3 2 1\n` });
    await gateway.sync('brand');
    expect(await fileOf(gateway, file.id, 'isOutdated')).toEqual({ isOutdated: true });
    travel(70);
    const sources = { brand: sandbox.sources.brand };
    await gateway.restart({ config: { sources, retention: { results: '1h' } } });

    await eventually(async () => (await fileOf(gateway, file.id, 'id')) === null);
  });
});

describe('a mass deletion', () => {
  const world = useWorld({ only: ['survey'] });
  afterEach(() => void jest.restoreAllMocks());

  it('must hold for an hour without a break before the schedule believes it', async () => {
    const { gateway, sandbox } = world;
    await gateway.restart({
      config: { sources: { survey: { ...sandbox.sources.survey, syncEvery: '50ms' } } },
    });
    const before = await namesIn(gateway, 'assets');
    const health = async () => (await gateway.data('{ sources { health } }')).sources[0].health;
    const { adapter } = gateway.gateway.platform.sources.get('survey');
    const passes = jest.spyOn(adapter, 'list').mock.calls;
    const afterPasses = async () => {
      const { length } = passes;
      await eventually(() => passes.length >= length + 3);
      return namesIn(gateway, 'assets');
    };
    const listNothing = () =>
      sandbox.cintoo.switches.changeShape({
        path: '*/projects',
        change: () => [],
        times: Infinity,
      });

    listNothing();
    expect([await afterPasses(), await health()]).toEqual([before, 'STALE']);
    travel(59);
    expect(await afterPasses()).toEqual(before);
    sandbox.cintoo.switches.reset();
    await eventually(async () => (await health()) === 'FRESH');

    listNothing();
    await afterPasses();
    travel(110);
    expect(await afterPasses()).toEqual(before);
    travel(120);
    expect([await afterPasses(), await health()]).toEqual([[], 'FRESH']);
  });
});

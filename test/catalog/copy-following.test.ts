import { type Client, eventually, TestGateway } from '../support/gateway.js';
import { useWorld, walk } from '../support/world.js';
import {
  areaOf,
  caughtUp,
  currentOf,
  freshProject,
  originAt,
  partnerOf,
  refusalOf,
  rexUpload,
  textOf,
  triangle,
  versionCountOf,
} from './copying.js';
import { fileOf, mtlOf, objOf, run } from './models.js';

const world = useWorld({ only: ['survey', 'ar', 'brand'], buildings: [] });

/** Has a new key, for one site of both ends, keep a copy of a new origin updated. */
async function follow(source: string, files: Record<string, string> = { 'memo.txt': 'one' }) {
  const origin = await originAt(world, files);
  const projectId = await freshProject(world, source);
  const maker = await partnerOf(world, [origin.projectId, projectId]);
  const input = { fileId: origin.fileId, projectId, keepUpdated: true };
  const { file } = await run(maker, 'copyFile', input);
  return { origin, maker, projectId, fileId: file.id as string, assetId: file.asset.id as string };
}

async function refreshesOf(client: Client): Promise<string[]> {
  const { jobs } = await client.data('{ jobs { nodes { operation status } } }');
  return jobs.nodes
    .filter(({ operation }: { operation: string }) => operation === 'refreshCopy')
    .map(({ status }: { status: string }) => status);
}

const problemOf = (client: Client, assetId: string) =>
  eventually(async () => (await currentOf(client, assetId)).updateProblem);

/** Returns once a later change has been followed, so any refresh that was due has been started. */
async function aRoundLater() {
  const { origin, assetId } = await follow('ar');
  await origin.change('later');
  await caughtUp(world.gateway, assetId);
}

describe('a copy that is kept updated', () => {
  it('follows its origin and a companion, in jobs of its maker', async () => {
    const { gateway } = world;
    const files = { 'sign.obj': objOf('paint.mtl'), 'paint.mtl': mtlOf('Kd 1 0 0') };
    const { origin, maker, assetId, fileId } = await follow('ar', files);

    await origin.change(mtlOf('Kd 0 0 1'), 'paint.mtl');
    await caughtUp(maker, assetId);
    const { mesh } = await run(maker, 'inspectMesh', { fileId });
    expect(mesh.materials[0].baseColor).toEqual([0, 0, 1]);
    await origin.change(triangle(4));
    expect(await caughtUp(maker, assetId)).toMatchObject({ isKeptUpdated: true });

    expect(await areaOf(maker, fileId)).toBe(8);
    expect(await refreshesOf(maker)).toHaveLength(2);
    const { auditLog } = await gateway.data(`{ auditLog(
      callerId: "${maker.id}", operation: "refreshCopy") { totalCount } }`);
    expect(auditLog.totalCount).toBe(2);
  });

  it("is its asset's current file in Dash, and passes a change on to a copy of itself", async () => {
    const { gateway } = world;
    const { origin, assetId, fileId } = await follow('brand');
    const input = { fileId, projectId: await freshProject(world, 'ar'), keepUpdated: true };
    const last = (await run(gateway, 'copyFile', input)).file;

    await origin.change('two');
    await caughtUp(gateway, last.asset.id);

    expect(await textOf(gateway, last.asset.id)).toBe('two');
    expect((await currentOf(gateway, assetId)).isKeptUpdated).toBe(true);
    expect(await fileOf(gateway, fileId, 'isKeptUpdated')).toEqual({ isKeptUpdated: false });
  });

  it('meets the changes that come during a refresh with one more', async () => {
    const { origin, maker, assetId } = await follow('ar');
    const held = world.sandbox.rex.switches.hold(rexUpload);
    await origin.change('two');
    await held.reached;
    for (const text of ['three', 'four', 'five']) await origin.change(text);
    held.release();

    await eventually(async () => (await textOf(maker, assetId)) === 'five');
    await caughtUp(maker, assetId);
    expect(await refreshesOf(maker)).toHaveLength(2);
  });

  it('knows its own write when the answer was lost and the origin has changed again', async () => {
    const { origin, maker, assetId } = await follow('ar');
    const { switches } = world.sandbox.rex;
    const held = switches.hold({ ...rexUpload, when: 'after' });
    switches.fail({ ...rexUpload, when: 'after', status: 'reset' });
    await origin.change('two');
    await held.reached;
    await world.gateway.sync('ar');
    expect((await currentOf(maker, assetId)).isKeptUpdated).toBe(true);
    await origin.change('three');
    held.release();

    await caughtUp(maker, assetId);
    expect(await textOf(maker, assetId)).toBe('three');
  });

  it('catches up after a restart, and after either end was missing from the index', async () => {
    const { gateway, sandbox } = world;
    const { state } = sandbox.dash;
    const { origin, maker, assetId } = await follow('brand');
    const { externalId } = (await gateway.data(`{ asset(id: "${assetId}") { externalId } }`)).asset;
    for (const key of [origin.key, externalId]) {
      const asset = state.assets.get(key)!;
      state.assets.remove(key);
      await gateway.sync('brand');
      expect(await walk(gateway, 'assets', { filter: { externalIds: [key] } })).toEqual([]);
      if (key !== origin.key) await origin.change(key);
      state.assets.add(asset);
      if (key === origin.key) state.replaceFile(key, { name: 'memo.txt', data: key });

      await gateway.restart();
      await eventually(async () => (await textOf(maker, assetId)) === key);
      expect(await caughtUp(maker, assetId)).toMatchObject({ isKeptUpdated: true });
    }
  });

  it('is refreshed once for each change, however many nodes look after it', async () => {
    const { gateway, sandbox } = world;
    const { origin, maker, assetId } = await follow('brand');
    const { ar, brand } = sandbox.sources;
    const node = new TestGateway({ dataDir: gateway.dataDir, config: { sources: { ar, brand } } });
    node.stores = gateway.stores;
    await node.start();
    try {
      for (const text of ['two', 'three', 'four']) {
        await origin.change(text);
        await caughtUp(maker, assetId);
      }
      await aRoundLater();
    } finally {
      await node.close();
    }
    expect(await refreshesOf(maker)).toEqual(Array(3).fill('SUCCEEDED'));
    expect(await versionCountOf(maker, (await currentOf(maker, assetId)).id)).toBe(4);
  });

  it('tries a broken version once, says why to its maker alone, and takes the next', async () => {
    const { origin, maker, assetId, fileId } = await follow('ar', { 'ramp.obj': triangle(2) });
    const colleague = await world.gateway.withNewKey(['READ'], [maker.siteId]);

    await origin.change('v 0 0 0\nf 1 2 3\n');
    expect(await problemOf(maker, assetId)).toMatchObject({ retryAt: null });
    await aRoundLater();

    expect(await refreshesOf(maker)).toEqual(['FAILED']);
    expect(await areaOf(maker, fileId)).toBe(2);
    expect((await currentOf(colleague, assetId)).updateProblem).toBeNull();
    await origin.change(triangle(4));
    expect(await caughtUp(maker, assetId)).toMatchObject({ updateProblem: null });
  });

  it('tries again after an outage', async () => {
    const { origin, maker, assetId } = await follow('ar');
    world.sandbox.rex.switches.outage(rexUpload);
    await origin.change('two');

    expect((await problemOf(maker, assetId)).code).toBe('SOURCE_UNAVAILABLE');
    expect(await textOf(maker, assetId)).toBe('one');
    world.sandbox.rex.switches.reset();

    await caughtUp(maker, assetId);
    expect(await textOf(maker, assetId)).toBe('two');
  });

  it('goes on when its key is rotated, and stops when the key is revoked', async () => {
    const { gateway } = world;
    const { origin, maker, assetId } = await follow('ar');
    const rotated = await gateway.mutate('rotateApiKey', { id: maker.id, graceSeconds: 0 });
    expect(rotated.userErrors).toEqual([]);
    await origin.change('two');
    await caughtUp(gateway, assetId);

    await gateway.mutate('revokeApiKey', { id: maker.id });
    await origin.change('three');
    await aRoundLater();

    expect(await textOf(gateway, assetId)).toBe('two');
    expect(await currentOf(gateway, assetId)).toMatchObject({
      isKeptUpdated: false,
      updateProblem: { code: 'UNAUTHENTICATED' },
    });
  });

  it.each(['origin', 'copy'])('waits while its key is not granted the %s', async (end) => {
    const { gateway } = world;
    const { origin, maker, assetId, projectId } = await follow('ar');
    const projectIds = [end === 'origin' ? origin.projectId : projectId];
    await gateway.mutate('unlinkFromSite', { siteId: maker.siteId, projectIds });
    await origin.change('secret');
    await aRoundLater();

    expect(await refreshesOf(maker)).toEqual([]);
    expect((await currentOf(gateway, assetId)).isKeptUpdated).toBe(false);
    await gateway.mutate('linkToSite', { siteId: maker.siteId, projectIds });
    expect(await caughtUp(maker, assetId)).toMatchObject({ isKeptUpdated: true });
  });

  it('stops at a version that someone else has added, before a sync has seen it', async () => {
    const { gateway, sandbox } = world;
    const { origin, maker, assetId } = await follow('brand');
    const { externalId } = (await gateway.data(`{ asset(id: "${assetId}") { externalId } }`)).asset;
    sandbox.dash.state.replaceFile(externalId, { name: 'memo.txt', data: 'by hand' });

    const fileId = await gateway.upload('memo.txt', 'two');
    await run(gateway, 'copyFile', {
      fileId,
      projectId: origin.projectId,
      assetId: origin.assetId,
    });

    expect((await problemOf(maker, assetId)).code).toBe('COPY_CHANGED');
    expect((await currentOf(maker, assetId)).isKeptUpdated).toBe(false);
    expect(await textOf(maker, assetId)).toBe('by hand');
  });

  it("is not another key's to stop or take over, and never runs that key's recipe", async () => {
    const { gateway } = world;
    const { origin, maker, assetId, fileId, projectId } = await follow('ar');
    const other = await gateway.withNewKey(['READ', 'WRITE'], [maker.siteId]);
    for (const keepUpdated of [true, false]) {
      const refusal = await refusalOf(other, 'refreshCopy', { fileId, keepUpdated });
      expect(refusal.code).toBe('KEPT_BY_ANOTHER_KEY');
    }

    const theirs = await originAt(world, { 'memo.txt': 'theirs' });
    await gateway.mutate('linkToSite', { siteId: maker.siteId, projectIds: [theirs.projectId] });
    const input = { fileId: theirs.fileId, projectId, onConflict: 'REPLACE' };
    expect((await run(other, 'copyFile', input)).warnings).toMatchObject([
      { code: 'FOLLOWING_ENDED' },
    ]);
    await theirs.change('theirs, changed');
    await origin.change('two');
    await aRoundLater();

    expect([await textOf(maker, assetId), await refreshesOf(maker)]).toEqual(['theirs', []]);
    expect((await problemOf(maker, assetId)).code).toBe('COPY_CHANGED');
  });

  it('is turned off and on by refreshCopy, and off even if its origin has gone', async () => {
    const { origin, maker, assetId, fileId } = await follow('ar');
    const turn = (keepUpdated: boolean) => run(maker, 'refreshCopy', { fileId, keepUpdated });
    await turn(false);
    await origin.change('two');
    await aRoundLater();
    expect(await textOf(maker, assetId)).toBe('one');

    await turn(true);
    expect(await textOf(maker, assetId)).toBe('two');
    await origin.change('three');
    await caughtUp(maker, assetId);

    await maker.mutate('deleteAsset', { id: origin.assetId });
    expect((await problemOf(maker, assetId)).code).toBe('ORIGIN_GONE');
    expect((await turn(false)).warnings).toMatchObject([{ code: 'NOT_REFRESHED' }]);
    expect(await currentOf(maker, assetId)).toMatchObject({ updateProblem: null });
  });
});

describe('keepUpdated', () => {
  const refusal = (input: object) =>
    refusalOf(world.gateway, 'copyFile', { ...input, keepUpdated: true });

  it('is refused at Cintoo, and for an upload', async () => {
    const { fileId, projectId } = await originAt(world, { 'memo.txt': 'one' });
    const refusals = [
      await refusal({ fileId, projectId: await freshProject(world, 'survey') }),
      await refusal({ fileId: await world.gateway.upload('a.txt', 'a'), projectId }),
    ];
    expect(refusals).toEqual(
      [/^Cintoo/, /upload/].map((reason) => ({
        code: 'NOT_SUPPORTED',
        message: expect.stringMatching(reason),
        field: ['keepUpdated'],
      })),
    );
  });

  it('is refused onto the origin itself, from any distance', async () => {
    const { origin, fileId } = await follow('brand');
    const next = { fileId, projectId: await freshProject(world, 'ar'), keepUpdated: true };
    const third = (await run(world.gateway, 'copyFile', next)).file.id;
    for (const from of [origin.fileId, fileId, third]) {
      const input = { fileId: from, projectId: origin.projectId, onConflict: 'REPLACE' };
      expect((await refusal(input)).code).toBe('COPY_LOOP');
    }
  });

  it('does not feed a copy that was written back to its origin into itself', async () => {
    const { origin, maker, assetId, fileId } = await follow('brand', { 'a.obj': triangle(1) });
    const back = { projectId: origin.projectId, assetId: origin.assetId, options: { scale: 2 } };
    await run(maker, 'copyFile', { fileId, ...back });

    expect((await problemOf(maker, assetId)).code).toBe('COPY_LOOP');
    await origin.change(triangle(5));
    expect(await areaOf(maker, (await caughtUp(maker, assetId)).id)).toBe(12.5);
  });

  it("comes to rest in its origin's own folder, among its companions", async () => {
    const files = { 'sign.obj': objOf('paint.mtl'), 'paint.mtl': mtlOf('Kd 1 0 0') };
    const origin = await originAt(world, files);
    const { fileId, projectId } = origin;
    const maker = await partnerOf(world, [projectId]);
    const input = { fileId, projectId, name: 'paint', convertTo: 'OBJ', keepUpdated: true };
    const { file } = await run(maker, 'copyFile', { ...input, options: { scale: 2 } });

    await origin.change(`${files['sign.obj']}f 3/1 2/1 1/1\n`);
    await caughtUp(maker, file.asset.id);
    await aRoundLater();

    expect(await refreshesOf(maker)).toEqual(['SUCCEEDED']);
    expect(await versionCountOf(maker, file.id)).toBe(2);
  });

  it('is refused in a circle through two sources over one account', async () => {
    const { gateway, sandbox } = world;
    const { origin, assetId } = await follow('ar');
    await gateway.restart({
      config: { sources: { ...sandbox.sources, twin: sandbox.sources.ar } },
    });
    const { externalId } = (await gateway.data(`{ asset(id: "${assetId}") { externalId } }`)).asset;
    const filter = { sources: ['twin'], externalIds: [externalId] };
    const [{ currentFile }] = await walk(gateway, 'assets', { filter }, 'currentFile { id }');

    const back = { projectId: origin.projectId, assetId: origin.assetId };
    expect((await refusal({ fileId: currentFile.id, ...back })).code).toBe('COPY_LOOP');
  });
});

describe('a key that may have one job at a time', () => {
  beforeAll(() => {
    const { ar, brand } = world.sandbox.sources;
    const config = { sources: { ar, brand }, limits: { queuedJobs: 1 } };
    return world.gateway.restart({ config });
  });

  it('has its copies refreshed in turn', async () => {
    const { origin, maker, assetId, projectId } = await follow('ar');
    const input = { fileId: origin.fileId, projectId, name: 'second', keepUpdated: true };
    const assetIds = [assetId, (await run(maker, 'copyFile', input)).file.asset.id];
    const held = world.sandbox.rex.switches.hold(rexUpload);
    await origin.change('two');

    const problem = await eventually(async () => {
      const files = await Promise.all(assetIds.map((id) => currentOf(maker, id)));
      return files.map(({ updateProblem }) => updateProblem).find(Boolean);
    });
    held.release();

    expect(problem.code).toBe('TOO_MANY_JOBS');
    for (const id of assetIds) await caughtUp(maker, id);
  });
});

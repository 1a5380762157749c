import { readdirSync, statSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { caughtUp, textOf } from '../catalog/copying.js';
import { run } from '../catalog/models.js';
import { eventually } from '../support/client.js';
import { runCommand, startCommand } from '../support/command.js';
import { subscribe } from '../support/streams.js';
import { idOf } from '../support/world.js';
import { storingVendors, useInstallation } from './installation.js';

const gateway = useInstallation();

/** The call by which each vendor takes a file's bytes. */
function holdBytes(vendor: (typeof storingVendors)[number]['vendor']) {
  const { switches, storage } = gateway.sandbox[vendor];
  return vendor === 'rex'
    ? switches.hold({ method: 'POST', path: '*/file', when: 'after' })
    : storage.switches.hold({ method: 'PUT', when: 'after' });
}

async function signIn() {
  const login = startCommand(['login', 'survey'], { cwd: gateway.cwd });
  await (await fetch(await login.url(), { method: 'POST' })).text();
  expect((await login.ended).code).toBe(0);
}

async function restart() {
  gateway.resetVendors();
  await gateway.start();
}

describe('kill -9', () => {
  it('during a sync deletes nothing, and the next start finishes the work', async () => {
    const { state, switches, projectIds } = gateway.sandbox.dash;
    const before = await gateway.contents();
    const folderIds = Object.values(projectIds);
    for (let i = 0; i < 1200; i++) state.addAsset({ name: `new-${i}.txt`, folderIds });
    const added = async () =>
      (await gateway.data('{ assets(filter: { search: "new" }) { totalCount } }')).assets
        .totalCount;

    const held = switches.hold({ method: 'POST', path: /search/, skip: 3 });
    const { job } = await gateway.mutate(
      'syncSource',
      { source: 'brand', waitSeconds: 0 },
      'job { id }',
    );
    await held.reached;
    expect(await eventually(added)).toBeLessThan(1200);
    await gateway.kill();

    // With the vendor silent, what is served is what the killed process left.
    switches.hold({ times: Infinity });
    await gateway.start();
    expect(await gateway.contents()).toEqual(expect.arrayContaining(before));
    switches.reset();
    expect((await gateway.endOf(job.id)).status).toBe('SUCCEEDED');
    expect(await added()).toBe(1200);
  });

  it('during an upload keeps the acknowledged part, and the same URL takes the rest', async () => {
    const [first, rest] = ['a'.repeat(100_000), 'b'.repeat(200_000)];
    const input = { name: 'long.txt', size: 300_000 };
    const { file, uploadUrl } = await gateway.mutate(
      'createUpload',
      input,
      'file { id } uploadUrl',
    );
    const put = (body: string, range: string) =>
      fetch(uploadUrl, {
        method: 'PUT',
        body,
        headers: { 'content-range': `bytes ${range}/300000` },
      });
    expect((await put(first, '0-99999')).status).toBe(202);

    const headers = {
      'content-range': 'bytes 100000-299999/300000',
      'content-length': rest.length,
    };
    request(uploadUrl, { method: 'PUT', headers })
      .on('error', () => {})
      .write('x'.repeat(50_000));
    const folder = join(gateway.cwd, '.sitegraph/files');
    const stored = () => readdirSync(folder, { recursive: true, encoding: 'utf8' });
    await eventually(() => stored().some((name) => statSync(join(folder, name)).size === 50_000));
    await gateway.kill();
    await restart();

    await expect(gateway.download(file.id)).rejects.toThrow();
    expect((await fetch(uploadUrl, { method: 'HEAD' })).headers.get('upload-offset')).toBe(
      '100000',
    );
    expect((await put(rest, '100000-299999')).status).toBe(204);
    expect(String(await gateway.download(file.id))).toBe(first + rest);
  });

  it.each(storingVendors)(
    'during a copy to $vendor leaves exactly one, whole',
    async ({ vendor, source }) => {
      const fileId = await gateway.upload('report.pdf', '%PDF of a report');
      const held = holdBytes(vendor);
      const job = await gateway.startCopy(fileId, source, 'interrupted');
      await held.reached;
      await gateway.kill();
      await restart();

      expect(await gateway.endOf(job)).toMatchObject({ status: 'SUCCEEDED', error: null });
      expect(await gateway.copiesOf('interrupted', source)).toEqual(['%PDF of a report']);
    },
  );

  it.each(storingVendors.slice(1))(
    'during a refresh at $vendor leaves one copy, which takes the change that came meanwhile',
    async ({ vendor, source }) => {
      const { state, projectIds } = gateway.sandbox.dash;
      const name = `origin-${vendor}.txt`;
      const key = state.addAsset({ name, data: 'one', folderIds: Object.values(projectIds) });
      await gateway.sync('brand');
      const [fileId, projectId] = [
        await idOf(gateway, 'files', name),
        await gateway.projectAt(source),
      ];
      const input = { fileId, projectId, name: 'follower', keepUpdated: true };
      const { file } = await run(gateway, 'copyFile', input);

      // The vendor has the new content, and the gateway dies before it hears so.
      const path = vendor === 'rex' ? '*/file' : '/asset-upload-completions';
      const held = gateway.sandbox[vendor].switches.hold({ method: 'POST', path, when: 'after' });
      state.replaceFile(key, { name, data: 'two' });
      await gateway.sync('brand');
      await held.reached;
      await gateway.kill();
      state.replaceFile(key, { name, data: 'three' });
      await restart();

      await eventually(async () => (await textOf(gateway, file.asset.id)) === 'three');
      expect(await caughtUp(gateway, file.asset.id)).toMatchObject({ isKeptUpdated: true });
      expect(await gateway.copiesOf('follower', source)).toEqual(['three']);
    },
  );

  it('during a batch of conversions loses neither the running nor the waiting', async () => {
    const sphere = { name: 'ball', format: 'STL', meshes: [{ sphere: { segments: 256 } }] };
    const built = await gateway.mutate('buildMesh', sphere, 'job { id }');
    const bytes = await gateway.download((await gateway.endOf(built.job.id)).file.id);
    const names = Array.from({ length: 12 }, (_, i) => `ball-${i}`);
    const fileIds = await Promise.all(names.map((name) => gateway.upload(`${name}.stl`, bytes)));
    const input = { fileIds, format: 'OBJ', waitSeconds: 0 };
    const { job } = await gateway.mutate('convertMeshes', input, 'job { id }');
    const children = async () =>
      (
        await gateway.data(
          `{ job(id: "${job.id}") { children { nodes { status file { name } } } } }`,
        )
      ).job.children.nodes;
    await eventually(async () => /RUNNING.*QUEUED/.test(JSON.stringify(await children())));
    await gateway.kill();
    await restart();

    expect((await gateway.endOf(job.id)).status).toBe('SUCCEEDED');
    expect(await children()).toEqual(
      names.map((name) => ({ status: 'SUCCEEDED', file: { name: `${name}.obj` } })),
    );
    const results = await gateway.data('{ files(filter: { search: "ball obj" }) { totalCount } }');
    expect(results.files.totalCount).toBe(names.length);
  });

  describe('during a token refresh', () => {
    const token = { method: 'POST', path: '/oauth/token' };

    async function killAt(arrange: () => { reached: Promise<unknown> }) {
      await gateway.sync('survey');
      gateway.sandbox.cintoo.switches.expireTokens();
      const held = arrange();
      await gateway.mutate('syncSource', { source: 'survey', waitSeconds: 0 });
      await held.reached;
      await gateway.kill();
      await restart();
    }

    it('that the vendor has not acted on costs nothing', async () => {
      const { switches } = gateway.sandbox.cintoo;
      await killAt(() => {
        const held = switches.hold(token);
        switches.fail({ ...token, status: 'reset' });
        return held;
      });
      expect((await gateway.sync('survey')).status).toBe('SUCCEEDED');
    });

    it('whose new access token has just been used keeps its successor', async () => {
      const { switches } = gateway.sandbox.cintoo;
      await killAt(() => {
        const refresh = switches.hold({ ...token, when: 'after' });
        const reached = refresh.reached.then(() => {
          const next = switches.hold();
          refresh.release();
          return next.reached;
        });
        return { reached };
      });
      switches.expireTokens();
      expect((await gateway.sync('survey')).status).toBe('SUCCEEDED');
    });

    it('whose answer is lost names the command that mends it, and keeps the lists', async () => {
      const before = await gateway.contents();
      await killAt(() => gateway.sandbox.cintoo.switches.hold({ ...token, when: 'after' }));

      await gateway.sync('survey');
      expect(await gateway.statusOf('survey')).toMatchObject({
        health: 'NEEDS_LOGIN',
        problem: expect.stringContaining('sitegraph login survey'),
      });
      expect((await gateway.sync('ar')).status).toBe('SUCCEEDED');
      expect(await gateway.contents()).toEqual(before);

      await signIn();
      expect((await gateway.sync('survey')).status).toBe('SUCCEEDED');
    });
  });
});

describe('SIGTERM', () => {
  /** Resolves once the server takes no more requests, with the promise of its exit. */
  async function terminate() {
    const exit = gateway.server.stop('SIGTERM');
    await eventually(async () => !(await gateway.isReady()));
    return { exit };
  }

  it('lets an open request and short jobs finish', async () => {
    const { cintoo, rex, shapespark } = gateway.sandbox;
    await gateway.sync('ar');
    await gateway.sync('tours');
    const fileId = await gateway.upload('short.pdf', '%PDF');
    const holds = [holdBytes('cintoo'), rex.switches.hold(), shapespark.switches.hold()];
    const copy = await gateway.startCopy(fileId, 'survey', 'drained');
    const sync = await gateway.mutate(
      'syncSource',
      { source: 'tours', waitSeconds: 0 },
      'job { id }',
    );
    const answer = gateway.query(
      `{ project(id: "${await gateway.projectAt('ar')}") { rex { name } } }`,
    );
    await Promise.all(holds.map(({ reached }) => reached));

    const { exit } = await terminate();
    gateway.resetVendors();
    expect((await answer).data.project.rex.name).toBe('Harbour Point AR');
    expect((await exit).code).toBe(0);

    // With the vendors down, only a job that had already ended can have succeeded.
    for (const { switches } of [cintoo, shapespark]) switches.outage();
    await gateway.start();
    expect(await gateway.endOf(copy)).toMatchObject({ status: 'SUCCEEDED' });
    expect(await gateway.endOf(sync.job.id)).toMatchObject({ status: 'SUCCEEDED' });
  });

  it('puts a long job back for the next start, and cuts subscriptions without completing them', async () => {
    const fileId = await gateway.upload('long.pdf', '%PDF that takes long');
    const held = holdBytes('dash');
    const job = await gateway.startCopy(fileId, 'brand', 'postponed');
    await held.reached;
    const updates = subscribe(
      gateway,
      'SSE',
      `subscription { jobUpdated(id: "${job}") { status } }`,
    );
    await updates.next();
    const ending = updates.rest().then(
      () => 'completed',
      () => 'cut',
    );

    expect((await gateway.server.stop('SIGTERM')).code).toBe(0);
    expect(await ending).toBe('cut');
    await restart();
    expect(await gateway.endOf(job)).toMatchObject({ status: 'SUCCEEDED' });
    expect(await gateway.copiesOf('postponed', 'brand')).toEqual(['%PDF that takes long']);
  });

  it('waits for a token refresh that nobody else waits for', async () => {
    const { switches } = gateway.sandbox.cintoo;
    await gateway.sync('survey');
    switches.expireTokens();
    const held = switches.hold({ path: '/oauth/token', when: 'after' });
    const query = encodeURIComponent('{ cintoo { accounts { __typename } } }');
    const headers = { authorization: `Bearer ${gateway.key}` };
    const abandoned = request(`${gateway.url}/graphql?query=${query}`, { headers })
      .on('error', () => {})
      .end();
    await held.reached;
    abandoned.destroy();

    const { exit } = await terminate();
    // Either it exits, which loses the token, or it says that it is waiting.
    await Promise.race([
      exit,
      eventually(() => gateway.server.output.stderr.includes('waiting for a sign-in')),
    ]);
    held.release();
    expect((await exit).code).toBe(0);
    await restart();
    switches.expireTokens();
    expect((await gateway.sync('survey')).status).toBe('SUCCEEDED');
  });
});

describe('a backup of a running server', () => {
  const backUp = (...args: string[]) => runCommand(['backup', ...args], { cwd: gateway.cwd });
  const cursor = async () =>
    (await gateway.data('{ changes(last: 1) { pageInfo { endCursor } } }')).changes.pageInfo
      .endCursor;
  const since = (after: string) =>
    gateway.query('query ($after: String) { changes(after: $after) { nodes { name } } }', {
      after,
    });

  it('restores keys, sites, files, tokens, cursors and a job that was running', async () => {
    const projectIds = [await gateway.projectAt('ar')];
    const { site } = await gateway.mutate(
      'createSite',
      { name: 'Kept', projectIds },
      'site { id }',
    );
    const partner = await gateway.withNewKey(['READ', 'CONVERT'], [site.id]);
    const fileId = await partner.upload('kept.pdf', '%PDF that is kept');
    const early = await cursor();
    const held = holdBytes('rex');
    const sent = await gateway.upload('sent.pdf', '%PDF on its way');
    const job = await gateway.startCopy(sent, 'ar', 'restored');
    await held.reached;

    expect(await backUp('backup')).toMatchObject({ code: 0, stderr: '' });
    await partner.mutate('deleteFile', { id: fileId });
    await gateway.upload('lost.pdf', '%PDF that came too late');
    const late = await cursor();
    await gateway.kill();
    gateway.resetVendors();
    await gateway.start('--data', 'backup');

    expect(await partner.data('{ sites { nodes { name } } }')).toEqual({
      sites: { nodes: [{ name: 'Kept' }] },
    });
    expect(String(await partner.download(fileId))).toBe('%PDF that is kept');
    expect((await gateway.endOf(job)).status).toBe('SUCCEEDED');
    expect(await gateway.copiesOf('restored', 'ar')).toEqual(['%PDF on its way']);
    gateway.sandbox.cintoo.switches.expireTokens();
    expect((await gateway.sync('survey')).status).toBe('SUCCEEDED');
    expect((await since(early)).errors).toBeUndefined();
    expect((await since(late)).errors).toMatchObject([{ extensions: { code: 'CURSOR_EXPIRED' } }]);
  });

  it('overwrites nothing, and says when there is nothing to copy', async () => {
    expect(await backUp('.')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('it is not empty'),
    });
    expect(await backUp('other', '--data', 'nowhere')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('holds no database'),
    });
  });
});

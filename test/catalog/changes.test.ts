import fc from 'fast-check';
import { type Client, eventually } from '../support/gateway.js';
import { subscribe, transports } from '../support/streams.js';
import { createSite, idOf, useWorld, walk } from '../support/world.js';

const changesQuery = `query ($after: String, $first: Int) { changes(first: $first, after: $after) {
  nodes { kind nodeId nodeType name } pageInfo { endCursor hasNextPage } } }`;

/** What a partner would write: it knows the feed, and nothing else. */
class Mirror {
  readonly names = new Map<string, string>();
  readonly heard: any[] = [];
  cursor?: string;

  constructor(readonly client: Client) {}

  async catchUp(first = 50) {
    const from = this.heard.length;
    for (let hasNextPage = true; hasNextPage;) {
      const { nodes, pageInfo } = (
        await this.client.data(changesQuery, { after: this.cursor, first })
      ).changes;
      for (const { kind, nodeId, name } of nodes) {
        if (kind === 'DELETED') this.names.delete(nodeId);
        else this.names.set(nodeId, name);
      }
      this.heard.push(...nodes);
      ({ endCursor: this.cursor, hasNextPage } = pageInfo);
    }
    return this.heard.slice(from);
  }

  async expectExact() {
    const filter = { lifecycles: ['STAGED', 'PENDING_APPROVAL', 'LIVE', 'BINNED'] };
    const items = [
      ...(await walk(this.client, 'projects')),
      ...(await walk(this.client, 'scenes')),
      ...(await walk(this.client, 'assets', { filter })),
      ...(await walk(this.client, 'files', { filter })),
    ];
    expect(this.names).toEqual(new Map(items.map(({ id, name }) => [id, name])));
  }

  async refusal() {
    return (await this.client.query(changesQuery, { after: this.cursor })).errors?.[0];
  }
}

describe('changes', () => {
  const folders: string[] = [];
  const world = useWorld({
    buildings: [],
    only: ['brand'],
    seed({ dash: { state } }) {
      folders.push(...['North', 'South', 'Secret'].map((name) => state.addFolder(name)));
      for (let n = 0; n < 12; n++)
        state.addAsset({ name: `seed ${n}.png`, folderIds: [folders[n % 3]] });
      state.addAsset({ name: 'never shown.png', folderIds: [folders[2]] });
    },
  });
  const partner = async () => {
    const siteId = await createSite(world.gateway, 'Partner', ['North', 'South']);
    return { siteId, mirror: new Mirror(await world.gateway.withNewKey(['READ'], [siteId])) };
  };

  it('keep an exact mirror through random edits, outages and restarts', async () => {
    const { gateway, sandbox } = world;
    const { state, switches } = sandbox.dash;
    const mirrors = [new Mirror(gateway), (await partner()).mirror];
    const ids = state.assets
      .list()
      .slice(0, 12)
      .map(({ id }) => id);
    const secret = state.assetNamed('never shown.png').id;

    const step = fc.record({
      action: fc.constantFrom(
        ...['add', 'rename', 'move', 'move', 'replace', 'bin', 'remove', 'secret'],
        ...['sync', 'sync', 'sync', 'outage', 'restart', 'read', 'read', 'read a little'],
      ),
      pick: fc.nat(),
      folderIds: fc.subarray(folders),
    });
    for (const [n, { action, pick, folderIds }] of fc
      .sample(step, { seed: 11, numRuns: 140 })
      .entries()) {
      const id = ids[pick % ids.length];
      if (action === 'add') ids.push(state.addAsset({ name: `added ${n}.png`, folderIds }));
      if (action === 'rename') state.renameAsset(id, `renamed ${n}.png`);
      if (action === 'move') state.moveAsset(id, folderIds);
      if (action === 'replace') state.replaceFile(id, { name: `version ${n}.png` });
      if (action === 'bin') state.setLifecycle(id, 'BINNED');
      if (action === 'remove' && ids.length > 3)
        state.removeAsset(ids.splice(ids.indexOf(id), 1)[0]);
      if (action === 'secret') state.renameAsset(secret, `never shown ${n}.png`);
      if (action === 'outage') switches.answerHtml({ skip: pick % 6 });
      if (action === 'sync' || action === 'outage') await gateway.sync('brand');
      if (action === 'restart' && pick % 2) await gateway.restart();
      switches.reset();

      for (const mirror of mirrors) {
        if (action === 'read a little') await mirror.catchUp(2);
        if (action === 'read') await mirror.catchUp().then(() => mirror.expectExact());
      }
    }

    state.removeAsset(secret);
    for (let pass = 0; pass < 2; pass++) await gateway.sync('brand');
    for (const mirror of [...mirrors, new Mirror(gateway), new Mirror(mirrors[1].client)]) {
      await mirror.catchUp();
      await mirror.expectExact();
    }
    const assets = [...mirrors[0].names.keys()].filter((id) => id.startsWith('ast_'));
    expect(assets).toHaveLength(ids.length);
    expect(mirrors[1].heard.filter(({ kind }) => kind === 'DELETED').length).toBeGreaterThan(0);
    expect(mirrors[1].heard.filter(({ name }) => name.startsWith('never shown'))).toEqual([]);
  });

  it("tell a partner of a deletion only when an item has left all of the partner's projects", async () => {
    const { gateway, sandbox } = world;
    const id = sandbox.dash.state.addAsset({ name: 'wanderer.png', folderIds: folders });
    const { mirror } = await partner();
    const afterMoving = async (...folderIds: string[]) => {
      sandbox.dash.state.moveAsset(id, folderIds);
      await gateway.sync('brand');
      const news = await mirror.catchUp();
      return news.filter(({ nodeType }) => nodeType === 'Asset').map(({ kind }) => kind);
    };
    await afterMoving(...folders);

    expect(await afterMoving(folders[1], folders[2])).toEqual(['UPDATED']);
    expect(await afterMoving(folders[2])).toEqual(['DELETED']);
    expect(await afterMoving()).toEqual([]);
  });

  it('give recent activity with `last`, our own mutations included', async () => {
    const { gateway } = world;
    await gateway.mutate('createProject', { source: 'brand', name: 'East' });
    await gateway.mutate('deleteFile', { id: await gateway.upload('note.txt', 'brief') });

    const query = `query ($before: String, $last: Int) { changes(last: $last, before: $before) {
      nodes { kind name node { __typename } } pageInfo { startCursor hasPreviousPage } } }`;
    const { changes } = await gateway.data(query, { last: 1 });
    const earlier = await gateway.data(query, { last: 1, before: changes.pageInfo.startCursor });

    expect(changes.nodes).toEqual([{ kind: 'DELETED', name: 'note.txt', node: null }]);
    expect(changes.pageInfo.hasPreviousPage).toBe(true);
    expect(earlier.changes.nodes).toEqual([
      { kind: 'CREATED', name: 'East', node: { __typename: 'Project' } },
    ]);
  });

  it.each(transports)('arrive over %s, after those that were missed', async (transport) => {
    const { gateway } = world;
    const mirror = new Mirror(gateway);
    await mirror.catchUp();
    await gateway.upload('missed.txt', 'one');

    const query =
      'subscription ($after: String) { changed(after: $after) { cursor node { name node { ... on File { size meshFormat } } } } }';
    const stream = subscribe(gateway, transport, query, { after: mirror.cursor });
    expect((await stream.next()).data.changed.node.name).toBe('missed.txt');
    await gateway.upload('live.stl', 'three');
    const { changed } = (await stream.next()).data;
    await stream.close();

    expect(changed.node).toEqual({ name: 'live.stl', node: { size: 5, meshFormat: 'STL' } });
    mirror.cursor = changed.cursor;
    expect(await mirror.catchUp()).toEqual([]);
  });

  it("expire a cursor when the caller's grant changes", async () => {
    const { siteId, mirror } = await partner();
    await mirror.catchUp();
    const projectIds = [await idOf(world.gateway, 'projects', 'Secret')];
    await world.gateway.mutate('linkToSite', { siteId, projectIds });

    expect(await mirror.refusal()).toMatchObject({
      message: expect.stringContaining("expired: the caller's sites, or the projects in them,"),
      extensions: { code: 'CURSOR_EXPIRED' },
    });
  });

  it("refuse another key's cursor as such, unless both keys see everything", async () => {
    const { gateway } = world;
    const { siteId, mirror } = await partner();
    const reasonFor = async (from: Client, client: Client) => {
      const [first, second] = [new Mirror(from), new Mirror(client)];
      await first.catchUp();
      second.cursor = first.cursor;
      return (await second.refusal())?.message;
    };
    const [twin, wide, alsoWide] = [
      await gateway.withNewKey(['READ'], [siteId]),
      await gateway.withNewKey(['READ']),
      await gateway.withNewKey(['READ']),
    ];
    const anothers = expect.stringContaining('expired: it was given to another key or user.');

    expect(await reasonFor(mirror.client, twin)).toEqual(anothers);
    expect(await reasonFor(mirror.client, wide)).toEqual(anothers);
    expect(await reasonFor(wide, twin)).toEqual(anothers);
    expect(await reasonFor(wide, alsoWide)).toBeUndefined();
  });

  it('blame the sources when they have changed, for each caller that sees the change', async () => {
    const { gateway, sandbox } = world;
    const { brand, ar } = sandbox.sources;
    const [admin, { mirror }] = [new Mirror(gateway), await partner()];
    await Promise.all([admin.catchUp(), mirror.catchUp()]);
    const reason = 'expired: the configured sources have changed.';

    await gateway.restart({ config: { sources: { brand, ar } } });
    expect((await admin.refusal())?.message).toContain(reason);
    expect(await mirror.refusal()).toBeUndefined();
    await gateway.restart({ config: { sources: { ar } } });
    expect((await mirror.refusal())?.message).toContain(reason);
    await gateway.restart({ config: { sources: { brand } } });
  });

  it('expire a cursor once deletions that it needs are forgotten, but still give a snapshot', async () => {
    const { gateway, sandbox } = world;
    const mirror = new Mirror(gateway);
    await mirror.catchUp();
    await gateway.mutate('deleteFile', { id: await gateway.upload('brief.txt', 'brief') });

    const sources = { brand: sandbox.sources.brand };
    await gateway.restart({ config: { sources, retention: { deletions: '1ms' } } });

    expect((await eventually(() => mirror.refusal())).message).toContain('forgotten');
    const fresh = new Mirror(gateway);
    await fresh.catchUp(3);
    await fresh.expectExact();
    await gateway.restart({ config: { sources } });
  });

  // A restore pauses retention, so this comes after the test of that.
  it('expire a cursor from a past that a restore has undone, even once the numbers catch up', async () => {
    const { gateway } = world;
    const [early, late] = [new Mirror(gateway), new Mirror(gateway)];
    await early.catchUp();
    await gateway.gateway.close(0);
    const restore = await gateway.stores.backUp();
    await gateway.restart();
    await gateway.upload('lost.txt', 'lost');
    await late.catchUp();

    await gateway.gateway.close(0);
    await restore();
    await gateway.restart();
    for (const name of ['a.txt', 'b.txt', 'c.txt']) await gateway.upload(name, name);

    expect((await late.refusal())?.message).toContain('restored');
    await early.catchUp();
    await early.expectExact();
  });
});

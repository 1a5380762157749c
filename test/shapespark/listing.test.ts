import { parseConfig } from '../../gateway/config/config.js';
import { clearCache, gateway, lone, newUser, projectNamed, read, state, vendor } from './world.js';

const basic = (name: string, token: string) => `Basic ${btoa(`${name}:${token}`)}`;

describe('a Shapespark source', () => {
  it('lists every user as a project, each with its own scenes', async () => {
    for (const username of Object.values(vendor.projectIds)) {
      const viewerUrl = `${vendor.hosting.url}/${username}/walkthrough/`;
      const thumbnailUrl = `${viewerUrl}assets/thumbnail.jpg`;
      expect(await projectNamed(username)).toMatchObject({
        externalId: username,
        scenes: { nodes: [{ name: 'walkthrough', state: 'READY', viewerUrl, thumbnailUrl }] },
      });
    }
    expect((await projectNamed('solo')).scenes.nodes).toMatchObject([{ name: 'loft' }]);
  });

  it("sends the admin's credential to /users/ and each user's own elsewhere, as Basic", async () => {
    await gateway.sync('tours');

    const sent = (path: string) =>
      vendor.requests.list({ path }).map((r) => r.headers.authorization);
    expect(sent('/users/')).toEqual([basic(state.admin.clientId, state.admin.adminToken)]);
    const own = [...state.users.values()].map(({ username, token }) => basic(username, token));
    expect(sent('/scenes/').sort()).toEqual(own.sort());
    expect(vendor.requests.count()).toBe(1 + state.users.size);
  });

  it("falls back on the admin's list where a token is absent, stale or may not list", async () => {
    const [stale, barred] = [await newUser(), await newUser()];
    state.addUser('tokenless');
    state.changeToken(stale.username);
    state.user(barred.username).mayListScenes = false;
    const usernames = ['tokenless', stale.username, barred.username];
    for (const username of usernames) state.addScene(username, 'hall');

    expect(await gateway.sync('tours')).toMatchObject({ status: 'SUCCEEDED', warnings: [] });

    for (const username of usernames) {
      const { nodes } = (await projectNamed(username)).scenes;
      expect(nodes).toMatchObject([{ name: 'hall', state: 'READY', thumbnailUrl: null }]);
    }
  });

  it('drops a user deleted at Shapespark, though it still holds its token', async () => {
    const { username } = await newUser();
    state.removeUser(username);
    await clearCache();

    await gateway.sync('tours');

    expect(await projectNamed(username)).toBeUndefined();
    expect(await read(`user(username: "${username}") { username }`)).toEqual({ user: null });
  });

  it("keeps a user's scenes when they cannot be listed, and says why", async () => {
    lone.state.user('solo').mayListScenes = false;
    const { warnings } = await gateway.sync('lone');
    lone.state.user('solo').mayListScenes = true;

    expect(warnings[0].message).toContain('Listing scenes is not permitted');
    expect((await projectNamed('solo')).scenes.nodes).toHaveLength(1);
  });

  it('asks for a login when its only token is refused', async () => {
    lone.switches.fail({ status: 401, times: Infinity });

    expect((await gateway.sync('lone')).error).toEqual({
      code: 'SOURCE_NEEDS_LOGIN',
      message: expect.stringContaining('the user "solo"'),
    });
  });

  it('checks every read route and changes nothing', async () => {
    const results = [];
    for await (const result of gateway.gateway.platform.sources.get('lone').adapter.check()) {
      results.push(`${result.outcome} ${result.subject}`);
    }

    expect(results).toEqual([
      'skipped List users',
      "skipped List a user's scenes as the admin",
      'ok Read the plan',
      'ok List scenes',
      "ok Download a scene's thumbnail",
      "skipped Download a scene's panorama",
    ]);
    expect(lone.requests.list().map(({ method }) => method)).toEqual(['GET', 'GET']);
  });

  it.each([
    [{}, 'sources.tours: expected "username" and "token", or "clientId" and "adminToken"'],
    [{ username: 'acme' }, 'sources.tours.token: expected text beside "username"'],
    [{ adminToken: 'secret' }, 'sources.tours.clientId: expected text beside "adminToken"'],
    [{ tokens: { acme: '' } }, 'sources.tours.tokens.acme: expected text, but it is empty'],
  ])('refuses the settings %j', (block, message) => {
    const tours = { vendor: 'shapespark', baseUrl: vendor.source.baseUrl, ...block };
    expect(() => parseConfig({ sources: { tours } }, 'sitegraph.yaml')).toThrow(message);
  });
});

import { World } from './world.js';

describe('the account', () => {
  const world = new World();

  async function check() {
    const results = [];
    for await (const result of world.source.adapter.check()) results.push(result);
    return results;
  }

  it('reads public details with no token', async () => {
    const read =
      await world.read(`id source { name } publicAccount { subdomain } other: publicAccount(subdomain: "nobody") { subdomain }
      themes { contextType } taken: isSubdomainAvailable(subdomain: "sitegraph-demo") free: isSubdomainAvailable(subdomain: "nobody")`);

    expect(read).toEqual({
      id: 'dash:brand',
      source: { name: 'brand' },
      publicAccount: { subdomain: 'sitegraph-demo' },
      other: null,
      themes: [{ contextType: 'ACCOUNT' }],
      taken: false,
      free: true,
    });
    expect(world.calls().map(({ headers }) => headers.authorization)).toEqual(
      Array(5).fill(undefined),
    );
  });

  it('invites a user, and finds them by an id with a bar in it or by email', async () => {
    const { groups } = await world.read('groups { nodes { groupId name } }');
    const input = {
      email: 'new+site@example.com',
      groupIds: [groups.nodes[0].groupId],
      welcomeMessage: 'Welcome aboard.',
    };
    const { user } = await world.write('dashCreateUser', input, 'user { userId permissionsType }');

    expect(user).toEqual({ userId: expect.stringContaining('|'), permissionsType: 'IN_GROUPS' });
    expect(
      await world.read(
        `a: user(userId: "${user.userId}") { email } b: user(userId: "${input.email}") { email }`,
      ),
    ).toEqual({ a: { email: input.email }, b: { email: input.email } });
    expect(world.state.emails.at(-1)).toEqual({ to: input.email, text: 'Welcome aboard.' });
  });

  it('makes an admin only when told to', async () => {
    const email = 'boss@example.com';
    expect((await world.gateway.mutate('dashCreateUser', { email })).userErrors).toMatchObject([
      { code: 'INVALID_INPUT' },
    ]);
    expect(
      await world.write('dashCreateUser', { email, isAdmin: true }, 'user { permissionsType }'),
    ).toEqual({ user: { permissionsType: 'ADMIN' } });
  });

  it('changes one Corebook setting and keeps the other', async () => {
    await world.write('dashUpdateCorebookSettings', { corebookUrl: 'https://brand.example.com' });
    await world.write('dashUpdateCorebookSettings', { isEnabled: true });

    expect(await world.read('corebookSettings { isEnabled corebookUrl }')).toEqual({
      corebookSettings: { isEnabled: true, corebookUrl: 'https://brand.example.com' },
    });
  });

  it('signs in through the registered callback, and keeps the tokens over a restart', async () => {
    const callback = await world.signIn('photographer');
    expect([callback.origin + callback.pathname, callback.searchParams.get('state')]).toEqual([
      'http://127.0.0.1:4010/callback',
      'a b&c',
    ]);

    await world.gateway.restart({ waitForSync: false });
    world.dash.switches.expireTokens();
    expect(
      (await world.read('currentUser { name permittedActions { action resourceId } }')).currentUser,
    ).toEqual({
      name: 'Site Photographer',
      permittedActions: expect.arrayContaining([{ action: 'CREATE_ASSETS', resourceId: null }]),
    });
    await world.gateway.gateway.synced;
    await world.signIn('admin');
  });

  it.each([false, true])(
    'refreshes once for many calls that meet an expired token (rotation: %s)',
    async (rotates) => {
      world.state.tokens.rotateRefreshTokens = rotates;
      for (const round of [1, 2]) {
        world.dash.switches.expireTokens();
        await Promise.all(Array.from({ length: 10 }, () => world.read('portals { totalCount }')));
        expect(world.dash.login.requests.count()).toBe(round);
      }
    },
  );

  it("does not serve one source what another's user may see", async () => {
    const { source, state } = world.dash;
    const refreshToken = state.tokens.issueRefreshToken([...state.users.keys()][3]);
    await world.gateway.restart({
      waitForSync: true,
      config: { sources: { brand: source, client: { ...source, refreshToken } } },
    });
    const folders = async (name: string) =>
      (await world.gateway.data(`{ dash(source: "${name}") { folders { totalCount } } }`)).dash
        .folders.totalCount;

    expect([await folders('brand'), await folders('client')]).toEqual([
      state.options.children(state.folderField.id, null).length,
      1,
    ]);
    await world.gateway.restart({ config: { sources: { brand: source } } });
  });

  it("lists the account's users, a page at a time", async () => {
    const page = async (args: string) =>
      (await world.read(`users(${args}) { totalCount nodes { email } pageInfo { endCursor } }`))
        .users;
    const first = await page('first: 1');
    const rest = await page(`after: "${first.pageInfo.endCursor}"`);

    const emails = [...world.state.users.values()].map(({ email }) => ({ email }));
    expect([first.totalCount, [...first.nodes, ...rest.nodes]]).toEqual([emails.length, emails]);
  });

  it('checks every read route and changes nothing', async () => {
    const results = await check();

    expect(results.filter(({ outcome }) => outcome === 'failed')).toEqual([]);
    expect(results.filter(({ outcome }) => outcome === 'ok').length).toBeGreaterThanOrEqual(31);
    const writes = world
      .calls()
      .filter(({ method, path }) => method !== 'GET' && !/-(searches|scrolls|check)$/.test(path));
    expect(writes).toEqual([]);
  });

  it('says in a check if a scroll and a search are in different orders', async () => {
    const change = (page: any) => ({ ...page, results: page.results.reverse() });
    world.dash.switches.changeShape({ path: '/asset-searches', change });

    expect((await check()).filter(({ outcome }) => outcome === 'failed')).toMatchObject([
      { subject: 'Scroll in the order of a search' },
    ]);
  });

  it('says in a check which reply differs from what is expected', async () => {
    world.dash.switches.changeShape({ path: '/groups', change: () => [{ result: { id: 1 } }] });

    expect((await check()).filter(({ outcome }) => outcome === 'failed')).toEqual([
      expect.objectContaining({
        subject: 'List groups',
        detail: expect.stringContaining('A record has an unexpected shape (result.id:'),
      }),
    ]);
  });

  it.each([
    ['/groups', 'list: groups { nodes { name } }', (list: any) => list.nodes.length],
    ['/field-views', 'list: fieldViews { type }', (list: any) => list.length],
  ])('leaves an unreadable record out of %s, and logs it', async (path, selection, countOf) => {
    const { logs } = world.gateway;
    const before = countOf((await world.read(selection)).list);
    await world.forgetCalls();
    world.dash.switches.changeShape({ path, change: (all: any) => all.with(0, { result: {} }) });
    const logged = logs.length;

    const { data, errors } = await world.gateway.query(`{ dash { ${selection} } }`);

    expect(countOf(data.dash.list)).toBe(before - 1);
    expect(errors).toMatchObject([{ message: expect.stringContaining(`GET ${path}`) }]);
    expect(logs.slice(logged).join('')).toMatch(/"source":"brand".*skipped a record/);
  });

  it('passes over in a check what only an admin may read', async () => {
    await world.asUser('marketing', async () => {
      const results = await check();

      expect(results.filter(({ outcome }) => outcome === 'failed')).toEqual([]);
      expect(results).toContainEqual(
        expect.objectContaining({ subject: 'List groups', outcome: 'skipped' }),
      );
    });
  });

  it('finds in a check that the secret is wrong, though the access token is still good', async () => {
    const integration = world.state.integration!;
    const { clientSecret } = integration;
    integration.clientSecret = 'changed';
    const results = await check();
    integration.clientSecret = clientSecret;
    await world.signIn('admin');

    expect(results.at(-1)).toMatchObject({
      subject: 'Sign in',
      detail: expect.stringContaining('"clientSecret"'),
    });
  });

  it('changes, deletes and remakes the OAuth client, and then asks for a new sign-in', async () => {
    const SETTINGS = 'settings { clientSecret allowedCallbackUrls allowedLogoutUrls }';
    const { clientId, clientSecret, allowedCallbackUrls } = world.state.integration!;
    const allowedLogoutUrls = ['https://example.com/bye'];

    expect(
      await world.write('dashUpdateIntegrationSettings', { allowedLogoutUrls }, SETTINGS),
    ).toEqual({ settings: { clientSecret, allowedCallbackUrls, allowedLogoutUrls } });
    expect(
      (await world.gateway.mutate('dashDeleteIntegrationSettings', { clientId: 'other' }))
        .userErrors,
    ).toMatchObject([{ field: ['clientId'] }]);
    await world.write('dashDeleteIntegrationSettings', { clientId });
    expect(await world.read('integrationSettings { clientId }')).toEqual({
      integrationSettings: null,
    });
    const { settings } = await world.write(
      'dashCreateIntegrationSettings',
      { allowedCallbackUrls },
      SETTINGS,
    );
    expect(settings).toEqual({
      clientSecret: world.state.integration!.clientSecret,
      allowedCallbackUrls,
      allowedLogoutUrls: [],
    });

    world.dash.switches.expireTokens();
    const { errors } = await world.gateway.query('{ dash { currentUser { name } } }');
    expect(errors).toMatchObject([
      {
        message: expect.stringContaining('sitegraph login brand'),
        extensions: { code: 'SOURCE_NEEDS_LOGIN' },
      },
    ]);
  });
});

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  clearCache,
  expectSyncToChangeNothing,
  gateway,
  mutate,
  newUser,
  projectNamed,
  read,
  sources,
  state,
  vendor,
  writesTo,
} from './world.js';

async function userWithSite() {
  const user = await newUser();
  state.addScene(user.username, 'hall');
  await gateway.sync('tours');
  const { site } = await gateway.mutate('createSite', { name: user.username }, 'site { id }');
  await gateway.mutate('linkToSite', { siteId: site.id, projectIds: [user.projectId] });
  return { ...user, siteId: site.id, before: await projectNamed(user.username) };
}

describe('Shapespark users', () => {
  it('creates one, shows its token once, and stores that only encrypted', async () => {
    const input = {
      username: 'ada',
      email: 'ada@example.org',
      password: 'a long password',
      plan: 'starter',
    };
    const selection = 'token user { email isActive planName hasToken plan { sceneCountLimit } }';
    const { token, user } = await mutate('shapesparkCreateUser', input, selection);

    expect(token).toBe(state.user('ada').token);
    expect(user).toEqual({
      email: 'ada@example.org',
      isActive: true,
      planName: 'starter',
      hasToken: true,
      plan: { sceneCountLimit: 3 },
    });
    const files = readdirSync(gateway.dataDir, { recursive: true, withFileTypes: true }).filter(
      (file) => file.isFile(),
    );
    const kept = [
      ...files.map((file) => readFileSync(join(file.parentPath, file.name), 'latin1')),
      ...gateway.logs,
    ].join();
    expect(kept).toMatch(/\bada\b/);
    expect([token, input.password].filter((secret) => kept.includes(secret))).toEqual([]);
    await expectSyncToChangeNothing('ada');
  });

  it('counts an unreadable user in the live list, and logs it', async () => {
    await clearCache();
    const before = await read('users { totalCount }');
    await clearCache();
    const change = (users: any) => [...users, { username: 'odd', email: 7, active: true }];
    vendor.switches.changeShape({ method: 'GET', path: '/users/', change });

    const { data } = await gateway.query(
      '{ shapespark(source: "tours") { users { totalCount } } }',
    );

    expect(data.shapespark.users.totalCount).toBe(before.users.totalCount + 1);
    expect(gateway.logs.join('')).toMatch(/"source":"tours".*email.*skipped a record/);
  });

  it('still gives the token when the user cannot be read back', async () => {
    vendor.switches.fail({ method: 'GET', status: 400, times: Infinity });

    const { data } = await gateway.query(`mutation { shapesparkCreateUser(input:
      { source: "tours", username: "bea", email: "bea@example.org" }) { token user { email } } }`);

    expect(data.shapesparkCreateUser).toEqual({ token: state.user('bea').token, user: null });
  });

  it('validates one without creating it, and keeps the code of a name in use', async () => {
    const validate = (username: string) =>
      mutate('shapesparkValidateUser', { username, email: 'cy@example.org' }, 'isValid');

    expect(await validate('cy')).toEqual({ isValid: true, userErrors: [] });
    expect(state.users.has('cy')).toBe(false);
    expect((await validate('alder-mill')).userErrors).toMatchObject([{ code: 'usernameInUse' }]);
  });

  const date = '2099-01-31';
  const planAddons = [{ name: 'extra-scenes', count: 2 }];
  const logoUrl = 'https://example.org/logo.svg';
  const terms = { plan: 'starter', planExpirationDate: date, planAddons };

  it.each([
    ['shapesparkActivateUser', { plan: null }, 'activate', undefined, { planName: 'standard' }],
    [
      'shapesparkActivateUser',
      { isPerpetual: true },
      'activate',
      { perpetual: true },
      { planName: 'perpetual' },
    ],
    [
      'shapesparkActivateUser',
      terms,
      'activate',
      terms,
      {
        planExpirationDate: date,
        plan: { expirationDate: date, addons: planAddons, sceneCountLimit: 13 },
      },
    ],
    ['shapesparkDeactivateUser', {}, 'deactivate', undefined, { isActive: false }],
    [
      'shapesparkDeactivateUser',
      { planExpirationDate: date },
      'deactivate',
      { planExpirationDate: date },
      { isActive: true, planExpirationDate: date },
    ],
    [
      'shapesparkChangeUserEmail',
      { email: 'new@example.org' },
      'change-email',
      { email: 'new@example.org' },
      { email: 'new@example.org' },
    ],
    ['shapesparkSetUserLogo', { logoUrl }, 'logo', { logoUrl }, { isActive: true }],
    ['shapesparkSetUserLogo', { logoUrl: null }, 'logo', {}, { isActive: true }],
  ])(
    '%s with %j sends just that, and reads the user again after the empty answer',
    async (name, input, action, body, expected) => {
      const { username } = await newUser('trial');
      const selection = `user { email isActive planName planExpirationDate
      plan { expirationDate sceneCountLimit addons { name count } } }`;

      const payload = await mutate(name, { username, ...input }, selection);

      expect(payload).toMatchObject({ user: expected, userErrors: [] });
      const [request] = vendor.requests.list({ method: 'POST' });
      expect([request.path, request.body]).toEqual([`/users/${username}/${action}`, body]);
      expect(request.headers['content-type']).toBe(body && 'application/json');
    },
  );

  it.each([
    ['shapesparkCreateUser', { username: 'Two--Dashes', email: 'a@example.org' }, 'username'],
    ['shapesparkChangeUsername', { newUsername: '-a' }, 'newUsername'],
    ['shapesparkChangeUserEmail', { email: 'nobody' }, 'email'],
    ['shapesparkSetUserLogo', { logoUrl: 'http://example.org/logo.svg' }, 'logoUrl'],
    ['shapesparkActivateUser', { isPerpetual: true, plan: 'starter' }, 'plan'],
    ['shapesparkActivateUser', { planExpirationDate: date }, 'planExpirationDate'],
  ])('%s refuses %j before any call', async (name, input, field) => {
    const { userErrors } = await mutate(name, { username: 'alder-mill', ...input });

    expect(userErrors).toMatchObject([{ code: 'INVALID_INPUT', field: [field] }]);
    expect(vendor.requests.count()).toBe(0);
  });

  it("reports a 403 about the plan under Shapespark's code, and not as a matter of credentials", async () => {
    const { username } = await newUser();
    for (const name of ['one', 'two']) state.addScene(username, name);

    const { userErrors } = await mutate('shapesparkActivateUser', { username, plan: 'trial' });

    expect(userErrors).toMatchObject([{ code: 'sceneLimitExceeded' }]);
  });

  it('prefers a changed token to the configured one, across a restart, until that changes', async () => {
    const username = 'casa-miramar';
    const plan = () => read(`user(username: "${username}") { plan { name } }`);
    const { token } = await mutate('shapesparkChangeUserToken', { username }, 'token');
    expect(token).toBe(state.user(username).token);

    await gateway.restart();
    expect(await plan()).toEqual({ user: { plan: { name: 'standard' } } });

    sources.tours.tokens[username] = state.changeToken(username);
    await gateway.restart();
    expect(await plan()).toEqual({ user: { plan: { name: 'standard' } } });
  });

  it('never repeats a change of token', async () => {
    const { username } = await newUser();
    vendor.switches.fail({ method: 'POST', when: 'after', status: 503 });

    await expect(mutate('shapesparkChangeUserToken', { username })).rejects.toThrow(
      'SOURCE_UNAVAILABLE',
    );
    expect(writesTo(vendor)).toEqual([`POST /users/${username}/change-token`]);
  });

  it('keeps ids, site links and the token through a rename', async () => {
    const { username, siteId, before } = await userWithSite();

    const input = { username, newUsername: 'renamed' };
    const { user } = await mutate(
      'shapesparkChangeUsername',
      input,
      'user { plan { name } project { id } }',
    );

    expect(user).toEqual({ plan: { name: 'standard' }, project: { id: before.id } });
    expect(await projectNamed('renamed')).toMatchObject({
      id: before.id,
      sites: [{ id: siteId }],
      scenes: {
        nodes: [
          { id: before.scenes.nodes[0].id, viewerUrl: `${vendor.hosting.url}/renamed/hall/` },
        ],
      },
    });
    await expectSyncToChangeNothing('renamed');
  });

  it("gives whoever takes a former name none of its holder's ids or sites", async () => {
    const { username, projectId } = await userWithSite();
    await mutate('shapesparkChangeUsername', { username, newUsername: 'moved-on' });
    state.addUser(username, { email: 'newcomer@example.org' });

    await gateway.sync('tours');

    expect((await projectNamed('moved-on')).id).toBe(projectId);
    expect(await projectNamed(username)).toMatchObject({ sites: [], scenes: { nodes: [] } });
  });

  it.each(['before', 'after'] as const)(
    'keeps ids when a rename fails %s Shapespark acts',
    async (when) => {
      const { username, projectId } = await newUser();
      const newUsername = `lost-${when}`;
      vendor.switches.fail({ method: 'POST', when, status: 'reset' });
      await expect(mutate('shapesparkChangeUsername', { username, newUsername })).rejects.toThrow();

      await gateway.sync('tours');

      expect((await projectNamed(when === 'after' ? newUsername : username)).id).toBe(projectId);
    },
  );

  it('leaves both users as they were when the new name is in use', async () => {
    const [first, second] = [await newUser(), await newUser()];

    const input = { username: first.username, newUsername: second.username };
    const { userErrors } = await mutate('shapesparkChangeUsername', input);
    await gateway.sync('tours');

    expect(userErrors).toMatchObject([{ code: 'usernameInUse' }]);
    for (const { username, projectId } of [first, second])
      expect((await projectNamed(username)).id).toBe(projectId);
  });

  it('deletes one, and its project and scenes with it', async () => {
    const { username, before } = await userWithSite();

    expect(await mutate('shapesparkDeleteUser', { username }, 'deletedId')).toEqual({
      deletedId: username,
      userErrors: [],
    });

    expect(state.users.has(username)).toBe(false);
    expect(await projectNamed(username)).toBeUndefined();
    expect(await gateway.data(`{ node(id: "${before.scenes.nodes[0].id}") { id } }`)).toEqual({
      node: null,
    });
  });

  it('manages users only for ADMIN, and only with an admin token', async () => {
    const writer = await gateway.withNewKey(['READ', 'VENDOR_READ', 'VENDOR_WRITE']);
    const input = { source: 'lone', username: 'solo' };

    await expect(writer.mutate('shapesparkChangeUserToken', input)).rejects.toThrow('FORBIDDEN');
    expect((await gateway.mutate('shapesparkChangeUserToken', input)).userErrors).toMatchObject([
      { code: 'NO_ADMIN_TOKEN' },
    ]);
  });

  it('pages them by name, and knows of one without an admin only what its token tells', async () => {
    const { users } = await read(
      'users(first: 1) { totalCount nodes { username } pageInfo { endCursor } }',
    );
    const next = await read(
      `users(first: 1, after: "${users.pageInfo.endCursor}") { nodes { username } }`,
    );

    expect([...users.nodes, ...next.users.nodes]).toEqual([
      { username: 'ada' },
      { username: 'alder-mill' },
    ]);
    expect(users.totalCount).toBe(state.users.size);
    expect(
      await read('id source { name } user { username email plan { isActive } }', 'lone'),
    ).toEqual({
      id: 'shapespark:lone',
      source: { name: 'lone' },
      user: { username: 'solo', email: null, plan: { isActive: true } },
    });
  });
});

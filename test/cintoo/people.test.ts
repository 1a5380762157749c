import { pluck, useWorld } from './world.js';

const world = useWorld();

describe('accounts', () => {
  it('lists them with their owner, regions and plans', async () => {
    const { cintoo } = await world.gateway.data(`{ cintoo { id isSignedIn source { name }
      accounts { name owner { email } permissions { isOwner } regions { key isDefault }
        subscriptions { name isActive scanCapacity projects { totalCount } } } } }`);

    expect(cintoo).toMatchObject({
      id: 'cintoo:survey',
      isSignedIn: true,
      source: { name: 'survey' },
    });
    expect(cintoo.accounts).toMatchObject([
      {
        name: 'Demo Surveying',
        owner: { email: 'owner@example.com' },
        permissions: { isOwner: true },
        regions: [
          { key: 'default', isDefault: true },
          { key: 'us-east', isDefault: false },
        ],
        subscriptions: [
          { name: 'Enterprise', scanCapacity: 5000, projects: { totalCount: 2 } },
          { name: 'Trial', projects: { totalCount: 0 } },
          { name: 'Pilot', isActive: false },
        ],
      },
    ]);
  });

  it('fetches a lone record by its own route, given a URN or a UUID', async () => {
    const { subscriptions, users, roles, groups } = world.account;
    const account = await world.inAccount(`
      subscription(id: "${subscriptions[1].id}") { name } user(id: "${users[2].uuid}") { email }
      role(id: "${roles[1].uuid.toUpperCase()}") { name } group(id: "${groups[0].id}") { name }`);

    expect(account).toEqual({
      subscription: { name: 'Trial' },
      user: { email: 'surveyor@example.com' },
      role: { name: 'Viewer' },
      group: { name: 'Survey crew' },
    });
    expect(world.calls().sort()).toEqual([
      'GET /api/2/accounts',
      'GET /groups/_',
      'GET /roles/_',
      'GET /subscriptions/_',
      'GET /users/_',
    ]);
  });

  it.each(['nonsense', '..', '', 'urn:cintoo:role:0', 'urn:cintoo:user:5'])(
    'gives null for the id "%s"',
    async (id) => {
      expect(await world.inAccount(`role(id: "${id}") { id }`)).toEqual({ role: null });
      expect(await world.project(id, 'id')).toBeNull();
    },
  );

  it('asks which is meant where there are two, unless the source names one', async () => {
    const second = world.state.addAccount('Second');
    try {
      const limited = await world.gatewayOf(world.account.owner, { accountId: second.uuid });

      expect(await world.userErrorCodes('cintooCreateProject', { name: 'A' })).toEqual([
        'CHOICE_NEEDED',
      ]);
      expect(await world.inAccount('name', limited)).toEqual({ name: 'Second' });
      expect(await limited.data('{ projects { totalCount } }')).toEqual({
        projects: { totalCount: 0 },
      });
    } finally {
      world.state.accounts.pop();
    }
  });
});

describe('a plain member', () => {
  it("gets their own view, with users found among the project's members", async () => {
    const member = await world.gatewayOf(world.account.users[2]);
    const selection = 'subscription { name } annotations { nodes { title assignees { email } } }';
    const asOwner = await world.project(world.harbour.id, selection);
    const asMember = await world.project(world.harbour.id, selection, member);

    expect(asOwner.annotations.nodes).toHaveLength(5);
    expect(asMember).toEqual({
      subscription: null,
      annotations: { nodes: asOwner.annotations.nodes.toSpliced(2, 1) },
    });
    expect(asMember.annotations.nodes[0].assignees).toEqual([
      { email: 'project.manager@example.com' },
    ]);
  });

  it('is told why the users cannot be listed, and still gets the rest', async () => {
    const member = await world.gatewayOf(world.account.users[2]);
    const { data, errors } = await member.query(
      '{ cintoo { account { name owner { id } users { totalCount } } } }',
    );

    expect(data.cintoo.account).toEqual({ name: 'Demo Surveying', owner: null, users: null });
    expect(errors).toMatchObject([
      {
        message: expect.stringContaining('account:users:read'),
        extensions: { code: 'SOURCE_REFUSED' },
      },
    ]);
  });
});

describe('users and groups', () => {
  it('pages users and links them with their groups', async () => {
    const { users, groups } = await world.inAccount(`
      users(first: 3) { totalCount pageInfo { endCursor } nodes { groups { name } } }
      groups { nodes { createdBy { title } users { nodes { firstName } } } }`);
    const rest = await world.inAccount(
      `users(after: "${users.pageInfo.endCursor}") { nodes { email } }`,
    );

    expect(users).toMatchObject({
      totalCount: 5,
      nodes: [{ groups: [] }, { groups: [] }, { groups: [{ name: 'Survey crew' }] }],
    });
    expect(pluck(rest.users, 'email')).toEqual(['architect@example.com', 'contractor@example.com']);
    expect(pluck(groups.nodes[1].users, 'firstName')).toEqual(['Demo', 'Anonymous']);
  });

  it('invites, promotes and removes someone, through replies with no body and a DELETE with one', async () => {
    const invitations = [{ email: ' new@example.com ', roles: null }];
    const { account } = await world.change(
      'cintooInviteUsers',
      { invitations },
      'account { users { nodes { id email } } }',
    );
    const invited = account.users.nodes.at(-1);
    const { uuid } = world.account.users.at(-1)!;
    const promoted = await world.change(
      'cintooSetUserRoles',
      { userId: uuid, roles: ['projectLister'] },
      'user { accountRoles }',
    );
    const removed = await world.change(
      'cintooRemoveUsers',
      { userIds: [uuid] },
      'account { users { totalCount } }',
    );

    expect(invited.email).toBe('new@example.com');
    expect(promoted.user.accountRoles).toEqual(['projectLister']);
    expect(removed.account.users.totalCount).toBe(5);
    expect(world.cintoo.requests.list({ method: 'DELETE' })[0].body).toEqual([invited.id]);
  });

  it("takes a user out of a group, and keeps Cintoo's code and words when it refuses", async () => {
    const { groups, users } = world.account;
    const input = { groupId: groups[1].id, userIds: [users[4].id] };
    const { group } = await world.change('cintooRemoveGroupUsers', input, 'group { userIds }');
    const again = await world.gateway.mutate('cintooRemoveGroupUsers', input);

    expect(group.userIds).toEqual([users[3].id]);
    expect(again.userErrors).toMatchObject([
      { code: 'users-not-in-groups', message: expect.stringContaining('not in the group') },
    ]);
  });
});

describe('roles', () => {
  it('creates one, changes only what is given, and deletes it', async () => {
    const permissions = ['workzone:own-share-links:read', 'workzone:own-share-links:write'];
    const asInManual = permissions.map((name) => name.replace('share', 'shared'));
    const input = {
      name: 'Sharer',
      description: 'Shares',
      color: '#AABBCC',
      permissions: asInManual,
    };
    const roleId = (await world.change('cintooCreateRole', input, 'role { id }')).role.id;
    const fields = 'role { name description color permissions }';
    const renamed = await world.change('cintooUpdateRole', { roleId, name: 'Guide' }, fields);
    const cleared = await world.change('cintooUpdateRole', { roleId, description: null }, fields);

    expect(renamed.role).toEqual({
      name: 'Guide',
      description: 'Shares',
      color: '#aabbcc',
      permissions,
    });
    expect(cleared.role).toEqual({ ...renamed.role, description: '' });
    expect(await world.change('cintooDeleteRole', { roleId }, 'deletedId')).toEqual({
      deletedId: roleId,
    });
    expect(pluck((await world.inAccount('roles { name }')).roles)).toEqual([
      'BIM manager',
      'Viewer',
      'Site inspector',
    ]);
  });

  it("cannot delete one that is Cintoo's own or in use", async () => {
    const [base, , used] = world.account.roles;

    expect(await world.userErrorCodes('cintooDeleteRole', { roleId: base.id })).toEqual([
      'cannot-delete-base-role',
    ]);
    expect(await world.userErrorCodes('cintooDeleteRole', { roleId: used.id })).toEqual([
      'role-used',
    ]);
  });
});

describe('members', () => {
  const projectWithMembers = () =>
    world.newProject((project) => {
      const { users, groups, roles } = world.account;
      world.state.addWorkzone(project, { name: 'Roof' });
      for (const member of [users[1], users[2], groups[1]]) {
        project.memberships.push({ member, workzone: project.workzones[0], role: roles[1] });
      }
    });

  it.each([
    ['one user', [1], [], 'DELETE /projects/_/members/users/_', ['Owner', 'Surveyor', 'Architect']],
    [
      'one group',
      [],
      [1],
      'DELETE /projects/_/members/groups/_',
      ['Owner', 'Project Manager', 'Surveyor'],
    ],
    ['several', [1, 2], [1], 'POST /projects/_/members/bulk-remove', ['Owner']],
  ])('removes %s from a project', async (_, users: number[], groups: number[], call, left) => {
    const { projectId } = await projectWithMembers();
    const userIds = users.map((index) => world.account.users[index].id);
    const groupIds = groups.map((index) => world.account.groups[index].id);
    const { project } = await world.change(
      'cintooRemoveProjectMembers',
      { projectId, userIds, groupIds },
      'project { members { nodes { title } } }',
    );

    expect(world.calls()[0]).toBe(call);
    expect(pluck(project.members, 'title').filter(Boolean)).toEqual(left);
  });

  it('removes someone from the zones above a work zone only when told to', async () => {
    const { project, projectId } = await projectWithMembers();
    const input = {
      projectId,
      workzoneId: project.workzones[1].id,
      userId: world.account.users[2].id,
    };

    expect(await world.userErrorCodes('cintooRemoveWorkzoneMember', input)).toEqual([
      'invalid-input',
    ]);
    expect(
      await world.change(
        'cintooRemoveWorkzoneMember',
        { ...input, allowRemoveOnParents: true },
        'workzone { name }',
      ),
    ).toEqual({ workzone: { name: 'Roof' } });
    expect(project.memberships).toHaveLength(2);
  });
});

describe('reports', () => {
  it("joins API 1's rows to API 2's records, without entering a project or moving a date", async () => {
    const { harbour, account } = world;
    harbour.lastAccessed = account.users[2].lastActivity = new Date('2025-01-01T00:00:00Z');
    const { projectActivity, userActivity } = await world.inAccount(`
      projectActivity(projectId: "${harbour.id}", subscriptionId: "${harbour.subscription.id}") {
        nodes { lastAccessedDate project { id } } }
      userActivity { nodes { email lastActivityDate user { id } } }`);

    expect(projectActivity.nodes).toEqual([
      { lastAccessedDate: '2025-01-01', project: { id: harbour.id } },
    ]);
    expect(userActivity.nodes[2]).toEqual({
      email: 'surveyor@example.com',
      lastActivityDate: '2025-01-01',
      user: { id: account.users[2].id },
    });
    expect(world.cintoo.requests.list({ path: '*/projects-last-accessed-date' })).toMatchObject([
      {
        path: expect.stringContaining(`/api/accounts/${account.api1Id}/`),
        query: { projectId: harbour.api1Id, subscriptionId: harbour.subscription.api1Id },
      },
    ]);
    expect(harbour.lastAccessed).toEqual(new Date('2025-01-01T00:00:00Z'));
  });
});

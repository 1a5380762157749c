import { pluck, useWorld } from './world.js';

const world = useWorld();
const viewer = () => world.account.roles[1];
const withRoof = () => world.newProject((it) => world.state.addWorkzone(it, { name: 'Roof' }));

describe('giving access to a project', () => {
  it('invites a stranger once, and admits people and groups to the given zones alone', async () => {
    const { project, projectId } = await withRoof();
    const roof = project.workzones[1];
    const [crew] = world.account.groups;
    const payload = await world.change(
      'cintooAddProjectMembers',
      {
        projectId,
        roleId: viewer().uuid,
        emails: ['Roofer@example.com ', 'roofer@example.com'],
        groupIds: [crew.id, crew.uuid],
        workzoneIds: [roof.uuid],
        expiresAt: '2090-01-01T00:00:00Z',
      },
      'project { members { nodes { email } } }',
    );

    expect(pluck(payload.project.members, 'email')).toEqual([
      'owner@example.com',
      'roofer@example.com',
      'surveyor@example.com',
    ]);
    expect(project.memberships.map((held) => [held.workzone.name, held.expiresAt])).toEqual([
      ['Roof', new Date('2090-01-01')],
      ['Roof', new Date('2090-01-01')],
    ]);
    const roofer = await world.gatewayOf(world.account.users.at(-1)!);
    const { workzones } = await world.project(projectId, 'workzones { nodes { name } }', roofer);
    expect(pluck(workzones)).toEqual(['Roof']);
  });

  it('admits nobody if the end has passed, or if one of them holds another role', async () => {
    const { project, projectId } = await withRoof();
    const input = { projectId, roleId: viewer().id, emails: ['architect@example.com'] };
    await world.change('cintooAddProjectMembers', input);
    const emails = ['late@example.com', ...input.emails];
    const refusalOf = (more: object) =>
      world.userErrorCodes('cintooAddProjectMembers', { ...input, emails, ...more });

    expect(await refusalOf({ expiresAt: '2020-01-01T00:00:00Z' })).toEqual([
      'expiration-date-in-past',
    ]);
    expect(await refusalOf({ roleId: world.account.roles[2].id })).toEqual(['invalid-input']);
    expect(project.memberships.map(({ workzone }) => workzone.name)).toEqual([project.name]);
    expect(pluck(world.account.users, 'email')).not.toContain('late@example.com');
  });
});

describe('a group', () => {
  it('is made, filled and deleted', async () => {
    const { group } = await world.change(
      'cintooCreateGroup',
      { name: 'Roofers', description: null, color: '#AABBCC' },
      'group { id name color userIds }',
    );
    expect(group).toMatchObject({ name: 'Roofers', color: '#aabbcc', userIds: [] });

    const groupId = group.id;
    const userIds = [world.account.users[2].uuid];
    expect(
      await world.change(
        'cintooAddGroupUsers',
        { groupId, userIds },
        'group { users { nodes { email } } }',
      ),
    ).toEqual({ group: { users: { nodes: [{ email: 'surveyor@example.com' }] } } });

    expect(await world.change('cintooDeleteGroup', { groupId }, 'deletedId')).toEqual({
      deletedId: groupId,
    });
    expect(await world.inAccount(`group(id: "${groupId}") { id }`)).toEqual({ group: null });
  });

  it("cannot take another's name, in any case", async () => {
    expect(await world.userErrorCodes('cintooCreateGroup', { name: 'SURVEY CREW' })).toEqual([
      'VENDOR_CONFLICT',
    ]);
  });
});

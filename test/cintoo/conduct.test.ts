import { VENDOR_CALL_COST } from '../../platform/graph/index.js';
import { useWorld } from './world.js';

const note = { projectId: 'p', kind: 'Note', title: 'A', position: { x: 0, y: 0, z: 0 } };
const role = { name: 'A', permissions: ['workzone:tags:read'] };
const list = { projectId: 'p', tagListId: 'l' };
const link = { projectId: 'p', workzoneId: 'w', name: 'A' };
const members = { projectId: 'p', roleId: 'r' };
const cover = { name: 'a.png', size: 1, md5: '0'.repeat(32) };

const world = useWorld();

describe('input that breaks a documented limit', () => {
  it.each<[string, string, object]>([
    ['cintooCreateProject', 'name', { name: 'x'.repeat(256) }],
    [
      'cintooCreateProject',
      'location.latitude',
      { name: 'A', location: { latitude: 91, longitude: 0 } },
    ],
    [
      'createProject',
      'description',
      { source: 'survey', name: 'A', description: 'x'.repeat(1001) },
    ],
    ['cintooUpdateProject', 'name', { projectId: 'p', name: null }],
    ['cintooCreateRole', 'color', { ...role, color: 'red' }],
    ['cintooCreateRole', 'permissions', { ...role, permissions: [] }],
    [
      'cintooUpdateRole',
      'permissions',
      { roleId: 'r', permissions: ['workzone:annotations:write'] },
    ],
    ['cintooInviteUsers', 'invitations.0.email', { invitations: [{ email: 'nobody' }] }],
    ['cintooSetUserRoles', 'roles.0', { userId: 'u', roles: ['owner'] }],
    ['cintooCreateAnnotation', 'priority', { ...note, priority: 3 }],
    ['cintooCreateAnnotation', 'title', { ...note, title: ' ' }],
    [
      'cintooCreateIntegrationLinks',
      'annotationIds',
      { projectId: 'p', types: ['PROCORE'], annotationIds: [] },
    ],
    ['cintooChangeTags', 'create.0.label', { ...list, create: [{ name: 'Pump' }] }],
    [
      'cintooChangeTags',
      'create.0.boundingBox',
      { ...list, create: [{ label: 'A', boundingBox: [1] }] },
    ],
    [
      'cintooSignUploads',
      'files.0.md5',
      { projectId: 'p', files: [{ name: 'a.pdf', size: 1, md5: 'AA==' }] },
    ],
    ['cintooCreateGroup', 'name', { name: 'x'.repeat(37) }],
    ['cintooAddProjectMembers', 'emails.0', { ...members, emails: ['nobody'] }],
    ['cintooAddProjectMembers', 'workzoneIds', { ...members, groupIds: ['g'], workzoneIds: [] }],
    ['cintooCreateShareLink', 'password', { ...link, password: 'twelve plain' }],
    ['cintooCreateShareLink', 'password', { ...link, password: 'Short-1' }],
    ['cintooCreateShareLink', 'shows.0', { ...link, shows: ['files'] }],
    ['cintooUpdateShareLink', 'password', { projectId: 'p', shareLinkId: 's', password: '' }],
    ['cintooUpdateCrop', 'view', { projectId: 'p', cropId: 'c', view: null }],
    ['cintooSignProjectCover', 'file.name', { projectId: 'p', file: { ...cover, name: 'a.gif' } }],
    [
      'cintooSignProjectCover',
      'file.size',
      { projectId: 'p', file: { ...cover, size: 10_485_761 } },
    ],
    ['cintooCopyWorkzone', 'toProjectId', { ...link, toWorkzoneId: 'w' }],
    ['cintooCopyWorkzone', 'subscriptionId', { ...link, toProjectId: 'q', subscriptionId: 's' }],
    ['cintooUpdateTagLists', 'tagListIds', { projectId: 'p', tagListIds: Array(101).fill('l') }],
    ['cintooMoveTags', 'from', { ...list, from: [{ tagListId: 'l', tagIds: ['t'] }] }],
    ['cintooAddPnidElements', 'pages.0', { ...list, pages: [{ attachmentId: 'a', index: 1 }] }],
  ])('is refused by %s at %s, before any call', async (name, field, input) => {
    const { userErrors } = await world.gateway.mutate(name, input);

    expect(userErrors[0]).toMatchObject({ code: 'INVALID_INPUT', field: field.split('.') });
    expect(world.calls()).toEqual([]);
  });
});

describe('scopes', () => {
  it('keep the management of users, roles and share links for ADMIN', async () => {
    const writer = await world.gateway.withNewKey(['VENDOR_READ', 'VENDOR_WRITE']);
    const mutations = [
      'cintooInviteUsers(input: { invitations: [] })',
      'cintooSetUserRoles(input: { userId: 1, roles: [] })',
      'cintooRemoveUsers(input: { userIds: [] })',
      'cintooRemoveGroupUsers(input: { groupId: 1, userIds: [] })',
      'cintooCreateRole(input: { name: "A", permissions: [] })',
      'cintooUpdateRole(input: { roleId: 1 })',
      'cintooDeleteRole(input: { roleId: 1 })',
      'cintooRemoveProjectMembers(input: { projectId: 1 })',
      'cintooRemoveWorkzoneMember(input: { projectId: 1, workzoneId: 1, userId: 1 })',
      'cintooUpdateProject(input: { projectId: 1, ownerId: 1 })',
      'cintooAddProjectMembers(input: { projectId: 1, roleId: 1 })',
      'cintooCreateGroup(input: { name: "A" })',
      'cintooDeleteGroup(input: { groupId: 1 })',
      'cintooAddGroupUsers(input: { groupId: 1, userIds: [] })',
      'cintooCreateShareLink(input: { projectId: 1, workzoneId: 1, name: "A" })',
      'cintooUpdateShareLink(input: { projectId: 1, shareLinkId: 1 })',
      'cintooDeleteShareLink(input: { projectId: 1, shareLinkId: 1 })',
    ];
    const { errors } = await writer.query(
      `mutation { ${mutations.map((field) => `${field} { __typename }`).join(' ')} }`,
    );

    expect(errors?.map(({ extensions }) => extensions.code)).toEqual(
      mutations.map(() => 'FORBIDDEN'),
    );
  });

  it("keep Cintoo's records from a key that may only read the catalog", async () => {
    const reader = await world.gateway.withNewKey(['READ']);
    const { data, errors } = await reader.query(
      '{ projects(first: 1) { nodes { cintoo { id } } } }',
    );

    expect(data.projects.nodes).toEqual([{ cintoo: null }]);
    expect(errors).toMatchObject([{ extensions: { code: 'FORBIDDEN' } }]);
  });
});

describe('calls to Cintoo', () => {
  it.each(['measurements', 'crops', 'shareLinks'])('are priced for %s', async (field) => {
    const costOf = async (selection: string) => {
      const query = `{ cintoo { project(id: "${world.harbour.id}") { id ${selection} } } }`;
      return JSON.parse(await (await world.gateway.post(query)).text()).extensions.cost.actual;
    };

    expect((await costOf(`${field} { totalCount }`)) - (await costOf(''))).toBe(
      VENDOR_CALL_COST + 1,
    );
  });

  it('are one for each list, however many rows draw on it', async () => {
    const { projectId } = await world.newProject((project) => {
      for (let index = 0; index < 40; index++) {
        const workzone = world.state.addWorkzone(project, { name: `Bay ${index}` });
        const createdBy = world.account.users[index % 4];
        world.state.addFile(project, { name: `part-${index}.obj`, workzone, createdBy });
        const fields = { annotationType: 'Note', title: 'Check', position: note.position };
        const parts = { attachments: [], comments: [], integrations: [] };
        project.annotations.push({
          ...world.state.newRecord('annotation', createdBy),
          ...parts,
          workzone,
          fields,
          number: index,
        });
      }
    });
    const { workzones } = await world.project(
      projectId,
      `workzones(first: 50) { nodes { parent { name } project { name }
      files { nodes { format { name } createdBy { email } download { url } } }
      annotations { nodes { comments { totalCount } attachments { name } } } } }`,
    );

    expect(workzones.nodes).toHaveLength(41);
    expect(world.calls().sort()).toEqual([
      'GET /api/2/values/formats',
      'GET /projects/_',
      'GET /projects/_/annotations',
      'GET /projects/_/annotations',
      'GET /projects/_/files',
      'GET /projects/_/workzones',
      'GET /users',
      'POST /projects/_/blobs',
    ]);
  });

  it("are one for all of the catalog's projects, and none for a file held here", async () => {
    const fileId = await world.gateway.upload('a.txt', 'a');
    const { projects, file } = await world.gateway.data(
      `{ projects { nodes { name cintoo { name } } } file(id: "${fileId}") { cintoo { id } } }`,
    );

    expect(projects.nodes.map(({ cintoo }: any) => cintoo.name)).toEqual(
      projects.nodes.map(({ name }: any) => name),
    );
    expect([file.cintoo, world.calls()]).toEqual([null, ['GET /projects']]);
  });

  it('that fail take only their own field with them', async () => {
    world.cintoo.switches.outage({ path: '*/tag-lists' });
    const { data, errors } = await world.gateway.query(
      `{ cintoo { project(id: "${world.harbour.id}") { name tagLists { totalCount } } } }`,
    );

    expect(data.cintoo.project).toEqual({ name: world.harbour.name, tagLists: null });
    expect(errors).toMatchObject([
      { extensions: { code: 'SOURCE_UNAVAILABLE', source: 'survey' } },
    ]);
  });
});

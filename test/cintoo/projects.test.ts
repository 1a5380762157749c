import { pluck, useWorld } from './world.js';

const world = useWorld();

describe('projects', () => {
  it('leaves deleted ones out of both graphs, unless they are asked for', async () => {
    const name = 'Tram depot (cancelled)';
    const { live, all } = await world.inAccount(`live: projects { nodes { name } }
      all: projects(includeDeleted: true) { nodes { name isDeleted project { id } } }`);
    const { projects } = await world.gateway.data('{ projects { nodes { name } } }');

    expect(all.nodes).toContainEqual({ name, isDeleted: true, project: null });
    expect(pluck(live)).not.toContain(name);
    expect(pluck(projects).sort()).toEqual(pluck(live).sort());
  });

  it('serves times that end in +0000 in UTC', async () => {
    expect(await world.project(world.harbour.id, 'createdAt')).toEqual({
      createdAt: world.harbour.createdAt.toISOString().replace(/\.\d+/, '.000'),
    });
  });

  it('has Cintoo count only when the numbers are wanted, and holds sizes past 2^31', async () => {
    await world.project(world.harbour.id, 'name');
    expect(world.cintoo.requests.list().map(({ query }) => query)).toEqual([{}]);

    expect(
      (await world.project(world.harbour.id, 'stats { scanCount scanSize tagCount }')).stats,
    ).toEqual({ scanCount: 1, scanSize: 3_184_502_117, tagCount: 3 });
  });

  it('makes one that is in the lists at once, with its root scene', async () => {
    const location = { latitude: 52, longitude: 4 };
    const { project } = await world.change(
      'cintooCreateProject',
      { name: 'Quay', region: 'us-east', location },
      `project { region subscription { name } account { name } owner { title }
      project { location { latitude longitude } scenes { nodes { name state } } } }`,
    );

    expect(project).toEqual({
      region: 'us-east',
      subscription: { name: 'Enterprise' },
      account: { name: 'Demo Surveying' },
      owner: { title: 'Owner' },
      project: { location, scenes: { nodes: [{ name: 'Quay', state: 'EMPTY' }] } },
    });
    await world.expectIndexUpToDate();
  });

  it('makes one through createProject, with no location in the Gulf of Guinea', async () => {
    const input = { source: 'survey', name: 'Lock', description: 'Gates' };
    const { project } = await world.change(
      'createProject',
      input,
      'project { location { latitude } cintoo { description } }',
    );

    expect(project).toEqual({ location: null, cintoo: { description: 'Gates' } });
    await world.expectIndexUpToDate();
  });

  it('changes only the fields given', async () => {
    const { projectId } = await world.newProject((project) =>
      Object.assign(project, { description: 'Kept', location: { lat: 1, lng: 2 } }),
    );
    const { users, subscriptions } = world.account;
    const input = {
      projectId,
      name: 'Renamed',
      ownerId: users[1].id,
      subscriptionId: subscriptions[1].uuid,
    };
    const { project } = await world.change(
      'cintooUpdateProject',
      input,
      'project { description location { latitude } owner { title } subscription { name } project { name } }',
    );

    expect(project).toEqual({
      description: 'Kept',
      location: { latitude: 1 },
      owner: { title: 'Project Manager' },
      subscription: { name: 'Trial' },
      project: { name: 'Renamed' },
    });
    await world.expectIndexUpToDate();
  });

  it('deletes one, refuses changes inside it, and restores it with its files', async () => {
    const { projectId, unifiedId } = await world.newProject((project) =>
      world.state.addFile(project, { name: 'pump.obj' }),
    );
    await world.change('cintooDeleteProject', { projectId });

    expect(await world.gateway.data(`{ project(id: "${unifiedId}") { id } }`)).toEqual({
      project: null,
    });
    expect(await world.userErrorCodes('cintooDeleteProject', { projectId })).toEqual([
      'project-deleted',
    ]);
    expect(await world.userErrorCodes('cintooCreateWorkzone', { projectId, name: 'A' })).toEqual([
      'deleted-project',
    ]);
    const { project } = await world.change(
      'cintooRestoreProject',
      { projectId },
      'project { project { id files { nodes { name } } } }',
    );
    expect(project.project).toEqual({ id: unifiedId, files: { nodes: [{ name: 'pump.obj' }] } });
    await world.expectIndexUpToDate();
  });

  it.each([
    ['live', false],
    ['deleted', true],
  ])('erases a %s one in a single mutation', async (_, isDeleted) => {
    const { project, projectId } = await world.newProject();
    if (isDeleted) await world.change('cintooDeleteProject', { projectId });
    await world.change('cintooDeleteProject', { projectId: project.uuid, permanent: true });

    expect(world.state.projects).not.toContain(project);
    await world.expectIndexUpToDate();
  });

  it('does not repeat a write whose answer was lost', async () => {
    world.cintoo.switches.fail({
      method: 'POST',
      path: '*/projects',
      when: 'after',
      status: 502,
    });
    const { errors } = await world.gateway.query(
      'mutation { cintooCreateProject(input: { name: "Once" }) { project { id } } }',
    );

    expect(errors).toMatchObject([{ extensions: { code: 'SOURCE_UNAVAILABLE' } }]);
    expect(world.state.projects.filter(({ name }) => name === 'Once')).toHaveLength(1);
  });
});

describe('work zones', () => {
  it('makes a tree of them, in both graphs', async () => {
    const { projectId } = await world.newProject();
    const floor = await world.change(
      'cintooCreateWorkzone',
      { projectId, name: 'Floor' },
      'workzone { id }',
    );
    const parentId = floor.workzone.id.split(':').at(-1);
    const { workzone } = await world.change(
      'cintooCreateWorkzone',
      { projectId, parentId, name: 'Room', description: null },
      'workzone { id path parent { name } scene { parent { cintoo { name } } } }',
    );
    const { rootWorkzone } = await world.project(
      projectId,
      'rootWorkzone { parent { id } children { nodes { children { nodes { name } } } } }',
    );
    const { cintoo } = await world.gateway.data(
      `{ cintoo { workzone(id: "${workzone.id}") { project { id } } } }`,
    );

    expect(workzone).toMatchObject({
      path: ['Floor', 'Room'],
      parent: { name: 'Floor' },
      scene: { parent: { cintoo: { name: 'Floor' } } },
    });
    expect(rootWorkzone).toEqual({
      parent: null,
      children: { nodes: [{ children: { nodes: [{ name: 'Room' }] } }] },
    });
    expect(cintoo.workzone.project.id).toBe(projectId);
    await world.expectIndexUpToDate();
  });

  it('hides a deleted one, with the zones and files below it', async () => {
    const { projectId } = await world.newProject((project) => {
      const deleted = { at: new Date(), by: project.owner };
      const parent = world.state.addWorkzone(project, { name: 'Gone', deleted });
      const workzone = world.state.addWorkzone(project, { name: 'Below', parent });
      world.state.addFile(project, { name: 'lost.obj', workzone });
    });
    const [one, none] = [{ totalCount: 1 }, { totalCount: 0 }];

    expect(
      await world.project(
        projectId,
        'workzones { totalCount } files { totalCount } project { scenes { totalCount } files { totalCount } }',
      ),
    ).toEqual({ workzones: one, files: none, project: { scenes: one, files: none } });
  });

  it('starts a Connect import with the ids of API 1', async () => {
    const { harbour, account } = world;
    const zone = harbour.workzones[1];
    const { url, slug } = await world.change(
      'cintooStartConnectImport',
      { projectId: harbour.id, workzoneId: zone.id },
      'url slug',
    );

    expect(url).toBe(`${world.cintoo.url}/connect/${slug}`);
    expect(world.calls().at(-1)).toBe(
      `POST /api/accounts/${account.api1Id}/projects/${harbour.api1Id}/workzones/${zone.api1Id}/import`,
    );
  });
});

describe('a sync', () => {
  it('keeps what a failed list or an unreadable record stood for', async () => {
    const count = '{ files { totalCount } scenes { totalCount } }';
    await world.gateway.sync('survey');
    const before = await world.gateway.data(count);
    const path = `*${world.harbour.uuid}/files`;
    const change = (files: any) => files.map((file: object) => ({ ...file, name: 7 }));

    world.cintoo.switches.changeShape({ path, change });
    expect((await world.gateway.sync('survey')).warnings[0].message).toContain('was skipped (name');
    expect(await world.gateway.data(count)).toEqual(before);
    world.cintoo.switches.answerHtml({ path });
    await world.gateway.sync('survey');
    expect(await world.gateway.data(count)).toEqual(before);
    expect(await world.gateway.data('{ sources { health } }')).toEqual({
      sources: [{ health: 'STALE' }],
    });
  });

  it('is complete for a project lister, who may enter none of the projects', async () => {
    const lister = {
      ...world.state.newIdentity('user'),
      email: 'l@example.com',
      accountRoles: ['projectLister' as const],
    };
    world.account.users.push(lister);
    const gateway = await world.gatewayOf(lister);
    const seen = await gateway.data(
      '{ sources { health } files { totalCount } projects { nodes { id name capabilities } } }',
    );
    world.account.users.pop();

    expect(seen).toMatchObject({ sources: [{ health: 'FRESH' }], files: { totalCount: 0 } });
    expect(pluck(seen.projects)).toContain(world.harbour.name);
    const [{ id: projectId, capabilities }] = seen.projects.nodes;
    expect(capabilities).toEqual(['EXPORT_SCENE']);
    const copy = { projectId, fileId: await gateway.upload('a.txt', 'Text') };
    expect(await gateway.mutate('copyFile', copy, 'job { id }')).toMatchObject({
      job: null,
      userErrors: [{ code: 'not-member-of-project', field: ['projectId'] }],
    });
  });
});

describe('a check', () => {
  const check = async () => {
    const results = [];
    for await (const result of world.gateway.gateway.platform.sources.get('survey').adapter.check())
      results.push(result);
    return results;
  };

  it('tries each read route once, and writes nothing', async () => {
    const results = await check();

    expect(new Set(pluck(results, 'outcome'))).toEqual(new Set(['ok']));
    expect(new Set(world.calls()).size).toBe(results.length);
    expect(world.calls().filter((call) => !call.startsWith('GET'))).toEqual([
      'POST /projects/_/blobs',
    ]);
  });

  it.each(['usage-report', 'measurements', 'crops', 'share-links'])(
    'passes where Cintoo forbids the route for %s',
    async (route) => {
      world.cintoo.switches.fail({ path: `*/${route}`, status: 403 });

      expect(new Set(pluck(await check(), 'outcome'))).toEqual(new Set(['ok', 'skipped']));
    },
  );

  it('names the setting that mends an inferred route', async () => {
    world.cintoo.switches.fail({ path: '*/users-last-activity-date', status: 404 });

    expect((await check()).filter(({ outcome }) => outcome !== 'ok')).toMatchObject([
      {
        subject: expect.stringContaining('routes.userActivity'),
        detail: expect.stringContaining('(404 to GET /api/accounts/{accountId}/reports/users-last'),
      },
    ]);
  });
});

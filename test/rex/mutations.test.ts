import {
  calls,
  expectIndexCurrent,
  fileUrn,
  furnishedProject,
  gateway,
  indexed,
  newProject,
  projectUrn,
  referenceUrn,
  rex,
  startAfresh,
  synced,
  writes,
} from './world.js';

const refusal = (code: string, field: string[] | null) => ({ userErrors: [{ code, field }] });

describe('project mutations', () => {
  it('makes, changes and deletes a project, with the index in step', async () => {
    const input = {
      name: 'Depot',
      tagLine: 'By the river',
      type: 'site',
      description: 'Two halls',
    };
    const selection = 'project { id name tagLine type description project { name } }';
    const { project } = await gateway.mutate('rexCreateProject', input, selection);
    expect(project).toMatchObject({ ...input, project: { name: 'Depot' } });
    await expectIndexCurrent();

    await startAfresh();
    const changes = { name: 'Old depot', tagLine: null };
    const changed = await gateway.mutate(
      'rexUpdateProject',
      { projectId: project.id, ...changes },
      selection,
    );
    expect(changed.project).toMatchObject({ ...input, ...changes, project: { name: 'Old depot' } });
    const [{ body, headers }] = rex.requests.list({ method: 'PATCH' });
    expect([body, headers.accept]).toEqual([changes, 'application/json']);
    await expectIndexCurrent();

    const { id } = rex.state.project(project.id);
    const { deletedId } = await gateway.mutate('rexDeleteProject', { projectId: id }, 'deletedId');
    expect([deletedId, rex.state.projects.has(id)]).toEqual([project.id, false]);
    expect(await indexed({ id })).toBeUndefined();
  });

  it('shows a change to the next read, though the last was cached', async () => {
    const { id } = newProject();
    const read = async () => (await gateway.data(`{ rex { project(id: ${id}) { tagLine } } }`)).rex;
    await read();
    await gateway.mutate('rexUpdateProject', { projectId: id, tagLine: 'New' });
    expect(await read()).toEqual({ project: { tagLine: 'New' } });
  });

  it("keeps REX's message when it refuses", async () => {
    const { userErrors } = await gateway.mutate('rexCreateProject', { name: newProject().name });
    expect(userErrors).toMatchObject([
      { code: 'VENDOR_CONFLICT', message: expect.stringContaining('project_name_owner') },
    ]);
  });

  it('never repeats a write whose answer is lost', async () => {
    await startAfresh();
    rex.switches.fail({ method: 'POST', when: 'after', status: 'reset' });
    await expect(gateway.mutate('rexCreateProject', { name: 'Once' })).rejects.toThrow(
      'SOURCE_UNAVAILABLE',
    );
    expect(writes()).toEqual(['POST /projects']);
  });

  it('reports a write as done when only reading it back fails', async () => {
    const { id } = newProject();
    rex.switches.fail({ method: 'GET', times: 3 });
    const changed = await gateway.mutate(
      'rexUpdateProject',
      { projectId: id, type: 'a' },
      'project { type }',
    );
    expect(changed).toEqual({ project: { type: 'a' }, userErrors: [] });
  });

  it('drops a project from the index once it is handed on, which needs ADMIN', async () => {
    const project = newProject();
    await gateway.sync('ar');
    const input = { projectId: project.id, ownerId: rex.state.users[1].userId };
    const writer = await gateway.withNewKey(['VENDOR_WRITE']);
    await expect(writer.mutate('rexUpdateProject', input)).rejects.toThrow('FORBIDDEN');
    await expect(
      writer.mutate('rexCreateProject', { name: 'Gift', ownerId: input.ownerId }),
    ).rejects.toThrow('FORBIDDEN');
    await gateway.mutate('rexUpdateProject', input);
    expect([project.owner, await indexed(project)]).toEqual([input.ownerId, undefined]);
  });

  it('shares a project, changes the share and ends it, for ADMIN only', async () => {
    const projectId = newProject().id;
    const { userId, email } = rex.state.users[1];
    const run = async (name: string, input: object) =>
      (
        await gateway.mutate(
          name,
          { projectId, ...input },
          'project { isPublic shares { access } }',
        )
      ).project;
    expect((await run('rexShareProject', { email, access: 'READ' })).shares).toEqual([
      { access: 'READ' },
    ]);
    expect((await run('rexShareProject', { userId, access: 'WRITE' })).shares).toEqual([
      { access: 'WRITE' },
    ]);
    expect((await run('rexUnshareProject', { userId })).shares).toEqual([]);
    expect((await run('rexSetProjectPublic', { isPublic: true })).isPublic).toBe(true);

    const stranger = { projectId, email: 'nobody@example.com', access: 'READ' };
    expect(await gateway.mutate('rexShareProject', stranger)).toMatchObject(
      refusal('NOT_FOUND', ['email']),
    );
    const writer = await gateway.withNewKey(['VENDOR_WRITE']);
    await expect(writer.mutate('rexShareProject', stranger)).rejects.toThrow('FORBIDDEN');
  });
});

describe('file mutations', () => {
  it('makes a file, fills it, renames it and deletes it', async () => {
    const { project, floor } = furnishedProject();
    await gateway.sync('ar');
    const input = {
      projectId: project.id,
      referenceId: floor.id,
      name: 'Manual',
      description: 'A',
    };
    const selection = 'file { id name description size reference { key } asset { name path } }';
    const { file } = await gateway.mutate('rexCreateFile', input, selection);
    expect(file).toMatchObject({
      size: null,
      reference: { key: floor.key },
      asset: { path: ['Floor 1'] },
    });

    const fileId = await gateway.upload('the "manual" ü.txt', 'Turn left.\r\n--\r\n');
    const { job } = await gateway.mutate(
      'rexUploadFileContent',
      { rexFileId: file.id, fileId },
      'job { status file { id size } }',
    );
    expect(job).toMatchObject({ status: 'SUCCEEDED', file: { size: 16 } });
    expect(String(await gateway.download(job.file.id))).toBe('Turn left.\r\n--\r\n');
    expect(rex.state.file(file.id).content?.name).toBe('the _manual_ ü.txt');

    const changed = await gateway.mutate(
      'rexUpdateFile',
      { rexFileId: file.id, name: 'Guide' },
      selection,
    );
    expect(changed.file).toMatchObject({ description: 'A', asset: { name: 'Guide.txt' } });
    await expectIndexCurrent();

    await gateway.mutate('rexDeleteFile', { rexFileId: file.id });
    expect([project.files.length, project.references.length]).toEqual([1, 3]);
    expect((await indexed(project, 'assets { totalCount }')).assets.totalCount).toBe(1);
    await expectIndexCurrent();
  });

  it('sets the thumbnails of a project and of a file', async () => {
    const { project, file } = furnishedProject();
    await gateway.sync('ar');
    const fileId = await gateway.upload('cover.PNG', 'a picture');
    const payloads = [
      await gateway.mutate(
        'rexSetProjectThumbnail',
        { projectId: project.id, fileId },
        'it: project { thumbnailUrl }',
      ),
      await gateway.mutate(
        'rexSetFileThumbnail',
        { rexFileId: file.id, fileId },
        'it: file { thumbnailUrl }',
      ),
    ];
    for (const { it } of payloads) {
      expect(await (await fetch(it.thumbnailUrl)).text()).toBe('a picture');
    }
    await expectIndexCurrent();
  });

  it('takes back a file whose reference vanished as it was made', async () => {
    const { project } = furnishedProject();
    const doomed = rex.state.addReference(project.id);
    const hold = rex.switches.hold({ method: 'POST', path: '*/projectFiles' });
    const input = { projectId: project.id, referenceId: doomed.id, name: 'late.rex' };
    const payload = gateway.mutate('rexCreateFile', input);
    await hold.reached;
    rex.state.removeReference(doomed.id);
    hold.release();
    expect(await payload).toMatchObject(refusal('NOT_FOUND', ['referenceId']));
    expect(project.files).toHaveLength(1);
  });
});

describe('reference mutations', () => {
  const create = (input: object, selection = 'id isRoot') =>
    gateway.mutate('rexCreateReference', input, `reference { ${selection} }`);

  it('makes one root however many callers race', async () => {
    const project = newProject();
    const made = await Promise.all([1, 2, 3].map(() => create({ projectId: project.id })));
    expect(made.map(({ reference }) => reference.isRoot).sort()).toEqual([false, false, true]);
  });

  it("refuses a name that another of the project's references has", async () => {
    const { project, floor, anchor } = furnishedProject();
    const rename = (referenceId: number) =>
      gateway.mutate('rexUpdateReference', { referenceId, name: 'Floor 1' });
    const taken = refusal('NAME_TAKEN', ['name']);

    expect(await create({ projectId: project.id, name: 'Floor 1' })).toMatchObject(taken);
    expect(await rename(anchor.id)).toMatchObject(taken);
    expect(await rename(floor.id)).toEqual({ userErrors: [] });
    expect(project.references.map(({ name }) => name)).toEqual(['Site', 'Floor 1', null]);
  });

  it('sends addresses and transformations whole, keeps what is left out and clears null', async () => {
    const project = newProject();
    await gateway.sync('ar');
    const position = { x: 15.45, y: 47.07, z: 390 };
    const selection = `id key name address { city postcode } scene { name }
      absoluteTransformation { position { x y z } rotation { y } } fileTransformation { scale }`;
    const { reference } = await create(
      {
        projectId: projectUrn(project),
        key: 'gate',
        name: 'Gate',
        address: { city: 'Graz', postcode: '8010' },
        absoluteTransformation: { position },
        fileTransformation: { rotation: { x: 0, y: 90, z: 0 } },
      },
      selection,
    );
    expect(reference).toMatchObject({
      key: 'gate',
      absoluteTransformation: { position, rotation: { y: 0 } },
      fileTransformation: { scale: 1 },
      scene: { name: 'Gate' },
    });
    expect(await indexed(project, 'location { latitude }')).toEqual({
      location: { latitude: 47.07 },
    });

    const changes = {
      referenceId: reference.id,
      address: { city: 'Linz' },
      fileTransformation: null,
    };
    const changed = await gateway.mutate(
      'rexUpdateReference',
      changes,
      `reference { ${selection} }`,
    );
    expect(changed.reference).toEqual({
      ...reference,
      address: { city: 'Linz', postcode: null },
      fileTransformation: null,
    });
    await expectIndexCurrent();
  });

  it('moves references and files below a new one, and their paths follow', async () => {
    const { project, floor } = furnishedProject();
    const loose = rex.state.addFile(project.id, { name: 'Plan' });
    const input = { name: 'Wing', childIds: [referenceUrn(floor)], rexFileIds: [fileUrn(loose)] };
    await create({ projectId: project.id, ...input });
    await gateway.mutate('rexUpdateReference', { referenceId: floor.id, name: 'Attic' });
    expect((await indexed(project, 'assets { nodes { path } }')).assets.nodes).toEqual([
      { path: ['Wing'] },
      { path: ['Wing', 'Attic'] },
    ]);
  });

  it("refuses another project's parent, and takes back a reference whose parent vanished", async () => {
    const [{ project }, other] = [furnishedProject(), furnishedProject()];
    const stale = refusal('NOT_FOUND', ['parentId']);
    expect(await create({ projectId: project.id, parentId: other.root.id })).toMatchObject(stale);

    const doomed = rex.state.addReference(project.id);
    const hold = rex.switches.hold({ method: 'POST', path: '*/rexReferences' });
    const payload = create({ projectId: project.id, parentId: doomed.id });
    await hold.reached;
    rex.state.removeReference(doomed.id);
    hold.release();
    expect(await payload).toMatchObject(stale);
    expect(project.references).toHaveLength(3);
  });

  it('deletes a branch only when told to, and never counts on a cascade', async () => {
    const { project, root } = furnishedProject();
    await gateway.sync('ar');
    await startAfresh();
    const refused = await gateway.mutate('rexDeleteReference', { referenceId: root.id });
    expect([refused, writes()]).toMatchObject([refusal('NOT_EMPTY', ['referenceId']), []]);

    await gateway.mutate('rexDeleteReference', { referenceId: root.id, recursive: true });
    expect([project.references, project.files]).toEqual([[], []]);
    expect(await indexed(project, 'assets { totalCount } scenes { totalCount }')).toEqual({
      assets: { totalCount: 0 },
      scenes: { totalCount: 0 },
    });
  });

  it.each([
    ['/api/v2/projects/*/rexReferences', 'rexReferences'],
    ['/api/v2/rexReferences/*/projectFiles', 'projectFiles'],
  ])('deletes none of a branch if %s holds an unreadable record', async (path, name) => {
    const { root } = furnishedProject();
    const change = (list: any) => ({
      ...list,
      _embedded: { [name]: [{ odd: true }, ...(list._embedded?.[name] ?? [])] },
    });
    rex.switches.changeShape({ path, change });
    await startAfresh();

    const { errors } = await gateway.query(`mutation {
      rexDeleteReference(input: { referenceId: ${root.id}, recursive: true }) { deletedId } }`);

    expect(errors).toMatchObject([{ extensions: { code: 'SOURCE_BAD_RESPONSE' } }]);
    expect(writes()).toEqual([]);
  });
});

describe('input that REX would refuse', () => {
  let fileId: string;
  beforeAll(async () => {
    fileId = await gateway.upload('house.obj', 'v 0 0 0');
  });

  it.each([
    ['rexCreateProject', { name: ' ' }, 'INVALID_INPUT', ['name']],
    ['rexUpdateProject', { projectId: 1, name: null }, 'INVALID_INPUT', ['name']],
    ['rexUpdateProject', { projectId: 1, ownerId: null }, 'INVALID_INPUT', ['ownerId']],
    ['rexDeleteProject', { projectId: 'robotic-eyes:project-file:1' }, 'NOT_FOUND', ['projectId']],
    ['rexUpdateFile', { rexFileId: 1, name: null }, 'INVALID_INPUT', ['name']],
    ['rexUnshareProject', { projectId: 1 }, 'INVALID_INPUT', ['userId']],
    [
      'rexUpdateReference',
      { referenceId: 1, fileTransformation: { scale: 0 } },
      'INVALID_INPUT',
      ['fileTransformation', 'scale'],
    ],
    ['rexSetProjectThumbnail', { projectId: 1, fileId: true }, 'UNSUPPORTED_FORMAT', ['fileId']],
    ['rexUploadFileContent', { rexFileId: 1, fileId: true }, 'UNSUPPORTED_FORMAT', ['fileId']],
    ['rexUploadModel', { projectId: 1, fileId: true }, 'UNSUPPORTED_FORMAT', ['fileId']],
    ['rexUploadModel', { fileId: true }, 'INVALID_INPUT', ['projectId']],
  ])('%s refuses %j before any call', async (name, input, code, field) => {
    await startAfresh();
    const payload = await gateway.mutate(name, { ...input, ...('fileId' in input && { fileId }) });
    expect([payload, calls()]).toMatchObject([refusal(code, field), []]);
  });
});

describe('the unified mutations', () => {
  it('make a project, and rename and delete an asset', async () => {
    const { project, file } = furnishedProject();
    const [{ id }] = (await synced(project, 'assets { nodes { id } }')).assets.nodes;
    const input = { source: 'ar', name: 'Annex', description: 'To the north' };
    const made = await gateway.mutate('createProject', input, 'project { rex { description } }');
    expect(made.project.rex).toEqual({ description: 'To the north' });

    await gateway.mutate('renameAsset', { id, name: 'Steps' });
    expect(file.name).toBe('Steps');
    await expectIndexCurrent();

    await gateway.mutate('deleteAsset', { id });
    expect([project.files.length, project.references.length]).toEqual([0, 3]);
    await expectIndexCurrent();
  });
});

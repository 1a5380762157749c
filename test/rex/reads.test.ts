import { contentOf } from '../../sandbox/kit/index.js';
import {
  calls,
  fileUrn,
  furnishedProject,
  gateway,
  indexed,
  live,
  modelBytes,
  newProject,
  placed,
  projectUrn,
  referenceUrn,
  rex,
  startAfresh,
  synced,
} from './world.js';

const names = (page: any) => page.nodes.map(({ name }: any) => name);

describe('project searches', () => {
  const tower = () => rex.state.project(rex.projectIds['harbour-point']);
  const search = '/projects/search/';
  const box = '{ west: -179, south: 1, east: 179, north: 89 }';

  // In the expected names, "tower" stands for the demo's building.
  it.each([
    ['projects', `${search}findAllFiltered`, ['tower', 'Marker guide']],
    ['projects(filter: { readShared: true })', `${search}findAllFiltered`, ['Marker guide']],
    ['projects(filter: { owned: false })', `${search}findAllFiltered`, ['Marker guide']],
    ['projects(filter: { favorite: true })', `${search}findAllFiltered`, ['tower']],
    [
      'allProjects(orderBy: { field: NAME, direction: DESC })',
      '/projects',
      ['Marker guide', 'tower'],
    ],
    ['ownedProjects', `${search}findAllByOwner`, ['tower']],
    ['sharedProjects', `${search}findAllReadPermitted`, ['Marker guide']],
    ['sharedProjects(userId: PARTNER)', `${search}findAllReadPermitted`, ['tower']],
    ['sharedProjects(userId: PARTNER, access: READ)', `${search}findAllReadPermitted`, []],
    ['sharedProjects(userId: PARTNER, access: WRITE)', `${search}findAllWritePermitted`, ['tower']],
    ['favoriteProjects', `${search}findAllFavorite`, ['tower']],
    ['publicProjects', `${search}findAllPublic`, ['tower']],
    [`projectsWithin(box: ${box})`, `${search}findAllWithinBoundingBox`, ['tower']],
  ])('%s takes one call to %s', async (field, path, expected) => {
    const partner = JSON.stringify(rex.state.users[1].userId);
    const { list } = await live(`list: ${field.replace('PARTNER', partner)} { nodes { name } }`);
    expect(names(list)).toEqual(expected.map((name) => name.replace('tower', tower().name)));
    expect(calls()).toEqual([`GET ${path}`]);
  });

  it("asks for all of a user's projects by adding up three boolean flags", async () => {
    await live('projects { totalCount }');
    expect(rex.requests.list()[0].query).toMatchObject({
      user: rex.state.users[0].userId,
      isOwnedBy: 'true',
      isReadSharedTo: 'true',
      isWriteSharedTo: 'true',
    });
  });

  it('writes the corners of a box longitude first, and refuses one that is inside out', async () => {
    await live(`projectsWithin(box: ${box}) { totalCount }`);
    expect(rex.requests.list()[0].query).toMatchObject({ point1: '-179,1', point2: '179,89' });
    const { errors } = await gateway.query(
      '{ rex { projectsWithin(box: { west: 2, east: 1, south: 0, north: 1 }) { totalCount } } }',
    );
    expect(errors?.[0].extensions.code).toBe('BAD_USER_INPUT');
  });

  it('orders projects as the unified lists do, with a second key for ties', async () => {
    await live('projects(orderBy: { field: UPDATED_AT, direction: DESC }) { totalCount }');

    expect(rex.requests.list()[0].query.sort).toEqual(['lastUpdated,desc', 'name']);
  });

  it('reads a count that comes as a bare number', async () => {
    expect(await live('ownedProjectCount')).toEqual({ ownedProjectCount: 1 });
    expect(calls()).toEqual([`GET ${search}countByOwner`]);
  });

  it('shows the user, the source and the searches on offer', async () => {
    const found = await live(`id source { name } currentUser { id email roles }
      projectSearches { name } fileSearches { name parameters } referenceSearches { name }`);
    expect(found).toMatchObject({
      id: 'rex:ar',
      source: { name: 'ar' },
      currentUser: { id: rex.state.users[0].userId, email: 'owner@example.com', roles: ['USER'] },
    });
    expect(found.fileSearches).toEqual([
      { name: 'findByProjectAndName', parameters: ['project', 'name', 'projection'] },
      { name: 'findByUrn', parameters: ['urn', 'projection'] },
    ]);
    expect([found.projectSearches.length, found.referenceSearches.length]).toEqual([10, 4]);
  });

  it('shows who a project is shared with', async () => {
    const { project } = await live(
      `project(id: ${tower().id}) { isPublic shares { userId access } }`,
    );
    const shares = [{ userId: rex.state.users[1].userId, access: 'WRITE' }];
    expect(project).toEqual({ isPublic: true, shares });
  });
});

describe('single records', () => {
  it('finds each by number, by URN and by name or key', async () => {
    const { project, floor, file } = furnishedProject();
    const found = await live(`
      p1: project(id: ${project.id}) { id } p2: project(id: "${projectUrn(project)}") { id }
      p3: projectByName(name: "${project.name}") { id }
      f1: file(id: ${file.id}) { id } f2: file(id: "${fileUrn(file)}") { id }
      r1: reference(id: ${floor.id}) { id } r2: reference(id: "${referenceUrn(floor)}") { id }
      r3: referenceByKey(key: "${floor.key}") { id }`);
    const [p, f, r] = [projectUrn(project), fileUrn(file), referenceUrn(floor)].map((id) => ({
      id,
    }));
    expect(found).toEqual({ p1: p, p2: p, p3: p, f1: f, f2: f, r1: r, r2: r, r3: r });
    expect(new Set(calls()).size).toBe(8);
  });

  it("searches within a project by the project's whole link", async () => {
    const { project, floor, file } = furnishedProject();
    file.name = 'a&b=c #1 + ü';
    floor.absoluteTransformation = placed([15.4, 47.1, 0]);
    const found = await live(`project(id: ${project.id}) {
      fileByName(name: "${file.name}") { id } referenceByKey(key: "${floor.key}") { name }
      referencesWithin(box: { west: 15, east: 16, south: 47, north: 48 }) { nodes { name } } }`);
    expect(found.project).toEqual({
      fileByName: { id: fileUrn(file) },
      referenceByKey: { name: 'Floor 1' },
      referencesWithin: { nodes: [{ name: 'Floor 1' }] },
    });
    const link = `${rex.url}/rex-gateway/api/v2/projects/${project.id}`;
    const searches = rex.requests.list({ path: '*/search/*' });
    expect(searches.map(({ query }) => query.project)).toEqual([link, link, link]);
  });

  it('follows every relation of a file and of a reference', async () => {
    const { project, root, floor, anchor, file } = furnishedProject();
    const found = await live(`file(id: ${file.id}) { project { name } reference { key } }
      reference(id: ${floor.id}) { project { name } parent { id isRoot }
        children { nodes { files { nodes { name } } } } }`);
    expect(found).toEqual({
      file: { project: { name: project.name }, reference: { key: anchor.key } },
      reference: {
        project: { name: project.name },
        parent: { id: referenceUrn(root), isRoot: true },
        children: { nodes: [{ files: { nodes: [{ name: 'Stairs' }] } }] },
      },
    });
  });

  it('gives null, and no error, for whatever is not there', async () => {
    const [bare, { root }] = [newProject(), furnishedProject()];
    const loose = rex.state.addFile(bare.id, { name: 'notes.txt' });
    expect(
      await live(`projectByName(name: "None") { id } referenceByKey(key: "none") { id }
        unknown: project(id: 99) { id } wrongKind: project(id: "${fileUrn(loose)}") { id }
        project(id: ${bare.id}) { rootReference { id } fileByName(name: "none") { id } }
        file(id: ${loose.id}) { reference { id } } reference(id: ${root.id}) { parent { id } }`),
    ).toEqual({
      projectByName: null,
      referenceByKey: null,
      unknown: null,
      wrongKind: null,
      project: { rootReference: null, fileByName: null },
      file: { reference: null },
      reference: { parent: null },
    });
  });

  it.each(['', '..', '1/projectFiles', '-1', '9'.repeat(30)])(
    'makes no call for the id "%s"',
    async (id) => {
      expect(await live(`project(id: "${id}") { id }`)).toEqual({ project: null });
      expect(calls()).toEqual([]);
    },
  );

  it.each([false, true])('reads an empty list (without _embedded: %s)', async (isOmitted) => {
    rex.state.omitsEmptyEmbedded = isOmitted;
    const { project } = await live(`project(id: ${newProject().id}) {
      files { totalCount } references { totalCount } shares { userId } }`);
    expect(project).toEqual({
      files: { totalCount: 0 },
      references: { totalCount: 0 },
      shares: [],
    });
  });

  it('nulls only the field that an outage hits', async () => {
    const project = newProject();
    rex.switches.fail({ path: '*/userShares', times: 3 });
    const { data, errors } = await gateway.query(
      `{ rex { project(id: ${project.id}) { name shares { userId } } } }`,
    );
    expect(data.rex.project).toEqual({ name: project.name, shares: null });
    expect(errors?.map(({ extensions }) => extensions.code)).toEqual(['SOURCE_UNAVAILABLE']);
  });

  it('signs in again, once, when its token has expired', async () => {
    rex.switches.expireTokens();
    await live('currentUser { id } ownedProjectCount projects { totalCount }');
    expect(rex.requests.count({ path: '/oauth/token' })).toBe(1);
  });
});

describe('excerpts', () => {
  const listed = (fields: string) => `sharedProjects { nodes { ${fields} } }`;

  it('answers from the list alone while that holds what is asked for', async () => {
    const found = await live(listed('id name ownerId createdAt isPublic fileCount totalFileSize'));
    expect(found.sharedProjects.nodes).toMatchObject([
      { createdAt: expect.stringMatching(/Z$/), isPublic: false, fileCount: 1, totalFileSize: 64 },
    ]);
    expect(calls()).toHaveLength(1);
  });

  it('reads the whole record once, however many missing fields are asked for', async () => {
    const found = await live(listed('tagLine description createdById'));
    const createdById = rex.state.users[1].userId;
    expect(found.sharedProjects.nodes).toEqual([{ tagLine: null, description: null, createdById }]);
    expect(calls()).toHaveLength(2);
  });

  it('gives the same answers when REX ignores projections', async () => {
    const { project } = furnishedProject();
    const selection = `${listed('createdAt isPublic fileCount totalFileSize')}
      project(id: ${project.id}) { references { nodes { name parent { name } files { totalCount } } }
        files { nodes { reference { key } } } }`;
    const projected = await live(selection);
    rex.state.projections.clear();
    expect(await live(selection)).toEqual(projected);
  });

  it("walks a project's tree in three calls, whatever its size", async () => {
    const { project, floor } = furnishedProject();
    for (let index = 0; index < 40; index++) {
      const reference = rex.state.addReference(project.id, { parent: floor });
      rex.state.addFile(project.id, { name: `Part ${index}`, reference });
    }
    const found = await live(`project(id: ${project.id}) {
      references(first: 99) { nodes { name parent { name } children { totalCount } files { totalCount } } }
      files(first: 99) { nodes { name size project { name } reference { parent { name } } } } }`);
    const floors = found.project.files.nodes.map(({ reference }: any) => reference.parent.name);
    expect(floors).toEqual(Array(41).fill('Floor 1'));
    expect(found.project.references.nodes[1].children.totalCount).toBe(41);
    expect(calls()).toHaveLength(3);

    await gateway.sync('ar');
    await startAfresh();
    const { assets } = await indexed(project, 'assets(first: 99) { nodes { rex { size } } }');
    expect(assets.nodes).toEqual(Array(41).fill({ rex: { size: (await modelBytes()).length } }));
    expect(calls()).toHaveLength(2);
  });
});

describe('the unified graph', () => {
  it('links each item to its record, and back', async () => {
    const { project, root, file } = furnishedProject();
    const found = await synced(
      project,
      `id rex { id project { id } }
      assets { nodes { id name kind path externalId rex { asset { id } }
        currentFile { id name meshFormat rex { id file { id } } } } }
      scenes { nodes { id name state rex { id scene { id } } } }`,
    );
    const [[asset], [scene]] = [found.assets.nodes, found.scenes.nodes];
    expect(found.rex).toEqual({ id: projectUrn(project), project: { id: found.id } });
    expect(asset).toMatchObject({
      name: 'Stairs',
      kind: 'MODEL',
      path: ['Floor 1'],
      externalId: fileUrn(file),
      rex: { asset: { id: asset.id } },
      currentFile: {
        name: 'Stairs.rex',
        meshFormat: 'REX',
        rex: { id: fileUrn(file), file: { id: asset.currentFile.id } },
      },
    });
    expect(scene).toMatchObject({
      name: 'Site',
      state: 'READY',
      rex: { id: referenceUrn(root), scene: { id: scene.id } },
    });
  });

  it('serves content and thumbnails by URLs that need no token', async () => {
    const { project, file } = furnishedProject();
    project.thumbnail = contentOf('cover.png', 'image/png', 'the cover');
    file.thumbnail = contentOf('stairs.png', 'image/png', 'the stairs');
    const { rex: found } = await synced(
      project,
      `rex { thumbnailUrl files { nodes { downloadUrl thumbnailUrl } } }`,
    );
    const [{ downloadUrl, thumbnailUrl }] = found.files.nodes;
    const bytesAt = async (url: string) => Buffer.from(await (await fetch(url)).arrayBuffer());
    const pictures = [found.thumbnailUrl, thumbnailUrl].map(bytesAt);
    expect((await Promise.all(pictures)).map(String)).toEqual(['the cover', 'the stairs']);
    expect(await bytesAt(downloadUrl)).toEqual(await modelBytes());
  });

  it('has no size or download before an upload, and sizes past 2^31 after', async () => {
    const project = newProject();
    rex.state.addFile(project.id, { name: 'a.rex', content: undefined });
    rex.state.addFile(project.id, { name: 'b.rex', size: 5e9 });
    const { assets } = await synced(
      project,
      'assets { nodes { currentFile { size } rex { hasContent size downloadUrl } } }',
    );
    expect(assets.nodes).toMatchObject([
      { currentFile: null, rex: { hasContent: false, size: null, downloadUrl: null } },
      { currentFile: { size: 5e9 }, rex: { hasContent: true, size: 5e9 } },
    ]);
  });

  it.each([
    ['/projects/*/projectFiles', 'project', 'files { totalCount }'],
    ['/projects/*/rexReferences', 'project', 'references { totalCount }'],
    ['/projects/*/userShares', 'project', 'shares { userId }'],
    ['/rexReferences/*/childReferences', 'floor', 'children { totalCount }'],
    ['/rexReferences/*/projectFiles', 'anchor', 'files { totalCount }'],
  ] as const)('reports an unreadable record of %s for %s { %s }', async (path, from, selection) => {
    const { id } = furnishedProject()[from];
    const query = `${from === 'project' ? from : 'reference'}(id: ${id}) { ${selection} }`;
    const before = await live(query);
    const name = path.endsWith('childReferences') ? 'rexReferences' : path.split('/')[3];
    const change = (list: any) => ({
      ...list,
      _embedded: { [name]: [{ odd: true }, ...(list._embedded?.[name] ?? [])] },
    });
    rex.switches.changeShape({ path: `/api/v2${path}`, change });
    const logged = gateway.logs.length;

    await startAfresh();
    const { data, errors } = await gateway.query(`{ rex { ${query} } }`);

    const oneMore = (key: string, value: any) => (key === 'totalCount' ? value + 1 : value);
    expect(data.rex).toEqual(JSON.parse(JSON.stringify(before), oneMore));
    expect(errors).toMatchObject([{ message: expect.stringContaining(path.replace('*', '{id}')) }]);
    expect(gateway.logs.slice(logged).join('')).toMatch(/"source":"ar".*skipped a record/);
  });

  it("keeps REX's own records from a key without VENDOR_READ", async () => {
    const reader = await gateway.withNewKey(['READ']);
    const { errors } = await reader.query(
      '{ rex { id } projects(first: 1) { nodes { rex { id } } } }',
    );
    expect(errors?.map(({ extensions }) => extensions.code)).toEqual(['FORBIDDEN', 'FORBIDDEN']);
  });
});

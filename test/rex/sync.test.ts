import {
  calls,
  furnishedProject,
  gateway,
  indexed,
  live,
  newProject,
  placed,
  rex,
  startAfresh,
  synced,
} from './world.js';

describe('a sync', () => {
  const paths = 'assets { nodes { name path } }';

  it.each([true, false])('finds the path of every file (with projections: %s)', async (has) => {
    const { project, root, floor, anchor } = furnishedProject();
    rex.state.addFile(project.id, { name: 'Rail', reference: anchor });
    rex.state.addFile(project.id, { name: 'Plan', reference: floor });
    rex.state.addFile(project.id, { name: 'Sign', reference: root });
    rex.state.addFile(project.id, { name: 'Notes' });
    if (!has) rex.state.projections.clear();
    expect((await synced(project, paths)).assets.nodes).toEqual([
      { name: 'Notes', path: [] },
      { name: 'Plan', path: ['Floor 1'] },
      { name: 'Rail', path: ['Floor 1'] },
      { name: 'Sign', path: [] },
      { name: 'Stairs', path: ['Floor 1'] },
    ]);
  });

  it('takes one more call for fifty more files', async () => {
    const { project, anchor } = furnishedProject();
    await startAfresh();
    await gateway.sync('ar');
    const before = calls().length;
    for (let index = 0; index < 50; index++) {
      rex.state.addFile(project.id, { name: `Part ${index}`, reference: anchor });
    }
    await startAfresh();
    expect((await synced(project, 'assets { totalCount }')).assets.totalCount).toBe(51);
    expect(calls()).toHaveLength(before + 1);
  });

  it("takes a project's location from its root, unless that is zero or off the globe", async () => {
    const projects = [
      [15.45, 47.07, 390],
      [0, 0, 0],
      [500_000, 5_200_000, 0],
    ].map((position) => {
      const project = newProject();
      rex.state.addReference(project.id, { absoluteTransformation: placed(position) });
      return project;
    });
    await gateway.sync('ar');
    const selection = 'location { latitude longitude } scenes { nodes { state } }';
    const scenes = { nodes: [{ state: 'EMPTY' }] };
    expect(await Promise.all(projects.map((project) => indexed(project, selection)))).toEqual([
      { location: { latitude: 47.07, longitude: 15.45 }, scenes },
      { location: null, scenes },
      { location: null, scenes },
    ]);
  });

  it('follows a rename and a deletion at REX', async () => {
    const { project, file } = furnishedProject();
    await gateway.sync('ar');
    rex.state.renameProject(project.id, 'Renamed at REX');
    rex.state.removeFile(file.id);
    expect(await synced(project, 'name assets { totalCount } scenes { nodes { state } }')).toEqual({
      name: 'Renamed at REX',
      assets: { totalCount: 0 },
      scenes: { nodes: [{ state: 'EMPTY' }] },
    });
  });

  const spoil = (list: any) => {
    list._embedded.projectFiles[0].fileSize = 'large';
    return list;
  };
  it.each([
    ['a list that is refused', (path: string) => rex.switches.fail({ path, status: 403 })],
    ['a list in another shape', (path: string) => rex.switches.changeShape({ path })],
    ['a bad record', (path: string) => rex.switches.changeShape({ path, change: spoil })],
  ])('warns of %s, and deletes nothing', async (_, breakAt) => {
    const { project } = furnishedProject();
    await gateway.sync('ar');
    breakAt(`*/projects/${project.id}/projectFiles`);
    const { warnings, error } = await gateway.sync('ar');
    expect([...warnings, error].filter(Boolean)).not.toEqual([]);
    expect((await indexed(project, paths)).assets.nodes).toHaveLength(1);
  });
});

describe('placements', () => {
  const selection = 'scenes { nodes { id placements { file { name } matrix } } }';

  it('composes transformations down the tree, and leaves the globe out', async () => {
    const { project, root, floor, anchor } = furnishedProject();
    root.absoluteTransformation = placed([15, 47, 390], { z: 45 });
    floor.relativeTransformation = placed([10, 3, 0], { y: 90 });
    anchor.relativeTransformation = placed([1, 0, 0]);
    anchor.fileTransformation = { ...placed([0, 0, 2], { x: 90 }), scale: 2 };
    // A file transformation places only the files of its own reference.
    floor.fileTransformation = { ...placed([99, 99, 99]), scale: 9 };
    rex.state.addFile(project.id, { name: 'loose.rex' });
    rex.state.addFile(project.id, { name: 'empty.rex', reference: anchor, content: undefined });

    const matrix = [0, 0, -2, 0, 2, 0, 0, 0, 0, -2, 0, 0, 12, 3, -1, 1];
    expect((await synced(project, selection)).scenes.nodes[0].placements).toEqual([
      { file: { name: 'Stairs.rex' }, matrix: matrix.map((value) => expect.closeTo(value)) },
    ]);
  });

  it('makes a scene of each root, with only its own files', async () => {
    const { project } = furnishedProject();
    const reference = rex.state.addReference(project.id, { name: 'Yard', parent: undefined });
    rex.state.addFile(project.id, { name: 'shed.rex', reference });
    const { scenes } = await synced(project, selection);
    expect(
      scenes.nodes.map(({ placements }: any) => placements.map(({ file }: any) => file)),
    ).toEqual([[{ name: 'Stairs.rex' }], [{ name: 'shed.rex' }]]);
  });
});

describe('check', () => {
  async function check() {
    await startAfresh();
    const results = [];
    for await (const result of gateway.gateway.platform.sources.get('ar').adapter.check()) {
      results.push(result);
    }
    return results;
  }

  it('signs in anew, tries each of the 38 read routes, and writes nothing', async () => {
    expect((await check()).filter(({ outcome }) => outcome !== 'ok')).toEqual([]);
    expect(new Set(calls().filter((call) => call.startsWith('GET'))).size).toBe(38);
    expect(calls().filter((call) => !call.startsWith('GET'))).toEqual(['POST /oauth/token']);
  });

  it('says so if references are placed in neither known way', async () => {
    const change = ({ relativeTransformation, ...rest }: any) => rest;
    rex.switches.changeShape({ path: '*/rexReferences/1*', change, times: Infinity });
    expect((await check()).filter(({ outcome }) => outcome === 'failed')).toMatchObject([
      { subject: 'Find how references are placed' },
    ]);
  });

  it('names a route that is missing, though a 404 elsewhere means none', async () => {
    rex.switches.fail({ path: '*/rexReferences/search/findByKey', status: 404 });
    expect((await check()).filter(({ outcome }) => outcome === 'failed')).toMatchObject([
      { subject: 'Find a reference by key' },
    ]);
  });
});

describe('more than a page of projects', () => {
  const owner = 'initial-admin';
  const names = Array.from({ length: 230 }, (_, index) => `Shelf ${1000 + index}`);
  let shelves: { id: number }[];

  beforeEach(() => {
    const shares = () => new Map([[rex.state.users[0].userId, 'READ' as const]]);
    shelves = names.map((name) => newProject({ name, owner, shares: shares() }));
  });

  const page = async (args: string) => {
    const selection = '{ totalCount nodes { name } pageInfo { endCursor hasNextPage } }';
    return (await live(`ownedProjects(userId: "${owner}", ${args}) ${selection}`)).ownedProjects;
  };

  it("gives pages of any size across REX's pages of 100, in the order asked", async () => {
    const seen = [];
    let after = null;
    for (const first of [0, 7, 150, 250]) {
      const { nodes, pageInfo, totalCount } = await page(
        `first: ${first}, after: ${JSON.stringify(after)}, orderBy: { field: NAME, direction: DESC }`,
      );
      seen.push(...nodes.map(({ name }: any) => name));
      after = pageInfo.endCursor;
      expect([totalCount, pageInfo.hasNextPage]).toEqual([230, first < 250]);
    }
    expect(seen).toEqual(names.toReversed());
  });

  it("gives REX's records for a page of unified projects from its list, not one by one", async () => {
    await gateway.sync('ar');
    await startAfresh();

    const { projects } = await gateway.data(
      '{ projects(first: 150, filter: { search: "Shelf" }) { nodes { rex { name fileCount } } } }',
    );

    expect(projects.nodes).toEqual(
      names.slice(0, 150).map((name) => ({ rex: { name, fileCount: 0 } })),
    );
    expect(calls()).toEqual(Array(2).fill('GET /projects/search/findAllFiltered'));
  });

  it('indexes them all, even if one is deleted between two pages', async () => {
    const hold = rex.switches.hold({ path: '*/findAllFiltered', skip: 1 });
    const sync = gateway.sync('ar');
    await hold.reached;
    rex.state.removeProject(shelves[0].id);
    hold.release();
    expect(await sync).toMatchObject({ status: 'SUCCEEDED', warnings: [] });
    const { projects } = await gateway.data(
      '{ projects(filter: { search: "Shelf" }) { totalCount } }',
    );
    expect(projects.totalCount).toBe(229);
  });
});

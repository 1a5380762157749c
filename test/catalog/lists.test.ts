import { jest } from '@jest/globals';
import fc from 'fast-check';
import { createSite, idOf, namesIn, useWorld, walk } from '../support/world.js';

describe('the lists of the demo', () => {
  const world = useWorld();

  it('hold projects, assets and scenes from all four vendors, with no call to any', async () => {
    const { cintoo, rex, dash, shapespark } = world.sandbox;
    for (const vendor of [cintoo, rex, dash, shapespark]) vendor.requests.clear();

    const { projects } = await world.gateway.data(`{ projects { nodes { name source { vendor }
      assets { nodes { name currentFile { size downloadUrl } } } scenes { nodes { name viewerUrl } } } } }`);

    const at = (vendor: string) => projects.nodes.filter((p: any) => p.source.vendor === vendor);
    for (const vendor of ['CINTOO', 'REX', 'DASH']) {
      const { currentFile } = at(vendor).flatMap((p: any) => p.assets.nodes)[0];
      expect(currentFile).toEqual({
        size: expect.any(Number),
        downloadUrl: expect.stringMatching(/^http/),
      });
    }
    expect(at('SHAPESPARK')[0].scenes.nodes[0].viewerUrl).toContain('walkthrough');
    expect([cintoo, rex, dash, shapespark].map(({ requests }) => requests.count())).toEqual([
      0, 0, 0, 0,
    ]);
  });

  it('find anything again by its id, and give null for any other', async () => {
    const { gateway } = world;
    const found =
      await gateway.data(`{ sources { id } projects { nodes { id } } assets { nodes { id } }
      files { nodes { id } } scenes { nodes { id } } }`);
    const lists = [found.projects, found.assets, found.files, found.scenes];
    const ids = [found.sources[0].id, ...lists.map(({ nodes }) => nodes[0].id)];
    const unknown = ['', 'nonsense', `prj_${'A'.repeat(20)}`, "' or 1=1 --"];

    const { nodes, asset } = await gateway.data(
      'query ($ids: [ID!]!, $id: ID!) { nodes(ids: $ids) { __typename } asset(id: $id) { id } }',
      { ids: [...ids, ...unknown], id: ids[1] },
    );

    const types = nodes.map((node: any) => node?.__typename ?? null);
    expect(types).toEqual(['Source', 'Project', 'Asset', 'File', 'Scene', null, null, null, null]);
    expect(asset).toBeNull();
  });

  it('ask the database no more for twenty projects than for two', async () => {
    const statementsFor = async (first: number) => {
      const { read, scan } = world.gateway.gateway.platform.db;
      const spies = [...new Set([read, scan])].map((db) =>
        jest.spyOn(db.getExecutor(), 'executeQuery'),
      );
      await world.gateway.data(`{ projects(first: ${first}) { nodes { sites { name }
        assets(first: 3) { totalCount nodes { currentFile { name } projects { nodes { name } } } }
        scenes(first: 3) { totalCount nodes { name } } } } }`);
      const statements = spies
        .flatMap(({ mock }) => mock.calls)
        // Unused views and buildings are looked for in the background, at any moment.
        .filter(([{ sql }]) => /members|items|site/.test(sql) && !/views|buildings/.test(sql));
      for (const spy of spies) spy.mockRestore();
      expect(statements).not.toEqual([]);
      return statements.length;
    };
    expect(await statementsFor(20)).toBeLessThanOrEqual(await statementsFor(2));
  });

  it('say which sources they draw on', async () => {
    const { all, one } = await world.gateway.data(
      '{ all: assets { sources { name } } one: assets(filter: { vendors: [REX] }) { sources { name } } }',
    );
    expect(all.sources).toHaveLength(4);
    expect(one.sources).toEqual([{ name: 'ar' }]);
  });

  it.each([
    ['assets(first: 251)', '"first" must be from 0 to 250'],
    ['assets(first: -1)', '"first" must be from 0 to 250'],
    ['assets(after: "nonsense")', 'not a cursor'],
    ['projects(filter: { kinds: [MODEL] })', 'assets and files only'],
    ['assets(filter: { sources: ["nowhere"] })', '"nowhere", which is no source'],
    ['assets(filter: { updatedAfter: "2026-02-30T00:00:00Z" })', 'RFC 3339'],
  ])('refuse %s as bad input', async (field, message) => {
    const { errors } = await world.gateway.query(`{ ${field} { totalCount } }`);
    expect(errors).toMatchObject([
      { message: expect.stringContaining(message), extensions: { code: 'BAD_USER_INPUT' } },
    ]);
  });

  it('refuse a cursor under another filter or order', async () => {
    const { assets } = await world.gateway.data('{ assets(first: 1) { pageInfo { endCursor } } }');
    for (const args of ['orderBy: { field: SIZE }', 'filter: { search: "mill" }']) {
      const { errors } = await world.gateway.query(
        `query ($after: String) { assets(after: $after, ${args}) { totalCount } }`,
        { after: assets.pageInfo.endCursor },
      );
      expect(errors![0].message).toContain('another list, filter or order');
    }
  });
});

describe('search', () => {
  const names = [
    'Straße 12.pdf',
    'Łódź Café.png',
    '東京都庁舎.glb',
    'a-1 "plan" (100%).dwg',
    'ÉCOLE.txt',
    'zebra.txt',
  ];
  const world = useWorld({
    buildings: [],
    only: ['brand'],
    seed({ dash: { state } }) {
      for (const name of names) state.addAsset({ name });
      state.setValues(state.assetNamed('zebra.txt').id, state.field('Description'), [
        'Fire escape',
      ]);
    },
  });

  it.each([
    ['STRASSE', ['Straße 12.pdf']],
    ['cafe lodz', ['Łódź Café.png']],
    ['e\u0301co', ['ÉCOLE.txt']],
    ['京都', ['東京都庁舎.glb']],
    ['舎', ['東京都庁舎.glb']],
    ['京庁', []],
    ['a-1', ['a-1 "plan" (100%).dwg']],
    ['"plan" OR zebra', []],
    ['escape', ['zebra.txt']],
    ['%*"', []],
    ['\u0000zebra', ['zebra.txt']],
  ])('for %j finds %j', async (search, expected) => {
    expect(await namesIn(world.gateway, 'assets', { filter: { search } })).toEqual(expected);
    expect(await namesIn(world.gateway, 'files', { filter: { search } })).toEqual(expected);
  });

  it('orders names without regard to case or accents', async () => {
    const initials = (await namesIn(world.gateway, 'assets')).map((name) => name[0]);
    expect(initials).toEqual(['a', 'É', 'Ł', 'S', 'z', '東']);
  });

  it("finds an asset that has a title by its current file's name", async () => {
    const { gateway, sandbox } = world;
    const id = sandbox.dash.state.addAsset({ name: 'villa-v1.obj', title: 'The house' });
    const found = async (search: string) => {
      await gateway.sync('brand');
      return namesIn(gateway, 'assets', { filter: { search } });
    };
    expect(await found('villa-v1.obj')).toEqual(['The house']);

    sandbox.dash.state.replaceFile(id, { name: 'manor.obj' });

    expect([await found('villa'), await found('manor')]).toEqual([[], ['The house']]);
  });
});

describe('paging', () => {
  // More projects than a list merges one by one.
  const projects = Array.from({ length: 70 }, (_, index) => `Project ${index}`);
  const world = useWorld({
    buildings: [],
    only: ['brand'],
    seed({ dash: { state } }) {
      const folders = projects.map((name) => state.addFolder(name));
      for (let n = 0; n < 1100; n++) {
        const folderIds = [folders[n % 70], ...(n % 9 ? [] : [folders[(n + 1) % 70]])];
        const name = `${n % 50 ? 'common' : 'common rare'} ${n % 13}.${n % 3 ? 'png' : 'glb'}`;
        if (n % 17 === 0) state.setLifecycle(state.stageAsset(folderIds).id, 'LIVE');
        else state.addAsset({ name, folderIds, size: n % 7, state: n % 11 ? 'LIVE' : 'BINNED' });
      }
    },
  });

  it('gives each item once and in order, under any filter, order, page size and key', async () => {
    const { gateway } = world;
    const everything = await walk(
      gateway,
      'assets',
      { filter: { lifecycles: ['LIVE', 'BINNED'] } },
      'id name kind lifecycle createdAt updatedAt currentFile { size } projects { nodes { id name } }',
    );
    const keyFor = async (names: string[]) => ({
      names,
      client: await gateway.withNewKey(['READ'], [await createSite(gateway, 'Site', names)]),
    });
    const callers = [
      { names: projects, client: gateway },
      await keyFor(projects.slice(0, 3)),
      await keyFor(projects.slice(2)),
    ];
    const chosen = await Promise.all([1, 2, 40].map((n) => idOf(gateway, 'projects', projects[n])));
    const valueOf: Record<string, (asset: any) => any> = {
      NAME: ({ name }) => name.toLowerCase(),
      CREATED_AT: ({ createdAt }) => createdAt,
      SIZE: ({ currentFile }) => currentFile?.size ?? null,
    };

    const times = everything.flatMap(({ updatedAt }) => updatedAt ?? []).sort();
    // So that the common word and the earlier time match too many to be fetched by key.
    const few = jest.replaceProperty(gateway.gateway.platform.db.dialect, 'fewKeys', 300);

    const cases = fc.record({
      caller: fc.constantFrom(...callers),
      field: fc.constantFrom(...Object.keys(valueOf)),
      direction: fc.constantFrom('ASC', 'DESC'),
      first: fc.constantFrom(17, 100, 250),
      filter: fc.record(
        {
          search: fc.constantFrom('common', 'rare'),
          kinds: fc.constant(['MODEL']),
          projectIds: fc.constant(chosen),
          lifecycles: fc.constant(['BINNED']),
          updatedAfter: fc.constantFrom(times[100], times.at(-100)),
        },
        { requiredKeys: [] },
      ),
    });
    const property = fc.asyncProperty(
      cases,
      async ({ caller, field, direction, first, filter }) => {
        const sign = direction === 'ASC' ? 1 : -1;
        const compare = (a: any, b: any) => (a === b ? 0 : a < b ? -sign : sign);
        const value = valueOf[field];
        const expected = everything
          .filter(({ name, kind, lifecycle, updatedAt, projects: { nodes } }) => {
            const seen = nodes.filter((project: any) => caller.names.includes(project.name));
            return (
              seen.some(({ id }: any) => filter.projectIds?.includes(id) ?? true) &&
              name.includes(filter.search ?? '') &&
              (filter.kinds?.includes(kind) ?? true) &&
              (!filter.updatedAfter || updatedAt > filter.updatedAfter) &&
              lifecycle === (filter.lifecycles?.[0] ?? 'LIVE')
            );
          })
          .sort(
            (a, b) =>
              Number(value(a) === null) - Number(value(b) === null) ||
              compare(value(a), value(b)) ||
              compare(a.id, b.id),
          );

        const walked = await walk(
          caller.client,
          'assets',
          { first, filter, orderBy: { field, direction } },
          'id',
        );
        const counted = await caller.client.data(
          `query ($filter: CatalogFilter) { assets(first: 0, filter: $filter) { totalCount }
            projects(first: 3) { nodes { id assets(first: 0, filter: $filter) { totalCount } } } }`,
          { filter },
        );
        expect(walked.map(({ id }) => id)).toEqual(expected.map(({ id }) => id));
        expect(counted.assets.totalCount).toBe(expected.length);
        for (const { id, assets } of counted.projects.nodes) {
          const own = expected.filter(({ projects: { nodes } }) =>
            nodes.some((it: any) => it.id === id),
          );
          expect(assets.totalCount).toBe(own.length);
        }
      },
    );
    await fc.assert(property, { seed: 7, numRuns: 40, endOnFailure: true });
    few.restore();
  });

  it("gives a project's nested page as the root list would", async () => {
    const args = 'first: 5, orderBy: { field: SIZE, direction: DESC }';
    const page = '{ totalCount edges { node { id } } pageInfo { hasNextPage } }';
    const { projects: found } = await world.gateway.data(
      `{ projects(first: 4) { nodes { id assets(${args}) ${page} } } }`,
    );
    for (const { id, assets } of found.nodes) {
      const root = await world.gateway.data(
        `{ assets(${args}, filter: { projectIds: ["${id}"] }) ${page} }`,
      );
      expect(assets).toEqual(root.assets);
      expect(assets.edges).toHaveLength(5);
    }
  });

  it('neither skips nor repeats an item when others come and go during a walk', async () => {
    const { gateway, sandbox } = world;
    const query = `query ($after: String) { projects(first: 30, after: $after) {
      nodes { name externalId } pageInfo { endCursor } } }`;
    const before = await namesIn(gateway, 'projects');
    const first = (await gateway.data(query)).projects;

    sandbox.dash.state.removeFolder(first.nodes.at(-1).externalId);
    sandbox.dash.state.addFolder('A new one');
    await gateway.sync('brand');

    const second = (await gateway.data(query, { after: first.pageInfo.endCursor })).projects;
    expect(second.nodes.map(({ name }: any) => name)).toEqual(before.slice(30, 60));
  });
});

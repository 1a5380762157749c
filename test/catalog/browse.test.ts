import { jest } from '@jest/globals';
import fc from 'fast-check';
import type { Client } from '../support/gateway.js';
import { createSite, idOf, namesIn, useWorld, walk } from '../support/world.js';
import { originAt, triangle } from './copying.js';

const FACETS = `facets(by: [VENDOR, KIND, EXTENSION, PROJECT, METADATA], first: 250) {
  field name values { value count } }`;

async function treeOf(client: Client, id: string, path: string[] = []): Promise<any[]> {
  const { project } = await client.data(
    `query ($id: ID!, $path: [String!]) { project(id: $id) {
      folders(path: $path) { nodes { name path assetCount size hasFolders } } } }`,
    { id, path },
  );
  const tree = [];
  for (const folder of project.folders.nodes) {
    tree.push(folder, ...(await treeOf(client, id, folder.path)));
  }
  return tree;
}

/** Pages a list from its end, and returns every item in the list's order. */
async function walkBack(client: Client, query: string, variables: object = {}) {
  const items: any[] = [];
  for (let before = null; ;) {
    let page: any = await client.data(query, { ...variables, before });
    while (!page.pageInfo) [page] = Object.values(page);
    items.unshift(...page.nodes);
    expect(page.pageInfo.hasNextPage).toBe(before !== null);
    if (!page.pageInfo.hasPreviousPage) return items;
    before = page.pageInfo.startCursor;
  }
}
const BACK = 'pageInfo { hasPreviousPage hasNextPage startCursor }';

describe('a library whose assets are in several folders and projects', () => {
  const projects = ['North', 'South', 'West'];
  const paths = [[], ['Plans'], ['Plans', 'Roof'], ['Photos'], ['Photos', 'Roof', 'Gutter']];
  const place = fc.record({
    project: fc.constantFrom(...projects),
    path: fc.constantFrom(...paths),
  });
  const asset = fc.record({
    stem: fc.constantFrom('door', 'wall', 'roof'),
    extension: fc.constantFrom('.pdf', '.PDF', '.png', '.glb', ''),
    size: fc.nat(9),
    state: fc.constantFrom('LIVE' as const, 'LIVE' as const, 'LIVE' as const, 'BINNED' as const),
    places: fc.array(place, { maxLength: 3 }),
    notes: fc.subarray(['Draft', 'Final', 'Signed']),
  });
  type Asset = typeof asset extends fc.Arbitrary<infer T> ? T : never;
  /** What the vendor holds, by its own ids. */
  const library = new Map<string, Asset>();
  const folderOf = ({ project, path }: Asset['places'][number], state = world.sandbox.dash.state) =>
    path.reduce((parent, name) => state.addFolder(name, parent), state.addFolder(project));

  const world = useWorld({
    buildings: [],
    only: ['brand'],
    config: { limits: { costPerMinute: 1_000_000_000 } },
    seed({ dash: { state } }) {
      for (const each of fc.sample(asset, { seed: 3, numRuns: 120 })) {
        const { stem, extension, size, places, notes } = each;
        const folderIds = places.map((it) => folderOf(it, state));
        const id = state.addAsset({ name: stem + extension, size, state: each.state, folderIds });
        state.setValues(id, state.field('Description'), notes);
        library.set(id, each);
      }
    },
  });
  const ids: Record<string, string> = {};
  const callers: { sees?: string[]; client: Client }[] = [];

  // A second sync moves, bins and deletes some, so that the totals have been both added to and cut.
  beforeAll(async () => {
    const { gateway, sandbox } = world;
    const { state } = sandbox.dash;
    const keys = [...library.keys()];
    for (const [n, { places, state: lifecycle }] of fc
      .sample(asset, { seed: 4, numRuns: 40 })
      .entries()) {
      state.moveAsset(
        keys[n],
        places.map((it) => folderOf(it)),
      );
      state.setLifecycle(keys[n], lifecycle);
      Object.assign(library.get(keys[n])!, { places, state: lifecycle });
    }
    for (const key of keys.slice(-10)) {
      state.removeAsset(key);
      library.delete(key);
    }
    await gateway.sync('brand');

    for (const name of projects) ids[name] = await idOf(gateway, 'projects', name);
    callers.push({ client: gateway });
    for (const sees of [['North'], ['South', 'West']]) {
      const siteId = await createSite(gateway, sees.join(), sees);
      callers.push({ sees, client: await gateway.withNewKey(['READ'], [siteId]) });
    }
  });

  const isUnder = (path: string[], above: string[]) => above.every((name, i) => path[i] === name);

  /** Says which assets a filter should find, for a caller that sees some of the projects. */
  function matching(filter: any, sees?: string[], parent?: string) {
    const asked = [
      sees,
      filter.projectIds?.map((id: string) => projects.find((it) => ids[it] === id)),
      parent && [parent],
    ].filter(Boolean);
    const found = [...library].filter(([, { stem, extension, state, places, notes }]) => {
      const all = places.length > 0 ? places : [{ project: '', path: [] }];
      const seen = all.filter(({ project }) => sees?.includes(project) ?? true);
      const listed = all.filter(({ project }) => asked.every((names) => names.includes(project)));
      const { inFolder, underFolder = [], search = '' } = filter;
      const textAt = (path: string[]) => [stem, ...notes, ...path].join(' ').toLowerCase();
      return (
        state === (filter.lifecycles?.[0] ?? 'LIVE') &&
        listed.some(
          ({ path }) => isUnder(path, underFolder) && String(inFolder ?? path) === String(path),
        ) &&
        seen.some(({ path }) =>
          search.split(' ').every((word: string) => textAt(path).includes(word)),
        ) &&
        (filter.extensions?.includes(extension.slice(1).toLowerCase()) ?? true) &&
        (filter.metadata ?? []).every(({ values }: any) =>
          values.some((it: any) => notes.includes(it)),
        )
      );
    });
    return found.map(([key]) => key).sort();
  }

  const notes = (...values: string[]) => ({ name: 'Description', values });
  const cases = () =>
    fc
      .record({
        caller: fc.constantFrom(...callers),
        // With few, every condition is tested row by row; with many, each finds its own matches.
        fewKeys: fc.constantFrom(3, 2000),
        filter: fc.record({
          search: fc.constantFrom('roof', 'gutt', 'plans door', 'final photos'),
          inFolder: fc.constantFrom(...paths),
          underFolder: fc.constantFrom(...paths),
          extensions: fc.constantFrom(['pdf'], ['png', 'glb']),
          metadata: fc.constantFrom([notes('Draft')], [notes('Draft', 'Final'), notes('Signed')]),
          projectIds: fc.constantFrom([ids.North], [ids.North, ids.West]),
          lifecycles: fc.constant(['BINNED']),
        }),
        kept: fc.subarray(
          [
            'search',
            'inFolder',
            'underFolder',
            'extensions',
            'metadata',
            'projectIds',
            'lifecycles',
          ],
          { maxLength: 3 },
        ),
      })
      .map(({ filter, kept, ...rest }) => ({
        ...rest,
        filter: Object.fromEntries(
          Object.entries(filter).filter(([name]) => kept.includes(name)),
        ) as any,
      }));

  it('finds assets and files by folder, extension, metadata and words, as each key sees them', async () => {
    const { dialect } = world.gateway.gateway.platform.db;
    const property = fc.asyncProperty(cases(), async ({ caller, fewKeys, filter }) => {
      const few = jest.replaceProperty(dialect, 'fewKeys', fewKeys);
      const found = await caller.client
        .data(
          `query ($filter: CatalogFilter) {
            assets(first: 250, filter: $filter) { totalCount nodes { externalId } }
            files(first: 250, filter: $filter) { totalCount nodes { asset { externalId } } }
            usage(groupBy: [], filter: $filter) { fileCount }
            projects(first: 3) { nodes { name assets(first: 250, filter: $filter) { totalCount nodes { externalId } } } } }`,
          { filter },
        )
        .finally(() => few.restore());
      const listed = ({ totalCount, nodes }: any) => ({
        totalCount,
        keys: nodes.map((node: any) => (node.asset ?? node).externalId).sort(),
      });
      const expected = (parent?: string) => {
        const keys = matching(filter, caller.sees, parent);
        return { totalCount: keys.length, keys };
      };
      expect(listed(found.assets)).toEqual(expected());
      expect(listed(found.files)).toEqual(expected());
      expect(found.usage[0].fileCount).toBe(expected().totalCount);
      for (const { name, assets } of found.projects.nodes) {
        // An asset of this project that is also in one that the filter names has no folder in both.
        if (filter.projectIds?.includes(ids[name]) ?? true)
          expect(listed(assets)).toEqual(expected(name));
      }
    });
    await fc.assert(property, { seed: 11, numRuns: 60, endOnFailure: true });
  });

  it('gives each facet value the totalCount of the filter narrowed to it, and leaves none out', async () => {
    const values = {
      VENDOR: ['DASH'],
      KIND: ['DOCUMENT', 'IMAGE', 'MODEL', 'OTHER'],
      EXTENSION: ['pdf', 'png', 'glb'],
      PROJECT: Object.values(ids),
      METADATA: ['Draft', 'Final', 'Signed'],
    };
    const names = {
      VENDOR: 'vendors',
      KIND: 'kinds',
      EXTENSION: 'extensions',
      PROJECT: 'projectIds',
    };
    const narrowed = (filter: any, field: string, value: string) => {
      const name = names[field as keyof typeof names];
      if (!name) return { ...filter, metadata: [...(filter.metadata ?? []), notes(value)] };
      return { ...filter, [name]: (filter[name] ?? [value]).filter((it: string) => it === value) };
    };
    const all = Object.entries(values).flatMap(([field, list]) =>
      list.map((value) => ({ field, value })),
    );
    const query = `query ($filter: CatalogFilter ${all.map((_, n) => `$f${n}: CatalogFilter`).join(' ')}) {
      assets(filter: $filter) { ${FACETS} }
      ${all.map((_, n) => `n${n}: assets(filter: $f${n}) { totalCount }`).join(' ')} }`;

    const property = fc.asyncProperty(cases(), async ({ caller, filter }) => {
      const filters = all.map(({ field, value }, n) => [`f${n}`, narrowed(filter, field, value)]);
      const found = await caller.client.data(query, { filter, ...Object.fromEntries(filters) });
      const counted = all
        .map((it, n) => ({ ...it, count: found[`n${n}`].totalCount }))
        .filter(({ count }) => count > 0);
      const expected = Object.keys(values).flatMap((field) =>
        counted
          .filter((it) => it.field === field)
          .sort((a, b) => b.count - a.count || (a.value < b.value ? -1 : 1)),
      );
      const facets = found.assets.facets.flatMap(({ field, values }: any) =>
        values.map((value: any) => ({ field, ...value })),
      );
      expect(facets).toEqual(expected);
    });
    await fc.assert(property, { seed: 12, numRuns: 40, endOnFailure: true });
  });

  it("gives a project's own facets, cut to the commonest values", async () => {
    const facets =
      'facets(by: [PROJECT, METADATA, PROJECT], first: 1) { field name values { count project { name } } }';
    const { project } = await world.gateway.data(
      `{ project(id: "${ids.West}") { assets { ${facets} } } }`,
    );
    const counts = ['Draft', 'Final', 'Signed'].map(
      (it) => matching({ metadata: [notes(it)] }, ['West']).length,
    );
    expect(project.assets.facets).toEqual([
      {
        field: 'PROJECT',
        name: null,
        values: [{ count: matching({}, ['West']).length, project: { name: 'West' } }],
      },
      {
        field: 'METADATA',
        name: 'Description',
        values: [{ count: Math.max(...counts), project: null }],
      },
    ]);
  });

  it('charges for the assets that facets read, but not again for the same answer', async () => {
    const costOf = async (by: string) => {
      const response = await world.gateway.post(
        `{ assets { facets(by: [${by}], first: 7) { field } } }`,
      );
      return ((await response.json()) as any).extensions.cost.actual;
    };
    const [plain, counted, again] = [
      await costOf('KIND'),
      await costOf('EXTENSION'),
      await costOf('EXTENSION'),
    ];
    expect([counted - plain, again]).toEqual([Math.floor(matching({}).length / 10), plain]);
  });

  it('totals each folder over all that is below it, counting an asset once', async () => {
    const tree = ['Photos', 'Photos/Roof', 'Photos/Roof/Gutter', 'Plans', 'Plans/Roof'];
    for (const name of projects) {
      const expected = tree.map((text) => {
        const path = text.split('/');
        const keys = matching({ underFolder: path }, [name]);
        return {
          name: path.at(-1),
          path,
          assetCount: keys.length,
          size: keys.reduce((sum, key) => sum + library.get(key)!.size, 0),
          hasFolders: tree.some((other) => other.startsWith(`${text}/`)),
        };
      });
      expect(await treeOf(world.gateway, ids[name])).toEqual(expected);
    }
  });

  it('pages backward to the same list as forward, in every order and for every key', async () => {
    const { gateway, sandbox } = world;
    const { state } = sandbox.dash;
    // These have no size, and so come last in either direction.
    for (const project of [...projects, ...projects]) {
      state.stageAsset([folderOf({ project, path: [] })]);
    }
    await gateway.sync('brand');
    const query = `query ($before: String, $orderBy: Order, $filter: CatalogFilter, $last: Int) {
      assets(last: $last, before: $before, orderBy: $orderBy, filter: $filter) { nodes { id } ${BACK} } }`;
    const filter = { lifecycles: ['STAGED', 'BINNED'] };
    for (const { client } of callers) {
      for (const field of ['NAME', 'SIZE']) {
        for (const [direction, last] of [
          ['ASC', 4],
          ['DESC', 9],
        ]) {
          const args = { filter, orderBy: { field, direction } };
          expect(await walkBack(client, query, { ...args, last })).toEqual(
            await walk(client, 'assets', args, 'id'),
          );
        }
      }
    }
  });
});

describe('folders', () => {
  const world = useWorld({ buildings: [], only: ['brand'] });

  async function projectWith(name: string, paths: string[][]) {
    const { state } = world.sandbox.dash;
    const folderIds = paths.map((path) =>
      path.reduce((parent, each) => state.addFolder(each, parent), state.addFolder(name)),
    );
    const keys = folderIds.map((id, n) =>
      state.addAsset({ name: `${n}.txt`, size: 5, folderIds: [id] }),
    );
    await world.gateway.sync('brand');
    return { id: await idOf(world.gateway, 'projects', name), folderIds, keys };
  }

  it('keep any name as it is, and take a path in any case or Unicode form', async () => {
    const names = ['100% _a/b\\', 'Café', 'Cafe', 'x\u0000"y', 'z'.repeat(5000)];
    const { id } = await projectWith(
      'Odd',
      names.map((name) => [name]),
    );
    const found = (name: string) =>
      namesIn(world.gateway, 'assets', { filter: { projectIds: [id], inFolder: [name] } });

    const listed = (await treeOf(world.gateway, id)).map(({ name }) => name);
    expect(listed.toSorted()).toEqual(names.toSorted());
    for (const [n, name] of names.entries()) expect(await found(name)).toEqual([`${n}.txt`]);
    expect([await found('CAFE\u0301 '), await found('100%'), await found('')]).toEqual([
      ['1.txt'],
      [],
      [],
    ]);
  });

  it('follow a rename, a move and a deletion, for files as for assets', async () => {
    const { gateway, sandbox } = world;
    const { state } = sandbox.dash;
    const { id, folderIds, keys } = await projectWith('Moving', [
      ['Old'],
      ['Deep', 'Down'],
      ['case'],
    ]);

    state.renameFolder(folderIds[0], 'Fresh');
    state.renameFolder(folderIds[2], 'Case');
    state.removeAsset(keys[1]);
    await gateway.sync('brand');

    expect(await treeOf(gateway, id)).toEqual(
      ['Case', 'Fresh'].map((name) => ({
        name,
        path: [name],
        assetCount: 1,
        size: 5,
        hasFolders: false,
      })),
    );
    for (const list of ['assets', 'files'] as const) {
      const found = (filter: object) => namesIn(gateway, list, { filter });
      expect(await found({ search: 'fresh', inFolder: ['Fresh'] })).toEqual(['0.txt']);
      expect([await found({ search: 'old' }), await found({ underFolder: ['Old'] })]).toEqual([
        [],
        [],
      ]);
    }
  });

  it('are paged both ways, with cursors that no other folder takes', async () => {
    const { gateway } = world;
    const names = ['a', 'B', 'c', 'É', 'f'];
    const { id } = await projectWith(
      'Paged',
      names.map((name) => [name]),
    );
    const folders = (args: string) => `project(id: "${id}") { folders(${args}) {
      totalCount nodes { name } ${BACK} pageInfo { endCursor } } }`;

    const back = await walkBack(
      gateway,
      `query ($before: String) { ${folders('last: 2, before: $before')} }`,
    );
    expect(back.map(({ name }) => name)).toEqual(names);
    const { endCursor } = (await gateway.data(`{ ${folders('first: 3')} }`)).project.folders
      .pageInfo;
    expect(
      (await gateway.data(`{ ${folders(`after: "${endCursor}"`)} }`)).project.folders,
    ).toMatchObject({
      totalCount: 5,
      nodes: [{ name: 'É' }, { name: 'f' }],
      pageInfo: { hasNextPage: false, hasPreviousPage: true },
    });
    const { errors } = await gateway.query(`{ ${folders(`path: ["a"], after: "${endCursor}"`)} }`);
    expect(errors![0].message).toContain('another list');
  });

  it('give metadata of any length and characters as a value that the filter takes back', async () => {
    const { gateway, sandbox } = world;
    const { state } = sandbox.dash;
    const { id, keys } = await projectWith('Wordy', [[]]);
    state.setValues(keys[0], state.field('Description'), [
      'long '.repeat(2000),
      'nul\u0000',
      'e\u0301',
      'é',
    ]);
    await gateway.sync('brand');

    const { project } = await gateway.data(`{ project(id: "${id}") { assets { ${FACETS} } } }`);
    const { name, values } = project.assets.facets.at(-1);
    expect(values.map(({ count }: any) => count)).toEqual([1, 1, 1]);
    for (const { value } of values) {
      const filter = { metadata: [{ name, values: [value] }], extensions: ['.TXT'] };
      expect(await namesIn(gateway, 'assets', { filter })).toEqual(['0.txt']);
    }
  });

  it('find outdated copies, for a key that sees what changed', async () => {
    const { gateway } = world;
    const origin = await originAt(world, { 'beam.obj': triangle(1) });
    const { id: projectId } = await projectWith('Copies', [[]]);
    const { job } = await gateway.mutate(
      'copyFile',
      { fileId: origin.fileId, projectId, name: 'copy.obj', waitSeconds: 60 },
      'job { file { id } }',
    );
    const partner = await gateway.withNewKey(
      ['READ'],
      [await createSite(gateway, 'Far end', ['Copies'])],
    );
    const split = async (client: Client) => {
      const list = (
        name: string,
        isOutdated: boolean,
      ) => `${name}(filter: { projectIds: ["${projectId}"],
        isOutdated: ${isOutdated} }) { totalCount nodes { name } }`;
      const found = await client.data(`{ a: ${list('assets', true)} b: ${list('assets', false)}
        c: ${list('files', true)} d: ${list('files', false)} }`);
      expect([found.c, found.d]).toEqual([found.a, found.b]);
      return [found.a.nodes, found.a.totalCount, found.b.totalCount];
    };
    expect(await split(gateway)).toEqual([[], 0, 2]);

    await origin.change(triangle(2));
    expect(await split(gateway)).toEqual([[{ name: 'copy.obj' }], 1, 1]);
    expect(await split(partner)).toEqual([[], 0, 2]);

    await gateway.mutate('refreshCopy', { fileId: job.file.id, waitSeconds: 60 });
    expect(await split(gateway)).toEqual([[], 0, 2]);
  });

  it.each([
    ['assets(last: 251)', '"last" must be from 0 to 250'],
    ['assets(before: "nonsense")', '"before" is not a cursor'],
    ['assets(first: 5, last: 5)', 'but not both'],
    ['assets(after: "a", last: 5)', 'but not both'],
    ['projects(filter: { inFolder: [] })', '"filter.inFolder" applies to assets and files only'],
    [
      'scenes(filter: { isOutdated: false })',
      '"filter.isOutdated" applies to assets and files only',
    ],
    [`assets(filter: { underFolder: [${'"a"'.padEnd(4).repeat(201)}] })`, 'at most 200 names'],
    [`assets(filter: { metadata: [${'{ name: "a", values: [] }'.repeat(21)}] })`, 'at most 20'],
  ])('refuse bad input (%#)', async (field, message) => {
    const { errors } = await world.gateway.query(`{ ${field} { totalCount } }`);
    expect(errors).toMatchObject([
      { message: expect.stringContaining(message), extensions: { code: 'BAD_USER_INPUT' } },
    ]);
  });
});

describe('the demo', () => {
  const world = useWorld();

  it("gives each scene's children as the scenes that name it their parent", async () => {
    const scenes = await walk(
      world.gateway,
      'scenes',
      { first: 20 },
      'id parent { id } children(first: 50) { totalCount nodes { id } }',
    );
    expect(scenes.some(({ parent }) => parent)).toBe(true);
    for (const { id, children } of scenes) {
      const nodes = scenes.filter(({ parent }) => parent?.id === id).map((it) => ({ id: it.id }));
      expect(children).toEqual({ totalCount: nodes.length, nodes });
    }
  });

  it('places a site at the first of its projects that has a location', async () => {
    const { gateway } = world;
    const projects = await walk(gateway, 'projects', {}, 'id location { latitude longitude }');
    const siteOf = async (linked: any[]) => {
      const input = { name: 'Placed', projectIds: linked.map(({ id }) => id).reverse() };
      return (await gateway.mutate('createSite', input, 'site { location { latitude longitude } }'))
        .site;
    };
    expect(await siteOf(projects)).toEqual({
      location: { ...projects.find(({ location }) => location).location },
    });
    expect(await siteOf(projects.filter(({ location }) => !location))).toEqual({ location: null });
  });

  it('pages its other lists backward too', async () => {
    const { gateway } = world;
    for (const source of ['ar', 'brand', 'survey']) {
      await gateway.sync(source);
      await gateway.mutate('createSite', { name: source });
    }
    for (const list of ['sites', 'jobs', 'issues', 'projects', 'scenes']) {
      const { all } = await gateway.data(`{ all: ${list}(first: 250) { nodes { id } } }`);
      const query = `query ($before: String) { ${list}(last: 2, before: $before) { nodes { id } ${BACK} } }`;
      expect(all.nodes.length).toBeGreaterThan(2);
      expect(await walkBack(gateway, query)).toEqual(all.nodes);
    }
  });

  it("pages an asset's versions and a file's copies backward", async () => {
    const { gateway } = world;
    const origin = await originAt(world, { 'v.obj': triangle(1) });
    for (const n of [2, 3]) await origin.change(triangle(n));
    for (const name of ['c', 'a', 'b']) {
      const { fileId, projectId } = origin;
      await gateway.mutate('copyFile', { fileId, projectId, name, waitSeconds: 60 });
    }
    for (const list of [
      `asset(id: "${origin.assetId}") { list: versions`,
      `file(id: "${origin.fileId}") { list: copies`,
    ]) {
      const { it } = await gateway.data(`{ it: ${list} { nodes { id } } } }`);
      const query = `query ($before: String) { ${list}(last: 2, before: $before) { nodes { id } ${BACK} } } }`;
      expect(it.list.nodes).toHaveLength(3);
      expect(await walkBack(gateway, query)).toEqual(it.list.nodes);
    }
  });

  it('prices a page by `last`, even beside the default of `first`', async () => {
    const costOf = async (args: string) =>
      ((await (await world.gateway.post(`{ assets(${args}) { nodes { id } } }`)).json()) as any)
        .extensions.cost.requested;
    expect(await costOf('first: 25, last: 200')).toBe(await costOf('first: 200'));
  });
});

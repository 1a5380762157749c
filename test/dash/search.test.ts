import { World } from './world.js';

const FILENAME = { fixed: 'FILENAME' };

/** The same value as a GraphQL literal. Capitals after these keys are enum values. */
function literalOf(value: unknown, key = ''): string {
  if (Array.isArray(value)) return `[${value.map((item) => literalOf(item, key)).join(' ')}]`;
  if (typeof value !== 'object')
    return ['fixed', 'states'].includes(key) ? String(value) : JSON.stringify(value);
  return `{ ${Object.entries(value!)
    .map(([name, item]) => `${name}: ${literalOf(item, name)}`)
    .join(' ')} }`;
}

describe('searching', () => {
  const world = new World();
  let folderId: string;
  const inFolder = (search: string, selection = 'nodes { name }') =>
    `dash { fieldOption(optionId: "${folderId}") { assets(${search}) { ${selection} } } }`;
  const namesIn = (data) => data.dash.fieldOption.assets.nodes.map(({ name }) => name);

  beforeAll(async () => {
    const { state } = world;
    folderId = state.addFolder('Search', world.folderId);
    const [folderIds, below] = [[folderId], [state.addFolder('Below', folderId)]];
    const [oak, , elm] = await world.add(
      {
        name: 'oak door.png',
        mediaType: 'image/png',
        folderIds,
        dateAdded: new Date('2020-01-15'),
      },
      { name: 'ash (v2) [final].txt', folderIds },
      { name: 'elm door.txt', folderIds: below },
      { name: 'yew.txt', folderIds, state: 'STAGED' },
    );
    state.setValues(oak, state.field('Tags'), ['timber']);
    state.setValues(elm, state.field('Usage rights'), [
      state.optionAt(state.field('Usage rights'), ['Internal']),
    ]);
    await world.sync();
  });

  const [oak, ash, elm, yew] = ['oak door.png', 'ash (v2) [final].txt', 'elm door.txt', 'yew.txt'];
  const door = { keywords: 'door' };

  it.each([
    ['everything live, and nothing else', { matchAll: true }, [oak, ash, elm]],
    ['other states when they are named', { states: ['STAGED', 'BINNED'] }, [yew]],
    ['keywords', door, [oak, elm]],
    [
      'a custom field by name',
      { equals: { field: { custom: 'usage RIGHTS' }, value: 'Internal' } },
      [elm],
    ],
    [
      'a folder without its subfolders',
      { equals: { field: { custom: 'Folders' }, value: 'Search', includeDescendants: false } },
      [oak, ash],
    ],
    ['any of some values', { anyOf: { field: FILENAME, values: [oak, ash] } }, [oak, ash]],
    ['a pattern', { matches: { field: FILENAME, pattern: 'el?' } }, [elm]],
    ['text that looks like a pattern', { contains: { field: FILENAME, text: '(v2) [fin' } }, [ash]],
    [
      'a range of days',
      { between: { field: { fixed: 'DATE_LAST_ASSET_FILE_ADDED' }, to: '2020-01-15' } },
      [oak],
    ],
    ['an empty field', { isEmpty: { custom: 'Tags' } }, [ash, elm]],
    [
      'a deep tree',
      { or: [{ not: door }, { and: [door, { not: { not: { or: [{ keywords: 'timber' }] } } }] }] },
      [oak, ash],
    ],
  ])('finds %s, as a literal and as a variable', async (_, criterion, names) => {
    const literal = await world.gateway.data(
      `{ ${inFolder(`criterion: ${literalOf(criterion)}`)} }`,
    );
    const variable = await world.gateway.data(
      `query ($c: DashAssetCriterionInput) { ${inFolder('criterion: $c')} }`,
      { c: criterion },
    );

    expect([namesIn(literal), namesIn(variable)]).toEqual([names, names]);
  });

  it('takes variables inside a literal criterion', async () => {
    const search = 'criterion: { and: [{ keywords: $words }, { not: $but }] }';
    const query = `query ($words: String, $but: DashAssetCriterionInput) { ${inFolder(search)} }`;

    expect(
      namesIn(
        await world.gateway.data(query, { words: 'door', but: { not: { keywords: 'elm' } } }),
      ),
    ).toEqual([elm]);
  });

  it.each([
    [{}, /criterion: Give exactly one of .* not none/],
    [{ not: { keywords: 'a', matchAll: true } }, /criterion.not: .* not keywords and matchAll/],
    [{ or: [] }, /criterion.or: Expected at least one/],
    [
      { and: [{ isEmpty: { custom: 'Colour' } }] },
      /criterion.and.0.isEmpty.custom: Dash has no field "Colour". It has: Folders, Title/,
    ],
    [{ between: { field: FILENAME, from: '* TO *] OR [x' } }, /from: Expected a day/],
  ])('refuses %j before searching', async (criterion, message) => {
    const { errors } = await world.gateway.query(
      'query ($criterion: DashAssetCriterionInput) { dash { assets(criterion: $criterion) { totalCount } } }',
      { criterion },
    );

    expect(errors).toMatchObject([
      { message: expect.stringMatching(message), extensions: { code: 'BAD_USER_INPUT' } },
    ]);
    expect(world.calls('/asset-searches')).toEqual([]);
  });

  it('sorts, and narrows to what the user may do', async () => {
    const sorted = await world.gateway.data(
      `{ ${inFolder('orderBy: [{ field: { fixed: FILENAME }, direction: DESC }]')} }`,
    );
    const promotable = await world.gateway.data(
      `{ ${inFolder('criterion: { states: [STAGED, LIVE] }, action: SEARCH_FOR_PROMOTE_TO_LIVE')} }`,
    );

    expect([namesIn(sorted), namesIn(promotable)]).toEqual([[oak, elm, ash], [yew]]);
  });

  it('pages without overlap when no sort is asked for', async () => {
    const names: string[] = [];
    const query = `query ($after: String) { ${inFolder('first: 1, after: $after', 'nodes { name } pageInfo { hasNextPage endCursor }')} }`;
    for (let page = { hasNextPage: true, endCursor: null }; page.hasNextPage;) {
      const data = await world.gateway.data(query, { after: page.endCursor });
      names.push(...namesIn(data));
      page = data.dash.fieldOption.assets.pageInfo;
    }
    expect(names).toEqual([oak, ash, elm]);
  });

  it("counts every match by field, with options' values as labels", async () => {
    const selection =
      'totalCount aggregations(by: [{ fixed: FILE_TYPE }, { custom: "Usage rights" }]) { field buckets { label count } }';
    const { dash } = await world.gateway.data(`{ ${inFolder('first: 0', selection)} }`);

    expect(dash.fieldOption.assets).toEqual({
      totalCount: 3,
      aggregations: [
        {
          field: 'FILE_TYPE',
          buckets: [
            { label: 'OTHER', count: 2 },
            { label: 'IMAGE', count: 1 },
          ],
        },
        {
          field: 'Usage rights',
          buckets: [
            { label: null, count: 2 },
            { label: 'Internal', count: 1 },
          ],
        },
      ],
    });
  });

  it('gives an asset whole, with what the user may do to it', async () => {
    const { id } = world.state.assetNamed('alder-mill-cutaway.jpg');
    const { asset, missing } =
      await world.read(`missing: asset(assetId: "a/b?c") { name } asset(assetId: "${id}") {
      name asset { externalId } lifecycleStatus { state } stagedBy { email } permittedActions { action resourceId }
      folders { path } metadata { name field { isHierarchical } options { path } } currentFile { mediaType fileType } }`);

    expect(missing).toBeNull();
    expect(asset).toEqual({
      name: 'Alder Mill cutaway',
      asset: { externalId: id },
      lifecycleStatus: { state: 'LIVE' },
      stagedBy: { email: 'admin@example.com' },
      permittedActions: expect.arrayContaining([{ action: 'BIN_ASSET', resourceId: id }]),
      folders: [{ path: ['Alder Mill Lofts', 'Images', 'Floor plans'] }],
      metadata: expect.arrayContaining([
        {
          name: 'Location',
          field: { isHierarchical: true },
          options: [{ path: [expect.any(String), 'Leeds'] }],
        },
      ]),
      currentFile: { mediaType: 'image/jpeg', fileType: 'IMAGE' },
    });
  });

  it('gives null for an asset or a linked user that Dash forbids, as for a malformed id', async () => {
    const { id } = world.state.assetNamed('alder-mill-cutaway.jpg');
    for (const path of ['/assets/hidden', '/users/*'])
      world.dash.switches.fail({ path, status: 403 });

    expect(
      await world.read(`hidden: asset(assetId: "hidden") { name } dots: asset(assetId: "..") { name }
        portal(portalId: "") { name } asset(assetId: "${id}") { stagedBy { email } }`),
    ).toEqual({ hidden: null, dots: null, portal: null, asset: { stagedBy: null } });
  });

  it('still gives an asset when another that was asked for with it cannot be read', async () => {
    const { id } = world.state.assetNamed(oak);
    world.dash.switches.answerHtml({ path: '/assets/odd' });

    const { data, errors } = await world.gateway.query(
      `{ dash { odd: asset(assetId: "odd") { name } asset(assetId: "${id}") { name } } }`,
    );

    expect(data.dash).toEqual({ odd: null, asset: { name: oak } });
    expect(errors).toMatchObject([{ extensions: { code: 'SOURCE_BAD_RESPONSE' } }]);
  });

  it('walks the folder tree, and finds folders at any depth', async () => {
    const { fieldOption, folders } = await world.read(`
      fieldOption(optionId: "${folderId}") { field { name } children { nodes { path parent { value } children { totalCount } } } }
      folders(search: "belo") { nodes { path } }`);

    const path = ['Harbour Point Offices', 'Search', 'Below'];
    expect(fieldOption).toEqual({
      field: { name: 'Folders' },
      children: { nodes: [{ path, parent: { value: 'Search' }, children: { totalCount: 0 } }] },
    });
    expect(folders.nodes).toEqual([{ path }]);
  });

  it('saves a search, runs it, lists it and renames it, whether or not Dash uses an envelope', async () => {
    for (const variantShapes of [false, true]) {
      world.state.variantShapes = variantShapes;
      const input = {
        name: 'Doors',
        criterion: { and: [door, { contains: { field: FILENAME, text: ' door' } }] },
        orderBy: [{ field: FILENAME }],
      };
      const { savedSearch } = await world.write(
        'dashCreateSavedSearch',
        input,
        'savedSearch { savedSearchId criterion assets { nodes { name } } }',
      );
      const { savedSearchId } = savedSearch;
      expect(savedSearch).toMatchObject({
        criterion: { type: 'AND' },
        assets: { nodes: [{ name: elm }, { name: oak }] },
      });

      await world.write('dashUpdateSavedSearch', { savedSearchId, emailUserOnNewUploads: true });
      const read = await world.read(
        `savedSearches { nodes { savedSearchId } } savedSearch(savedSearchId: "${savedSearchId}") { name emailUserOnNewUploads createdBy { email } }`,
      );
      expect(read.savedSearches.nodes).toContainEqual({ savedSearchId });
      expect(read.savedSearch).toEqual({
        name: 'Doors',
        emailUserOnNewUploads: true,
        createdBy: { email: 'admin@example.com' },
      });
    }
  });

  it('repeats a search that failed, though it is a POST', async () => {
    world.dash.switches.fail({ path: '/asset-searches' });
    expect(namesIn(await world.gateway.data(`{ ${inFolder('first: 1')} }`))).toEqual([oak]);
  });
});

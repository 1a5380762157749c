import { createHash } from 'node:crypto';
import { type Client, TestGateway } from '../support/gateway.js';
import { folderStores } from '../support/stores.js';
import { createSite, useWorld, walk } from '../support/world.js';

const names = [
  ...[
    'Straße 12',
    'STRASSE 2',
    'Łódź Café',
    'école',
    'ÉCOLE',
    'Ωμέγα',
    'Москва',
    '東京都庁舎',
    '서울 시청',
  ],
  ...[
    'a b',
    'a-b',
    'a_b',
    'ab',
    'A.B',
    '_first',
    '~last',
    '10',
    '9',
    "o'neil",
    'back\\slash',
    '100%',
  ],
  ...[
    '😀 smile',
    '\ufb01re',
    '\uffe6 won',
    '𠮷野家',
    'nul\0inside',
    'half \ud83d pair',
    'the and of',
  ],
  'long'.repeat(60),
].map((name) => `${name}.png`);

const searches = [
  ...[
    'strasse',
    'STRAß',
    'lodz cafe',
    'ecole',
    'ωμεγα',
    'моск',
    '京都',
    '庁',
    '시청',
    '𠮷',
    'fire',
  ],
  ...['a', 'a-b', "o'neil", '\\', 'back\\', '%', '100%', '1', 'the', 'a & !b', 'a:*', '"', '😀'],
  ...['nul\0inside', '\0', '\ud83d', 'long'.repeat(40), 'mill', 'png', 'nowhere'],
];

/** Text that does not compress, and so is too long for one of PostgreSQL's index entries. */
const longText = Array.from({ length: 200 }, (_, n) =>
  createHash('sha256').update(`${n}`).digest('base64url'),
).join('');

describe('a cluster and one machine', () => {
  const world = useWorld({
    only: ['brand', 'ar', 'tours'],
    seed({ dash: { state } }) {
      const folders = Array.from({ length: 200 }, (_, n) => state.addFolder(`Folder ${n}`));
      names.forEach((name, n) =>
        state.addAsset({ name, size: n % 5, folderIds: [folders[n % 3]] }),
      );
      state.addAsset({ name: 'in every folder.png', folderIds: folders });
    },
  });
  let single: TestGateway;
  beforeAll(async () => {
    const { brand, ar, tours } = world.sandbox.sources;
    single = new TestGateway({ config: { sources: { brand, ar, tours } } });
    single.stores = await folderStores(single.dataDir);
    await single.start();
  });
  afterAll(() => single.close());

  async function same<T>(ask: (client: Client) => Promise<T>) {
    const expected = await ask(single);
    expect(await ask(world.gateway)).toEqual(expected);
    return expected;
  }

  it('are what they are said to be, and have synced', async () => {
    expect(world.gateway.gateway.platform.settings.database).toBeDefined();
    expect(single.gateway.platform.settings.database).toBeUndefined();
    const { sources } = await same((client) => client.data('{ sources { health } }'));
    expect(sources).toEqual(Array(3).fill({ health: 'FRESH' }));
  });

  it.each(['projects', 'assets', 'files', 'scenes'])(
    'give %s in the same order, with the same cursors',
    async (list) => {
      const query = `query ($orderBy: Order, $after: String) { list: ${list}(first: 23, after: $after, orderBy: $orderBy) {
      totalCount edges { cursor node { id name } } pageInfo { hasNextPage endCursor } } }`;
      for (const field of ['NAME', 'CREATED_AT', 'UPDATED_AT', 'SIZE']) {
        for (const direction of ['ASC', 'DESC']) {
          let page;
          do {
            const variables: object = {
              orderBy: { field, direction },
              after: page?.pageInfo.endCursor,
            };
            page = (await same((client) => client.data(query, variables))).list;
            expect(page.edges).not.toEqual([]);
          } while (page.pageInfo.hasNextPage);
        }
      }
    },
  );

  it('find the same for every search', async () => {
    const fruitless: string[] = [];
    for (const search of searches) {
      const found = await same((client) => walk(client, 'assets', { filter: { search } }));
      if (found.length === 0) fruitless.push(search);
    }
    expect(fruitless).toEqual(['\\', '%', '"', '😀', '\0', '\ud83d', 'nowhere']);
  });

  it('give the same nested lists and usage, with an asset in two hundred projects', async () => {
    const { usage } = await same((client) =>
      client.data(`{ projects(first: 20) { nodes { assets(first: 3, orderBy: { field: SIZE }) {
        totalCount edges { cursor node { name projects { totalCount } } } } } }
        usage(groupBy: [PROJECT, KIND]) { project { id } kind fileCount size } }`),
    );
    expect(usage.length).toBeGreaterThan(200);
  });

  it('order and search sites alike', async () => {
    const { all } = await same(async (client) => {
      for (const name of ['a b', 'a-b', 'ab', 'Zoo', 'École', '_x', '東京'])
        await createSite(client, name, []);
      return client.data(
        '{ all: sites { nodes { name } } sites(search: "ECO") { nodes { name } } }',
      );
    });
    expect(all.nodes).toHaveLength(7);
  });

  it.each([
    ['a NUL', 'a\0b'],
    ['half a surrogate pair', 'a\ud83d'],
    ['the marks of an array', '{"a",NULL}\\'],
    ['kilobytes', longText],
  ])(
    "answer alike, and not with a fault of their own, to %s in a caller's text",
    async (_, text) => {
      const operations = [
        'query ($text: ID!) { node(id: $text) { id } job(id: $text) { id } site(id: $text) { id } }',
        'query ($text: ID!) { assets(filter: { projectIds: [$text], siteIds: [$text] }) { totalCount } }',
        'query ($text: String!) { assets(filter: { externalIds: [$text] }) { totalCount } }',
        'query ($text: String!) { assets(filter: { search: $text }) { totalCount } sites(search: $text) { totalCount } }',
        'query ($text: String!) { auditLog(operation: $text) { totalCount } }',
        'query ($text: ID!) { auditLog(callerId: $text) { totalCount } }',
        ...['revokeApiKey', 'deleteWebhook', 'deleteSite', 'deleteFile', 'cancelJob'].map(
          (name) =>
            `mutation ($text: ID!) { ${name}(input: { id: $text }) { userErrors { code } } }`,
        ),
        'mutation ($text: String!) { createSite(input: { name: $text }) { userErrors { code } } }',
        'mutation ($text: String!) { createUpload(input: { name: $text, size: 1 }) { userErrors { code } } }',
      ];
      for (const operation of operations) {
        const { data, codes } = await same(async (client) => {
          const { data, errors = [] } = await client.query(operation, { text });
          return { data, codes: errors.map(({ extensions }) => extensions.code) };
        });
        expect(data).toBeDefined();
        expect(codes).not.toContain('INTERNAL_SERVER_ERROR');
      }
    },
  );
});

import { adminKey } from '../support/client.js';
import { subscribe } from '../support/streams.js';
import { idOf } from '../support/world.js';
import {
  installation,
  direct,
  createKeyAllowing,
  publicUrl,
  startSubgraphs,
  useInstallation,
} from './installation.js';

const SERVICE = '{ _service { sdl } }';
const ENTITIES = `query ($all: [_Any!]!) {
  _entities(representations: $all) { ... on Project { name } } }`;
const project = (id: string) => ({ __typename: 'Project', id });

useInstallation();

describe('a subgraph served alone', () => {
  it.each([SERVICE, ENTITIES])('wants a key of its own accord (%#)', async (query) => {
    for (const key of [null, 'not-a-key']) {
      const response = await direct('catalog', key).post(query, { all: [] });
      expect(response.status).toBe(401);
      expect(((await response.json()) as any).errors[0].extensions.code).toBe('UNAUTHENTICATED');
    }
  });

  it("applies the key's sites and scopes to `_entities`", async () => {
    const ids = ['alder-mill', 'harbour-point'].map((name) =>
      idOf(installation.gateway, 'projects', name),
    );
    const all = (await Promise.all(ids)).map(project);
    const partner = await installation.gateway.withNewKey(['READ'], [installation.siteId]);
    const converter = await installation.gateway.withNewKey(['CONVERT']);

    const { _entities } = await direct('catalog', partner.key).data(ENTITIES, { all });
    expect(_entities).toEqual([{ name: 'alder-mill' }, null]);
    const { errors } = await direct('catalog', converter.key).query(ENTITIES, { all });
    expect(errors![0].extensions.code).toBe('FORBIDDEN');
  });

  it('holds a key to its allow-list, with or without a made-up admission token', async () => {
    const listed = '{ projects { totalCount } }';
    const kiosk = direct('catalog', await createKeyAllowing(listed));
    const other = '{ files { totalCount } }';

    expect((await kiosk.post(listed)).status).toBe(200);
    expect((await kiosk.post(other)).status).toBe(403);
    expect((await kiosk.post(other, {}, { 'sitegraph-voucher': 'e30.abc' })).status).toBe(403);
    const [streamed] = await subscribe(kiosk, 'SSE', 'subscription { changed { cursor } }').rest();
    expect(streamed.errors![0].extensions.code).toBe('FORBIDDEN');
  });

  it.each([
    ['QUERY_TOO_COSTLY', `{ ${Array.from({ length: 101 }, (_, i) => `a${i}: __typename`)} }`, {}],
    [
      'QUERY_TOO_COSTLY',
      ENTITIES.replace('name', 'files(first: 250) { nodes { id } }'),
      { all: Array(1000).fill(project('x')) },
    ],
    ['BAD_USER_INPUT', ENTITIES, { all: [{ __typename: 'Query', id: 'x' }] }],
    ['BAD_USER_INPUT', '{ _entities(representations: [7]) { __typename } }', {}],
    ['BAD_USER_INPUT', '{ rex { id } }', {}],
  ])('refuses with %s (%#)', async (code, query, variables) => {
    const { errors } = await direct('catalog').query(query, variables);
    expect(errors![0].extensions.code).toBe(code);
  });

  it('serves the files that it links to, unless `publicUrl` says who does', async () => {
    const id = await direct('catalog').upload('note.txt', 'hello');
    expect(String(await direct('catalog').download(id))).toBe('hello');

    const server = await startSubgraphs(['catalog'], { publicUrl });
    const query = `{ file(id: "${id}") { downloadUrl } }`;
    const { file } = await direct('catalog', adminKey, server)
      .data(query)
      .finally(() => server.close(0));
    expect(file.downloadUrl).toContain(`${publicUrl}/files/`);
  });
});

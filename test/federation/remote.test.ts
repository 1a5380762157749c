import { freePort } from '../support/free-port.js';
import { subscribe } from '../support/streams.js';
import {
  installation,
  createKeyAllowing,
  startSubgraphs,
  useInstallation,
  withGateway,
} from './installation.js';
import { recipeVariables, repeatableQueries } from './recipes.js';

const ACROSS = '{ projects(filter: { vendors: [REX] }, first: 2) { nodes { name rex { name } } } }';
const sectionOf = (urls: Record<string, string>) =>
  Object.fromEntries(Object.entries(urls).map(([name, url]) => [name, { url }]));

useInstallation();

describe.each(['auto', 'javascript'])(
  'our subgraphs, reached remotely (planner: %s)',
  (planner) => {
    it('answer as they do in one process, with URLs on the gateway, for a listed operation too', () =>
      withGateway(
        { planner, subgraphs: sectionOf(installation.subgraphs.urls) },
        async (gateway) => {
          const ids = await recipeVariables(gateway);
          for (const { text: query } of repeatableQueries) {
            expect(await gateway.data(query, ids)).toEqual(
              await installation.gateway.data(query, ids),
            );
          }
          const { uploadUrl } = await gateway.mutate(
            'createUpload',
            { name: 'a', size: 1 },
            'uploadUrl',
          );
          expect(uploadUrl).toContain(`${gateway.url}/uploads/`);

          const kiosk = gateway.as(await createKeyAllowing(ACROSS));
          expect(await kiosk.data(ACROSS)).toEqual(await installation.gateway.data(ACROSS));
          const reader = await gateway.withNewKey(['READ']);
          expect((await reader.query(ACROSS)).errors![0].extensions.code).toBe('FORBIDDEN');
        },
      ));
  },
);

describe('our remote subgraphs', () => {
  // The JavaScript engine leaves a list's indexes out of the path of another subgraph's error.
  const planner = 'auto';

  it('fail only their own fields when they are down', async () => {
    const rex = `http://127.0.0.1:${await freePort()}/graphql`;
    await withGateway({ planner, subgraphs: sectionOf({ rex }) }, async (gateway) => {
      const { data, errors } = await gateway.query(
        ACROSS.replace('{', '{ ar: rex { id } dash { id }'),
      );
      const project = { name: expect.any(String), rex: null };
      expect(data).toEqual({
        ar: null,
        dash: { id: 'dash:brand' },
        projects: { nodes: [project, project] },
      });
      expect(errors!.map(({ path }) => path!.join('.')).sort()).toEqual([
        'ar',
        'projects.nodes.0.rex',
        'projects.nodes.1.rex',
      ]);
      expect(errors![0]).toMatchObject({
        message: 'The subgraph "rex" is unavailable (ECONNREFUSED).',
        extensions: { code: 'SOURCE_UNAVAILABLE', retryable: true },
      });
    });
  });

  it('stream a subscription, and say so when it breaks', async () => {
    const catalog = await startSubgraphs(['catalog']);
    await catalog.synced;
    await withGateway({ subgraphs: sectionOf(catalog.urls) }, async (gateway) => {
      const { changes } = await gateway.data('{ changes(last: 1) { pageInfo { endCursor } } }');
      const query = `subscription { changed(after: "${changes.pageInfo.endCursor}") { node { name } } }`;
      const live = subscribe(gateway, 'WebSocket', query);
      await gateway.mutate('createProject', { source: 'ar', name: 'Quay' });
      expect((await live.next()).data.changed.node.name).toBe('Quay');

      await catalog.close(0);
      expect((await live.rest()).at(-1)!.errors![0].extensions.code).toBe('SOURCE_UNAVAILABLE');
    });
  });
});

it('a subgraph with another secret says so', async () => {
  const rex = await startSubgraphs(['rex']);
  await withGateway({ subgraphs: sectionOf(rex.urls) }, async (gateway) => {
    await gateway.restart({ secrets: ['a secret that only this gateway has'] });
    expect((await gateway.query('{ rex { id } }')).errors![0].message).toContain(
      'SITEGRAPH_SECRET',
    );
  }).finally(() => rex.close(0));
});

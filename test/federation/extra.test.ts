import { writeFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import { join } from 'node:path';
import { buildSubgraphSchema } from '@apollo/subgraph';
import { GraphQLError, parse } from 'graphql';
import { parseConfig } from '../../gateway/config/config.js';
import { freePort, listenOnLoopback } from '../support/free-port.js';
import { operationsIn } from '../support/operations.js';
import { idOf } from '../support/world.js';
import { installation, startApollo, useInstallation, withGateway } from './installation.js';

const [sdl] = operationsIn('docs/federation.md');
const RATED = '{ projects(filter: { search: "alder-mill" }, first: 1) { nodes { rating } } }';

useInstallation();

describe("a team's own subgraph", () => {
  let team: Awaited<ReturnType<typeof startApollo>>;
  let heard: Record<string, string>;
  let schema: string;

  beforeAll(async () => {
    const ids = await Promise.all(
      ['alder-mill', 'harbour-point'].map((name) => idOf(installation.gateway, 'projects', name)),
    );
    const resolvers = {
      Query: { shortlist: () => ids.map((id) => ({ id })) },
      Project: {
        rating: (_: unknown, _args: unknown, { headers }: any) => (heard = headers) && 5,
      },
      File: {
        approvedBy() {
          throw new GraphQLError('Sign in first.', { extensions: { code: 'UNAUTHENTICATED' } });
        },
      },
    };
    team = await startApollo({
      schema: buildSubgraphSchema([{ typeDefs: parse(sdl), resolvers }]),
    });
    schema = join(installation.gateway.dataDir, 'reviews.graphql');
    writeFileSync(schema, `\uFEFF${sdl}`);
  });
  afterAll(() => team.stop());

  it.each(['auto', 'javascript'])(
    'adds fields by key, and is told who calls but not their key (planner: %s)',
    (planner) => {
      const reviews = { url: team.origin, headers: { 'X-Token': 'shared' } };
      return withGateway({ planner, subgraphs: { team_reviews: reviews } }, async (gateway) => {
        const input = { name: 'Bauträger 東', scopes: ['READ'], siteIds: [installation.siteId] };
        const { secret, apiKey } = await gateway.mutate(
          'createApiKey',
          input,
          'secret apiKey { id }',
        );
        const partner = gateway.as(secret);

        expect((await partner.data(RATED)).projects.nodes).toEqual([{ rating: 5 }]);
        expect(JSON.parse(heard['sitegraph-caller'])).toEqual({ id: apiKey.id, ...input });
        expect(heard['x-token']).toBe('shared');
        expect(JSON.stringify(heard)).not.toMatch(/authorization|voucher/);

        expect(
          (await gateway.query('{ files(first: 1) { nodes { approvedBy } } }')).errors,
        ).toEqual([
          {
            message: 'Sign in first.',
            path: expect.arrayContaining(['files', 'approvedBy']),
            extensions: {
              code: 'SOURCE_REFUSED',
              subgraphCode: 'UNAUTHENTICATED',
              retryable: false,
              requestId: expect.any(String),
            },
          },
        ]);
      });
    },
  );

  it('can ask for a scope and for the key, and leads nobody past their sites', () => {
    const reviews = { url: team.origin, schema, scope: 'write', forwardAuthorization: 'true' };
    return withGateway({ subgraphs: { reviews } }, async (gateway) => {
      const { data, errors } = await (await gateway.withNewKey(['READ'])).query(RATED);
      expect(data.projects.nodes).toEqual([{ rating: null }]);
      expect(errors![0].message).toBe('The subgraph "reviews" needs the scope WRITE.');

      await gateway.data(RATED);
      expect(heard.authorization).toBe(`Bearer ${gateway.key}`);

      const partner = await gateway.withNewKey(['READ', 'WRITE'], [installation.siteId]);
      const { shortlist } = (await partner.query('{ shortlist { name } }')).data;
      expect(shortlist).toEqual([{ name: 'alder-mill' }, null]);
    });
  });

  it('is named when it hangs, redirects or answers with a page', async () => {
    let answer: RequestListener;
    const server = createServer((...args) => answer(...args));
    const { url } = await listenOnLoopback(server);
    const faults: [RequestListener, string][] = [
      [() => {}, 'is unavailable (no answer in 1 s).'],
      [(_, reply) => reply.writeHead(503).end('<html>'), 'is unavailable (HTTP 503).'],
      [(_, reply) => reply.end('<html>'), 'gave no GraphQL answer (HTTP 200).'],
      [
        (_, reply) => reply.writeHead(307, { location: team.origin }).end(),
        'gave no GraphQL answer (HTTP 307).',
      ],
    ];
    await withGateway(
      { subgraphs: { reviews: { url, schema, timeout: '1s' } } },
      async (gateway) => {
        for (const [listener, fault] of faults) {
          answer = listener;
          const { errors } = await gateway.query(RATED);
          expect(errors!.map(({ message }) => message)).toEqual([
            `The subgraph "reviews" ${fault}`,
          ]);
        }
      },
    ).finally(() => server.close().closeAllConnections());
  });

  it('stops the start when its schema is not to be had, or clashes with ours', async () => {
    const url = `http://127.0.0.1:${await freePort()}`;
    const start = (reviews: object) => withGateway({ subgraphs: { reviews } }, async () => {});
    await expect(start({ url })).rejects.toThrow(/did not give its schema.*ECONNREFUSED/);
    await expect(start({ url, schema: `${schema}.gone` })).rejects.toThrow(
      'subgraphs.reviews.schema cannot be read',
    );
    writeFileSync(`${schema}.clash`, sdl.replace('rating', 'name'));
    await expect(start({ url, schema: `${schema}.clash` })).rejects.toThrow(
      /do not compose[^]*Project\.name/,
    );
  });

  it.each([
    [
      { rex: { url: 'http://127.0.0.1:1', scope: 'READ' } },
      'subgraphs.rex.scope: expected only url and timeout',
    ],
    [{ 'My-Team': { url: 'http://127.0.0.1:1' } }, 'subgraphs.My-Team: expected a name'],
    [
      { reviews: { url: 'http://a:b@127.0.0.1:1' } },
      'subgraphs.reviews.url: expected no user name',
    ],
    [{ reviews: {} }, 'subgraphs.reviews.url: expected an http'],
  ])('names a mistake in its settings (%#)', (subgraphs, message) => {
    expect(() => parseConfig({ subgraphs }, 'sitegraph.yaml')).toThrow(message);
  });
});

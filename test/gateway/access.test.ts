import { startGateway, type TestGateway } from '../support/gateway.js';
import { subscribe, transports } from '../support/streams.js';

describe('a gateway with no sources', () => {
  let gateway: TestGateway;
  beforeAll(async () => void (gateway = await startGateway({ adminKey: undefined })));
  afterAll(() => gateway.close());

  it('says how to get a key when it has none', async () => {
    const response = await gateway.as(null).post('{ __typename }');
    expect(response.status).toBe(401);
    expect(await response.json()).toMatchObject({
      errors: [
        {
          message: expect.stringContaining('SITEGRAPH_ADMIN_KEY'),
          extensions: { code: 'UNAUTHENTICATED' },
        },
      ],
    });
  });

  it.each(['/healthz', '/readyz'])('answers %s with no key', async (path) => {
    expect((await fetch(gateway.url + path)).status).toBe(200);
  });

  describe('and an admin key', () => {
    beforeAll(() => gateway.restart({ adminKey: gateway.key! }));

    it('serves empty lists', async () => {
      expect(await gateway.data('{ sources { name } projects { totalCount } }')).toEqual({
        sources: [],
        projects: { totalCount: 0 },
      });
    });

    it('refuses a wrong key on every transport', async () => {
      const stranger = gateway.as('wrong');
      expect((await stranger.post('{ viewer { name } }')).status).toBe(401);
      for (const transport of transports) {
        await expect(
          subscribe(stranger, transport, '{ viewer { name } }').next(),
        ).rejects.toBeDefined();
        expect(await subscribe(gateway, transport, '{ viewer { name } }').rest()).toMatchObject([
          { data: { viewer: { name: 'Admin key' } } },
        ]);
      }
    });

    it('names the scope that a key lacks', async () => {
      const reader = await gateway.withNewKey(['READ']);
      const { data, errors } = await reader.query(
        'mutation { createSite(input: { name: "x" }) { site { id } } }',
      );
      expect(data).toEqual({ createSite: null });
      expect(errors).toMatchObject([
        {
          message: 'Mutation.createSite needs the scope ADMIN.',
          extensions: { code: 'FORBIDDEN' },
        },
      ]);
    });

    it('lists keys without their secrets, and ends one at its expiry', async () => {
      const expiresAt = new Date(Date.now() + 1500).toISOString();
      const input = { name: 'Brief', scopes: ['READ'], allSites: true, expiresAt };
      const { secret } = await gateway.mutate('createApiKey', input, 'secret');
      const { apiKeys } = await gateway.data(
        '{ apiKeys { nodes { name expiresAt sites { id } } } }',
      );
      expect(apiKeys.nodes).toContainEqual({ name: 'Brief', expiresAt, sites: null });

      await new Promise((resolve) => setTimeout(resolve, Date.parse(expiresAt) - Date.now() + 10));
      expect((await gateway.as(secret).query('{ viewer { name } }')).errors![0].message).toContain(
        'expired',
      );
    });

    it.each([
      ['a syntax error', '{ projects {', undefined],
      ['an unknown field', '{ nothing }', undefined],
      ['a wrong variable', 'query ($n: Int) { projects(first: $n) { totalCount } }', { n: 'many' }],
      ['a reserved alias', '{ __proto__: viewer { name } }', undefined],
    ])('answers %s with BAD_USER_INPUT', async (_fault, query, variables) => {
      const { data, errors } = await gateway.query(query, variables);
      expect(data).toBeUndefined();
      expect(errors![0].extensions).toMatchObject({
        code: 'BAD_USER_INPUT',
        retryable: false,
        requestId: expect.any(String),
      });
    });

    it('refuses a database from a newer version, and leaves it as it is', async () => {
      const newer = { name: '9999', timestamp: new Date(Date.now() + 1000).toISOString() };
      await gateway.gateway.platform.db.write
        .insertInto('kysely_migration' as never)
        .values(newer as never)
        .execute();
      await expect(gateway.restart()).rejects.toThrow('newer version of Sitegraph');
    });
  });
});

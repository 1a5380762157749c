import { createServer } from 'node:http';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { Webhook } from 'standardwebhooks';
import { HOUR, useClock } from '../retention/housekeeping.js';
import { listenOnLoopback } from '../support/free-port.js';
import { adminKey, eventually, startGateway, type TestGateway } from '../support/gateway.js';
import { register, useReceiver } from '../support/receiver.js';

describe('who a webhook belongs to', () => {
  const scopes = ['READ', 'CONVERT', 'WEBHOOKS'];
  const claims = { iss: 'https://id.example/', aud: 'sitegraph', sub: 'user-1', sites: '*' };
  let pair: Awaited<ReturnType<typeof generateKeyPair>>;
  let gateway: TestGateway;
  const provider = createServer(async (_, response) =>
    response.end(JSON.stringify({ keys: [await exportJWK(pair.publicKey)] })),
  );
  const receiver = useReceiver(() => gateway);
  const advance = useClock();

  beforeAll(async () => {
    pair = await generateKeyPair('ES256');
    const { url } = await listenOnLoopback(provider);
    gateway = await startGateway({
      config: {
        jwt: { jwksUrl: url, issuer: claims.iss, audience: claims.aud },
        webhooks: { allowedNetworks: ['127.0.0.1/32'], retryDelays: ['10m'], timeout: '60s' },
        limits: { webhooks: 3 },
      },
    });
  });
  afterAll(async () => {
    await gateway.close();
    provider.close();
  });

  const inputFor = (events = ['CATALOG_CHANGED']) => ({ url: receiver.endpoint().url, events });

  it('is the key that made it, which alone manages it beside an admin', async () => {
    const [key, other] = [await gateway.withNewKey(scopes), await gateway.withNewKey(scopes)];
    const endpoint = receiver.endpoint();
    const [hook, admins] = [
      await register(key, endpoint),
      await register(gateway, receiver.endpoint()),
    ];
    await key.upload('plan.pdf', '%PDF');
    const { id: deliveryId } = await hook.delivery(({ status }) => status === 'DELIVERED');
    const [{ body, headers }] = endpoint.posts;
    expect(new Webhook(hook.secret).verify(body, headers)).toHaveProperty('type');

    const list = '{ webhooks { totalCount nodes { id owner { id } } } }';
    const own = { id: hook.id, owner: { id: key.id } };
    expect((await key.data(list)).webhooks).toEqual({ totalCount: 1, nodes: [own] });
    expect((await other.data(list)).webhooks).toEqual({ totalCount: 0, nodes: [] });
    expect((await gateway.data(list)).webhooks.nodes).toEqual([
      own,
      { id: admins.id, owner: null },
    ]);

    for (const [client, name, input] of [
      [other, 'deleteWebhook', { id: hook.id }],
      [other, 'enableWebhook', { id: hook.id }],
      [other, 'redeliverWebhook', { deliveryId }],
      [key, 'deleteWebhook', { id: admins.id }],
    ] as const) {
      expect((await client.mutate(name, input)).userErrors).toMatchObject([{ code: 'NOT_FOUND' }]);
    }
    for (const [n, client] of [key, gateway].entries()) {
      await client.mutate('redeliverWebhook', { deliveryId });
      await eventually(() => endpoint.posts[n + 1]);
    }
    expect((await key.mutate('deleteWebhook', { id: hook.id })).userErrors).toEqual([]);
    expect(await hook.read(gateway)).toBeUndefined();
  });

  it('is limited for each key, exactly, when requests come together', async () => {
    const key = await gateway.withNewKey(scopes);
    const create = (client = key) => client.mutate('createWebhook', inputFor(), 'webhook { id }');
    const answers = await Promise.all(Array.from({ length: 12 }, () => create()));
    const made = answers.flatMap(({ webhook }) => webhook ?? []);

    expect(made).toHaveLength(3);
    expect(answers.flatMap(({ userErrors }) => userErrors)).toMatchObject(
      Array(9).fill({
        code: 'TOO_MANY_WEBHOOKS',
        message: expect.stringContaining('limits.webhooks'),
      }),
    );
    expect((await create(await gateway.withNewKey(scopes))).userErrors).toEqual([]);
    await key.mutate('deleteWebhook', made[0]);
    expect((await create()).userErrors).toEqual([]);
    for (let n = 0; n < 4; n++) await register(gateway, receiver.endpoint());
  });

  it('cannot be a key that could hear none of the changes that it asks for', async () => {
    const key = await gateway.withNewKey(['CONVERT', 'WEBHOOKS']);
    await expect(key.mutate('createWebhook', inputFor())).rejects.toThrow(
      'CATALOG_CHANGED needs the scope READ or ISSUES_READ',
    );
    expect((await key.mutate('createWebhook', inputFor(['JOB_FINISHED']))).userErrors).toEqual([]);
  });

  it("is never a token's user, though an admin's token makes one for the gateway", async () => {
    const bearing = async (scope: string) => {
      const token = new SignJWT({ ...claims, scope }).setProtectedHeader({ alg: 'ES256' });
      return gateway.as(await token.setExpirationTime('1h').sign(pair.privateKey));
    };
    const user = await bearing('sitegraph:read sitegraph:webhooks');
    const hook = await register(await bearing('sitegraph:admin'), receiver.endpoint());

    await expect(user.mutate('createWebhook', inputFor())).rejects.toThrow(
      /A token cannot own a webhook[^]*FORBIDDEN/,
    );
    expect(await user.data('{ webhooks { totalCount } }')).toEqual({ webhooks: { totalCount: 0 } });
    expect((await hook.read()).owner).toBeNull();
  });

  it.each(['is revoked', 'expires'])(
    'stops it, pending messages too, when the key %s',
    async (end) => {
      const expiresAt = new Date(Date.now() + HOUR).toISOString();
      const input = { name: 'Brief', scopes, allSites: true, expiresAt };
      const { secret, apiKey } = await gateway.mutate(
        'createApiKey',
        input,
        'secret apiKey { id }',
      );
      const endpoint = receiver.endpoint(() => ({ status: 500 }));
      const hook = await register(gateway.as(secret), endpoint);
      await gateway.upload('before.pdf', '%PDF');
      const { id: deliveryId } = await hook.delivery(({ attempts }) => attempts.length);

      if (end === 'is revoked') await gateway.mutate('revokeApiKey', apiKey);
      advance(end === 'expires' ? 2 * HOUR : HOUR / 2);
      await gateway.upload('after.pdf', '%PDF');
      await hook.delivery(({ status }) => status === 'FAILED', gateway);

      expect(await hook.read(gateway)).toMatchObject({
        disabledReason: 'KEY_ENDED',
        deliveries: { nodes: [{ payload: { data: { changes: [] } } }] },
      });
      for (const [name, ids] of [
        ['enableWebhook', { id: hook.id }],
        ['redeliverWebhook', { deliveryId }],
      ] as const) {
        expect((await gateway.mutate(name, ids)).userErrors).toMatchObject([
          { code: 'WEBHOOK_DISABLED' },
        ]);
      }
      expect(endpoint.posts).toHaveLength(1);
    },
  );

  it('is the key and not its secret, so that it carries on through a rotation', async () => {
    const old = await gateway.withNewKey(scopes);
    const endpoint = receiver.endpoint();
    const hook = await register(old, endpoint);
    const { secret } = await old.mutate('rotateApiKey', { graceSeconds: 60 }, 'secret');
    expect((await old.mutate('createWebhook', inputFor())).userErrors).toMatchObject([
      { code: 'SECRET_REPLACED' },
    ]);

    advance(HOUR);
    await gateway.as(secret).upload('rotated.pdf', '%PDF');

    await endpoint.change('rotated.pdf');
    expect((await hook.read(gateway.as(secret))).disabledReason).toBeNull();
    expect(endpoint.resyncs).toEqual([]);
  });

  it('is the gateway if an admin made it, so that it outlasts that key', async () => {
    const stored = await gateway.withNewKey(['ADMIN']);
    const endpoints = [receiver.endpoint(), receiver.endpoint()];
    await register(gateway, endpoints[0]);
    await register(stored, endpoints[1]);
    await gateway.mutate('revokeApiKey', { id: stored.id });
    await gateway.restart({ adminKey: `${adminKey}-replaced` });

    await gateway.as(`${adminKey}-replaced`).upload('later.pdf', '%PDF');

    for (const endpoint of endpoints) {
      expect(await endpoint.change('later.pdf')).toMatchObject({ siteIds: [], projectIds: [] });
      expect(endpoint.resyncs).toEqual([]);
    }
    await gateway.restart({ adminKey });
  });
});

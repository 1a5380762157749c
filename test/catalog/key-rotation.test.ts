import { hash } from 'node:crypto';
import { buildings } from '../../sandbox/buildings/index.js';
import { DAY, HOUR, useClock } from '../retention/housekeeping.js';
import { startCollector } from '../safety/collector.js';
import { type Client, eventually, startGateway } from '../support/gateway.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';
import { createSite, idOf, namesIn, useWorld } from '../support/world.js';

const [building] = buildings;
const world = useWorld({
  only: ['survey'],
  buildings: [building],
  config: { webhooks: { allowedNetworks: ['127.0.0.1/32'] }, limits: { queuedJobs: 1 } },
});
const advance = useClock();

const rotate = (client: Client, input: object = {}) =>
  client.mutate('rotateApiKey', input, 'secret apiKey { id rotatedAt graceEndsAt }');
const rotated = async (client: Client, input: object = {}) =>
  client.as((await rotate(client, input)).secret);
const statusesOf = (...clients: Client[]) =>
  Promise.all(clients.map(async (client) => (await client.post('{ viewer { id } }')).status));
const refused = (code: string, words = '') => ({
  secret: null,
  userErrors: [{ code, message: expect.stringContaining(words) }],
});

async function keyWith(input: object) {
  const fields = { name: 'Partner', scopes: ['READ'], allSites: true, ...input };
  const made = await world.gateway.mutate('createApiKey', fields, 'secret apiKey { id }');
  return Object.assign(world.gateway.as(made.secret), { id: made.apiKey.id as string });
}

describe('a rotated key', () => {
  let siteId: string;
  let projectId: string;
  beforeAll(async () => {
    siteId = await createSite(world.gateway, 'Site', [building.projectNames.cintoo]);
    projectId = await idOf(world.gateway, 'projects', building.projectNames.cintoo);
  });

  it('has the same id, rights and expiry, and shows when it was rotated', async () => {
    const expiresAt = new Date(Date.now() + DAY).toISOString();
    const old = await keyWith({ siteIds: [siteId], allSites: null, expiresAt });
    const viewer = '{ viewer { id name scopes expiresAt sites { id } } }';
    const before = await old.data(viewer);
    const listed = async () => {
      const query = '{ apiKeys(first: 250) { nodes { id rotatedAt graceEndsAt } } }';
      return (await world.gateway.data(query)).apiKeys.nodes.find(({ id }: any) => id === old.id);
    };
    expect(await listed()).toEqual({ id: old.id, rotatedAt: null, graceEndsAt: null });

    const { secret, apiKey } = await rotate(old);

    expect(await old.as(secret).data(viewer)).toEqual(before);
    expect(await listed()).toEqual(apiKey);
    expect(Date.parse(apiKey.graceEndsAt) - Date.parse(apiKey.rotatedAt)).toBe(HOUR);
    const last = await rotate(old.as(secret), { graceSeconds: 604_800 });
    expect(last.apiKey.graceEndsAt).toBe(before.viewer.expiresAt);
    advance(DAY);
    expect(await statusesOf(old.as(secret), old.as(last.secret))).toEqual([401, 401]);
    expect(await rotate(world.gateway, { id: old.id })).toMatchObject(
      refused('KEY_ENDED', 'expired'),
    );
  });

  it('keeps its running job and its limits, and its retry makes no second copy', async () => {
    const old = await world.gateway.withNewKey(['READ', 'WRITE'], [siteId]);
    const fileId = await old.upload('handover.pdf', '%PDF');
    const copy = { fileId, projectId, idempotencyKey: 'handover' };
    const held = world.sandbox.cintoo.storage.switches.hold();
    const { job } = await old.mutate('copyFile', { ...copy, waitSeconds: 0 }, 'job { id }');
    await held.reached;

    const key = await rotated(old, { graceSeconds: 0 });

    expect((await key.mutate('copyFile', { fileId, projectId })).userErrors).toMatchObject([
      { code: 'TOO_MANY_JOBS' },
    ]);
    held.release();
    const retry = await key.mutate('copyFile', { ...copy, waitSeconds: 60 }, 'job { id status }');
    expect(retry.job).toEqual({ id: job.id, status: 'SUCCEEDED' });
    await world.gateway.sync('survey');
    expect(await namesIn(key, 'assets', { filter: { search: 'handover' } })).toHaveLength(1);
  });

  it('keeps its results, and its place in the changes', async () => {
    const old = await world.gateway.withNewKey(['READ', 'CONVERT'], [siteId]);
    const input = {
      fileId: await old.upload('t.obj', TRIANGLE_OBJ),
      format: 'STL',
      waitSeconds: 60,
    };
    const { job } = await old.mutate('convertMesh', input, 'job { id file { id } }');
    const bytes = await old.download(job.file.id);
    const { pageInfo } = (await old.data('{ changes(last: 1) { pageInfo { endCursor } } }'))
      .changes;

    const key = await rotated(old, { graceSeconds: 0 });
    await key.upload('next.txt', 'Next');

    expect(await key.download(job.file.id)).toEqual(bytes);
    expect(
      await key.data(
        `{ jobs { nodes { id } } changes(after: "${pageInfo.endCursor}") { nodes { name } } }`,
      ),
    ).toEqual({ jobs: { nodes: [{ id: job.id }] }, changes: { nodes: [{ name: 'next.txt' }] } });
  });

  it('keeps its webhooks, and its old secret can add none', async () => {
    const receiver = await startCollector();
    try {
      const old = await world.gateway.withNewKey(['READ', 'WRITE', 'WEBHOOKS'], [siteId]);
      const hook = { url: receiver.url, events: ['CATALOG_CHANGED'] };
      const { webhook } = await old.mutate('createWebhook', hook, 'webhook { id }');
      const second = await rotated(old);
      for (const [name, input] of [
        ['createWebhook', hook],
        ['enableWebhook', webhook],
      ]) {
        expect((await old.mutate(name, input)).userErrors).toMatchObject([
          { code: 'SECRET_REPLACED' },
        ]);
      }

      const key = await rotated(second, { graceSeconds: 0 });
      const fileId = await key.upload('later.txt', 'Later');

      await eventually(() => receiver.posts.some(({ body }) => body.includes(fileId)));
      expect((await key.data('{ webhooks { nodes { id } } }')).webhooks.nodes).toEqual([webhook]);
      await key.mutate('deleteWebhook', webhook);
    } finally {
      receiver.close();
    }
  });
});

describe('the grace period', () => {
  it('lets both secrets work until it ends, and then says why the old one does not', async () => {
    const old = await keyWith({});
    const key = await rotated(old, { graceSeconds: 600 });
    expect(await statusesOf(old, key)).toEqual([200, 200]);

    advance(600_000);

    expect(await statusesOf(old, key)).toEqual([401, 200]);
    expect((await old.query('{ viewer { id } }')).errors![0].message).toContain('rotated');
  });

  it('is shortened by a later rotation, and never lengthened', async () => {
    const first = await keyWith({});
    const second = await rotated(first, { graceSeconds: 600 });
    const third = await rotated(second, { graceSeconds: 86_400 });
    expect(await statusesOf(first, second, third)).toEqual([200, 200, 200]);
    advance(600_000);
    const fourth = await rotated(third, { graceSeconds: 600 });
    expect(await statusesOf(first, second, third, fourth)).toEqual([401, 200, 200, 200]);
    advance(600_000);
    expect(await statusesOf(second, third, fourth)).toEqual([401, 401, 200]);
  });

  it('covers the ten latest secrets', async () => {
    const keys: Client[] = [await keyWith({})];
    while (keys.length < 12) keys.push(await rotated(keys.at(-1)!));
    expect(await statusesOf(...keys)).toEqual([401, ...Array(11).fill(200)]);
  });

  it('ends when the key is revoked, which no rotation undoes', async () => {
    const old = await keyWith({});
    const key = await rotated(old);
    await world.gateway.mutate('revokeApiKey', { id: old.id });

    expect(await statusesOf(old, key)).toEqual([401, 401]);
    expect(await rotate(world.gateway, { id: old.id })).toMatchObject(
      refused('KEY_ENDED', 'revoked'),
    );
  });

  it.each([-1, 604_801])('cannot be %i seconds', async (graceSeconds) => {
    const key = await keyWith({});
    expect(await rotate(key, { graceSeconds })).toMatchObject(refused('INVALID_INPUT', '604800'));
    expect((await rotate(key)).userErrors).toEqual([]);
  });

  it("gives an admin's old secret no way to another", async () => {
    const [old, other] = [await keyWith({ scopes: ['ADMIN'] }), await keyWith({})];
    const key = await rotated(old);
    const replaced = refused('SECRET_REPLACED');

    for (const id of [null, old.id, other.id])
      expect(await rotate(old, { id })).toMatchObject(replaced);
    const input = { name: 'Spare', scopes: ['ADMIN'], allSites: true };
    expect(await old.mutate('createApiKey', input, 'secret')).toMatchObject(replaced);
    expect((await key.mutate('createApiKey', input)).userErrors).toEqual([]);
  });
});

describe('rotateApiKey', () => {
  it.each([
    'READ',
    'CONVERT',
    'WRITE',
    'ISSUES_READ',
    'ISSUES_WRITE',
    'WEBHOOKS',
    'VENDOR_READ',
    'VENDOR_WRITE',
  ])('lets a key with only %s rotate itself, and no other', async (scope) => {
    const [old, other] = [await keyWith({ scopes: [scope] }), await keyWith({})];
    const unknown = await rotate(old, { id: `key_${'x'.repeat(20)}` });
    expect(unknown).toMatchObject(refused('NOT_FOUND'));
    expect(await rotate(old, { id: other.id, graceSeconds: 0 })).toEqual(unknown);

    const key = await rotated(old, { id: old.id, graceSeconds: 0 });
    expect(await statusesOf(old, key, other)).toEqual([401, 200, 200]);
  });

  it("lets an admin rotate another's key", async () => {
    const old = await keyWith({});
    const key = await rotated(world.gateway, { id: old.id, graceSeconds: 0 });

    expect(await key.data('{ viewer { id } }')).toEqual({ viewer: { id: old.id } });
    expect(await statusesOf(old)).toEqual([401]);
    expect(await rotate(world.gateway, { id: 'key_\0' })).toMatchObject(refused('NOT_FOUND'));
  });

  it('has one winner among rotations that are sent together', async () => {
    const old = await keyWith({});
    const payloads = await Promise.all(Array.from({ length: 8 }, () => rotate(old)));
    const [winner, ...losers] = payloads.sort((a, b) => a.userErrors.length - b.userErrors.length);

    expect(losers).toMatchObject(Array(7).fill(refused('SECRET_REPLACED')));
    expect((await rotate(old.as(winner.secret))).userErrors).toEqual([]);
  });

  it('runs once in a request that asks twice', async () => {
    const old = await keyWith({});
    const field = 'rotateApiKey(input: { graceSeconds: 0 }) { secret userErrors { code message } }';
    const { a, b } = await old.data(`mutation { a: ${field} b: ${field} }`);

    expect(b).toMatchObject(refused('SECRET_REPLACED'));
    expect(await statusesOf(old.as(a.secret))).toEqual([200]);
  });

  it("must be on a key's allow-list, which the new secret keeps", async () => {
    const operation = 'mutation { rotateApiKey(input: {}) { secret } }';
    const [listed, unlisted] = await Promise.all(
      [operation, '{ viewer { id } }'].map((text) =>
        keyWith({ operationHashes: [hash('sha256', text)] }),
      ),
    );
    const forbidden = { errors: [{ extensions: { code: 'FORBIDDEN' } }] };

    expect(await unlisted.query(operation)).toMatchObject(forbidden);
    const key = listed.as((await listed.data(operation)).rotateApiKey.secret);
    expect(await key.query('{ viewer { id } }')).toMatchObject(forbidden);
  });

  it("tells the configured admin key and the demo's visitor why they cannot", async () => {
    const demo = await startGateway({ keyless: true });
    try {
      expect(await rotate(demo)).toMatchObject(refused('NOT_SUPPORTED', 'SITEGRAPH_ADMIN_KEY'));
      expect(await rotate(demo.as(null))).toMatchObject(refused('NOT_SUPPORTED', 'visitor'));
    } finally {
      await demo.close();
    }
  });

  it('is audited, and no secret is logged, even one sent in place of an id', async () => {
    const old = await keyWith({});
    const key = await rotated(old);
    await rotate(key, { id: key.key });
    const { auditLog } = await world.gateway.data(
      `{ auditLog(callerId: "${old.id}") { nodes { operation outcome subject resultIds } } }`,
    );

    expect(auditLog.nodes).toHaveLength(2);
    expect(auditLog.nodes).toEqual(
      expect.arrayContaining([
        {
          operation: 'rotateApiKey',
          outcome: 'REFUSED',
          subject: { id: '[secret]' },
          resultIds: [],
        },
        { operation: 'rotateApiKey', outcome: 'SUCCEEDED', subject: {}, resultIds: [old.id] },
      ]),
    );
    for (const secret of [old.key, key.key])
      expect(world.gateway.logs.join()).not.toContain(secret);
  });
});

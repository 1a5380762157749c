import dns from 'node:dns/promises';
import { jest } from '@jest/globals';
import { DAY, HOUR, useClock } from '../retention/housekeeping.js';
import { freePort } from '../support/free-port.js';
import { type Client, eventually, startGateway, type TestGateway } from '../support/gateway.js';
import { ACCEPTED, register, useReceiver } from '../support/receiver.js';

describe("a webhook's receiver", () => {
  const config = {
    webhooks: { allowedNetworks: ['127.0.0.1/32'], retryDelays: ['1ms', '1ms'], timeout: '10m' },
    limits: { webhookBacklog: 3, redeliveriesPerMinute: 2 },
  };
  let gateway: TestGateway;
  let key: Client;
  const receiver = useReceiver(() => gateway);
  const advance = useClock();
  const newKey = () => gateway.withNewKey(['READ', 'CONVERT', 'WEBHOOKS']);
  const changesOnly = { events: ['CATALOG_CHANGED'] };

  beforeAll(async () => void (gateway = await startGateway({ config })));
  beforeEach(async () => void (key = await newKey()));
  afterEach(() => void jest.restoreAllMocks());
  afterAll(() => gateway.close());

  /** Uploads a file, and waits until a healthy receiver has heard of it. */
  async function announce(name: string) {
    const witness = receiver.endpoint();
    await register(await newKey(), witness);
    await key.upload(name, '%PDF');
    return witness.change(name);
  }

  it('turns it off with a 410, until it is turned on again', async () => {
    const endpoint = receiver.endpoint(() => ({ status: 410 }));
    const hook = await register(key, endpoint);
    await key.upload('first.pdf', '%PDF');
    const { id: deliveryId } = await hook.delivery(({ status }) => status === 'FAILED');
    await announce('meanwhile.pdf');

    const off = { disabledReason: 'GONE', disabledAt: expect.any(String) };
    expect(await hook.read()).toMatchObject(off);
    expect((await key.mutate('redeliverWebhook', { deliveryId })).userErrors).toMatchObject([
      { code: 'WEBHOOK_DISABLED' },
    ]);
    expect(endpoint.posts).toHaveLength(1);

    endpoint.reply = () => ACCEPTED;
    const on = await key.mutate('enableWebhook', { id: hook.id }, 'webhook { disabledReason }');
    expect(on.webhook).toEqual({ disabledReason: null });
    await endpoint.change('meanwhile.pdf');
    expect(endpoint.resyncs).toEqual(['WAS_DISABLED']);
  });

  it.each([
    ['seconds', () => '7200', 2 * HOUR],
    ['a date', () => new Date(Date.now() + 2 * HOUR).toUTCString(), 2 * HOUR],
    ['more than a day', () => '9'.repeat(400), DAY],
  ])('holds back all its messages with a Retry-After of %s', async (_, header, ms) => {
    const endpoint = receiver.endpoint(() => ({
      status: 429,
      headers: { 'retry-after': header() },
    }));
    const hook = await register(key, endpoint);
    await key.upload('first.pdf', '%PDF');
    const { id, nextAttemptAt } = await hook.delivery(({ attempts }) => attempts.length);
    endpoint.reply = () => ACCEPTED;
    await key.mutate('redeliverWebhook', { deliveryId: id });
    await announce('second.pdf');

    expect((Date.parse(nextAttemptAt) - Date.now()) / ms).toBeCloseTo(1, 1);
    expect((await hook.read()).pausedUntil).toBe(nextAttemptAt);
    expect(endpoint.posts).toHaveLength(1);
    advance(ms);
    await endpoint.change('second.pdf');
    expect((await hook.read()).pausedUntil).toBeNull();
  });

  it.each([
    ['a Retry-After that means nothing', { status: 503, headers: { 'retry-after': 'soon' } }],
    ['a switch of protocols', { status: 101, headers: { connection: 'upgrade', upgrade: 'x' } }],
  ])('is tried again as usual after %s', async (_, reply) => {
    const endpoint = receiver.endpoint(() => reply);
    const hook = await register(gateway, endpoint);
    await key.upload('plan.pdf', '%PDF');
    expect((await hook.delivery(({ status }) => status === 'FAILED')).attempts).toHaveLength(3);
  });

  it("delays no other, though all of a key's receivers are silent", async () => {
    const silent = Array.from({ length: 10 }, () => receiver.endpoint());
    const releases = silent.map((endpoint) => endpoint.hold());
    for (const endpoint of silent) await register(key, endpoint);
    await announce('first.pdf');
    for (const endpoint of silent) await endpoint.change('first.pdf');

    await announce('second.pdf');

    expect(silent.map(({ posts }) => posts.length)).toEqual(Array(10).fill(1));
    for (const release of releases) release();
    for (const endpoint of silent) await endpoint.change('second.pdf');
  });

  it("takes up only one of the process's look-ups, though all of a key's names are slow", async () => {
    let answer: (found: object) => void;
    const slow = new Promise((resolve) => (answer = resolve));
    const loopback = [{ address: '127.0.0.1', family: 4 }];
    const lookup = jest
      .spyOn(dns, 'lookup')
      .mockImplementation((async (host: string) =>
        host === 'slow.test' ? slow : loopback) as never);
    const endpoints = Array.from({ length: 4 }, () => receiver.endpoint());
    for (const [n, { url }] of endpoints.entries()) {
      const [client, host] = n < 3 ? [key, 'slow.test'] : [await newKey(), 'quick.test'];
      await register(client, { url: url.replace('127.0.0.1', host) });
    }

    await announce('plan.pdf');
    await endpoints[3].change('plan.pdf');

    expect(lookup.mock.calls.map(([host]) => host).sort()).toEqual(['quick.test', 'slow.test']);
    answer!(loopback);
    for (const endpoint of endpoints) await endpoint.change('plan.pdf');
  });

  it("turns a key's webhook off by letting too many jobs' messages wait", async () => {
    const fileId = await key.upload('broken.stl', 'nonsense');
    const [ours, admins] = [receiver.endpoint(), receiver.endpoint()];
    const releases = [ours.hold(), admins.hold()];
    const hook = await register(key, ours, { events: ['JOB_FINISHED'] });
    const unlimited = await register(gateway, admins, { events: ['JOB_FINISHED'] });
    const stateAfterJobs = async (total: number, count: number) => {
      for (let n = 0; n < count; n++) await key.mutate('inspectMesh', { fileId, waitSeconds: 60 });
      await eventually(async () => (await unlimited.read()).deliveries.totalCount === total);
      await announce('round.pdf');
      const { disabledReason, deliveries } = await hook.read();
      return [disabledReason, deliveries.totalCount];
    };

    expect(await stateAfterJobs(3, 3)).toEqual([null, 3]);
    expect(await stateAfterJobs(4, 1)).toEqual(['BACKLOG_FULL', 4]);
    expect(await stateAfterJobs(5, 1)).toEqual(['BACKLOG_FULL', 4]);
    expect((await unlimited.read()).disabledReason).toBeNull();
    for (const release of releases) release();
  });

  it("cannot be flooded by redelivery, across all of a key's webhooks", async () => {
    const endpoint = receiver.endpoint();
    const hooks = [await register(key, endpoint), await register(key, endpoint)];
    await key.upload('plan.pdf', '%PDF');
    const sent = await Promise.all(hooks.map((it) => it.delivery((d) => d.attempts.length)));
    const redeliver = async (client: Client, n = 0) => {
      const mutation = `mutation { redeliverWebhook(input: { deliveryId: "${sent[n % 2].id}" }) { delivery { id } } }`;
      return (await client.query(mutation)).errors?.[0].extensions;
    };

    const answers = await Promise.all(Array.from({ length: 8 }, (_, n) => redeliver(key, n)));

    expect(answers.filter(Boolean)).toMatchObject(
      Array(6).fill({ code: 'RATE_LIMITED', retryAfter: expect.any(Number) }),
    );
    expect(await redeliver(gateway)).toBeUndefined();
    advance(30_000);
    expect(await redeliver(key)).toBeUndefined();
  });

  it('costs no look at any key while nothing changes', async () => {
    for (let n = 0; n < 5; n++) await register(await newKey(), receiver.endpoint());
    const endpoint = receiver.endpoint();
    const hook = await register(gateway, endpoint);
    await key.upload('plan.pdf', '%PDF');
    const log = '{ webhooks { nodes { deliveries(statuses: [DELIVERED]) { totalCount } } } }';
    await eventually(async () => !JSON.stringify(await gateway.data(log)).includes(':0'));
    await gateway.restart();
    const round = async () => {
      const { id, attempts } = await hook.delivery(Boolean);
      await gateway.mutate('redeliverWebhook', { deliveryId: id });
      await hook.delivery((it) => it.attempts.length > attempts.length);
    };
    await round();

    const keys = jest.spyOn(gateway.gateway.platform.keys, 'findBy');
    for (let n = 0; n < 3; n++) {
      await gateway.mutate('redeliverWebhook', { deliveryId: endpoint.posts[0].id });
      await eventually(() => endpoint.posts[n + 2]);
    }
    expect(keys).not.toHaveBeenCalled();
    await gateway.upload('change.pdf', '%PDF');
    await eventually(() => keys.mock.calls.length >= 5);
  });

  it('tells a key nothing of the private network by failing, but tells an admin why', async () => {
    const webhooks = { ...config.webhooks, retryDelays: [], timeout: '300ms' };
    await gateway.restart({ config: { webhooks } });
    // Nothing is looked up or connected to, but for loopback ports of the test's own.
    jest.spyOn(dns, 'lookup').mockImplementation((async (host: string) => {
      if (host === 'private.test') return [{ address: '127.0.0.2', family: 4 }];
      throw Object.assign(new Error('Unknown'), { code: 'ENOTFOUND' });
    }) as never);
    const silent = receiver.endpoint();
    silent.hold();
    const causes = {
      [silent.url.replace('127.0.0.1', 'private.test')]: 'private.test is not a public address',
      [silent.url.replace('127.0.0.1', 'unknown.test')]: 'ENOTFOUND',
      [`http://127.0.0.1:${await freePort()}/`]: 'ECONNREFUSED',
      [silent.url.replace('http:', 'https:')]: 'cannot be reached',
      [silent.url]: 'did not answer within 0.3 s',
    };
    const hooks = [];
    for (const url in causes) hooks.push(await register(key, { url }, changesOnly));
    const literal = { url: silent.url.replace('127.0.0.1', '127.0.0.2'), ...changesOnly };
    expect((await key.mutate('createWebhook', literal)).userErrors).toMatchObject([
      { code: 'TARGET_NOT_ALLOWED' },
    ]);

    await key.upload('plan.pdf', '%PDF');

    for (const [n, cause] of Object.values(causes).entries()) {
      const { attempts } = await hooks[n].delivery(({ status }) => status === 'FAILED');
      expect(attempts).toEqual([
        {
          at: expect.any(String),
          status: null,
          error:
            'It gave no answer. Check that its host has a public address, is listening and has a valid certificate.',
        },
      ]);
      expect(Date.now() - Date.parse(attempts[0].at)).toBeGreaterThan(290);
      expect((await hooks[n].delivery(Boolean, gateway)).attempts[0].error).toContain(cause);
    }
  });
});

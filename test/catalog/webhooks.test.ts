import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { isAllowedAddress } from '../../platform/webhooks/addresses.js';
import { listenOnLoopback } from '../support/free-port.js';
import { eventually, startGateway, type TestGateway } from '../support/gateway.js';

describe('webhooks', () => {
  const allowed = { allowedNetworks: ['127.0.0.1/32'], retryDelays: ['1ms'], timeout: '5s' };
  const received: { path: string; headers: Record<string, string>; body: string }[] = [];
  let statuses: number[] = [];
  const receiver = createServer(async (request, response) => {
    received.push({
      path: request.url!,
      headers: request.headers as never,
      body: await text(request),
    });
    response.writeHead(statuses.shift() ?? 204, { location: '/elsewhere' }).end();
  });
  let gateway: TestGateway;
  let port: number;

  beforeAll(async () => {
    ({ port } = await listenOnLoopback(receiver));
    gateway = await startGateway({ config: { webhooks: allowed } });
  });
  afterEach(async () => {
    const { webhooks } = await gateway.data('{ webhooks { nodes { id } } }');
    for (const { id } of webhooks.nodes) await gateway.mutate('deleteWebhook', { id });
    received.length = 0;
    statuses = [];
  });
  afterAll(async () => {
    await gateway.close();
    receiver.close();
  });

  const register = (event: string, host = '127.0.0.1') =>
    gateway.mutate(
      'createWebhook',
      { url: `http://${host}:${port}/hook`, events: [event] },
      'secret',
    );
  const deliveryWhen = (status: string) =>
    eventually(async () => {
      const { webhooks } =
        await gateway.data(`{ webhooks { nodes { deliveries(statuses: [${status}]) {
        nodes { id attempts { status error } } } } } }`);
      return webhooks.nodes[0].deliveries.nodes[0];
    });

  it('tell of changes, signed so that a Standard Webhooks library accepts them', async () => {
    const { secret } = await register('CATALOG_CHANGED');
    const nodeId = await gateway.upload('plan.pdf', '%PDF');

    const { headers, body } = await eventually(() => received[0]);

    expect(new Webhook(secret).verify(body, headers)).toMatchObject({
      type: 'catalog.changed',
      data: { changes: [{ kind: 'CREATED', nodeType: 'File', nodeId, name: 'plan.pdf' }] },
    });
    expect(() => new Webhook(secret).verify(body.replace('plan', 'scam'), headers)).toThrow();
  });

  it('tell of finished jobs, and try again under the same id', async () => {
    await register('JOB_FINISHED');
    statuses = [500];
    const input = { fileId: await gateway.upload('broken.stl', 'nonsense'), format: 'GLB' };
    const { job } = await gateway.mutate('convertMesh', input, 'job { id }');

    const delivery = await deliveryWhen('DELIVERED');

    expect(delivery.attempts).toEqual([
      { status: 500, error: 'It answered HTTP 500.' },
      { status: 204, error: null },
    ]);
    expect(received.map(({ headers }) => headers['webhook-id'])).toEqual([
      delivery.id,
      delivery.id,
    ]);
    expect(JSON.parse(received[1].body)).toMatchObject({
      type: 'job.finished',
      data: { job: { id: job.id, status: 'FAILED' } },
    });
  });

  it('follow no redirect, give up in the end, and can be redelivered after a restart', async () => {
    await register('CATALOG_CHANGED');
    statuses = [307, 307];
    await gateway.upload('plan.pdf', '%PDF');

    const { id, attempts } = await deliveryWhen('FAILED');
    expect(attempts[1].error).toBe('Redirects are not followed.');
    await gateway.restart();
    await gateway.mutate('redeliverWebhook', { deliveryId: id });

    expect((await deliveryWhen('DELIVERED')).id).toBe(id);
    expect(received.map(({ path }) => path)).toEqual(['/hook', '/hook', '/hook']);
  });

  it('reach no loopback server unless the configuration allows it, by address or by name', async () => {
    await gateway.restart({ config: { webhooks: { retryDelays: [] } } });
    for (const host of ['127.0.0.1', '2130706433', '[::ffff:127.0.0.1]']) {
      expect((await register('CATALOG_CHANGED', host)).userErrors).toMatchObject([
        { code: 'TARGET_NOT_ALLOWED', field: ['url'] },
      ]);
    }

    await register('CATALOG_CHANGED', 'localhost');
    await gateway.upload('plan.pdf', '%PDF');

    expect((await deliveryWhen('FAILED')).attempts[0].error).toContain(
      'localhost is not a public address',
    );
    expect(received).toEqual([]);
  });

  // These addresses are only judged: nothing connects to them.
  it.each([
    ...[
      '0.0.0.0',
      '10.1.2.3',
      '100.64.0.1',
      '127.8.8.8',
      '169.254.0.1',
      '172.16.0.1',
      '192.168.1.1',
    ],
    ...['224.0.0.1', '255.255.255.255', '::', '::1', 'fe80::1', 'fd00::1', 'ff02::1'],
    ...['::ffff:10.0.0.1', '::a00:1', '64:ff9b::a00:1', '2002:a00:1::'],
  ])('judge %s not to be public', (address) => {
    expect(isAllowedAddress(address, ['192.168.7.0/24', 'fd77::/16'])).toBe(false);
  });

  it.each(['93.184.216.34', '2a00:1450::1', '192.168.7.9', '::ffff:192.168.7.9', 'fd77::1'])(
    'judge %s to be public or allowed',
    (address) => {
      expect(isAllowedAddress(address, ['192.168.7.0/24', 'fd77::/16'])).toBe(true);
    },
  );
});

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Webhook } from 'standardwebhooks';
import { buildings } from '../../sandbox/buildings/index.js';
import { eventually } from '../support/client.js';
import { idOf, startWorld } from '../support/world.js';
import { type Collector, startCollector } from './collector.js';

const [first, second, third] = ['first', 'second', 'third'].map((n) => `the-${n}-long-secret`);

describe('changing the secret', () => {
  let world: Awaited<ReturnType<typeof startWorld>>;
  let receiver: Collector;
  let webhookSecret: string;
  let userToken: string;
  let fileId: string;

  beforeAll(async () => {
    receiver = await startCollector();
    const config = { webhooks: { allowedNetworks: ['127.0.0.0/8'] } };
    world = await startWorld({
      buildings: buildings.slice(0, 1),
      only: ['survey', 'tours'],
      config,
    });
    const { gateway } = world;
    const hook = { url: receiver.url, events: ['JOB_FINISHED'] };
    webhookSecret = (await gateway.mutate('createWebhook', hook, 'secret')).secret;
    const user = { username: 'annex', email: 'annex@example.com' };
    userToken = (await gateway.mutate('shapesparkCreateUser', user, 'token')).token;
    fileId = await gateway.upload('notes.pdf', '%PDF');
  });
  afterAll(async () => {
    await world.close();
    receiver.close();
  });

  /** Each of these works only with a value that the gateway alone has kept. */
  async function expectNothingLost() {
    const { gateway, sandbox } = world;
    sandbox.cintoo.switches.expireTokens();
    sandbox.shapespark.requests.clear();
    receiver.posts.length = 0;
    expect([(await gateway.sync('survey')).status, (await gateway.sync('tours')).status]).toEqual([
      'SUCCEEDED',
      'SUCCEEDED',
    ]);

    const sent = sandbox.shapespark.requests.list().map(({ headers }) => headers.authorization);
    expect(sent).toContain(`Basic ${btoa(`annex:${userToken}`)}`);
    const { body, headers } = await eventually(() => receiver.posts[0]);
    expect(new Webhook(webhookSecret).verify(body, headers as never)).toHaveProperty('type');
  }

  it.each([
    { change: 'from the generated one to a configured one', during: [first] },
    { change: 'through SITEGRAPH_PREVIOUS_SECRET', during: [second, first] },
  ])('$change loses no token, webhook secret, URL or job', async ({ during }) => {
    const { gateway, sandbox } = world;
    const { downloadUrl } = (await gateway.data(`{ file(id: "${fileId}") { downloadUrl } }`)).file;
    const download = async () => (await fetch(gateway.url + new URL(downloadUrl).pathname)).status;
    const projectId = await idOf(gateway, 'projects', buildings[0].projectNames.cintoo);
    const held = sandbox.cintoo.storage.switches.hold({ times: Infinity });
    const copy = { fileId, projectId, name: during[0], waitSeconds: 0 };
    const { job } = await gateway.mutate('copyFile', copy, 'job { id }');
    await held.reached;

    await gateway.restart({ secrets: during });
    expect(await download()).toBe(200);

    // The job outlasts both restarts, and so the secret that it was started under.
    await gateway.gateway.close(0);
    rmSync(join(gateway.dataDir, 'secret'), { force: true });
    await gateway.restart({ secrets: [during[0]] });
    held.release();
    const ended = await gateway.data(
      `{ job(id: "${job.id}", waitSeconds: 60) { status error { message } } }`,
    );
    expect(ended.job).toEqual({ status: 'SUCCEEDED', error: null });
    expect(await download()).toBe(403);
    await expectNothingLost();
  });

  it('without giving the one before says what to do, and doing it loses nothing', async () => {
    const { gateway } = world;
    await gateway.restart({ secrets: [third] });
    expect(gateway.logs.join()).toContain('set SITEGRAPH_PREVIOUS_SECRET');
    expect((await gateway.data('{ sources { health } }')).sources[0].health).toBe('NEEDS_LOGIN');

    await gateway.restart({ secrets: [third, second] });
    await expectNothingLost();
  });
});

import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'kysely';
import { buildings } from '../../sandbox/buildings/index.js';
import { adminKey, eventually } from '../support/client.js';
import { fetchMetrics } from '../support/metrics.js';
import { idOf, startWorld, walk } from '../support/world.js';
import { type Collector, startCollector, tracingTo, withEnvironment } from './collector.js';

const secret = 'the-secret-that-keys-are-derived-from';
const [password, passcode] = ['a-password-of-a-new-user', 'a-passcode-of-a-portal'];
const user = { username: 'annex', email: 'annex@example.com', password };

describe('after a run through every vendor', () => {
  let world: Awaited<ReturnType<typeof startWorld>>;
  let collector: Collector;
  let receiver: Collector;
  /** Every credential, by a name that a failure can show. */
  const credentials = new Map<string, string>();
  const places = new Map<string, string>();
  const errors: unknown[] = [];
  let masked: any;

  async function run() {
    const { gateway, sandbox } = world;
    const note = (name: string, value: string) => credentials.set(value, name);
    const attempt = async (name: string, input: object, type: string, selection = '') => {
      const mutation = `mutation ($input: ${type}!) { ${name}(input: $input) { ${selection} userErrors { message } } }`;
      const answer = await gateway.query(mutation, { input });
      errors.push(answer);
      return JSON.stringify(answer);
    };

    const key = await gateway.withNewKey(['READ', 'CONVERT', 'WRITE']);
    note('API key', key.key!);
    const hook = { url: receiver.url, events: ['JOB_FINISHED'] };
    note(
      'webhook secret',
      (await gateway.mutate('createWebhook', hook, 'secret')).secret.slice('whsec_'.length),
    );
    note('new user token', (await gateway.mutate('shapesparkCreateUser', user, 'token')).token);
    note(
      'changed user token',
      (await gateway.mutate('shapesparkChangeUserToken', { username: 'annex' }, 'token')).token,
    );
    const portal = {
      name: 'Annex',
      slug: 'annex',
      folderIds: Object.values(sandbox.dash.projectIds),
      passcode,
    };
    const { portalId } = (await gateway.mutate('dashCreatePortal', portal, 'portal { portalId }'))
      .portal;
    note(
      'portal token',
      (await gateway.mutate('dashCreatePortalToken', { portalId, passcode }, 'accessToken'))
        .accessToken,
    );

    const vendors = [sandbox.cintoo, sandbox.rex, sandbox.dash, sandbox.shapespark];
    for (const { switches } of vendors) switches.expireTokens();
    const { file, uploadUrl } = await key.mutate(
      'createUpload',
      { name: 'notes.pdf', size: 4 },
      'file { id } uploadUrl',
    );
    note('upload URL', uploadUrl.split('/')[4]);
    await fetch(uploadUrl, { method: 'PUT', body: '%PDF' });
    const job = 'job { status file { downloadUrl } }';
    for (const { id: projectId } of await walk(key, 'projects', {
      filter: { sources: ['survey', 'ar', 'brand'], search: 'harbour' },
    })) {
      const copy = (
        await key.mutate('copyFile', { fileId: file.id, projectId, waitSeconds: 60 }, job)
      ).job;
      note('download URL', copy.file.downloadUrl.split('/')[4]);
      expect(await (await fetch(copy.file.downloadUrl)).text()).toBe('%PDF');
      errors.push(await (await fetch(`${copy.file.downloadUrl}.missing`)).text());
    }
    const model = {
      fileId: await idOf(key, 'files', 'harbour-point.glb'),
      name: 'tour',
      waitSeconds: 60,
    };
    const published = await key.mutate(
      'publishScene',
      { ...model, projectId: await idOf(key, 'projects', 'annex') },
      job,
    );
    expect(published.job.status).toBe('SUCCEEDED');
    await eventually(() => receiver.posts.length > 0);

    // A caller's mistakes, and vendors that quote what they were sent.
    errors.push(await gateway.as(`${key.key}x`).query('{ viewer { id } }'));
    expect(
      await attempt(
        'shapesparkCreateUser',
        { username: 'other', password },
        'ShapesparkCreateUserInput',
      ),
    ).toContain('email');
    const { adminToken } = sandbox.shapespark.source;
    sandbox.shapespark.switches.fail({
      method: 'POST',
      status: 400,
      body: { message: `No: ${password}, ${adminToken}` },
    });
    expect(
      await attempt(
        'shapesparkCreateUser',
        { ...user, username: 'other' },
        'ShapesparkCreateUserInput',
      ),
    ).toContain('No: ');
    const bearer = sandbox.rex.requests.list().at(-1)!.headers.authorization;
    sandbox.rex.switches.outage({ status: 403, body: { message: `Not for ${bearer}` } });
    errors.push(await gateway.sync('ar'));
    expect(JSON.stringify(errors.at(-1))).toContain('Not for ');
    sandbox.cintoo.switches.expireTokens();
    sandbox.cintoo.switches.changeShape({ path: '/oauth/token' });
    errors.push(await gateway.sync('survey'), await gateway.data('{ sources { problem } }'));

    const { write } = gateway.gateway.platform.db;
    await sql`alter table sites rename to sites_mislaid`.execute(write);
    masked = await gateway.query('{ sites { totalCount } }');
    await sql`alter table sites_mislaid rename to sites`.execute(write);
  }

  /** All that the vendors were shown, or were configured with. */
  function noteVendorCredentials() {
    const { cintoo, rex, dash, shapespark, sources } = world.sandbox;
    const noteNamed = (value: unknown, where: string) => {
      for (const [name, inner] of Object.entries(Buffer.isBuffer(value) ? {} : (value ?? {}))) {
        if (typeof inner === 'object') noteNamed(inner, where);
        else if (/token$|secret$/i.test(name)) credentials.set(String(inner), `${where} ${name}`);
      }
    };
    noteNamed(sources, 'configured');
    for (const [name, { requests }] of Object.entries({
      cintoo,
      rex,
      dash,
      shapespark,
      login: dash.login,
    })) {
      for (const { headers, body } of requests.list()) {
        if (headers.authorization)
          credentials.set(headers.authorization.split(' ')[1], `${name} authorization`);
        noteNamed(body, name);
      }
    }
    for (const [value, name] of [
      [adminKey, 'admin key'],
      [secret, 'secret'],
      [password, 'password'],
      [passcode, 'passcode'],
    ]) {
      credentials.set(value, name);
    }
  }

  beforeAll(async () => {
    [collector, receiver] = [await startCollector(), await startCollector()];
    const config = { webhooks: { allowedNetworks: ['127.0.0.0/8'] } };
    const options = { buildings: buildings.slice(0, 1), secrets: [secret], config };
    world = await withEnvironment(tracingTo(collector), () => startWorld(options));
    await run();
    noteVendorCredentials();

    const { gateway } = world;
    places.set('metrics', await (await fetchMetrics(gateway)).text());
    // While it runs, so that the write-ahead log still holds rows that have since been replaced.
    const paths = readdirSync(gateway.dataDir, { recursive: true, encoding: 'utf8' }).map((name) =>
      join(gateway.dataDir, name),
    );
    const files = paths.filter((path) => statSync(path).isFile());
    places.set('data folder', files.map((path) => readFileSync(path, 'latin1')).join());
    await gateway.gateway.close();
    places.set('logs', gateway.logs.join());
    places.set('errors', JSON.stringify([errors, masked]));
    places.set('traces', collector.posts.map(({ body }) => body).join());
    places.set('webhooks', receiver.posts.map(({ body }) => body).join());
  }, 120_000);

  afterAll(async () => {
    await world.close();
    collector.close();
    receiver.close();
  });

  it.each([
    ['logs', 'sync failed'],
    ['errors', 'SOURCE_BAD_RESPONSE'],
    ['metrics', 'sitegraph_vendor_calls_total'],
    ['traces', 'POST /oauth/token'],
    ['webhooks', 'copyFile'],
    ['data folder', '"name":"tour"'],
  ])('no credential is in the %s', (place, proofOfLooking) => {
    const text = places.get(place)!;
    const formsOf = (value: string) => [value, encodeURIComponent(value), btoa(value).slice(0, -4)];
    const found = [...credentials].filter(([value]) =>
      formsOf(value).some((form) => text.includes(form)),
    );

    expect(text.includes(proofOfLooking)).toBe(true);
    expect(credentials.size).toBeGreaterThan(25);
    expect(found.map(([, name]) => name)).toEqual([]);
  });

  it("no signature of a vendor's storage is in the logs, the errors or the traces", () => {
    const { cintoo, dash, shapespark } = world.sandbox;
    const signatures = [cintoo, dash, shapespark]
      .flatMap(({ storage }) => storage.requests.list())
      .map(({ query }) => String(query.signature));
    const text = ['logs', 'errors', 'traces'].map((place) => places.get(place)).join();

    expect(signatures.length).toBeGreaterThan(3);
    expect(signatures.filter((signature) => text.includes(signature))).toEqual([]);
  });

  it('an unexpected error was masked, with a request id that finds its cause in the log', () => {
    const [{ message, extensions }] = masked.errors;
    const lines = world.gateway.logs.filter((line) => line.includes(extensions.requestId));

    expect(message).toBe('Something went wrong in the gateway; its log says what.');
    expect(extensions).toEqual({
      code: 'INTERNAL_SERVER_ERROR',
      retryable: false,
      requestId: expect.any(String),
    });
    expect(lines.join()).toContain('no such table: sites');
  });
});

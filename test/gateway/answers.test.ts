import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { jest } from '@jest/globals';
import type { Client } from '../support/client.js';
import { examplesIn } from '../support/operations.js';
import { createSite, useWorld } from '../support/world.js';

const ORIGIN = 'https://portal.example';
const world = useWorld({ only: ['brand'], config: { cors: { origins: [ORIGIN] } } });
afterEach(() => jest.restoreAllMocks());

/** Sends a request without decoding the answer, as `fetch` would. */
async function open(method: string, query: string, more = {}, client: Client = world.gateway) {
  const search = method === 'GET' ? `?${new URLSearchParams({ query })}` : '';
  const headers = {
    authorization: `Bearer ${client.key}`,
    'content-type': 'application/json',
    ...more,
  };
  const sent = request(`${client.url}/graphql${search}`, { method, headers });
  sent.end(method === 'GET' ? undefined : JSON.stringify({ query }));
  return (await once(sent, 'response'))[0] as IncomingMessage;
}

async function send(...args: Parameters<typeof open>) {
  const response = await open(...args);
  return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
}

const FILES =
  '{ files(first: 100) { nodes { id name downloadUrl thumbnailUrl } pageInfo { endCursor } } }';
const LARGE =
  '{ __schema { types { name description fields { name description args { description } } } } }';
const gzip = { 'accept-encoding': 'gzip' };

describe('a compressed answer', () => {
  it.each([
    ['gzip', FILES, gunzipSync],
    ['br', FILES, brotliDecompressSync],
    ['gzip', LARGE, gunzipSync],
    ['br', LARGE, brotliDecompressSync],
  ])('is the plain one in %s (%#)', async (coding, query, decode) => {
    const text = query.replace(/downloadUrl|thumbnailUrl/g, (name) => `${name}: name`);
    const plain = await send('POST', text);
    const { headers, body } = await send('POST', text, { 'accept-encoding': coding });

    expect([plain.headers['content-encoding'], headers['content-encoding']]).toEqual([
      undefined,
      coding,
    ]);
    expect(headers['transfer-encoding']).toBe(query === LARGE ? 'chunked' : undefined);
    expect(body.length).toBeLessThan(plain.body.length / 2);
    expect(JSON.parse(String(decode(body))).data).toEqual(JSON.parse(String(plain.body)).data);
  });

  it('is not sent for a short answer, or to a client that refuses it', async () => {
    const short = await send('POST', '{ __typename }', gzip);
    const refused = await send('POST', FILES, { 'accept-encoding': 'gzip;q=0' });
    expect([short, refused].map(({ body }) => Object.keys(JSON.parse(String(body)).data))).toEqual([
      ['__typename'],
      ['files'],
    ]);
  });

  it('never holds a secret, under whatever alias', async () => {
    const padding = Array.from({ length: 12 }, (_, i) => `${'p'.repeat(200)}${i}: name`).join(' ');
    const mutationOf = (field: string) =>
      `mutation { createApiKey(input: { name: "A partner's key", scopes: [READ], allSites: true }) { ${field} apiKey { ${padding} } } }`;
    const { headers, body } = await send('POST', mutationOf('it: secret'), gzip);

    expect(JSON.parse(String(body)).data.createApiKey.it).toEqual(expect.any(String));
    expect(headers['cache-control']).toBe('no-store, no-transform');
    expect((await send('POST', mutationOf(''), gzip)).headers['content-encoding']).toBe('gzip');
  });

  it('does not hold up the events of a subscription', async () => {
    const headers = { ...gzip, accept: 'text/event-stream' };
    const { changes } = await world.gateway.data('{ changes(last: 1) { pageInfo { endCursor } } }');
    const query = `subscription { changed(after: "${changes.pageInfo.endCursor}") { node { name } } }`;
    const stream = await open('POST', query, headers);
    await world.gateway.upload('news.txt', 'news');
    let text = '';
    for await (const chunk of stream) if ((text += chunk).includes('news.txt')) break;
    expect(text).toContain('event: next');
  });
});

describe('the tag of a GET query', () => {
  const ifNoneMatch = ({ headers }: { headers: { etag?: string } }) => ({
    'if-none-match': headers.etag,
  });

  it('gets a 304 in any coding, though the cost differs, until the signed URLs change', async () => {
    const hour = Math.floor(Date.now() / 3_600_000) * 3_600_000;
    const { urls } = world.gateway.gateway.platform;
    const expiry = jest.spyOn(urls, 'expiryOf').mockReturnValue(hour + 7_200_000);
    const first = await send('GET', FILES, { origin: ORIGIN });
    const again = { ...gzip, origin: ORIGIN, ...ifNoneMatch(first) };
    const second = await send('GET', FILES, again);

    expect([first.status, second.status, second.body.length]).toEqual([200, 304, 0]);
    for (const { headers } of [first, second]) {
      expect(headers).toMatchObject({
        etag: first.headers.etag,
        'cache-control': 'private, no-cache',
        vary: 'Origin, Accept, Accept-Encoding, Authorization',
        'access-control-expose-headers': expect.stringContaining('etag'),
      });
    }
    expiry.mockReturnValue(hour + 10_800_000);
    expect((await send('GET', FILES, again)).status).toBe(200);
  });

  it('is good for one caller only, and for no revoked key', async () => {
    const key = await world.gateway.withNewKey(['READ']);
    const tag = ifNoneMatch(await send('GET', '{ __typename }', {}, key));
    const statusFor = async (client: Client) =>
      (await send('GET', '{ __typename }', tag, client)).status;

    expect([await statusFor(key), await statusFor(world.gateway)]).toEqual([304, 200]);
    await world.gateway.mutate('revokeApiKey', { id: key.id });
    expect(await statusFor(key)).toBe(401);
  });

  it.each([
    ['a POST', 'POST', '{ __typename }'],
    ['an answer with errors', 'GET', '{ __typename sites(first: -1) { totalCount } }'],
    ["a vendor's credential", 'GET', '{ dash { integrationSettings { it: clientSecret } } }'],
    ["a portal's passcode", 'GET', '{ dash { portals { nodes { it: passcode } } } }'],
  ])('is not given to %s', async (_case, method, query) => {
    const { status, headers } = await send(method, query);
    expect([status, headers.etag, headers['cache-control']]).toEqual([
      200,
      undefined,
      expect.stringContaining('no-store'),
    ]);
  });

  it("lets the manual's poller keep an answer until it changes", async () => {
    const { gateway } = world;
    const example = examplesIn('docs/clients.md', 'js').find((text) => text.includes('poller'))!;
    const { poller } = await import(`data:text/javascript,${encodeURIComponent(example)}`);
    const poll = poller(`${gateway.url}/graphql`, gateway.key, '{ sites { nodes { name } } }');

    const first = await poll();
    expect(await poll()).toBe(first);
    await createSite(gateway, 'Quay', []);
    expect((await poll()).data.sites.nodes).toEqual([{ name: 'Quay' }]);
  });
});

import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { z } from 'zod';
import { memoryCache } from '../../platform/stores/memory-cache.js';
import { fixedCredentials } from '../../platform/vendor/credentials.js';
import { VendorHttp } from '../../platform/vendor/http.js';
import { ReplyCache } from '../../platform/vendor/reply-cache.js';
import { Transport } from '../../platform/vendor/transport.js';
import { eventually } from '../support/client.js';
import { listenOnLoopback } from '../support/free-port.js';

type Handler = (request: IncomingMessage, response: ServerResponse) => unknown;

/** A loopback server that answers with each handler in turn, and with the last from then on. */
function useServer() {
  const state = { url: '', handlers: [] as Handler[], seen: [] as IncomingMessage[] };
  const server = createServer((request, response) => {
    state.seen.push(request);
    (state.handlers.length > 1 ? state.handlers.shift()! : state.handlers[0])(request, response);
  });
  beforeAll(async () => {
    state.url = (await listenOnLoopback(server)).url;
  });
  beforeEach(() => void (state.seen = []));
  afterAll(() => void server.close().closeAllConnections());
  return state;
}

const reply =
  (status: number, body: unknown = {}, headers = {}): Handler =>
  (_, response) =>
    response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
const thing = z.object({ name: z.string() });
const ok = reply(200, { name: 'loft' });

describe('the HTTP layer that all vendors share', () => {
  const [vendor, storage] = [useServer(), useServer()];

  function connect(handlers: Handler[], settings = {}) {
    vendor.handlers = handlers;
    const transport = new Transport(
      { name: 'main', title: 'Acme' },
      { timeout: 20_000, concurrency: 8, ...settings },
      {},
    );
    return new VendorHttp(transport, new ReplyCache(memoryCache(), 'main', {}), {
      baseUrl: vendor.url,
      credentials: fixedCredentials(() => 'Bearer secret', 'Check the token.'),
      errorBody: z.object({ code: z.string(), message: z.string() }),
    });
  }

  it('lets no caller change what another reads from a cached reply', async () => {
    const http = connect([reply(200, { tags: ['a'], name: 'loft' })]);
    const tagged = z.object({ tags: z.array(z.string()) });

    const { tags } = await http.forRequest('first').get('/thing', tagged);

    expect(() => tags.push('b')).toThrow('not extensible');
    expect(await http.forRequest('second').get('/thing', tagged)).toEqual({ tags: ['a'] });
    expect(await http.forRequest('third').get('/thing', thing)).toEqual({ name: 'loft' });
    expect(vendor.seen).toHaveLength(1);
  });

  it('keeps a value within its path segment or query parameter', async () => {
    const http = connect([ok]);
    await http.get('/things/{id}', thing, {
      params: { id: '../a b|c?d#e' },
      query: { q: 'x&y=z', none: null, n: [1, 2] },
    });
    expect(vendor.seen[0].url).toBe('/things/..%2Fa%20b%7Cc%3Fd%23e?q=x%26y%3Dz&n=1&n=2');
    await expect(http.get('/things/{id}', thing, { params: { id: '..' } })).rejects.toThrow(
      'not a valid id',
    );
  });

  it('sends the credential to its own origin only, also across redirects', async () => {
    storage.handlers = [reply(200, 'bytes')];
    const http = connect([
      reply(302, '', { location: '/moved' }),
      reply(302, '', { location: `${storage.url}/blob` }),
    ]);

    expect(await text((await http.download('/file')).body)).toBe('bytes');
    await http.send('PUT', `${storage.url}/blob`);

    expect(vendor.seen.map(({ headers }) => headers.authorization)).toEqual([
      'Bearer secret',
      'Bearer secret',
    ]);
    expect(storage.seen.map(({ headers }) => headers.authorization)).toEqual([
      undefined,
      undefined,
    ]);
  });

  it('repeats a read that fails, but never a write', async () => {
    const cut: Handler = (_, response) =>
      response.writeHead(200, { 'content-length': 99 }).write('{"na', () => response.destroy());
    expect(await connect([reply(502), cut, ok]).get('/thing', thing)).toEqual({ name: 'loft' });

    vendor.seen = [];
    await expect(connect([reply(502), ok]).post('/things', thing)).rejects.toMatchObject({
      code: 'SOURCE_UNAVAILABLE',
      retryable: true,
    });
    expect(vendor.seen).toHaveLength(1);
  });

  it('waits as long as Retry-After says, and passes a long wait on without calling again', async () => {
    const times: number[] = [];
    const timed =
      (handler: Handler): Handler =>
      (...args) =>
        times.push(Date.now()) && handler(...args);
    await connect([timed(reply(429, '', { 'retry-after': '1' })), timed(ok)]).post(
      '/things',
      thing,
    );
    expect(times[1] - times[0]).toBeGreaterThanOrEqual(990);

    vendor.seen = [];
    const http = connect([reply(429, '', { 'retry-after': '120' })]);
    for (const path of ['/a', '/b'])
      await expect(http.get(path, thing)).rejects.toThrow(/asks for a wait of 1\d\d s/);
    expect(vendor.seen).toHaveLength(1);
  });

  it.each([429, 503])(
    'holds back the calls in its queue when a %i asks for a wait',
    async (status) => {
      const http = connect([reply(status, '', { 'retry-after': '120' }), ok], { concurrency: 1 });

      const errors = await Promise.all(
        ['/a', '/b', '/c'].map((path) => http.get(path, thing).catch((error) => error)),
      );

      const extensions = { code: 'SOURCE_UNAVAILABLE', retryAfter: expect.closeTo(120, -2) };
      expect(errors).toMatchObject(Array(3).fill({ extensions }));
      expect(vendor.seen).toHaveLength(1);
    },
  );

  it('keeps slots free for reads while uploads last', async () => {
    const held: ServerResponse[] = [];
    storage.handlers = [(request, response) => held.push(response) && request.resume()];
    const http = connect([ok], { concurrency: 2 });
    const body = async () => Buffer.from('bytes');
    const uploads = [1, 2].map((n) => http.send('PUT', `${storage.url}/${n}`, { body }));
    await eventually(() => held.length > 0);

    expect(await http.get('/thing', thing)).toEqual({ name: 'loft' });

    expect(held).toHaveLength(1);
    storage.handlers = [ok];
    held[0].end();
    await Promise.all(uploads);
  });

  it.each(['', '.', '..'])('finds nothing under the id "%s", and makes no call', async (id) => {
    expect(await connect([ok]).find('/things/{id}', thing, { params: { id } })).toBeNull();
    expect(vendor.seen).toEqual([]);
  });

  it('gives up on silence', async () => {
    await expect(connect([() => {}], { timeout: 50 }).post('/things', thing)).rejects.toThrow(
      'Acme (source "main") did not answer POST /things within 0.05 s.',
    );
  });

  it('stops calling a vendor that keeps failing', async () => {
    const http = connect([reply(500)]);
    for (let call = 0; call < 8; call++)
      await expect(http.post('/things', thing)).rejects.toThrow('HTTP 500');
    await expect(http.post('/things', thing)).rejects.toThrow('has failed repeatedly');
    expect(vendor.seen).toHaveLength(8);
  });

  it('has no more calls under way than its concurrency allows', async () => {
    let [open, most] = [0, 0];
    const slow: Handler = (...args) => {
      most = Math.max(most, ++open);
      setTimeout(() => open-- && ok(...args), 30);
    };
    const http = connect([slow], { concurrency: 3 });
    await Promise.all(Array.from({ length: 12 }, (_, n) => http.get(`/things/${n}`, thing)));
    expect(most).toBeLessThanOrEqual(3);
    expect(vendor.seen).toHaveLength(12);
  });

  it("takes callers' calls in turn, so that one does not wait for all of another's", async () => {
    const http = connect([ok], { concurrency: 1 });
    const [busy, other] = [http.forRequest('busy'), http.forRequest('other')];
    const many = Array.from({ length: 12 }, (_, n) => busy.send('DELETE', `/things/${n}`));
    await Promise.all([...many, other.send('DELETE', '/other')]);
    expect(vendor.seen.findIndex(({ url }) => url?.endsWith('/other'))).toBe(1);
  });

  it('reads once for a request, briefly for the next, and afresh after a write', async () => {
    const http = connect([ok]);
    const view = http.forRequest();
    await Promise.all([view.get('/thing', thing), view.get('/thing', thing)]);
    await http.forRequest().get('/thing', thing);
    expect(vendor.seen).toHaveLength(1);

    await http.send('DELETE', '/other');
    await http.forRequest().get('/thing', thing);
    expect(vendor.seen.map(({ method }) => method)).toEqual(['GET', 'DELETE', 'GET']);
  });

  it.each([
    [reply(401), 'SOURCE_NEEDS_LOGIN', 'Check the token.'],
    [
      reply(403, { code: 'no', message: 'See https://s.example/a?sig=secret now' }),
      'SOURCE_REFUSED',
      'refused: See https://s.example/a now',
    ],
    [reply(200, '<html>secret'), 'SOURCE_BAD_RESPONSE', 'something other than JSON'],
    [reply(200, { name: ['secret'] }), 'SOURCE_BAD_RESPONSE', 'unexpected shape (name: '],
  ])('gives a fault our code, and quotes no secret (%#)', async (handler, code, message) => {
    const error = await connect([handler])
      .get('/thing', thing)
      .catch((thrown) => thrown);
    expect(error.extensions).toEqual({ code, source: 'main', retryable: false });
    expect(error.message).toContain(message);
    expect(error.message).not.toContain('secret');
  });
});

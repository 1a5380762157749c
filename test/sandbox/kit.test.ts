import { contentOf, startStandIn, bearerToken } from '../../sandbox/kit/index.js';

const start = () =>
  startStandIn(({ app, tokens }) => {
    const notes: unknown[] = [];
    app.get('/notes', async () => notes);
    app.post('/notes', async (request) => ({ count: notes.push(request.body) }));
    app.post('/token', async () => tokens.issue('t1', 60));
    app.get('/me', async (request) => tokens.status(bearerToken(request)));
    return { source: {}, state: notes, projectIds: {} };
  });

let vendor: Awaited<ReturnType<typeof start>>;
const get = () => fetch(`${vendor.url}/notes`);
const post = () =>
  fetch(`${vendor.url}/notes?draft=1`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: '{"text":"hi"}',
  });

beforeAll(async () => {
  vendor = await start();
});
afterEach(() => {
  vendor.switches.reset();
  vendor.requests.clear();
  vendor.state.length = 0;
});
afterAll(() => vendor.close());

describe('switches', () => {
  it('keeps an outage up until reset, and logs what was refused', async () => {
    vendor.switches.outage();
    expect([(await post()).status, (await get()).status]).toEqual([503, 503]);
    expect(vendor.requests.list({ method: 'POST', path: '/no*' })).toMatchObject([
      { path: '/notes', query: { draft: '1' }, body: { text: 'hi' }, status: 503 },
    ]);
    vendor.switches.reset();
    expect(await (await get()).json()).toEqual([]);
  });

  it('throttles only the chosen calls', async () => {
    vendor.switches.throttle({ skip: 1, times: 2, retryAfter: 7 });
    const replies = [await get(), await get(), await get(), await get()];
    expect(replies.map((reply) => reply.status)).toEqual([200, 429, 429, 200]);
    expect(replies[1].headers.get('retry-after')).toBe('7');
  });

  it.each([
    ['before', 0],
    ['after', 1],
  ] as const)('fails, drops and holds %s the vendor acts', async (when, acts) => {
    vendor.switches.fail({ method: 'POST', when, status: 502 });
    expect((await get()).status).toBe(200);
    expect((await post()).status).toBe(502);
    vendor.switches.fail({ when, status: 'reset' });
    await expect(post()).rejects.toThrow('fetch failed');
    const hold = vendor.switches.hold({ when });
    const reply = post();
    await hold.reached;
    expect(vendor.state).toHaveLength(3 * acts);
    hold.release();
    expect(await (await reply).json()).toEqual({ count: 2 * acts + 1 });
  });

  it('delays an answer past a timeout', async () => {
    vendor.switches.delay(60_000);
    await expect(
      fetch(`${vendor.url}/notes`, { signal: AbortSignal.timeout(50) }),
    ).rejects.toMatchObject({ name: 'TimeoutError' });
  });

  it('cuts a body, answers HTML and changes a shape', async () => {
    vendor.switches.cutBody();
    await expect((await post()).text()).rejects.toThrow('terminated');
    vendor.switches.answerHtml();
    expect(await (await get()).text()).toMatch(/^<!doctype html>/);
    vendor.switches.changeShape();
    expect(await (await get()).json()).toEqual({ version: 2, payload: [{ text: 'hi' }] });
  });

  it('expires the tokens issued so far', async () => {
    const token = await (await fetch(`${vendor.url}/token`, { method: 'POST' })).text();
    const me = async () =>
      (await fetch(`${vendor.url}/me`, { headers: { authorization: `Bearer ${token}` } })).text();
    expect(await me()).toBe('valid');
    vendor.switches.expireTokens();
    expect(await me()).toBe('expired');
  });
});

describe('storage', () => {
  const key = 'plans/étage 1.txt';
  beforeAll(() => vendor.storage.objects.set(key, contentOf('a.txt', 'text/plain', '0123456789')));

  it.each([
    ['bytes=2-4', 206, '234'],
    ['bytes=8-99', 206, '89'],
    ['bytes=-3', 206, '789'],
    ['bytes=10-', 416, ''],
    ['lines=1', 200, '0123456789'],
  ])('answers the range %s with %d', async (range, status, text) => {
    const reply = await fetch(vendor.storage.signDownload(key), { headers: { range } });
    expect([reply.status, await reply.text()]).toEqual([status, text]);
  });

  it('refuses credentials, and a URL that is altered, misused or expired', async () => {
    const url = vendor.storage.signDownload(key);
    expect((await fetch(url, { headers: { authorization: 'Bearer t1' } })).status).toBe(400);
    expect((await fetch(url.replace('plans', 'other'))).status).toBe(403);
    expect((await fetch(url, { method: 'PUT', body: 'x' })).status).toBe(403);
    expect((await fetch(vendor.storage.signDownload(key, 0))).status).toBe(403);
    vendor.storage.expireUrls();
    expect(await (await fetch(url)).text()).toContain('Request has expired');
  });

  it.each<Record<string, string>>([{}, { 'content-type': 'application/json' }])(
    'stores the bytes of an upload with headers %j',
    async (headers) => {
      const reply = await fetch(vendor.storage.signUpload('up'), {
        method: 'PUT',
        headers,
        body: Buffer.from('abc'),
      });
      expect(reply.headers.get('etag')).toBe('"900150983cd24fb0d6963f7d28e17f72"');
      expect(await (await fetch(vendor.storage.signDownload('up'))).text()).toBe('abc');
    },
  );

  it("stores nothing that breaks the vendor's rule", async () => {
    const check = () => ({ status: 400, code: 'MissingRequiredHeader', message: 'No blob type.' });
    const reply = await fetch(vendor.storage.signUpload('bad', { check }), {
      method: 'PUT',
      body: 'x',
    });
    expect([reply.status, vendor.storage.objects.has('bad')]).toEqual([400, false]);
  });
});

import { once } from 'node:events';
import { get, request } from 'node:http';
import { finished } from 'node:stream/promises';
import { createClient } from 'graphql-ws';
import WebSocket from 'ws';
import { useClock } from '../retention/housekeeping.js';
import { type Client, eventually, startGateway, type TestGateway } from '../support/gateway.js';
import { subscribe, transports } from '../support/streams.js';
import { fileOf } from './models.js';

/** More than the sockets between the gateway and a reader can hold. */
const LARGE = 48 * 2 ** 20;

describe("when a secret's grace period ends", () => {
  const advance = useClock();
  let gateway: TestGateway;
  let old: Client;
  beforeAll(async () => void (gateway = await startGateway()));
  beforeEach(async () => void (old = await gateway.withNewKey(['READ', 'WRITE'])));
  afterAll(() => gateway.close());

  const rotated = async (client: Client, graceSeconds: number) =>
    client.as((await client.mutate('rotateApiKey', { graceSeconds }, 'secret')).secret);
  const urlOf = async (client: Client, id: string): Promise<string> =>
    (await fileOf(client, id, 'downloadUrl')).downloadUrl;
  const statusesOf = (...urls: string[]) =>
    Promise.all(urls.map(async (url) => (await fetch(url, { method: 'HEAD' })).status));

  it.each(transports)(
    "its subscription over %s ends, and the new secret's goes on",
    async (transport) => {
      const { pageInfo } = (await old.data('{ changes(last: 0) { pageInfo { endCursor } } }'))
        .changes;
      const query = `subscription { changed(after: "${pageInfo.endCursor}") { node { name } } }`;
      const named = (name: string) => ({ data: { changed: { node: { name } } } });
      const before = subscribe(old, transport, query);
      await old.upload('first.txt', 'First');
      expect(await before.next()).toMatchObject(named('first.txt'));
      const key = await rotated(old, 600);
      const after = subscribe(key, transport, query);
      await after.next();
      await key.upload('during.txt', 'During');
      for (const stream of [before, after])
        expect(await stream.next()).toMatchObject(named('during.txt'));

      advance(600_000);

      expect(await before.rest()).toMatchObject([
        { errors: [{ extensions: { code: 'UNAUTHENTICATED' } }] },
      ]);
      await key.upload('later.txt', 'Later');
      expect(await after.next()).toMatchObject(named('later.txt'));
      await after.close();
    },
  );

  it('its WebSocket is closed, but first answers the rotation that ended it', async () => {
    const client = createClient({
      url: `${gateway.url}/graphql`,
      webSocketImpl: WebSocket,
      connectionParams: { authorization: `Bearer ${old.key}` },
      lazy: false,
      retryAttempts: 0,
      onNonLazyError() {},
    });
    const closed = new Promise((resolve) => client.on('closed', resolve));
    const query = 'mutation { rotateApiKey(input: { graceSeconds: 0 }) { secret } }';
    const { value } = await client.iterate({ query }).next();

    expect(await closed).toMatchObject({ code: 4403, reason: expect.stringContaining('rotated') });
    expect((await old.as(value.data.rotateApiKey.secret).post('{ viewer { id } }')).status).toBe(
      200,
    );
  });

  it('its signed URLs end, those that it got meanwhile too', async () => {
    const id = await old.upload('notes.txt', 'Notes');
    const earlier = await urlOf(old, id);
    const second = await rotated(old, 600);
    const upload = await old.mutate('createUpload', { name: 'a.bin', size: 1 }, 'uploadUrl');
    const urls = [earlier, await urlOf(old, id), upload.uploadUrl, await urlOf(second, id)];
    expect(await statusesOf(...urls)).toEqual([200, 200, 204, 200]);

    advance(600_000);

    expect(await statusesOf(...urls)).toEqual([401, 401, 401, 200]);
    const third = await rotated(second, 0);
    expect(await statusesOf(urls[3], await urlOf(third, id))).toEqual([401, 200]);
  });

  it('its upload breaks off, and makes no file', async () => {
    const input = { name: 'a.bin', size: 10 };
    const { file, uploadUrl } = await old.mutate('createUpload', input, 'uploadUrl file { id }');
    const put = request(uploadUrl, { method: 'PUT', headers: { 'content-length': 10 } });
    const failed = once(put, 'error');
    put.write('01234');
    const locks = gateway.gateway.platform.db.read.selectFrom('locks').select('name');
    await eventually(() => locks.where('name', '=', `upload:${file.id}`).executeTakeFirst());

    const key = await rotated(old, 0);

    expect((await failed)[0].code).toBe('ECONNRESET');
    expect(await urlOf(key, file.id)).toBeNull();
  });

  it('its download breaks off, though not while there is grace', async () => {
    const id = await old.upload('large.bin', Buffer.alloc(LARGE));
    const begin = async (client: Client) => {
      const [response] = await once(get(await urlOf(client, id)), 'response');
      const isWhole = finished(response).then(
        () => true,
        () => false,
      );
      return () => response.resume() && isWhole;
    };

    const first = await begin(old);
    const key = await rotated(old, 600);
    expect(await first()).toBe(true);
    const second = await begin(key);
    await rotated(key, 0);
    expect(await second()).toBe(false);
  });
});

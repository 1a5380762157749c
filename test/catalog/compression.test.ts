import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { connect } from 'node:net';
import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { fastify } from 'fastify';
import { MAX_COMPRESSORS } from '../../gateway/http/compression.js';
import { sendError } from '../../gateway/http/http-errors.js';
import { type Downloadable, sendDownload } from '../../gateway/http/send-download.js';
import { contentOf } from '../../sandbox/kit/content.js';
import { eventually } from '../support/gateway.js';
import { idOf, useWorld } from '../support/world.js';
import { fileOf } from './models.js';

const BINARY = 'application/octet-stream';
const text = Buffer.from(Array.from({ length: 5000 }, (_, i) => `v ${i} 0 1\n`).join(''));
const decoders = { br: brotliDecompressSync, gzip: gunzipSync };
const accepting = (codings: string) => ({ 'accept-encoding': codings });

/** Unlike `fetch`, this adds no header and decodes nothing. */
async function begin(url: string, headers = {}, method = 'GET'): Promise<IncomingMessage> {
  return (await once(request(url, { method, headers, agent: false }).end(), 'response'))[0];
}

async function ask(url: string, headers = {}, method = 'GET') {
  const response = await begin(url, headers, method);
  return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
}

describe('a download', () => {
  const kinds: [name: string, mediaType: string, isCompressed: boolean][] = [
    ...'IFC obj mtl dae gltf glb bin stl ply csv json svg'
      .split(' ')
      .map((extension): [string, string, boolean] => [`a.${extension}`, BINARY, true]),
    ['a.png', 'image/png', false],
    ['a.ifczip', 'application/x-step', false],
    ['a.laz', BINARY, false],
  ];
  const world = useWorld({
    only: ['survey'],
    buildings: [],
    seed({ cintoo: { state } }) {
      const project = state.addProject({ name: 'Yard' });
      const add = (name: string, type: string, bytes: Buffer) =>
        state.addFile(project, { name, content: contentOf(name, type, bytes) });
      for (const [name, type] of kinds) add(name, type, text);
      add('tiny.obj', BINARY, text.subarray(0, 1023));
      // This is more than the sockets between the gateway and a reader can hold.
      add('large.glb', BINARY, randomBytes(32 * 2 ** 20));
    },
  });
  const urlOf = async (name: string, client: any = world.gateway): Promise<string> =>
    (await fileOf(client, await idOf(world.gateway, 'files', name), 'downloadUrl')).downloadUrl;

  it.each([...kinds, ['tiny.obj', BINARY, false]])(
    'of %s as %s is compressed: %s',
    async (name, _type, isCompressed) => {
      const { headers } = await ask(await urlOf(name), accepting('gzip'));
      expect(headers['content-encoding']).toBe(isCompressed ? 'gzip' : undefined);
    },
  );

  it.each([
    ['gzip, deflate, br, zstd', 'br'],
    ['gzip, deflate', 'gzip'],
    ['br;q=0.2, GZIP;q=0.8', 'gzip'],
    ['br;q=0, *', 'gzip'],
  ] as const)('that accepts "%s" comes as %s', async (header, coding) => {
    const url = await urlOf('a.obj');
    const asked = { ...accepting(header), origin: 'https://app.example' };
    const { headers, body } = await ask(url, asked);

    expect(decoders[coding](body).equals(text)).toBe(true);
    expect(body.length).toBeLessThan(text.length / 3);
    expect(headers).toMatchObject({
      'content-encoding': coding,
      'x-file-size': `${text.length}`,
      'access-control-expose-headers': expect.stringContaining('x-file-size'),
      vary: 'Origin, Accept-Encoding',
    });
    const { date: _date, 'transfer-encoding': _framing, ...described } = headers;
    const head = await ask(url, asked, 'HEAD');
    expect(head.headers).toEqual({ ...described, date: expect.any(String) });
  });

  it.each([undefined, '', 'identity', 'zstd', 'gzip;q=0', 'gzip;q=0.5, identity', ';;,='])(
    'that accepts %j comes plain',
    async (header) => {
      const asked = header === undefined ? {} : accepting(header);
      const { headers, body } = await ask(await urlOf('a.obj'), asked);
      expect(body.equals(text)).toBe(true);
      expect(headers['content-length']).toBe(`${text.length}`);
      expect(headers['content-encoding']).toBeUndefined();
      expect(headers.vary).toContain('Accept-Encoding');
    },
  );

  it('comes plain over HTTP/1.0', async () => {
    const { port, hostname, pathname } = new URL(await urlOf('a.obj'));
    const socket = connect(Number(port), hostname);
    socket.write(`GET ${pathname} HTTP/1.0\r\nAccept-Encoding: gzip\r\n\r\n`);
    expect((await buffer(socket)).subarray(-text.length).equals(text)).toBe(true);
  });

  it('has an ETag for each coding, and a 304 only for a copy that the client can use', async () => {
    const url = await urlOf('a.obj');
    const etags = [];
    for (const coding of ['identity', 'gzip', 'br']) {
      const { etag } = (await ask(url, accepting(coding))).headers;
      const again = await ask(url, { ...accepting(coding), 'if-none-match': `"x", ${etag}` });
      expect(again).toMatchObject({
        status: 304,
        headers: { etag, vary: expect.stringContaining('Accept-Encoding') },
      });
      etags.push(etag);
    }
    const [plain, gzip] = etags;
    expect(new Set(etags).size).toBe(3);
    expect((await ask(url, { 'if-none-match': gzip })).status).toBe(200);
    expect(await ask(url, { ...accepting('br'), 'if-none-match': plain })).toMatchObject({
      status: 304,
      headers: { etag: plain },
    });
  });

  it('serves a range plain, and never as the rest of a compressed copy', async () => {
    const url = await urlOf('a.obj');
    const asked = { ...accepting('gzip'), range: 'bytes=100-' };
    const part = await ask(url, asked);
    expect([part.status, part.headers['content-encoding']]).toEqual([206, undefined]);
    expect(part.body.equals(text.subarray(100))).toBe(true);
    expect((await ask(url, { ...asked, 'if-range': part.headers.etag })).status).toBe(206);

    const { etag } = (await ask(url, accepting('gzip'))).headers;
    const whole = await ask(url, { ...asked, 'if-range': etag });
    expect(whole.status).toBe(200);
    expect(gunzipSync(whole.body).equals(text)).toBe(true);
  });

  it.each(['br', 'gzip'])('as %s breaks off when the vendor does', async (coding) => {
    const url = await urlOf('large.glb');
    world.sandbox.cintoo.storage.switches.cutBody();
    const response = await begin(url, accepting(coding));
    expect(response.headers['content-encoding']).toBe(coding);
    await expect(buffer(response)).rejects.toThrow('aborted');
  });

  it('that is compressed breaks off when its key is revoked', async () => {
    const key = await world.gateway.withNewKey(['READ']);
    const response = await begin(await urlOf('large.glb', key), accepting('br'));
    await world.gateway.mutate('revokeApiKey', { id: key.id });
    expect(response.headers['content-encoding']).toBe('br');
    await expect(buffer(response)).rejects.toThrow('aborted');
  });
});

describe('a compressed stream', () => {
  const app = fastify({ forceCloseConnections: true }).setErrorHandler(sendError);
  let file: Partial<Downloadable> & Pick<Downloadable, 'open'>;
  let url: string;
  app.get('/', (_request, reply) => sendDownload(reply, { name: 'a.glb', etag: 'a', ...file }));
  beforeAll(async () => void (url = await app.listen({ host: '127.0.0.1', port: 0 })));
  afterAll(() => app.close());

  it.each([
    ['notes', 'Text/Plain; charset=utf-8', 'gzip'],
    ['model', 'model/gltf+json', 'gzip'],
    ['a.obj', 'application/zip', undefined],
  ])('follows the media type of %s, %s', async (name, mediaType, coding) => {
    file = { name, mediaType, open: async () => ({ body: Readable.from([text]) }) };
    expect((await ask(url, accepting('gzip'))).headers['content-encoding']).toBe(coding);
  });

  it('is a readable error when the file ends early, before anything was sent', async () => {
    file = { size: 5000, open: async () => ({ body: Readable.from([text.subarray(0, 10)]) }) };
    const response = await fetch(url, { headers: accepting('br') });
    expect(response.status).toBe(502);
    expect(await response.text()).toContain('5000 bytes, but only 10');
  });

  it('is given to only so many stalled clients, and is freed when they leave', async () => {
    const bodies: Readable[] = [];
    const start = randomBytes(100_000);
    file = {
      async open() {
        const body = new PassThrough();
        body.write(start);
        bodies.push(body);
        return { body };
      },
    };
    const get = () => begin(url, accepting('gzip'));
    const stalled = await Promise.all(Array.from({ length: MAX_COMPRESSORS + 3 }, get));
    expect(stalled.filter(({ headers }) => !headers['content-encoding'])).toHaveLength(3);

    for (const response of stalled) response.destroy();
    await eventually(async () => bodies.every((body) => body.destroyed));
    expect((await get()).destroy().headers['content-encoding']).toBe('gzip');
  });
});

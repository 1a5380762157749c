import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { contentOf } from '../../sandbox/kit/content.js';
import { eventually, startGateway } from '../support/gateway.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';
import { createSite, idOf, useWorld } from '../support/world.js';

describe('files', () => {
  const world = useWorld({ config: { limits: { uploadSize: '1MiB' } } });
  const urlOf = async (id: string, client = world.gateway.as(world.gateway.key)) =>
    (await client.data(`{ file(id: "${id}") { downloadUrl } }`)).file.downloadUrl as string;
  const begin = (name: string, size: number) =>
    world.gateway.mutate('createUpload', { name, size }, 'uploadUrl file { id downloadUrl }');
  const put = (url: string, body: Uint8Array | string, headers = {}) =>
    fetch(url, { method: 'PUT', body, headers });

  it('are usable once their bytes are in, whatever type those were labelled with', async () => {
    const { file, uploadUrl } = await begin('data.json', 7);
    expect(file.downloadUrl).toBeNull();

    expect((await put(uploadUrl, '{broken', { 'content-type': 'application/json' })).status).toBe(
      204,
    );

    const { file: stored } = await world.gateway.data(
      `{ file(id: "${file.id}") { checksum mediaType } }`,
    );
    const sha256 = createHash('sha256').update('{broken').digest('hex');
    expect(stored).toEqual({ checksum: `sha256:${sha256}`, mediaType: 'application/json' });
    expect((await put(uploadUrl, 'another')).status).toBe(410);
    expect((await world.gateway.download(file.id)).toString()).toBe('{broken');
  });

  it('may be empty', async () => {
    expect(await world.gateway.download(await world.gateway.upload('empty.txt', ''))).toHaveLength(
      0,
    );
  });

  it('are refused past the limit, or at another size than was declared', async () => {
    expect((await begin('big.bin', 2 ** 20 + 1)).userErrors).toMatchObject([
      { code: 'FILE_TOO_LARGE', field: ['size'] },
    ]);
    const inline = { name: 'big.bin', base64: Buffer.alloc(2 ** 20 + 1).toString('base64') };
    expect((await world.gateway.mutate('createFile', inline)).userErrors).toMatchObject([
      { code: 'FILE_TOO_LARGE', field: ['base64'] },
    ]);

    const { uploadUrl } = await begin('five.bin', 5);
    const unannounced = {
      method: 'PUT',
      body: new Blob(['123456']).stream(),
      duplex: 'half',
    } as const;
    expect((await put(uploadUrl, '1234')).status).toBe(400);
    expect(await (await fetch(uploadUrl, unannounced)).text()).toContain('declared as 5 bytes');
    expect((await put(uploadUrl, '12345')).status).toBe(204);
  });

  it('can be resumed after a broken connection and a restart', async () => {
    const bytes = randomBytes(300_000);
    const created = await begin('scan.e57', bytes.length);
    const { pathname } = new URL(created.uploadUrl);
    const url = () => world.gateway.url + pathname;
    const offset = async () =>
      Number((await fetch(url(), { method: 'HEAD' })).headers.get('upload-offset'));

    const broken = request(url(), { method: 'PUT', headers: { 'content-length': bytes.length } });
    broken
      .on('error', () => {})
      .write(bytes.subarray(0, 200_000), () => setTimeout(() => broken.destroy(), 300));
    const received = await eventually(offset);
    await world.gateway.restart();

    const rest = (from: number) =>
      put(url(), bytes.subarray(from), { 'content-range': `bytes ${from}-299999/300000` });
    const early = await rest(received + 1);
    expect([early.status, early.headers.get('upload-offset')]).toEqual([409, `${received}`]);
    expect((await rest(received)).status).toBe(204);
    expect((await world.gateway.download(created.file.id)).equals(bytes)).toBe(true);
  });

  it('can be resumed at once from a connection that has only fallen silent', async () => {
    const { file, uploadUrl } = await begin('scan.txt', 10);
    const silent = request(uploadUrl, { method: 'PUT', headers: { 'content-length': 10 } });
    silent.on('error', () => {}).write('0123');
    await sleep(300);

    const offset = (await fetch(uploadUrl, { method: 'HEAD' })).headers.get('upload-offset');
    expect(offset).toBe('4');
    expect((await put(uploadUrl, '456789', { 'content-range': 'bytes 4-9/10' })).status).toBe(204);
    expect(String(await world.gateway.download(file.id))).toBe('0123456789');
  });

  it('are refused in midstream so that a client that only reads after sending hears why', async () => {
    const { uploadUrl } = await begin('five.bin', 5);
    const call = request(uploadUrl, { method: 'PUT', headers: { 'transfer-encoding': 'chunked' } });
    const answered = once(call, 'response');

    await once(call.end(Buffer.alloc(2 ** 25)), 'finish');
    expect((await answered)[0].resume().statusCode).toBe(400);
  });

  it('can be sent inside the request, in Base64 as encoders write it', async () => {
    const bytes = randomBytes(100);
    for (const base64 of [
      bytes.toString('base64').replace(/.{76}/g, '$&\r\n'),
      bytes.toString('base64url'),
    ]) {
      const { file } = await world.gateway.mutate(
        'createFile',
        { name: 'a.bin', base64 },
        'file { id }',
      );
      expect((await world.gateway.download(file.id)).equals(bytes)).toBe(true);
    }
    const { userErrors } = await world.gateway.mutate('createFile', {
      name: '../a',
      base64: 'not base64!',
    });
    expect(userErrors.map(({ field }: any) => field)).toEqual([['name'], ['base64']]);
  });

  it.each([
    ['the gateway', null],
    ['Cintoo', 'alder-mill.ifc'],
    ['REX', 'alder-mill.rex'],
    ['Dash', 'casa-miramar.obj'],
  ])('held by %s are served with Range, ETag and CORS', async (_holder, name) => {
    const { gateway } = world;
    const id = name
      ? await idOf(gateway, 'files', name)
      : await gateway.upload('r.bin', randomBytes(500));
    const [whole, url] = [await gateway.download(id), await urlOf(id)];
    const get = (headers: Record<string, string>) =>
      fetch(url, { headers: { origin: 'https://app.example', ...headers } });

    for (const [range, start, end] of [
      ['10-19', 10, 20],
      ['-5', whole.length - 5, whole.length],
      ['400-', 400, whole.length],
    ] as const) {
      const part = await get({ range: `bytes=${range}` });
      expect(part.headers.get('content-range')).toBe(`bytes ${start}-${end - 1}/${whole.length}`);
      expect(Buffer.from(await part.arrayBuffer()).equals(whole.subarray(start, end))).toBe(true);
    }
    const { headers } = await fetch(url, {
      method: 'HEAD',
      headers: { origin: 'https://app.example', 'accept-encoding': 'identity' },
    });
    expect(headers.get('content-length')).toBe(`${whole.length}`);
    expect(headers.get('access-control-allow-origin')).toBe('*');
    expect((await get({ 'if-none-match': headers.get('etag')! })).status).toBe(304);
    expect((await get({ range: `bytes=${whole.length}-` })).status).toBe(416);
  });

  it("resolve a vendor's model's relative references beside its URL", async () => {
    const url = await urlOf(await idOf(world.gateway, 'files', 'casa-miramar.obj'));
    expect(await (await fetch(new URL('casa-miramar.mtl', url))).text()).toContain('newmtl');
    expect((await fetch(new URL('harbour-point.glb', url))).status).toBe(404);
  });

  it("give whoever holds one file's URL none of its other neighbours", async () => {
    const { gateway, sandbox } = world;
    const { state } = sandbox.cintoo;
    const project = state.addProject({ name: 'Tender' });
    for (const name of ['wing.obj', 'wing.mtl', 'brick.png', 'prices.pdf', 'rival.obj']) {
      const text = { 'wing.obj': 'mtllib wing.mtl', 'wing.mtl': 'map_Kd brick.png' }[name] ?? name;
      state.addFile(project, { name, content: contentOf(name, 'application/octet-stream', text) });
    }
    const workzone = state.addWorkzone(project, { name: 'models' });
    const content = contentOf('tower', 'application/octet-stream', 'mtllib ../wing.mtl');
    state.addFile(project, { name: 'tower.obj', workzone, content });
    await gateway.sync('survey');
    const reach = async (from: string, name: string) =>
      (await fetch(new URL(name, await urlOf(await idOf(gateway, 'files', from))))).status;

    expect(await reach('wing.obj', 'brick.png')).toBe(200);
    expect(await reach('wing.obj', 'prices.pdf')).toBe(404);
    expect(await reach('wing.obj', 'rival.obj')).toBe(404);
    expect(await reach('prices.pdf', 'brick.png')).toBe(404);
    expect(await reach('tower.obj', '..%2Fbrick.png')).toBe(404);
    expect(await reach('tower.obj', '..%5Cbrick.png')).toBe(404);
  });

  it.each(['page.html', 'drawing.svg', 'a"; b=c%22 – 図面.txt'])(
    'named %j never run on our origin',
    async (name) => {
      const { headers } = await fetch(
        await urlOf(await world.gateway.upload(name, '<script>alert(1)</script>')),
      );

      const [, encoded] = /^attachment; filename="[^";%]*"; filename\*=UTF-8''([\w.%-]+)$/.exec(
        headers.get('content-disposition')!,
      )!;
      expect(decodeURIComponent(encoded)).toBe(name);
      expect(headers.get('content-security-policy')).toContain('sandbox');
      expect(headers.get('x-content-type-options')).toBe('nosniff');
    },
  );

  it('have URLs that serve one file, one purpose and one caller, while its grant lasts', async () => {
    const { gateway } = world;
    const siteId = await createSite(gateway, 'Mill', ['Alder Mill refurbishment']);
    const [first, second] = [
      await gateway.withNewKey(['READ'], [siteId]),
      await gateway.withNewKey(['READ'], [siteId]),
    ];
    const [id, other] = [
      await idOf(gateway, 'files', 'alder-mill.ifc'),
      await idOf(gateway, 'files', 'alder-mill.glb'),
    ];
    const urls = [await urlOf(id, first), await urlOf(id, second)];
    const statusOf = async (url: string) => (await fetch(url, { method: 'HEAD' })).status;

    expect(await statusOf(urls[0])).toBe(200);
    expect(await statusOf(urls[0].replace(id, other))).toBe(403);
    expect((await put(urls[0].replace('/files/', '/uploads/'), 'x')).status).toBe(403);
    await gateway.mutate('revokeApiKey', { id: first.id });
    expect(await Promise.all(urls.map(statusOf))).toEqual([401, 200]);
    await gateway.mutate('deleteSite', { id: siteId });
    expect(await statusOf(urls[1])).toBe(404);
  });

  it("are deleted by their maker or an admin, and never at a vendor's", async () => {
    const { gateway } = world;
    const [maker, other] = [
      await gateway.withNewKey(['CONVERT']),
      await gateway.withNewKey(['READ', 'CONVERT']),
    ];
    const id = await maker.upload('mine.txt', 'mine');

    const { errors } = await other.query(
      `mutation { deleteFile(input: { id: "${id}" }) { deletedId } }`,
    );
    expect(errors![0].extensions.code).toBe('FORBIDDEN');
    expect((await maker.mutate('deleteFile', { id }, 'deletedId')).deletedId).toBe(id);
    const { userErrors } = await gateway.mutate('deleteFile', {
      id: await idOf(gateway, 'files', 'alder-mill.ifc'),
    });
    expect(userErrors[0].code).toBe('NOT_SUPPORTED');
  });
});

describe('retention', () => {
  it('deletes old uploads with their bytes, and keeps results for their own time', async () => {
    const gateway = await startGateway();
    try {
      const fileId = await gateway.upload('t.obj', TRIANGLE_OBJ);
      const { job } = await gateway.mutate(
        'convertMesh',
        { fileId, format: 'STL' },
        'job { id file { id } }',
      );
      const exists = async (id: string) =>
        (await gateway.data(`{ node(id: "${id}") { id } }`)).node !== null;

      await gateway.restart({
        config: { retention: { uploads: '1ms', jobs: '1ms', results: 'never' } },
      });

      await eventually(async () => !(await exists(fileId)) && !(await exists(job.id)));
      expect(await gateway.stores.blobCount()).toBe(1);
      expect(await gateway.download(job.file.id)).toHaveLength(134);
    } finally {
      await gateway.close();
    }
  });
});

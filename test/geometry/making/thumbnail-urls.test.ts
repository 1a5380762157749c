import { jest } from '@jest/globals';
import type { Client } from '../../support/gateway.js';
import { useMeshGateway } from './gateway.js';
import { cube, objOf, pixelsOf } from './models.js';

describe('thumbnailUrl', () => {
  const gateway = useMeshGateway();
  const platform = () => gateway().gateway.platform;
  const urlOf = async (id: string, client: Client = gateway()) =>
    (await client.data(`{ file(id: "${id}") { thumbnailUrl } }`)).file.thumbnailUrl;
  const watchPool = () => jest.spyOn(platform().meshPool, 'perform');
  afterEach(() => jest.restoreAllMocks());

  it('draws nothing for a list, once for many requests at a time, and answers 304 after that', async () => {
    const tasks = watchPool();
    const url = await urlOf(await gateway().upload('cube.obj', objOf(cube)));
    expect(tasks).not.toHaveBeenCalled();

    const responses = await Promise.all(Array.from({ length: 6 }, () => fetch(url)));
    const etag = responses[0].headers.get('etag')!;
    expect(
      responses.map(({ status, headers }) => [
        status,
        headers.get('content-type'),
        headers.get('etag'),
      ]),
    ).toEqual(Array(6).fill([200, 'image/png', etag]));
    const picture = await pixelsOf(Buffer.from(await responses[0].arrayBuffer()));
    expect([picture.width, picture.at(0, 0)[3], picture.at(256, 256)[3]]).toEqual([512, 0, 255]);
    expect((await fetch(url, { headers: { 'if-none-match': etag } })).status).toBe(304);
    expect(tasks).toHaveBeenCalledTimes(1);
  });

  it('remembers that a model cannot be drawn, and says why', async () => {
    const tasks = watchPool();
    const url = await urlOf(await gateway().upload('broken.obj', 'v 0 0 0\nf 1 2 9\n'));

    for (const response of [await fetch(url), await fetch(url)]) {
      expect([response.status, await response.text()]).toEqual([
        404,
        expect.stringContaining('OBJ'),
      ]);
    }
    expect(tasks).toHaveBeenCalledTimes(1);
  });

  it('does not hold it against a model that no process was free in time', async () => {
    const url = await urlOf(await gateway().upload('patient.obj', objOf(cube)));
    const timers = jest.spyOn(globalThis, 'setTimeout');
    watchPool().mockImplementationOnce(async (_request, { signal }) => {
      const [expire] = timers.mock.calls.findLast(([, ms]) => ms === 60_000)!;
      expire();
      throw signal.reason;
    });

    expect([(await fetch(url)).status, (await fetch(url)).status]).toEqual([429, 200]);
  });

  it('is null for a file that is no model, or is past the limit', async () => {
    expect(await urlOf(await gateway().upload('notes.txt', 'v 0 0 0'))).toBeNull();
    expect(
      await urlOf(await gateway().upload('large.obj', objOf(cube).padEnd(70_000, '\n'))),
    ).toBeNull();
  });

  it('stops serving a picture when its key is revoked', async () => {
    const client = await gateway().withNewKey(['CONVERT']);
    const url = await urlOf(await client.upload('dot.obj', 'v 0 0 0\n'), client);
    expect((await fetch(url)).status).toBe(200);

    await gateway().mutate('revokeApiKey', { id: client.id });
    expect((await fetch(url)).status).toBe(401);
  });

  it('keeps a picture through a sweep for as long as its file lasts', async () => {
    const { blobs, db } = platform();
    const id = await gateway().upload('dot.obj', 'v 1 1 1\n');
    const url = await urlOf(id);
    const first = await (await fetch(url)).arrayBuffer();
    const { blob } = await db.read
      .selectFrom('thumbnails')
      .select('blob')
      .where('file_id', '=', id)
      .executeTakeFirstOrThrow();

    await blobs.sweep(Date.now() + 1);
    expect(await (await fetch(url)).arrayBuffer()).toEqual(first);

    await gateway().mutate('deleteFile', { id });
    await blobs.sweep(Date.now() + 1);
    await expect(blobs.read(blob!)).rejects.toThrow('ENOENT');
    expect((await fetch(url)).status).toBe(404);
  });
});

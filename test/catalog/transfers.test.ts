import { once } from 'node:events';
import { get, request } from 'node:http';
import { finished } from 'node:stream/promises';
import { contentOf } from '../../sandbox/kit/content.js';
import { eventually } from '../support/gateway.js';
import { createSite, idOf, useWorld } from '../support/world.js';
import { fileOf } from './models.js';

/** More than the sockets between the gateway and a reader can hold. */
const SIZE = 48 * 2 ** 20;

describe('a transfer that has begun', () => {
  const world = useWorld({ only: ['survey'], buildings: [] });
  let fileId: string;
  let projectId: string;
  beforeAll(async () => {
    const { state } = world.sandbox.cintoo;
    const content = contentOf('yard.e57', 'application/octet-stream', Buffer.alloc(SIZE));
    state.addFile(state.addProject({ name: 'Yard' }), { name: 'yard.e57', content });
    await world.gateway.sync('survey');
    fileId = await idOf(world.gateway, 'files', 'yard.e57');
    projectId = await idOf(world.gateway, 'projects', 'Yard');
  });

  /** Begins a download under a new key, does something meanwhile, and tells whether it came whole. */
  async function download(meanwhile: (ids: { keyId: string; siteId: string }) => Promise<unknown>) {
    const siteId = await createSite(world.gateway, 'Yard', ['Yard']);
    const key = await world.gateway.withNewKey(['READ'], [siteId]);
    const [response] = await once(
      get((await fileOf(key, fileId, 'downloadUrl')).downloadUrl),
      'response',
    );
    const ended = finished(response).then(
      () => true,
      () => false,
    );
    await meanwhile({ keyId: key.id, siteId });
    response.resume();
    return ended;
  }

  it('is broken off, and makes no file, when it is an upload whose key is revoked', async () => {
    const { gateway } = world;
    const key = await gateway.withNewKey(['CONVERT']);
    const { file, uploadUrl } = await key.mutate(
      'createUpload',
      { name: 'a.bin', size: 10 },
      'uploadUrl file { id }',
    );
    const put = request(uploadUrl, { method: 'PUT', headers: { 'content-length': 10 } });
    const failed = once(put, 'error');
    put.write('01234');
    const locks = gateway.gateway.platform.db.read.selectFrom('locks').select('name');
    await eventually(() => locks.where('name', '=', `upload:${file.id}`).executeTakeFirst());

    await gateway.mutate('revokeApiKey', { id: key.id });

    expect((await failed)[0].code).toBe('ECONNRESET');
    expect(await fileOf(gateway, file.id, 'downloadUrl')).toEqual({ downloadUrl: null });
  });

  it('breaks off when its key is revoked, or its project is unlinked, and at no other change', async () => {
    const { gateway } = world;
    const other = await gateway.withNewKey(['READ']);

    expect([
      await download(({ keyId }) => gateway.mutate('revokeApiKey', { id: keyId })),
      await download(({ siteId }) =>
        gateway.mutate('unlinkFromSite', { siteId, projectIds: [projectId] }),
      ),
      await download(() => gateway.mutate('revokeApiKey', { id: other.id })),
    ]).toEqual([false, false, true]);
  });
});

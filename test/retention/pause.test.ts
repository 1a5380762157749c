import { startCollector } from '../safety/collector.js';
import { eventually, startGateway, type TestGateway } from '../support/gateway.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';
import { DAY, HOUR, linesOf, roundOf, useClock } from './housekeeping.js';

describe('retention', () => {
  const advance = useClock();
  const kinds = ['uploads', 'results', 'jobs', 'webhookDeliveries', 'auditLog', 'deletions'];
  const webhooks = { allowedNetworks: ['127.0.0.1/32'] };
  const keeping = (period: string) => ({
    webhooks,
    retention: Object.fromEntries(kinds.map((kind) => [kind, period])),
  });
  let gateway: TestGateway;
  let uploadId: string;
  let cursor: string;

  const holdings = async () => ({
    ...(await gateway.data(`{ files { totalCount } jobs { totalCount } auditLog { totalCount }
      webhooks { nodes { deliveries { nodes { status } } } } }`)),
    changes: await gateway.query(`{ changes(after: "${cursor}") { nodes { kind } } }`),
    blobs: await gateway.stores.blobCount(),
  });
  async function startAfter(stop: number, config = keeping('7d')) {
    await gateway.gateway.close(0);
    advance(stop);
    gateway.logs.length = 0;
    await gateway.restart({ config });
    return roundOf(gateway);
  }

  // One of each thing that expires.
  beforeEach(async () => {
    gateway = await startGateway({ config: keeping('7d') });
    const receiver = await startCollector();
    await gateway.mutate('createWebhook', { url: receiver.url, events: ['JOB_FINISHED'] });
    uploadId = await gateway.upload('t.obj', TRIANGLE_OBJ);
    await gateway.mutate('convertMesh', { fileId: uploadId, format: 'STL', waitSeconds: 60 });
    const half = { name: 'half.bin', size: 8 };
    const { uploadUrl } = await gateway.mutate('createUpload', half, 'uploadUrl');
    const headers = { 'content-range': 'bytes 0-3/8' };
    await fetch(uploadUrl, { method: 'PUT', headers, body: 'half' });
    const id = await gateway.upload('gone.txt', 'gone');
    cursor = (await gateway.data('{ changes { pageInfo { endCursor } } }')).changes.pageInfo
      .endCursor;
    await gateway.mutate('deleteFile', { id });
    // As a crash between storing bytes and making a file of them leaves it.
    await gateway.gateway.platform.blobs.write(Buffer.from('orphan'));
    await eventually(async () => JSON.stringify(await holdings()).includes('DELIVERED'));
    receiver.close();
  });
  afterEach(() => gateway.close());

  it('deletes nothing for a day after a long stop, whatever the restarts, and then logs all that goes', async () => {
    const before = await holdings();
    expect(before).toMatchObject({ files: { totalCount: 2 }, blobs: 4 });

    for (const stop of [8 * DAY, 0, 12 * HOUR, 11 * HOUR]) {
      expect(await startAfter(stop)).toBe('paused');
      expect(await holdings()).toEqual(before);
    }

    expect(await startAfter(2 * HOUR)).toBe('ran');
    expect(await holdings()).toMatchObject({
      files: { totalCount: 0 },
      jobs: { totalCount: 0 },
      auditLog: { totalCount: 0 },
      webhooks: { nodes: [{ deliveries: { nodes: [] } }] },
      changes: { errors: [{ extensions: { code: 'CURSOR_EXPIRED' } }] },
      blobs: 0,
    });
    expect(linesOf(gateway, /^deleted by retention/)).toMatchObject([
      { level: 30, kind: 'uploads', file: uploadId, fileName: 't.obj', owner: 'admin' },
      { kind: 'results', fileName: 't.stl', size: 134 },
      { kind: 'unfinishedUploads', fileName: 'half.bin' },
      { kind: 'jobs', count: 1 },
      { kind: 'webhookDeliveries', count: 1 },
      { kind: 'auditLog', count: before.auditLog.totalCount },
      { kind: 'deletions', count: 1 },
      { kind: 'unusedBytes', count: 1 },
    ]);
  });

  it('deletes nothing for a day after the restore of a backup that is minutes old', async () => {
    const answers = await holdings();
    await gateway.gateway.close(0);
    await gateway.stores.backUpAndRestore();
    // A backup may leave out bytes that nothing uses.
    const before = { ...answers, blobs: await gateway.stores.blobCount() };

    expect(await startAfter(HOUR / 4, keeping('1m'))).toBe('paused');
    expect(await startAfter(23 * HOUR, keeping('1ms'))).toBe('paused');
    expect(await holdings()).toEqual(before);

    // The day ends while it runs.
    advance(2 * HOUR);
    await eventually(async () => (await holdings()).files.totalCount === 0);
  });

  it('goes on in a gateway that is stopped every night', async () => {
    expect(await roundOf(gateway)).toBe('ran');
    for (const left of [2, 0]) {
      expect(await startAfter(20 * HOUR, keeping('30h'))).toBe('ran');
      expect((await holdings()).files.totalCount).toBe(left);
    }
  });

  it('is paused by a clock that is years ahead, and for only a day once that is put right', async () => {
    expect(await startAfter(3000 * DAY)).toBe('paused');
    expect(await startAfter(-3000 * DAY)).toBe('paused');
    expect(await startAfter(13 * HOUR)).toBe('paused');
    expect(await startAfter(13 * HOUR)).toBe('ran');
    expect((await holdings()).files.totalCount).toBe(2);
  });
});

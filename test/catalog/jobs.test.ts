import { subscribe, transports } from '../support/streams.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';
import { idOf, useWorld } from '../support/world.js';

describe('a job', () => {
  const world = useWorld({ only: ['survey'] });

  /** A conversion that waits for its file, until the vendor's storage is let go. */
  async function stalled(more: object = {}) {
    const held = world.sandbox.cintoo.storage.switches.hold();
    const input = {
      fileId: await idOf(world.gateway, 'files', 'alder-mill.glb'),
      format: 'STL',
      waitSeconds: 0,
      ...more,
    };
    const { job } = await world.gateway.mutate('convertMesh', input, 'job { id status }');
    await held.reached;
    return { ...job, input, release: held.release };
  }
  const read = async (id: string, waitSeconds = 0) =>
    (
      await world.gateway.data(`{ job(id: "${id}", waitSeconds: ${waitSeconds}) {
      status progress finishedAt error { code retryable } inputFile { name } file { name } } }`)
    ).job;

  it('is acknowledged at once, and can be waited for', async () => {
    const { id, status, release } = await stalled();
    expect(status).toMatch(/^(QUEUED|RUNNING)$/);
    expect(await read(id, 1)).toMatchObject({
      status: 'RUNNING',
      finishedAt: null,
      inputFile: { name: 'alder-mill.glb' },
    });

    release();
    expect(await read(id, 30)).toMatchObject({
      status: 'SUCCEEDED',
      progress: 1,
      file: { name: 'alder-mill.stl' },
    });
  });

  it.each(transports)('is followed over %s to its end', async (transport) => {
    const { id, release } = await stalled();
    const stream = subscribe(
      world.gateway,
      transport,
      `subscription { jobUpdated(id: "${id}") { status file { meshFormat } } }`,
    );
    expect((await stream.next()).data.jobUpdated).toEqual({ status: 'RUNNING', file: null });

    release();
    expect((await stream.rest()).at(-1)).toEqual({
      data: { jobUpdated: { status: 'SUCCEEDED', file: { meshFormat: 'STL' } } },
    });
  });

  it('can be cancelled, and then retried under the same id', async () => {
    const { gateway } = world;
    const { id, release } = await stalled();
    expect((await gateway.mutate('retryJob', { id })).userErrors[0].code).toBe('JOB_NOT_RETRYABLE');

    expect((await gateway.mutate('cancelJob', { id }, 'job { status }')).job.status).toBe(
      'CANCELED',
    );
    release();
    const { job } = await gateway.mutate('retryJob', { id }, 'job { id status }');

    expect(job).toEqual({ id, status: 'SUCCEEDED' });
    expect((await gateway.mutate('cancelJob', { id })).userErrors[0].code).toBe('JOB_ENDED');
  });

  it('is made once for one idempotency key, caller and input', async () => {
    const { gateway } = world;
    const { id, input, release } = await stalled({ idempotencyKey: 'once' });
    release();
    const other = await gateway.withNewKey(['READ', 'CONVERT']);

    expect(
      (await gateway.mutate('convertMesh', { ...input, waitSeconds: 30 }, 'job { id }')).job.id,
    ).toBe(id);
    expect((await other.mutate('convertMesh', input, 'job { id }')).job.id).not.toBe(id);
    expect(
      (await gateway.mutate('convertMesh', { ...input, format: 'PLY' })).userErrors,
    ).toMatchObject([{ code: 'IDEMPOTENCY_KEY_REUSED', field: ['idempotencyKey'] }]);
  });

  it('is still given for its idempotency key once its input has been deleted', async () => {
    const { gateway } = world;
    const fileId = await gateway.upload('m.obj', TRIANGLE_OBJ);
    const input = { fileId, format: 'STL', idempotencyKey: 'tidy', options: { scale: 2 } };
    const first = await gateway.mutate('convertMesh', input, 'job { id status }');
    await gateway.mutate('deleteFile', { id: fileId });

    const again = { ...input, companionFileIds: null, options: { weld: null, scale: 2 } };
    expect(first.job.status).toBe('SUCCEEDED');
    expect(await gateway.mutate('convertMesh', again, 'job { id status }')).toEqual(first);
  });

  it('is listed newest first, by status, and to its own caller', async () => {
    const { gateway } = world;
    const maker = await gateway.withNewKey(['CONVERT']);
    const ids: string[] = [];
    for (const content of ['broken', TRIANGLE_OBJ, 'broken too']) {
      const input = { fileId: await maker.upload('m.obj', content), format: 'STL' };
      ids.push((await maker.mutate('convertMesh', input, 'job { id }')).job.id);
    }
    const query = `query ($after: String) { all: jobs { totalCount }
      jobs(first: 1, after: $after, statuses: [FAILED]) { nodes { id } pageInfo { endCursor hasNextPage } } }`;

    const first = await maker.data(query);
    const second = await maker.data(query, { after: first.jobs.pageInfo.endCursor });

    expect(first).toMatchObject({ all: { totalCount: 3 }, jobs: { nodes: [{ id: ids[2] }] } });
    expect(second.jobs).toMatchObject({
      nodes: [{ id: ids[0] }],
      pageInfo: { hasNextPage: false },
    });
  });

  it('is resumed after a restart', async () => {
    const { id, release } = await stalled();
    await world.gateway.restart();
    release();
    expect((await read(id, 30)).status).toBe('SUCCEEDED');
  });

  it('fails at its deadline', async () => {
    const { gateway, sandbox } = world;
    await gateway.restart({
      config: { sources: { survey: sandbox.sources.survey }, jobs: { deadline: '1s' } },
    });
    const { id } = await stalled();
    expect((await read(id, 30)).error).toEqual({ code: 'DEADLINE_EXCEEDED', retryable: true });
  });
});

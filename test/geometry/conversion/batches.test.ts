import { TEXTURED_OBJ, TRIANGLE_OBJ } from '../../mesh/fixtures.js';
import { eventually } from '../../support/gateway.js';
import { convertMesh, heavyModel, jobOf, useGateway } from './requests.js';

const BATCH = `id status progress error { code } warnings { code message }
  children { nodes { id operation status error { code } warnings { code } parent { id } file { name } } }`;

describe('convertMeshes', () => {
  const running = useGateway();
  const convertMeshes = (input: object) =>
    running.gateway.mutate('convertMeshes', { format: 'GLB', ...input }, `job { ${BATCH} }`);
  const statusesOf = (job: any) => job.children.nodes.map(({ status }: any) => status);

  /** A batch whose first file is done, and whose second will take a long while. */
  async function startSlowBatch() {
    const { gateway } = running;
    const { bytes, options } = await heavyModel();
    const fileIds = [
      await gateway.upload('a.obj', TRIANGLE_OBJ),
      await gateway.upload('heavy.glb', bytes),
    ];
    const { job } = await convertMeshes({ fileIds, options, waitSeconds: 0 });
    return eventually(async () => {
      const now = await jobOf(gateway, job.id, 0, BATCH);
      return statusesOf(now).join() === 'SUCCEEDED,RUNNING' && now.progress >= 0.5 && now;
    });
  }

  it('gives each file a job, in order, and lets a bad one fail alone', async () => {
    const { gateway } = running;
    const fileIds = [
      await gateway.upload('a.obj', TEXTURED_OBJ),
      await gateway.upload('bad.obj', TRIANGLE_OBJ.replace('3', '9')),
      'nothing',
      await gateway.upload('c.obj', TRIANGLE_OBJ),
    ];
    const companionFileIds = [await gateway.upload('a.mtl', 'newmtl paint')];

    const { job } = await convertMeshes({ fileIds, companionFileIds });

    expect(job).toMatchObject({ status: 'SUCCEEDED', progress: 1 });
    expect(job.children.nodes).toMatchObject([
      { operation: 'convertMesh', parent: { id: job.id }, file: { name: 'a.glb' }, warnings: [] },
      { status: 'FAILED', error: { code: 'MALFORMED' } },
      { status: 'FAILED', error: { code: 'NOT_FOUND' } },
      { file: { name: 'c.glb' } },
    ]);
    expect(job.warnings).toEqual([
      { code: 'FILE_NOT_CONVERTED', message: expect.stringMatching(/^File 2 .* OBJ, line 4/) },
      { code: 'FILE_NOT_CONVERTED', message: expect.stringMatching(/^File 3 /) },
    ]);
  });

  it('is retried for the files that failed, and then no longer warns of them', async () => {
    const { gateway } = running;
    const late = { name: 'late.obj', size: TRIANGLE_OBJ.length };
    const { file, uploadUrl } = await gateway.mutate('createUpload', late, 'file { id } uploadUrl');
    const fileIds = [await gateway.upload('a.obj', TRIANGLE_OBJ), file.id];
    const { job: first } = await convertMeshes({ fileIds });
    expect([first.status, ...statusesOf(first)]).toEqual(['SUCCEEDED', 'SUCCEEDED', 'FAILED']);

    await fetch(uploadUrl, { method: 'PUT', body: TRIANGLE_OBJ });
    const { job } = await gateway.mutate('retryJob', { id: first.id }, `job { ${BATCH} }`);

    expect([job.status, ...statusesOf(job)]).toEqual(Array(3).fill('SUCCEEDED'));
    expect(job.warnings).toEqual([]);
  });

  it('fails if every file does, and refuses an empty list', async () => {
    expect((await convertMeshes({ fileIds: ['nothing'] })).job.error).toEqual({
      code: 'NOTHING_CONVERTED',
    });
    expect((await convertMeshes({ fileIds: [] })).userErrors).toMatchObject([
      { field: ['fileIds'] },
    ]);
  });

  it('goes on after a restart, with the same children', async () => {
    const { gateway } = running;
    const before = await startSlowBatch();

    await gateway.restart();
    await gateway.mutate('cancelJob', { id: before.children.nodes[1].id });
    const after = await jobOf(gateway, before.id, 30, BATCH);

    expect(after.status).toBe('SUCCEEDED');
    expect(after.children.nodes).toEqual([
      before.children.nodes[0],
      { ...before.children.nodes[1], status: 'CANCELED' },
    ]);
  });

  it('takes its open children with it when cancelled', async () => {
    const { id } = await startSlowBatch();

    const { job } = await running.gateway.mutate('cancelJob', { id }, `job { ${BATCH} }`);

    expect([job.status, ...statusesOf(job)]).toEqual(['CANCELED', 'SUCCEEDED', 'CANCELED']);
  });

  it('keeps a child past its retention for as long as the batch is kept', async () => {
    const { gateway } = running;
    const lone = await convertMesh(gateway, await gateway.upload('b.obj', TRIANGLE_OBJ), 'GLB');
    const batch = await startSlowBatch();
    const [done] = batch.children.nodes;
    const isGone = async (id: string) => (await jobOf(gateway, id, 0, 'id')) === null;

    await gateway.restart({ config: { retention: { jobs: '1ms' } } });
    try {
      await eventually(() => isGone(lone.id));
      expect((await jobOf(gateway, batch.id, 0, BATCH)).children.nodes).toContainEqual(done);

      await gateway.mutate('cancelJob', { id: batch.id });
      await eventually(async () => (await isGone(batch.id)) && isGone(done.id));
    } finally {
      await gateway.restart({ config: {} });
    }
  });
});

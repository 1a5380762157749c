import { type Sandbox, startSandbox } from '../../../sandbox/index.js';
import { lasOf, many } from '../../mesh/scan-fixtures.js';
import { expectNear, file, measure, readBack } from '../../mesh/scene-checker.js';
import { pixelsOf } from '../making/models.js';
import { convertMesh, fetchModel, jobOf, useGateway } from './requests.js';

const download = async (url: string) => Buffer.from(await (await fetch(url)).arrayBuffer());

describe('a scan that is larger than the memory cap', () => {
  const running = useGateway(() => ({
    config: { mesh: { memory: '160MiB' } },
  }));
  const COUNT = 320_000;
  let fileId: string;
  beforeAll(async () => {
    const points = many(COUNT, (i) => [i % 800, Math.floor(i / 800), 0, 0, 255, 0, 0]);
    fileId = await running.gateway.upload('site.las', lasOf({ points, extraBytes: 500 }));
  });

  it('converts with a budget, and the report gives the true count', async () => {
    const job = await convertMesh(running.gateway, fileId, 'GLB', { options: { maxPoints: 5000 } });
    const { mesh } = await jobOf(
      running.gateway,
      job.id,
      0,
      'mesh { pointCount simplification { sourcePointCount } }',
    );

    expect((await fetchModel(job)).counts.points).toBe(5000);
    expect(mesh).toEqual({ pointCount: 5000, simplification: { sourcePointCount: COUNT } });
  });

  it('is refused without one, by the name of the option', async () => {
    const { error } = await convertMesh(running.gateway, fileId, 'GLB');

    expect(error).toMatchObject({
      code: 'LIMIT_EXCEEDED',
      message: expect.stringMatching(/320,000 points.*maxPoints/),
    });
  });

  it('is inspected whole', async () => {
    const selection = 'job { mesh { format pointCount bounds { max } } }';
    const { job } = await running.gateway.mutate(
      'inspectMesh',
      { fileId, waitSeconds: 60 },
      selection,
    );

    expect(job.mesh).toEqual({ format: 'LAS', pointCount: COUNT, bounds: { max: [799, 0, 0] } });
  });
});

describe('scans in the graph', () => {
  let sandbox: Sandbox;
  beforeAll(async () => void (sandbox = await startSandbox()));
  const running = useGateway(() => ({
    config: { sources: sandbox.sources, mesh: { thumbnailLimit: '64KiB' } },
  }));
  afterAll(() => sandbox.close());

  it('include one of each demo building, which converts', async () => {
    const { files } = await running.gateway.data(
      '{ files(filter: { kinds: [POINT_CLOUD], vendors: [DASH] }) { nodes { id meshFormat } } }',
    );
    const job = await convertMesh(running.gateway, files.nodes[0].id, 'PLY', {
      options: { maxPoints: 1000 },
    });

    expect(files.nodes.map((it: any) => it.meshFormat)).toEqual(many(4, () => 'LAS'));
    expect((await fetchModel(job)).counts.points).toBe(1000);
  });

  it('have a view, and a thumbnail even past the limit for other models', async () => {
    const points = many(40_000, (i) => [i % 200, Math.floor(i / 200), 0, 0, 255, 0, 0]);
    const id = await running.gateway.upload('yard.las', lasOf({ points }));
    const { file: found } = await running.gateway.data(
      `{ file(id: "${id}") { thumbnailUrl viewUrl } }`,
    );
    const [red, green] = (await pixelsOf(await download(found.thumbnailUrl))).at(256, 256);
    const { scene } = await readBack([file('view.glb', await download(found.viewUrl))]);

    expect(red - green).toBeGreaterThan(100);
    expectNear(measure(scene).size, [199, 0, 199], 1e-3);
  });
});

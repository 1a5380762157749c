import { buildBoxOf } from '../../mesh/lib3mf.js';
import { boxOf, PART_BOX, partAs, partAs3mf } from '../../mesh/printed-part.js';
import { codesOf, expectNear } from '../../mesh/scene-checker.js';
import { convertMesh, fetchModel, JOB, jobOf, useGateway } from './requests.js';

describe('units', () => {
  const running = useGateway();
  const reportedBox = async (job: any) => {
    const { mesh } = await jobOf(running.gateway, job.id, 0, 'mesh { bounds { min max } }');
    return [...mesh.bounds.min, ...mesh.bounds.max];
  };

  it('keeps the size and pose of a part from STL to 3MF, and reports them in metres', async () => {
    const { gateway } = running;
    const fileId = await gateway.upload(partAs.STL.name, partAs.STL.bytes);
    const job = await convertMesh(gateway, fileId, 'THREE_MF');
    const [result] = (await fetchModel(job)).files;

    expect(await buildBoxOf(result)).toEqual({ unit: 'MilliMeter', corners: PART_BOX });
    expectNear(await reportedBox(job), [0, 0, -0.01, 0.02, 0.06, 0]);
    expect(codesOf(job)).toEqual(['GUESSED']);
  });

  it("keeps them from 3MF to STL, and reports the STL's own numbers", async () => {
    const { name, bytes } = await partAs3mf();
    const job = await convertMesh(
      running.gateway,
      await running.gateway.upload(name, bytes),
      'STL',
    );

    expect(await boxOf((await fetchModel(job)).files)).toEqual(PART_BOX);
    expect([await reportedBox(job), codesOf(job)]).toEqual([PART_BOX, ['UNIT_DROPPED']]);
  });

  it.each([
    [{}, [-500, -1500, -1000, 500, 1500, 1000]],
    [{ sourceUpAxis: 'Z' }, [-500, -1000, -1500, 500, 1000, 1500]],
    [{ sourceUnit: 'MILLIMETER' }, [-0.5, -1.5, -1, 0.5, 1.5, 1]],
  ])('builds a 3MF in metres with Y up, but for what %j says', async (options, corners) => {
    const meshes = [{ box: { width: 1, height: 2, depth: 3 } }];
    const input = { name: 'box', format: 'THREE_MF', meshes, options, waitSeconds: 60 };
    const { job } = await running.gateway.mutate('buildMesh', input, `job { ${JOB} }`);

    expectNear((await buildBoxOf((await fetchModel(job)).files[0])).corners, corners, 1e-3);
    expect(codesOf(job)).not.toContain('GUESSED');
  });
});

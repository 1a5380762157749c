import { startGateway, type TestGateway } from '../support/gateway.js';

let gateway: TestGateway;
beforeAll(async () => void (gateway = await startGateway()));
afterAll(() => gateway.close());

const JOB =
  'job { status error { code message } warnings { code message } file { id name checksum meshFormat } }';

it('converts an upload with the material that it names', async () => {
  const fileId = await gateway.upload(
    'a.obj',
    'mtllib a.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n',
  );
  const companionFileIds = [await gateway.upload('a.mtl', 'newmtl red\nKd 1 0 0\n')];
  const convert = async (input: object) =>
    (await gateway.mutate('convertMesh', { fileId, format: 'GLB', ...input }, JOB)).job;

  const job = await convert({ companionFileIds });
  expect(job).toMatchObject({
    status: 'SUCCEEDED',
    warnings: [],
    file: { name: 'a.glb', meshFormat: 'GLB' },
  });
  expect((await gateway.download(job.file.id)).toString()).toContain('"name":"red"');
  expect((await convert({ companionFileIds })).file.checksum).toBe(job.file.checksum);
  expect((await convert({})).warnings[0].code).toBe('MISSING_COMPANION');
});

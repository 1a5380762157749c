import { richScene, TRIANGLE_OBJ } from '../../mesh/fixtures.js';
import { expectNear, file, measure } from '../../mesh/scene-checker.js';
import { layerOf } from '../../mesh/usdz-fixtures.js';
import { convertMesh, derivativeOf, uploadScene, useGateway } from './requests.js';

describe('convertMesh to USDZ', () => {
  const running = useGateway();

  it('reports on the result, and serves it as AR Quick Look needs it', async () => {
    const { gateway } = running;
    const source = await richScene();
    const { fileId } = await uploadScene(gateway, source, 'GLB');
    const job = await convertMesh(gateway, fileId, 'USDZ');
    const response = await fetch(job.file.downloadUrl);

    expect(job.mesh).toMatchObject({ format: 'USDZ', triangleCount: 24 });
    expectNear(job.mesh.surfaceArea, measure(source).area);
    expect(await derivativeOf(gateway, fileId, 'USDZ')).toBe(job.file.id);
    expect(new URL(job.file.downloadUrl).pathname).toMatch(/\.usdz$/);
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'content-type': 'model/vnd.usdz+zip',
      'content-disposition': `inline; filename="room _.usdz"; filename*=UTF-8''room%20%C3%A9.usdz`,
      'content-length': expect.any(String),
    });
    expect(await layerOf(file('', Buffer.from(await response.arrayBuffer())))).toMatch(/^#usda/);
  });

  it('offers no view of the result, and says why it cannot be converted again', async () => {
    const { gateway } = running;
    const { file } = await convertMesh(
      gateway,
      await gateway.upload('a.obj', TRIANGLE_OBJ),
      'USDZ',
    );
    const query = 'query ($id: ID!) { file(id: $id) { meshFormat viewUrl } }';

    expect((await gateway.data(query, { id: file.id })).file).toEqual({
      meshFormat: null,
      viewUrl: null,
    });
    expect((await convertMesh(gateway, file.id, 'GLB')).error).toMatchObject({
      code: 'UNSUPPORTED',
      message: expect.stringMatching(/^USDZ can be written, but not read/),
    });
  });
});

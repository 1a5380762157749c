import { gzipSync } from 'node:zlib';
import { listImages } from '../../../mesh/scene/walk.js';
import { pixelsOf, png, TRIANGLE_OBJ } from '../../mesh/fixtures.js';
import { convertMesh, fetchModel, useGateway } from './requests.js';

describe('convertMesh', () => {
  const running = useGateway();

  it('reads a gzipped model with its companions', async () => {
    const { gateway } = running;
    const model = gzipSync(`mtllib oak.mtl\nusemtl oak\n${TRIANGLE_OBJ}`);
    const companionFileIds = [await gateway.upload('oak.mtl', 'newmtl oak\nKd 1 0 0')];
    const fileId = await gateway.upload('chair.obj.gz', model);

    const job = await convertMesh(gateway, fileId, 'GLB', { companionFileIds });

    expect(job.file.name).toBe('chair.glb');
    expect((await fetchModel(job)).meshes[0].materials).toMatchObject([{ name: 'oak' }]);
  });

  it('finds the UDIM tiles of a model among its companions', async () => {
    const { gateway } = running;
    const obj = 'mtllib a.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 1.5 0.5\nf 1/1 2/1 3/1\n';
    const companionFileIds = [
      await gateway.upload('a.mtl', 'newmtl a\nmap_Kd t.<UDIM>.png'),
      await gateway.upload('t.1002.png', await png([0, 0, 255])),
    ];

    const job = await convertMesh(gateway, await gateway.upload('a.obj', obj), 'GLB', {
      companionFileIds,
    });

    expect(await pixelsOf(listImages((await fetchModel(job)).scene)[0])).toEqual([0, 0, 255, 255]);
  });

  it('names a format that it does not read, and what to export', async () => {
    const { gateway } = running;

    const job = await convertMesh(gateway, await gateway.upload('tower.rvt', 'data'), 'GLB');

    expect(job.error).toMatchObject({
      code: 'UNKNOWN_FORMAT',
      message:
        'The file "tower.rvt" is a Revit model, which we do not read. Export it as IFC or FBX.',
    });
  });

  it('draws a thumbnail of a gzipped model', async () => {
    const { gateway } = running;
    const id = await gateway.upload('chair.obj.gz', gzipSync(TRIANGLE_OBJ));

    const { file } = await gateway.data('query ($id: ID!) { file(id: $id) { thumbnailUrl } }', {
      id,
    });

    expect((await fetch(file.thumbnailUrl)).headers.get('content-type')).toMatch(/^image\//);
  });
});

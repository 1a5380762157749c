import { formatList, isScanFormat, type MeshFormat } from '../../../mesh/files.js';
import { writeZip } from '../../../mesh/io/zip.js';
import { optionList } from '../../../mesh/options.js';
import { listImages } from '../../../mesh/scene/walk.js';
import { png, richScene, TEXTURED_OBJ, TRIANGLE_OBJ } from '../../mesh/fixtures.js';
import { scaleBetween } from '../../mesh/printed-part.js';
import { codesOf, expectNear, file, gltfJson, measure } from '../../mesh/scene-checker.js';
import { convertMesh, fetchModel, jobOf, uploadScene, useGateway } from './requests.js';

const writable = formatList
  .filter(({ format, read, write }) => read && write && !isScanFormat(format))
  .map(({ format }) => format);
const textured: MeshFormat[] = ['OBJ', 'GLTF', 'GLB', 'DAE', 'THREE_MF', 'REX'];

const FBX = `; FBX 7.4.0 project file
FBXHeaderExtension: { FBXVersion: 7400 }
GlobalSettings: { Properties70: { P: "UnitScaleFactor", "double", "Number", "",100 } }
Objects: {
  Geometry: 1, "Geometry::", "Mesh" {
    Vertices: *12 { a: 0,0,0,2,0,0,2,3,0,0,3,0 }
    PolygonVertexIndex: *4 { a: 0,1,2,-4 }
  }
  Model: 2, "Model::Pane", "Mesh" { }
}
Connections: {
  C: "OO",2,0
  C: "OO",1,2
}
`;

describe('convertMesh', () => {
  const running = useGateway();

  it('lists the formats', async () => {
    const { meshFormats } = await running.gateway.data(
      '{ meshFormats { format extensions read write } }',
    );

    expect(meshFormats).toHaveLength(15);
    expect(meshFormats).toContainEqual({
      format: 'THREE_MF',
      extensions: ['.3mf'],
      read: true,
      write: true,
    });
    expect(meshFormats).toContainEqual({
      format: 'IFC',
      extensions: ['.ifc'],
      read: true,
      write: false,
    });
  });

  it.each(writable)('turns %s, with its companions, into every format', async (from) => {
    const { gateway } = running;
    const source = await richScene();
    const { area, volume } = measure(source);
    const { fileId, companionFileIds } = await uploadScene(gateway, source, from);

    for (const to of writable) {
      const job = await convertMesh(gateway, fileId, to, { companionFileIds });
      const { scene, format, warnings } = await fetchModel(job);
      const found = measure(scene);

      expect([format, found.triangles, codesOf({ warnings })]).toEqual([to, 24, []]);
      const k = scaleBetween(from, to);
      expectNear(
        [found.area / k ** 2, found.volume / k ** 3, job.mesh.surfaceArea / k ** 2],
        [area, volume, area],
        1e-4,
      );
      expect(listImages(scene)).toHaveLength(+(textured.includes(from) && textured.includes(to)));
      expect(job).toMatchObject({
        progress: 1,
        inputFile: { id: fileId },
        mesh: { format: to, triangleCount: 24, simplification: null },
        file: { meshFormat: to, derivedFrom: { id: fileId } },
      });
    }
  });

  it('turns FBX into every format', async () => {
    const fileId = await running.gateway.upload('pane.fbx', FBX);

    for (const to of writable) {
      const { scene } = await fetchModel(await convertMesh(running.gateway, fileId, to));
      expectNear(measure(scene).size, [2, 3, 0]);
    }
  });

  it('thins a point cloud, and reports how many points there were', async () => {
    const { gateway } = running;
    const cloud = Array.from({ length: 100 }, (_, i) => `v ${i} 0 0\n`).join('');
    const fileId = await gateway.upload('scan.obj', cloud);
    const job = await convertMesh(gateway, fileId, 'GLB', { options: { simplify: 0.2 } });
    const selection = 'mesh { pointCount simplification { sourcePointCount } }';

    expect(await jobOf(gateway, job.id, 0, selection)).toEqual({
      mesh: { pointCount: 20, simplification: { sourcePointCount: 100 } },
    });
  });

  it('finds the model and its textures in a zip, and gives a zip', async () => {
    const { gateway } = running;
    const zip = await writeZip([
      file('chair/a.obj', TEXTURED_OBJ),
      file('chair/a.mtl', 'newmtl paint\nmap_Kd ../maps/wood.png'),
      file('maps/wood.png', await png([1, 2, 3])),
    ]);
    const job = await convertMesh(gateway, await gateway.upload('chair.zip', zip), 'GLTF', {
      options: { zip: true },
    });
    const { scene, format } = await fetchModel(job);

    expect(job).toMatchObject({ warnings: [], file: { name: 'chair.zip', companions: [] } });
    expect([format, listImages(scene).length]).toEqual(['GLTF', 1]);
  });

  it('matches companions by path, in any case, as Windows wrote them', async () => {
    const { gateway } = running;
    const wanted = await png([9, 9, 9]);
    const companionFileIds = [
      await gateway.upload('old/wood.png', await png([1, 1, 1])),
      await gateway.upload('maps/Wood.PNG', wanted),
      await gateway.upload('A.mtl', 'newmtl paint\nmap_Kd C:\\Users\\me\\maps\\wood.png'),
    ];
    const job = await convertMesh(gateway, await gateway.upload('a.obj', TEXTURED_OBJ), 'GLB', {
      companionFileIds,
    });

    expect(Buffer.from(listImages((await fetchModel(job)).scene)[0].bytes)).toEqual(wanted);
  });

  it("converts a result again with the result's own companions", async () => {
    const { gateway } = running;
    const { fileId } = await uploadScene(gateway, await richScene(), 'GLB');
    const obj = await convertMesh(gateway, fileId, 'OBJ');

    const { scene } = await fetchModel(await convertMesh(gateway, obj.file.id, 'GLB'));

    expect(listImages(scene)).toHaveLength(1);
  });

  it('names the companion that is missing, and still converts', async () => {
    const { gateway } = running;
    const job = await convertMesh(gateway, await gateway.upload('a.obj', TEXTURED_OBJ), 'GLB');

    expect([job.status, job.mesh.missingCompanions]).toEqual(['SUCCEEDED', ['a.mtl']]);
    expect(codesOf(job)).toContain('MISSING_COMPANION');
  });

  it.each([
    ['a.obj', TRIANGLE_OBJ.replace('3', '9'), 'MALFORMED', /^OBJ, line 4: it uses vertex 9/],
    ['a.glb', 'glTF\x02\0\0\0\xff', 'MALFORMED', /^GLB/],
    ['a.stl', '', 'NO_GEOMETRY', /"a.stl" is empty/],
    ['a.txt', 'Dear all,', 'UNKNOWN_FORMAT', /"a.txt" is not in a format that we read/],
  ])('fails the job of a broken %s, naming the fault', async (name, content, code, message) => {
    const job = await convertMesh(
      running.gateway,
      await running.gateway.upload(name, content),
      'GLB',
    );

    expect(job).toMatchObject({
      status: 'FAILED',
      error: { code, message: expect.stringMatching(message), retryable: false },
      file: null,
      mesh: null,
    });
  });

  it('has every option of the engine', async () => {
    const { __type } = await running.gateway.data(
      '{ __type(name: "MeshOptionsInput") { inputFields { name } } }',
    );

    expect(__type.inputFields).toEqual(optionList.map(({ name }) => ({ name })));
  });

  it('applies options of each type, and reports the error of simplifying', async () => {
    const { gateway } = running;
    const fan =
      'v 0 0 0\nv 1000 0 0\nv 1000 2000 0\nv 0 2000 0\nv 500 1000 10\nf 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n';
    const options = {
      sourceUnit: 'MILLIMETER',
      rotate: [0, 0, 90],
      simplify: 0.5,
      center: true,
      maxTextureSize: 8,
      compression: 'DRACO',
      weld: null,
    };
    const job = await convertMesh(gateway, await gateway.upload('fan.obj', fan), 'GLB', {
      options,
    });
    const { scene, files } = await fetchModel(job);

    expect(gltfJson(files[0]).extensionsRequired).toEqual(['KHR_draco_mesh_compression']);
    expectNear(measure(scene).max.slice(0, 2), [1, 0.5], 1e-4);
    expect(job.mesh).toMatchObject({
      triangleCount: 2,
      simplification: { sourceTriangleCount: 4 },
    });
    expectNear(job.mesh.simplification.error, 0.01, 0.008);
  });

  it.each([
    [{ format: 'FBX' }, 'NOT_SUPPORTED', ['format']],
    [{ options: { simplify: 0 } }, 'INVALID_INPUT', ['options', 'simplify']],
    [{ format: 'STL', options: { webp: true } }, 'INVALID_INPUT', ['options', 'webp']],
    [{ fileId: 'nothing' }, 'NOT_FOUND', ['fileId']],
    [{ companionFileIds: ['nothing'] }, 'NOT_FOUND', ['companionFileIds', '0']],
  ])('refuses %j before any job', async (input, code, field) => {
    const fileId = await running.gateway.upload('a.obj', TRIANGLE_OBJ);

    expect(
      await running.gateway.mutate(
        'convertMesh',
        { fileId, format: 'GLB', ...input },
        'job { id }',
      ),
    ).toMatchObject({
      job: null,
      userErrors: [{ code, field }],
    });
  });

  it('refuses an upload whose bytes have not come', async () => {
    const { gateway } = running;
    const { file } = await gateway.mutate(
      'createUpload',
      { name: 'a.obj', size: 9 },
      'file { id }',
    );

    const { userErrors } = await gateway.mutate('convertMesh', { fileId: file.id, format: 'GLB' });

    expect(userErrors).toMatchObject([{ code: 'UPLOAD_INCOMPLETE', field: ['fileId'] }]);
  });
});

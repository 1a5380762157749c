import { formatList, isScanFormat } from '../../../mesh/files.js';
import { listImages, listMaterials } from '../../../mesh/scene/walk.js';
import { type Sandbox, startSandbox } from '../../../sandbox/index.js';
import { png, TEXTURED_OBJ } from '../../mesh/fixtures.js';
import { expectNear, measure } from '../../mesh/scene-checker.js';
import { convertMesh, derivativeOf, fetchModel, useGateway } from './requests.js';

describe("converting a vendor's file", () => {
  let sandbox: Sandbox;
  beforeAll(async () => void (sandbox = await startSandbox()));
  const running = useGateway(() => ({ config: { sources: sandbox.sources } }));
  afterAll(() => sandbox.close());

  async function find(name: string) {
    const query = `query ($name: String) { files(filter: { search: $name }) {
      nodes { id name meshFormat asset { source { vendor } projects { nodes { id } } } } } }`;
    const { files } = await running.gateway.data(query, { name });
    // The result of an earlier conversion may have the same name.
    const { asset, ...file } = files.nodes.find((node: any) => node.name === name && node.asset);
    return { ...file, vendor: asset.source.vendor, projectId: asset.projects.nodes[0].id };
  }

  it.each([
    ['CINTOO', 'lindenhof-library.obj', 'OBJ'],
    ['REX', 'casa-miramar.rex', 'REX'],
    ['DASH', 'casa-miramar.obj', 'OBJ'],
  ])("reads %s's %s, with its materials", async (vendor, name, meshFormat) => {
    const file = await find(name);

    const job = await convertMesh(running.gateway, file.id, 'GLB');
    const { scene, counts } = await fetchModel(job);

    expect(file).toMatchObject({ vendor, meshFormat });
    expect(job).toMatchObject({
      warnings: [],
      mesh: { triangleCount: counts.triangles },
      file: { derivedFrom: { id: file.id } },
    });
    expect(
      new Set(listMaterials(scene).map(({ baseColor }) => `${baseColor}`)).size,
    ).toBeGreaterThan(3);
  });

  it('follows a model to its library, and that to a texture, among its neighbours', async () => {
    const { gateway } = running;
    const { projectId } = await find('casa-miramar.obj');
    const texture = await png([7, 8, 9]);
    const put = async (name: string, content: string | Buffer) => {
      const input = { fileId: await gateway.upload(name, content), projectId };
      const { job } = await gateway.mutate(
        'copyFile',
        input,
        'job { error { message } file { id } }',
      );
      expect(job.error).toBeNull();
      return job.file.id;
    };
    await put('Old Wood.png', texture);
    await put('a.mtl', 'newmtl paint\nmap_Kd maps\\old%20wood.png');

    const job = await convertMesh(gateway, await put('pane.obj', TEXTURED_OBJ), 'GLB');

    expect(Buffer.from(listImages((await fetchModel(job)).scene)[0].bytes)).toEqual(texture);
  });

  it('turns IFC into every format', async () => {
    const { id } = await find('casa-miramar.ifc');
    const areas = [];
    for (const { format } of formatList.filter(
      ({ format, read, write }) => read && write && !isScanFormat(format),
    )) {
      areas.push(
        measure((await fetchModel(await convertMesh(running.gateway, id, format))).scene).area,
      );
    }

    expect(areas[0]).toBeGreaterThan(100);
    expectNear(
      areas,
      areas.map(() => areas[0]),
      0.1,
    );
  });

  it("warns once that an IFC's property sets are left out", async () => {
    const { id } = await find('casa-miramar.ifc');
    const { job } = await running.gateway.mutate(
      'convertMesh',
      { fileId: id, format: 'GLB', waitSeconds: 60 },
      'job { warnings { code message } }',
    );

    expect(job.warnings).toEqual([
      { code: 'METADATA_DROPPED', message: expect.stringMatching(/\d property sets.*File\.bim/) },
    ]);
  });

  it('fails for now, and names the source, while the vendor is down', async () => {
    const { gateway } = running;
    const { id } = await find('casa-miramar.stl');
    sandbox.dash.switches.outage();
    const input = { fileId: id, format: 'GLB' };

    const { job } = await gateway.mutate(
      'convertMesh',
      input,
      'job { error { code retryable source { name } } }',
    );
    sandbox.dash.switches.reset();

    expect(job.error).toEqual({
      code: 'SOURCE_UNAVAILABLE',
      retryable: true,
      source: { name: 'brand' },
    });
  });

  it('shows a derivative only under the grant', async () => {
    const { gateway } = running;
    const { id, projectId } = await find('alder-mill.rex');
    const { site } = await gateway.mutate(
      'createSite',
      { name: 'Mill', projectIds: [projectId] },
      'site { id }',
    );
    const [partner, rival] = await Promise.all(
      [1, 2].map(() => gateway.withNewKey(['READ', 'CONVERT'], [site.id])),
    );
    const { file } = await convertMesh(partner, id, 'STL');

    expect(
      await Promise.all([partner, gateway, rival].map((key) => derivativeOf(key, id, 'STL'))),
    ).toEqual([file.id, file.id, null]);

    await gateway.mutate('unlinkFromSite', { siteId: site.id, projectIds: [projectId] });
    expect(await partner.data(`{ file(id: "${file.id}") { id } }`)).toEqual({ file: null });
    expect(
      (await partner.mutate('convertMesh', { fileId: id, format: 'STL' })).userErrors,
    ).toMatchObject([{ code: 'NOT_FOUND' }]);
  });

  it("offers nobody else a derivative made with a caller's own companions", async () => {
    const { id } = await find('lindenhof-library.obj');
    const key = await running.gateway.withNewKey(['READ', 'CONVERT']);
    const companionFileIds = [await key.upload('lindenhof-library.mtl', 'newmtl mine')];

    const { file } = await convertMesh(key, id, 'PLY', { companionFileIds });

    expect([
      await derivativeOf(key, id, 'PLY'),
      await derivativeOf(running.gateway, id, 'PLY'),
    ]).toEqual([file.id, null]);
  });
});

import type { Client } from '../support/client.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';
import { idOf, walk } from '../support/world.js';
import { useTenants } from './tenants.js';

const model = `mtllib shared.mtl\nusemtl paint\n${TRIANGLE_OBJ}`;
const material = 'newmtl paint\nKd 1 0 0\n';

const tenants = useTenants();

// Two sites overlap when one Dash asset is in the folders of both.
describe("a model in both sites' folders, whose material is only in the other's", () => {
  let dashId: string;
  let fileId: string;
  let folders: { ours: string; theirs: string };

  beforeAll(async () => {
    const { state, projectIds } = tenants.sandbox.dash;
    folders = {
      theirs: state.addFolder('Alder tender', projectIds['alder-mill']),
      ours: state.addFolder('Quay', projectIds['harbour-point']),
    };
    const folderIds = [folders.theirs, folders.ours];
    dashId = state.addAsset({ name: 'shared.obj', data: model, folderIds });
    state.addAsset({ name: 'shared.mtl', data: material, folderIds: [folders.theirs] });
    await tenants.admin.sync('brand');
    fileId = await idOf(tenants.admin, 'files', 'shared.obj');
  });

  const read = async (key: Client, selection: string, id = fileId) =>
    (await key.data(`query ($id: ID!) { file(id: $id) { ${selection} } }`, { id })).file;

  async function convert(key: Client, id = fileId, format = 'GLB') {
    const selection = 'job { id status warnings { code } file { id checksum downloadUrl } }';
    return (await key.mutate('convertMesh', { fileId: id, format, waitSeconds: 60 }, selection))
      .job;
  }

  it('tells each site of its own project and folder alone', async () => {
    const selection =
      'asset { path metadata { name values } projects { totalCount nodes { name } } }';
    const [ours, theirs] = [
      await read(tenants.ours.key, selection),
      await read(tenants.theirs.key, selection),
    ];

    expect(tenants.leaksIn(ours)).toEqual([]);
    expect(ours.asset).toMatchObject({ path: ['Quay'], projects: { totalCount: 1 } });
    expect(theirs.asset).toMatchObject({ path: ['Alder tender'], projects: { totalCount: 1 } });
  });

  it("is not found by the other's words, project or site, nor counted under them", async () => {
    const { ours, theirs } = tenants;
    const filters = [
      { search: 'alder' },
      { search: 'tender' },
      { projectIds: [theirs.dashProject] },
      { siteIds: [theirs.siteId] },
    ];
    for (const filter of filters) {
      expect(await walk(ours.key, 'assets', { filter })).toEqual([]);
      expect(await walk(ours.key, 'files', { filter })).toEqual([]);
    }
    const { usage } = await ours.key.data(`{
      usage(groupBy: [SITE, PROJECT], filter: { search: "shared" }) { site { id } project { id } fileCount } }`);
    expect(usage).toEqual([
      { site: { id: ours.siteId }, project: { id: ours.dashProject }, fileCount: 1 },
    ]);
  });

  it('lends the material to no download or thumbnail of ours', async () => {
    const selection = 'companions { name } downloadUrl thumbnailUrl';
    const [theirs, ours] = [
      await read(tenants.theirs.key, selection),
      await read(tenants.ours.key, selection),
    ];
    const beside = async ({ downloadUrl }: any) =>
      (await fetch(new URL('shared.mtl', downloadUrl))).text();
    const picture = async ({ thumbnailUrl }: any) =>
      Buffer.from(await (await fetch(thumbnailUrl)).arrayBuffer()).toString('base64');

    expect([theirs.companions, ours.companions]).toEqual([[{ name: 'shared.mtl' }], []]);
    expect([await beside(theirs), await beside(ours)]).toEqual([
      material,
      expect.stringContaining('no such file'),
    ]);
    const pictures = [await picture(theirs), await picture(ours)];
    expect(pictures).toEqual(Array(2).fill(expect.stringMatching(/^iVBOR/)));
    expect(pictures[1]).not.toBe(pictures[0]);
  });

  it("gives us neither the other's conversion nor its cached bytes", async () => {
    const theirs = await convert(tenants.theirs.key);
    expect(theirs.warnings).toEqual([]);
    expect(await read(tenants.ours.key, 'derivative(format: GLB) { id }')).toEqual({
      derivative: null,
    });

    const ours = await convert(tenants.ours.key);
    expect(ours.warnings).toContainEqual({ code: 'MISSING_COMPANION' });
    expect(ours.file.checksum).not.toBe(theirs.file.checksum);
    expect(await read(tenants.ours.key, 'derivative(format: GLB) { id }')).toEqual({
      derivative: { id: ours.file.id },
    });

    // The same name and bytes, sent by a caller, are the cache's whole key but for the material.
    const twin = await convert(
      tenants.ours.key,
      await tenants.ours.key.upload('shared.obj', model),
    );
    expect(twin.file.checksum).toBe(ours.file.checksum);
  });

  it("does not say that a copy in our project came from the other's", async () => {
    const { admin, ours, theirs } = tenants;
    const copy = {
      fileId: theirs.upload,
      projectId: ours.dashProject,
      name: 'gift.obj',
      waitSeconds: 60,
    };
    const { job } = await admin.mutate('copyFile', copy, 'job { file { id derivedFrom { id } } }');

    expect(job.file.derivedFrom).toEqual({ id: theirs.upload });
    expect(await read(ours.key, 'derivedFrom { id } isOutdated', job.file.id)).toEqual({
      derivedFrom: null,
      isOutdated: false,
    });
  });

  it('takes our results with it when it leaves our folder, under its old name', async () => {
    const { admin, ours, sandbox } = tenants;
    const first = await convert(ours.key, fileId, 'STL');
    const second = await convert(ours.key, first.file.id, 'PLY');
    const { changes } = await ours.key.data('{ changes(last: 1) { pageInfo { endCursor } } }');

    sandbox.dash.state.moveAsset(dashId, [folders.theirs]);
    sandbox.dash.state.renameAsset(dashId, 'alder only.obj');
    await admin.sync('brand');

    for (const { id, file } of [first, second]) {
      expect(await read(ours.key, 'id', file.id)).toBeNull();
      expect((await fetch(file.downloadUrl)).status).toBe(404);
      const { job } = await ours.key.data(
        'query ($id: ID!) { job(id: $id) { file { id } inputFile { id } } }',
        { id },
      );
      expect(job).toEqual({ file: null, inputFile: null });
    }
    const since = await ours.key.data(
      'query ($after: String) { changes(after: $after) { nodes { kind nodeId name node { id } } } }',
      { after: changes.pageInfo.endCursor },
    );
    expect(tenants.leaksIn(since)).toEqual([]);
    for (const nodeId of [fileId, first.file.id, second.file.id]) {
      expect(since.changes.nodes).toContainEqual(
        expect.objectContaining({ kind: 'DELETED', nodeId, node: null }),
      );
    }
  });
});

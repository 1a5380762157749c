import { areaOf, currentOf } from '../../catalog/copying.js';
import { run } from '../../catalog/models.js';
import { defaultStores } from '../../support/stores.js';
import { namesIn } from '../../support/world.js';
import { releases } from '../releases.js';
import { useUpgraded } from './upgraded.js';

// An upgrade must put right what 0.1.0 stored wrongly or left out.
describe.each(releases())(`what %s stored in ${defaultStores.database}, corrected`, (version) => {
  const upgraded = useUpgraded(version);
  const { notes } = upgraded;
  const { files } = notes;
  beforeAll(() => upgraded.gateway.restart({ isWorker: true }));

  it('does not serve a result made with a crease angle of 0 for the default angle', async () => {
    const { partner } = upgraded;
    const { file } = await partner.data(`{ file(id: "${files.plainUpload}") {
      derivative(format: GLB, options: { normals: SMOOTH }) { id } } }`);
    expect(file.derivative).toBeNull();

    const input = { fileId: files.plainUpload, format: 'GLB', options: { normals: 'SMOOTH' } };
    const selection = 'job { file { checksum } }';
    const { job } = await partner.mutate('convertMesh', { ...input, waitSeconds: 60 }, selection);
    expect(job.file.checksum).not.toBe(`sha256:${notes.checksums[files.creasedResult]}`);
  });

  it("names an earlier job's caller, and invents no start for it", async () => {
    const { job, viewer } = await upgraded.partner.data(
      `{ job(id: "${notes.repeatable.jobId}") { callerName startedAt } viewer { name } }`,
    );
    expect(job).toEqual({ callerName: viewer.name, startedAt: null });
  });

  it("finds a Dash asset by its file's name, once it has synced", async () => {
    const filter = { search: 'casa.obj' };
    expect(await namesIn(upgraded.partner, 'assets', { filter })).toEqual(['Villa']);
  });

  it("finds an old result, and the copy of it, outdated when the model's library changes", async () => {
    const { gateway, partner, dash } = upgraded;
    const query = `{ result: file(id: "${files.resultOfVendorModel}") { isOutdated }
      copy: file(id: "${files.copy}") { isOutdated } }`;
    const both = (isOutdated: boolean) => ({ result: { isOutdated }, copy: { isOutdated } });
    expect(await partner.data(query)).toEqual(both(false));

    dash.state.replaceFile(dash.state.assetNamed('casa.mtl').id, { name: 'casa.mtl' });
    await gateway.as(notes.adminKey).sync('brand');

    expect(await partner.data(query)).toEqual(both(true));
  });

  it('refreshes a copy that has no recipe, by repeating the plain conversion behind it', async () => {
    const { gateway, dash } = upgraded;
    const admin = gateway.as(notes.adminKey);
    const data = 'v 0 0 0\nv 6 0 0\nv 0 6 0\nf 1 2 3\n';
    dash.state.replaceFile(dash.state.assetNamed('casa.obj').id, { name: 'casa.obj', data });

    const input = { fileId: files.copy, keepUpdated: true };
    const { file, warnings } = await run(admin, 'refreshCopy', input);

    expect(warnings).toContainEqual(expect.objectContaining({ code: 'RECIPE_INFERRED' }));
    expect(await areaOf(admin, file.id)).toBe(18);
    expect(await currentOf(admin, file.asset.id)).toMatchObject({
      name: 'casa.glb',
      isOutdated: false,
      isKeptUpdated: true,
    });
  });

  it("hides a model that was built with a project's image when the project is unlinked", async () => {
    const { gateway, partner } = upgraded;
    const link = { siteId: notes.siteId, projectIds: [notes.projectId] };
    expect((await gateway.as(notes.adminKey).mutate('unlinkFromSite', link)).userErrors).toEqual(
      [],
    );
    const query = `{ built: file(id: "${files.builtWithVendorImage}") { name }
      own: file(id: "${files.result}") { name } }`;
    expect(await partner.data(query)).toEqual({ built: null, own: { name: 'chair.glb' } });
    const { jobs } = await partner.data(`{ jobs(first: 50) {
      nodes { status file { id } mesh { triangleCount } } } }`);
    const succeeded = jobs.nodes.filter(({ status }: any) => status === 'SUCCEEDED');
    expect(succeeded.filter(({ file }: any) => !file).length).toBeGreaterThanOrEqual(2);
    for (const { file, mesh } of succeeded) expect(mesh === null).toBe(file === null);
  });
});

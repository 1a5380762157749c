import { setTimeout as sleep } from 'node:timers/promises';
import { readModel } from '../../mesh/index.js';
import { contentOf } from '../../sandbox/kit/content.js';
import { eventually } from '../support/gateway.js';
import { createSite, idOf, namesIn, useWorld } from '../support/world.js';

const triangle = 'mtllib red.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl red\nf 1 2 3\n';
const jobFields = `job { id status error { code message retryable source { name } } warnings { code message }
  file { id name derivedFrom { id } asset { id path lifecycle } } }`;

describe('the unified writes', () => {
  const world = useWorld();
  let made = 0;

  async function newProject(source: string): Promise<string> {
    const input = { source, name: `Annex ${++made}`, description: 'Phase two' };
    return (await world.gateway.mutate('createProject', input, 'project { id }')).project.id;
  }
  const copy = async (input: object) =>
    (await world.gateway.mutate('copyFile', input, jobFields)).job;
  /** As a sync finds them, so that a second or half-made copy at the vendor would show. */
  async function assetsAt(source: string, projectId: string) {
    await world.gateway.sync(source);
    const lifecycles = ['STAGED', 'PENDING_APPROVAL', 'LIVE'];
    return namesIn(world.gateway, 'assets', { filter: { projectIds: [projectId], lifecycles } });
  }

  it.each(['survey', 'ar', 'brand'])('copy an upload into a new project at %s', async (source) => {
    const { gateway } = world;
    const projectId = await newProject(source);
    const fileId = await gateway.upload('spec.pdf', '%PDF-1.4 the specification');

    const job = await copy({ fileId, projectId, path: ['Level 1', 'Café'], name: 'Spec & plan' });

    expect(job).toMatchObject({
      status: 'SUCCEEDED',
      file: {
        name: 'Spec & plan.pdf',
        derivedFrom: { id: fileId },
        asset: { path: ['Level 1', 'Café'], lifecycle: 'LIVE' },
      },
    });
    expect(await namesIn(gateway, 'files', { filter: { projectIds: [projectId] } })).toEqual([
      'Spec & plan.pdf',
    ]);
    expect((await gateway.download(job.file.id)).toString()).toBe('%PDF-1.4 the specification');
    expect(await assetsAt(source, projectId)).toHaveLength(1);
    const { file } = await gateway.data(`{ file(id: "${job.file.id}") { derivedFrom { id } } }`);
    expect(file.derivedFrom.id).toBe(fileId);
  });

  it('convert a model for REX unasked, and mark the copy when its origin changes', async () => {
    const { gateway, sandbox } = world;
    const origin = sandbox.cintoo.state.addFile(Object.values(sandbox.cintoo.projectIds)[0], {
      name: 'ramp.obj',
      content: contentOf('ramp.obj', 'model/obj', triangle),
    });
    await gateway.sync('survey');
    const projectId = await newProject('ar');

    const { file } = await copy({ fileId: await idOf(gateway, 'files', 'ramp.obj'), projectId });

    const query = `{ file(id: "${file.id}") { isOutdated }
      project(id: "${projectId}") { scenes { nodes { state placements { file { name } } } } } }`;
    expect((await gateway.download(file.id)).toString('latin1', 0, 4)).toBe('REX1');
    expect(await gateway.data(query)).toEqual({
      file: { isOutdated: false },
      project: {
        scenes: { nodes: [{ state: 'READY', placements: [{ file: { name: 'ramp.rex' } }] }] },
      },
    });
    sandbox.cintoo.state.replaceContent(
      origin.id,
      contentOf('ramp.obj', 'model/obj', `${triangle}f 3 2 1\n`),
    );
    await gateway.sync('survey');
    expect((await gateway.data(query)).file.isOutdated).toBe(true);
  });

  it('add a version to a Dash asset, which outdates a copy of the old one', async () => {
    const { gateway } = world;
    const projectId = await newProject('brand');
    const first = await copy({
      fileId: await gateway.upload('brief.txt', 'one'),
      projectId,
      path: ['Notes'],
    });
    const elsewhere = await copy({ fileId: first.file.id, projectId: await newProject('ar') });

    const assetId = first.file.asset.id;
    const second = await copy({
      fileId: await gateway.upload('brief.txt', 'two!'),
      projectId,
      assetId,
    });

    expect(second.file.asset).toMatchObject({ id: assetId, path: ['Notes'] });
    expect(
      await gateway.data(`{ asset(id: "${assetId}") { versions { nodes { size } } }
        file(id: "${elsewhere.file.id}") { isOutdated } }`),
    ).toEqual({
      asset: { versions: { nodes: [{ size: 4 }, { size: 3 }] } },
      file: { isOutdated: true },
    });
    expect((await gateway.download(first.file.id)).toString()).toBe('one');
  });

  it("put a model's companions beside it, and take them back if the model fails", async () => {
    const { gateway, sandbox } = world;
    const projectId = await newProject('brand');
    const fileId = await gateway.upload('sign.obj', triangle);
    const companionFileIds = [await gateway.upload('red.mtl', 'newmtl red\nKd 1 0 0\n')];
    sandbox.dash.switches.fail({
      method: 'POST',
      path: '/asset-and-upload-batch-jobs',
      skip: 1,
      status: 403,
    });

    const failed = await copy({ fileId, companionFileIds, projectId });
    expect(failed).toMatchObject({ status: 'FAILED', error: { source: { name: 'brand' } } });
    expect(await assetsAt('brand', projectId)).toEqual([]);

    const { job } = await gateway.mutate(
      'retryJob',
      { id: failed.id },
      'job { file { downloadUrl } }',
    );
    expect(await (await fetch(new URL('red.mtl', job.file.downloadUrl))).text()).toContain(
      'newmtl red',
    );
    expect(await assetsAt('brand', projectId)).toEqual(['red.mtl', 'sign.obj']);
  });

  it("keep a model's folders as it sees them, and use the newest of two namesakes", async () => {
    const { gateway } = world;
    const projectId = await newProject('brand');
    const model = triangle.replace('red.mtl', '../paints/red.mtl');
    for (const colour of ['0 0 1', '0 1 0', '1 0 0']) {
      const fileId = await gateway.upload('kit/meshes/sign.obj', model);
      const companionFileIds = [
        await gateway.upload('kit/paints/red.mtl', `newmtl red\nKd ${colour}\n`),
      ];
      const { file } = await copy({ fileId, companionFileIds, projectId, path: ['Signs'] });

      const input = { fileId: file.id };
      const report = 'job { mesh { materials { baseColor } } }';
      const { job } = await gateway.mutate('inspectMesh', input, report);
      expect(job.mesh.materials[0].baseColor.slice(0, 3).join(' ')).toBe(colour);
    }
  });

  it.each([
    ['photo.jpeg', 'Front.JPG', 'Front.JPG'],
    ['photo.jpeg', 'Front.png', 'Front.png.jpeg'],
    ['scan.las', 'Yard.ply', 'Yard.ply.las'],
  ])('name a copy of %s, asked for as %s, by what it holds', async (own, name, expected) => {
    const fileId = await world.gateway.upload(own, 'bytes');
    const { file } = await copy({ fileId, projectId: await newProject('survey'), name });
    expect(file.name).toBe(expected);
  });

  describe.each([
    ['survey', 'cintoo', { method: 'PUT', path: '*/bulk-files' }],
    ['ar', 'rex', { method: 'POST', path: /\/projectFiles\/?$/ }],
    ['brand', 'dash', { method: 'POST', path: '/asset-upload-completions' }],
  ] as const)('make exactly one copy at %s', (source, vendor, write) => {
    it('when the answer to a write is lost and the job is retried', async () => {
      const { gateway, sandbox } = world;
      const projectId = await newProject(source);
      sandbox[vendor].switches.fail({ ...write, when: 'after', status: 'reset' });

      let job = await copy({ fileId: await gateway.upload('a.pdf', '%PDF a'), projectId });
      // Cintoo and Dash are asked at once whether the write took, so their jobs carry on.
      expect(job.error?.code).toBe(vendor === 'rex' ? 'SOURCE_UNAVAILABLE' : undefined);
      if (job.error) ({ job } = await gateway.mutate('retryJob', { id: job.id }, jobFields));

      expect((await gateway.download(job.file.id)).toString()).toBe('%PDF a');
      expect(await assetsAt(source, projectId)).toEqual(['a.pdf']);
    });

    it('when the gateway restarts in the middle', async () => {
      const { gateway, sandbox } = world;
      const projectId = await newProject(source);
      const held = sandbox[vendor].switches.hold({ ...write, when: 'after' });
      sandbox[vendor].switches.fail({ ...write, when: 'after', status: 'reset' });
      const { id } = await copy({
        fileId: await gateway.upload('b.pdf', '%PDF b'),
        projectId,
        waitSeconds: 0,
      });
      await held.reached;

      // REX's small writes are not cut off, so their answer is lost once the job is interrupted.
      await Promise.all([gateway.restart(), sleep(200).then(held.release)]);

      const { job } = await gateway.data(
        `{ job(id: "${id}", waitSeconds: 30) { status file { id } } }`,
      );
      expect((await gateway.download(job.file.id)).toString()).toBe('%PDF b');
      expect(await assetsAt(source, projectId)).toEqual(['b.pdf']);
    });
  });

  it('stop a copy before its next write once its key is revoked', async () => {
    const { gateway, sandbox } = world;
    const projectId = await newProject('survey');
    const writer = await gateway.withNewKey(['READ', 'WRITE']);
    const held = sandbox.cintoo.switches.hold({ method: 'POST', path: '*/bulk-files' });
    const input = { fileId: await gateway.upload('c.pdf', '%PDF c'), projectId, waitSeconds: 0 };
    const { job } = await writer.mutate('copyFile', input, 'job { id }');
    await held.reached;

    await gateway.mutate('revokeApiKey', { id: writer.id });
    held.release();

    const ended = await eventually(
      async () => (await gateway.data(`{ job(id: "${job.id}") { error { code } } }`)).job.error,
    );
    expect(ended.code).toBe('UNAUTHENTICATED');
    expect(await assetsAt('survey', projectId)).toEqual([]);
  });

  it('rename and delete an asset where the vendor allows, and say why not elsewhere', async () => {
    const { gateway } = world;
    const fileId = await gateway.upload('memo.pdf', '%PDF memo');
    const outcomes: Record<string, unknown> = {};
    for (const source of ['survey', 'ar', 'brand']) {
      const { id } = (await copy({ fileId, projectId: await newProject(source) })).file.asset;
      const renamed = await gateway.mutate(
        'renameAsset',
        { id, name: 'note.pdf' },
        'asset { name }',
      );
      const deleted = await gateway.mutate('deleteAsset', { id });
      const { asset } = await gateway.data(`{ asset(id: "${id}") { lifecycle } }`);
      outcomes[source] = [
        renamed.asset?.name ?? renamed.userErrors[0].message,
        deleted.userErrors[0]?.code,
        asset?.lifecycle,
      ];
    }
    expect(outcomes).toEqual({
      survey: ['note.pdf', 'NOT_SUPPORTED', 'LIVE'],
      ar: ['note.pdf', undefined, undefined],
      brand: ['note.pdf', undefined, 'BINNED'],
    });
  });

  it('refuse what cannot be done before any job starts', async () => {
    const { gateway } = world;
    const fileId = await gateway.upload('tower.rvt', 'opaque');
    const [rex, tours] = [await newProject('ar'), await idOf(gateway, 'projects', 'alder-mill')];
    const refusal = async (input: object) =>
      (await gateway.mutate('copyFile', { fileId, ...input })).userErrors[0];

    expect(await refusal({ projectId: tours })).toMatchObject({
      code: 'NOT_SUPPORTED',
      field: ['projectId'],
    });
    expect((await refusal({ projectId: rex })).message).toContain(
      'no format that can be converted',
    );
    expect((await refusal({ projectId: rex, convertTo: 'GLB' })).field).toEqual(['convertTo']);
    expect((await refusal({ projectId: rex, path: ['ok', '..'] })).field).toEqual(['path', '1']);
    expect(
      (await gateway.mutate('createProject', { source: 'tours', name: 'x' })).userErrors[0].code,
    ).toBe('NOT_SUPPORTED');
    const { project } = await gateway.data(`{ project(id: "${tours}") { capabilities } }`);
    expect(project.capabilities).toEqual(['PUBLISH_SCENE']);
  });

  it('let a limited key make a project in its own site only', async () => {
    const { gateway } = world;
    const siteId = await createSite(gateway, 'Mine', ['Alder Mill site walk']);
    const other = await createSite(gateway, 'Theirs', []);
    const partner = await gateway.withNewKey(['READ', 'WRITE'], [siteId]);
    const create = (more: object) =>
      partner.mutate(
        'createProject',
        { source: 'ar', name: 'Wing', ...more },
        'project { sites { name } }',
      );

    expect((await create({})).userErrors).toMatchObject([{ field: ['siteId'] }]);
    expect((await create({ siteId: other })).userErrors).toMatchObject([{ code: 'NOT_FOUND' }]);
    expect((await create({ siteId })).project.sites).toEqual([{ name: 'Mine' }]);
  });

  it('export a scene with each readable model in its place, and a warning for the rest', async () => {
    const { gateway, sandbox } = world;
    const { state } = sandbox.cintoo;
    const project = state.addProject({ name: 'Yard' });
    const content = contentOf(
      'post.obj',
      'model/obj',
      triangle.replace(/^(mtllib|usemtl).*\n/gm, ''),
    );
    state.addFile(project, { name: 'post.obj', content, translation: { x: 10, y: 20, z: 30 } });
    state.addFile(project, { name: 'crane.rvt', content });
    await gateway.sync('survey');
    const projectIds = [await idOf(gateway, 'projects', 'Yard')];
    const sceneId = await idOf(gateway, 'scenes', 'Yard', { projectIds });

    const { job } = await gateway.mutate('exportScene', { sceneId }, jobFields);

    expect(job.warnings).toEqual([
      { code: 'ELEMENT_SKIPPED', message: expect.stringContaining('crane.rvt') },
    ]);
    const { scene } = await readModel({
      name: job.file.name,
      bytes: await gateway.download(job.file.id),
    });
    const [placed] = scene.roots
      .flatMap(function all(node: any): any[] {
        return [node, ...node.children.flatMap(all)];
      })
      .filter(({ name }) => name === 'post.obj');
    // Cintoo has Z up.
    expect([...placed.matrix].slice(12, 15)).toEqual([10, 30, -20]);
  });
});

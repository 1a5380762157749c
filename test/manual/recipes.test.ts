import { getOperationAST, parse } from 'graphql';
import { Webhook } from 'standardwebhooks';
import { type Demo, startDemo } from '../../gateway/demo/demo.js';
import { unzip } from '../archives/zips.js';
import { areaOf } from '../catalog/copying.js';
import { Client, eventually } from '../support/client.js';
import { operationsIn } from '../support/operations.js';
import { useReceiver } from '../support/receiver.js';
import { subscribe } from '../support/streams.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';
import { walk } from '../support/world.js';

let demo: Demo;
const visitor = new Client(() => demo.url, null);
beforeAll(async () => void (demo = await startDemo({ port: 0 })));
afterAll(() => demo.close());
const receiver = useReceiver(() => visitor);

describe('the recipes', () => {
  const unused = new Map(
    operationsIn('docs/recipes.md').map((text) => [
      getOperationAST(parse(text))!.name!.value,
      text,
    ]),
  );
  const all = new Map(unused);
  const recipe = (name: string) => {
    unused.delete(name);
    return all.get(name)!;
  };
  const idsIn = ({ files, projects }: any) => ({
    fileId: files.nodes[0].id,
    projectId: projects.nodes[0].id,
  });

  it('fill a dashboard', async () => {
    const { sources, sites, usage } = await visitor.data(recipe('Dashboard'));
    expect(sources.map(({ health }: any) => health)).toEqual(Array(4).fill('FRESH'));
    expect(sites.nodes.map(({ files }: any) => files.nodes.length)).toEqual([5, 5, 5, 5]);
    expect(usage.map(({ vendor }: any) => vendor).sort()).toEqual(['CINTOO', 'DASH', 'REX']);
  });

  it("chart the demo's growth, which it says is made up", async () => {
    const { usageHistory } = await visitor.data(recipe('Growth'));
    const now = await visitor.data(
      '{ usage(groupBy: [VENDOR]) { vendor fileCount size } demo { notice } }',
    );
    const counts = usageHistory.map(({ usage }: any) =>
      usage.reduce((sum: number, { fileCount }: any) => sum + fileCount, 0),
    );

    expect(new Set(counts).size).toBeGreaterThan(3);
    expect(counts).toEqual([...counts].sort((a, b) => a - b));
    expect(usageHistory.at(-1).usage).toEqual(now.usage);
    expect(now.demo.notice).toContain('its history included, is made up');
  });

  it('show who uses what, and whose jobs fail', async () => {
    const key = await visitor.withNewKey(['CONVERT']);
    const fileId = await key.upload('broken.glb', 'This is no model.');
    await key.mutate('inspectMesh', { fileId, waitSeconds: 60 });
    const { activity, apiKeys } = await visitor.data(recipe('WhoUsesWhat'));
    const since = '2020-01-01T00:00:00Z';
    const { jobs } = await visitor.data(recipe('FailedJobs'), { callerId: key.id, since });

    expect(activity).toContainEqual(expect.objectContaining({ callerId: key.id, jobCount: 1 }));
    expect(apiKeys.nodes).toContainEqual({ name: 'Test key', lastUsedAt: expect.any(String) });
    expect(jobs.nodes).toMatchObject([
      { operation: 'inspectMesh', callerName: 'Test key', startedAt: expect.any(String) },
    ]);
  });

  it('browse every folder of every project, and find each asset', async () => {
    const namesUnder = async (projectId: string, path: string[]): Promise<string[]> => {
      const { folders, assets } = (await visitor.data(recipe('Browse'), { projectId, path }))
        .project;
      const names = assets.nodes.map(({ name }: any) => name);
      for (const folder of folders.nodes) {
        const below = await namesUnder(projectId, folder.path);
        expect(below).toHaveLength(folder.assetCount);
        names.push(...below);
      }
      return names;
    };
    const projects = await walk(
      visitor,
      'projects',
      { first: 25 },
      'id assets(first: 100) { nodes { name path } }',
    );
    expect(projects.some(({ assets }) => assets.nodes.some(({ path }: any) => path.length))).toBe(
      true,
    );
    for (const { id, assets } of projects) {
      expect((await namesUnder(id, [])).sort()).toEqual(
        assets.nodes.map(({ name }: any) => name).sort(),
      );
    }

    const { nodes } = (await visitor.data(recipe('Places'))).sites;
    expect(nodes[0].location).toEqual({
      latitude: expect.any(Number),
      longitude: expect.any(Number),
    });
    expect(nodes[0].scenes.nodes.flatMap(({ children }: any) => children.nodes)).not.toEqual([]);
  });

  it('narrow a search by a facet', async () => {
    const search = async (filter: object) =>
      (await visitor.data(recipe('Search'), { filter })).assets;
    const [{ value, count }] = (await search({ search: 'harbour' })).facets[0].values;
    expect((await search({ search: 'harbour', extensions: [value] })).totalCount).toBe(count);
  });

  it('page backward', async () => {
    const last = (await visitor.data(recipe('PreviousPage'))).assets;
    const { assets } = await visitor.data(recipe('PreviousPage'), {
      before: last.pageInfo.startCursor,
    });
    expect([...assets.nodes, ...last.nodes]).toEqual((await walk(visitor, 'assets')).slice(-20));
  });

  it('show what needs attention', async () => {
    await visitor.upload('note.txt', 'Call the surveyor.');
    const { outdated, newest } = await visitor.data(recipe('Attention'));
    expect(outdated.nodes).toEqual([]);
    expect(newest.nodes).toContainEqual({ name: 'note.txt', expiresAt: expect.any(String) });
    expect(newest.nodes).toContainEqual({ name: expect.any(String), expiresAt: null });
  });

  it('turn an IFC in Cintoo into an AR model in REX', async () => {
    const ids = idsIn(await visitor.data(recipe('FindIfc')));
    const { job } = (await visitor.data(recipe('CopyToAr'), ids)).copyFile;
    expect(job).toMatchObject({
      status: 'SUCCEEDED',
      file: { name: 'As built.rex', derivedFrom: { name: 'harbour-point.ifc' }, isOutdated: false },
    });

    const measure = (fileId: string) => areaOf(visitor, fileId);
    expect((await measure(job.file.id)) / (await measure(ids.fileId))).toBeCloseTo(1, 4);
    const [scene] = await walk(
      visitor,
      'scenes',
      { filter: { projectIds: [ids.projectId] } },
      'id placements { file { id } }',
    );
    expect(scene.placements).toContainEqual({ file: { id: job.file.id } });

    const exported = await visitor.mutate(
      'exportScene',
      { sceneId: scene.id, waitSeconds: 60 },
      'job { mesh { surfaceArea } }',
    );
    expect(exported.job.mesh.surfaceArea).toBeGreaterThan(await measure(job.file.id));
  });

  it('turn an OBJ in Dash into a Shapespark walkthrough', async () => {
    const found = await visitor.data(recipe('FindObj'));
    const { job } = (await visitor.data(recipe('Publish'), idsIn(found))).publishScene;

    expect(found.files.nodes[0].companions).toEqual([{ name: 'casa-miramar.mtl' }]);
    expect(job).toMatchObject({ status: 'SUCCEEDED', scene: { state: 'READY' } });
    expect(await (await fetch(job.scene.viewerUrl)).text()).toContain('Casa Miramar');
  });

  it('convert an upload', async () => {
    const body = TRIANGLE_OBJ;
    const { file, uploadUrl } = (
      await visitor.data(recipe('Upload'), { name: 'chair.obj', size: body.length })
    ).createUpload;
    await fetch(uploadUrl, { method: 'PUT', body });
    const { job } = (await visitor.data(recipe('Convert'), { fileId: file.id })).convertMesh;
    expect(await (await fetch(job.file.downloadUrl)).text()).toMatch(/^glTF/);
  });

  it('make a model for an iPhone', async () => {
    const fileId = await visitor.upload('chair.obj', TRIANGLE_OBJ);
    const { job } = (await visitor.data(recipe('ForIphone'), { fileId })).convertMesh;
    const { headers } = await fetch(job.file.downloadUrl);
    expect(headers.get('content-type')).toBe('model/vnd.usdz+zip');
    const picture = await fetch(job.file.derivedFrom.thumbnailUrl);
    expect(picture.headers.get('content-type')).toBe('image/png');
  });

  it('let a partner mirror a site overnight, while a vendor goes down and comes back', async () => {
    const { cintoo } = demo.sandbox;
    const [site] = (await visitor.data('{ sites(search: "alder") { nodes { id } } }')).sites.nodes;
    const partner = visitor.as(
      (await visitor.data(recipe('InvitePartner'), { siteId: site.id })).createApiKey.secret,
    );
    let after: string | undefined;
    const night = async () => {
      const { changes, sources } = await partner.data(recipe('Mirror'), { after });
      after = changes.pageInfo.endCursor;
      const files = changes.nodes.filter(({ nodeId }: any) => nodeId.startsWith('fil_'));
      return {
        health: sources[0].health,
        files: files.map(({ kind, name }: any) => `${kind} ${name}`).sort(),
      };
    };

    const first = await night();
    expect(first.files).toContain('CREATED alder-mill.ifc');
    expect(first.files.join()).not.toContain('harbour');

    const [{ externalId }] = await walk(
      partner,
      'assets',
      { filter: { search: 'scan', sources: ['survey'] } },
      'externalId',
    );
    cintoo.switches.outage();
    cintoo.state.removeFile(externalId);
    for (const project of Object.values(cintoo.projectIds))
      cintoo.state.addFile(project, { name: 'roof.e57' });
    await visitor.sync('survey');
    expect(await night()).toEqual({ health: 'STALE', files: [] });

    const live = subscribe(partner, 'SSE', recipe('Follow'), { after });
    cintoo.switches.reset();
    await visitor.sync('survey');
    expect(await night()).toEqual({
      health: 'FRESH',
      files: ['CREATED roof.e57', 'DELETED alder-mill-scan'],
    });
    expect((await live.next()).data.changed.node.kind).toBe('CREATED');
    await live.close();
  });

  it('take a contractor from a new key to a resolved issue, with no more help from an admin', async () => {
    const [site] = (await visitor.data('{ sites(search: "alder") { nodes { id } } }')).sites.nodes;
    const invited = await visitor.data(recipe('InviteContractor'), { siteId: site.id });
    let contractor = visitor.as(invited.createApiKey.secret);
    const tell = (name: string, variables?: object) => contractor.data(recipe(name), variables);
    const endpoint = receiver.endpoint();
    const { secret } = (await tell('Listen', { url: endpoint.url })).createWebhook;

    const { projects, scenes } = await tell('LookAround');
    const survey = projects.nodes.find((it: any) => it.capabilities.includes('WRITE_ISSUES'));
    const projectAt = (vendor: string) =>
      projects.nodes.find(({ source }: any) => source.vendor === vendor).id;
    const { sceneId, matrix, file } = scenes.nodes
      .flatMap(({ id, placements }: any) => placements.map((it: any) => ({ ...it, sceneId: id })))
      .find((placement: any) => placement.file.name.endsWith('.ifc'));
    const [wall] = (await tell('FindWall', { fileId: file.id })).file.bim.elements.nodes;
    const centre = [0, 1, 2].map((axis) => (wall.bounds.min[axis] + wall.bounds.max[axis]) / 2);
    const position = [0, 1, 2].map((row) =>
      [...centre, 1].reduce((sum, value, column) => sum + value * matrix[column * 4 + row], 0),
    );
    const pin = { projectId: survey.id, sceneId, wall: wall.globalId, position };
    const { issue } = (await tell('Raise', pin)).createIssue;
    expect(await endpoint.change('The wall is out of plumb')).toMatchObject({
      nodeId: issue.id,
      siteIds: [site.id],
      projectIds: [survey.id],
    });

    const { assets } = await contractor.data(
      '{ assets(filter: { vendors: [DASH], search: "design" }) { nodes { versions { nodes { id } } } } }',
    );
    const [later, earlier] = assets.nodes[0].versions.nodes.map(({ id }: any) => id);
    const revisionOf = async (modelId: string, revision: string) => ({
      fileId: await contractor.upload('facade.ifc', await contractor.download(modelId)),
      projectId: projectAt('DASH'),
      revision,
    });
    const first = await revisionOf(earlier, 'A');
    const delivery = (await tell('Deliver', first)).copyFile.job;
    const inAr = await tell('KeepInAr', { fileId: delivery.file.id, projectId: projectAt('REX') });
    const copy = inAr.copyFile.job.file;
    expect(copy).toMatchObject({ name: 'facade.rex', isKeptUpdated: true });
    expect((await areaOf(visitor, copy.id)) / (await areaOf(visitor, earlier))).toBeCloseTo(1, 5);

    const after = (await tell('Mirror')).changes.pageInfo.endCursor;
    contractor = visitor.as((await tell('Rotate')).rotateApiKey.secret);
    expect((await tell('Deliver', first)).copyFile.job).toEqual(delivery);
    expect((await tell('Raise', pin)).createIssue.issue).toEqual(issue);

    await tell('Deliver', await revisionOf(later, 'B'));
    const refresh = await eventually(() =>
      endpoint.jobs.find((it) => it.operation === 'refreshCopy'),
    );
    expect(refresh).toMatchObject({ status: 'SUCCEEDED', fileId: copy.id, siteIds: [site.id] });
    expect((await tell('CheckAr', { fileId: delivery.file.id })).file.copies.nodes).toEqual([
      { id: copy.id, isOutdated: false, isKeptUpdated: true, updateProblem: null },
    ]);
    const area = await areaOf(visitor, copy.id);
    expect(area / (await areaOf(visitor, later))).toBeCloseTo(1, 5);
    expect(area / (await areaOf(visitor, earlier))).not.toBeCloseTo(1, 4);

    expect((await tell('Resolve', { id: issue.id })).updateIssue.issue).toEqual({
      status: 'RESOLVED',
      priority: 8,
      comments: {
        nodes: [{ authorName: 'Facade contractor', text: 'Shimmed, and measured again.' }],
      },
    });
    const { nodes } = (await tell('Mirror', { after })).changes;
    expect(nodes).toContainEqual(expect.objectContaining({ kind: 'UPDATED', nodeId: issue.id }));
    expect(nodes).toContainEqual(expect.objectContaining({ kind: 'UPDATED', nodeId: copy.id }));
    expect(nodes.map(({ name }: any) => name)).not.toContain('alder-mill.ifc');
    for (const { body, headers } of endpoint.posts)
      expect(new Webhook(secret).verify(body, headers)).toEqual(JSON.parse(body));
  });

  it('hand over a site, and file a model away', async () => {
    const { fileId } = idsIn(await visitor.data(recipe('FindObj')));
    const { file } = await visitor.data(`{ file(id: "${fileId}") {
      name asset { id projects { nodes { sites { id } } } } } }`);
    const siteId = file.asset.projects.nodes[0].sites[0].id;

    const { job } = (await visitor.data(recipe('HandOver'), { siteId })).createArchive;
    expect(job).toMatchObject({ file: { name: 'Handover.zip' }, warnings: [] });
    const paths = Object.keys(await unzip(await visitor.download(job.file.id)));
    for (const ending of [file.name, '.mtl', '.ifc', '.rex'])
      expect(paths.some((path) => path.endsWith(ending))).toBe(true);

    const { moveAsset } = await visitor.data(recipe('FileAway'), { id: file.asset.id });
    expect(moveAsset).toEqual({ asset: { path: ['Handed over'] }, userErrors: [] });
  });

  it('are all told above', () => expect([...unused.keys()]).toEqual([]));
});

import { createHash } from 'node:crypto';
import sharp from 'sharp';
import { World } from './world.js';

describe('the unified lists', () => {
  const world = new World();

  it('lists each top-level folder as a project, linked both ways', async () => {
    const { projects } = await world.gateway.data(
      '{ projects { nodes { id name externalId dash { value path parent { value } project { id } } } } }',
    );

    expect(projects.nodes.map((project) => project.externalId).sort()).toEqual(
      Object.values(world.dash.projectIds).sort(),
    );
    for (const { id, name, dash } of projects.nodes) {
      expect(dash).toEqual({ value: name, path: [name], parent: null, project: { id } });
    }
  });

  it('lists assets in every state, even one with no file yet', async () => {
    const { assets } = await world.gateway.data(
      '{ assets(first: 250, filter: { lifecycles: [STAGED, PENDING_APPROVAL, BINNED] }) { nodes { name lifecycle currentFile { name } } } }',
    );

    expect(
      assets.nodes.map(({ name, lifecycle, currentFile }) => [
        name,
        lifecycle,
        Boolean(currentFile),
      ]),
    ).toEqual([
      ['Old signage schedule.txt', 'BINNED', true],
      ['Press release draft.txt', 'STAGED', true],
      ['Snag list.txt', 'PENDING_APPROVAL', true],
      ['Untitled', 'STAGED', false],
    ]);
  });

  it('names an asset by its title, and gives metadata as field names and option values', async () => {
    const { id } = world.state.assetNamed('alder-mill-cutaway.jpg');

    expect(await world.listed('assets', id, 'name path metadata { name values }')).toEqual({
      name: 'Alder Mill cutaway',
      path: ['Images', 'Floor plans'],
      metadata: expect.arrayContaining([
        { name: 'Usage rights', values: ['Approved for press'] },
        { name: 'Location', values: ['Leeds'] },
      ]),
    });
  });

  it.each([
    ['Photography brief.txt', 2],
    ['House style.txt', 0],
  ])('puts %s in %i projects', async (name, totalCount) => {
    const asset = await world.listed(
      'assets',
      world.state.assetNamed(name).id,
      'projects { totalCount }',
    );
    expect(asset.projects).toEqual({ totalCount });
  });

  it('writes nothing on a second sync, though previews are signed anew and shapes vary', async () => {
    world.state.media.expirePreviews();
    world.state.variantShapes = true;
    await world.expectSyncToChangeNothing();
  });

  it('keeps a size past 2^31, and files of the same name apart', async () => {
    const ids = await world.add({ name: 'scan.e57', size: 2 ** 33 }, { name: 'scan.e57', size: 1 });
    const selection = 'currentFile { size dash { size } }';

    expect(await Promise.all(ids.map((id) => world.listed('assets', id, selection)))).toEqual(
      [2 ** 33, 1].map((size) => ({ currentFile: { size, dash: { size } } })),
    );
  });

  it('sees a file replaced by an older one, and serves it as the newest version', async () => {
    const [id] = await world.add({ name: 'a.txt', data: 'first' });
    world.state.replaceFile(id, {
      name: 'b.txt',
      data: 'second',
      dateAdded: new Date('2001-01-01'),
    });
    await world.sync();

    const { currentFile, versions, dash } = await world.listed(
      'assets',
      id,
      'currentFile { checksum } versions { nodes { id name dash { name } } } dash { versions { nodes { file { id } asset { assetId } } } }',
    );

    expect(currentFile.checksum).toBe(`md5:${createHash('md5').update('second').digest('hex')}`);
    expect(versions.nodes.map((file) => [file.name, file.dash.name])).toEqual([
      ['b.txt', 'b.txt'],
      ['a.txt', 'a.txt'],
    ]);
    expect(dash.versions.nodes).toEqual(
      versions.nodes.map((file) => ({ file: { id: file.id }, asset: { assetId: id } })),
    );
    expect(String(await world.gateway.download(versions.nodes[1].id))).toBe('first');
  });

  it('follows a folder that is renamed and moved into another project', async () => {
    const folder = world.state.addFolder('Loose', world.folderId);
    const [id] = await world.add({ name: 'loose.txt', folderIds: [folder] });
    const other = Object.values(world.dash.projectIds)[1];
    world.state.renameFolder(folder, 'Filed');
    world.state.moveFolder(folder, other);
    await world.sync();

    expect(await world.listed('assets', id, 'path projects { nodes { externalId } }')).toEqual({
      path: ['Filed'],
      projects: { nodes: [{ externalId: other }] },
    });
  });

  it('deletes an asset that a scroll missed only once Dash confirms by id that it is gone', async () => {
    const [missed, deleted] = await world.add({ name: 'missed.txt' }, { name: 'deleted.txt' });
    world.state.removeAsset(deleted);
    world.dash.switches.changeShape({
      path: '/asset-scroll-searches',
      change: (page: any) => ({
        ...page,
        results: page.results.filter(({ result }) => result.id !== missed),
      }),
    });
    await world.sync();

    expect(await world.listed('assets', missed)).toBeDefined();
    expect(await world.listed('assets', deleted)).toBeUndefined();
  });

  it('skips one unreadable asset with a warning, and keeps it', async () => {
    const [id] = await world.add({ name: 'odd.txt' });
    const spoil = (item) => (item.result.id === id ? { result: { id, metadata: 7 } } : item);
    world.dash.switches.changeShape({
      path: '/asset-scroll-searches',
      change: (page: any) => ({ ...page, results: page.results.map(spoil) }),
    });

    const { status, warnings } = await world.gateway.sync('brand');

    expect([status, warnings]).toEqual([
      'SUCCEEDED',
      [expect.objectContaining({ message: expect.stringContaining(id) })],
    ]);
    expect(await world.listed('assets', id)).toBeDefined();
  });

  it('gives the same lists when options can only be read one by one, with either shape of parent', async () => {
    for (const variantShapes of [false, true]) {
      world.state.variantShapes = variantShapes;
      world.dash.switches.reset();
      world.dash.switches.outage({ path: '/field-option-searches', status: 400, skip: 1 });
      await world.expectSyncToChangeNothing();
    }
    expect(world.calls('/field-options/*').length).toBeGreaterThan(10);
  });

  it('downloads the original through one job for many reads, with no token for storage', async () => {
    const [id] = await world.add({ name: 'ranged.txt', data: '0123456789' });
    const { currentFile } = await world.listed('assets', id, 'currentFile { id downloadUrl }');

    const part = await fetch(currentFile.downloadUrl, { headers: { range: 'bytes=2-4' } });
    expect([await part.text(), String(await world.gateway.download(currentFile.id))]).toEqual([
      '234',
      '0123456789',
    ]);
    expect(world.calls('/asset-download-batch-jobs', 'POST')).toHaveLength(1);
    expect(world.dash.storage.requests.list().map(({ headers }) => headers.authorization)).toEqual([
      undefined,
      undefined,
    ]);

    world.dash.storage.expireUrls();
    expect(String(await world.gateway.download(currentFile.id))).toBe('0123456789');
  });

  it('serves thumbnails after the preview URLs that the sync saw have expired', async () => {
    const { id, files } = world.state.assetNamed('alder-mill-cutaway.jpg');
    const asset = await world.listed('assets', id, 'thumbnailUrl currentFile { thumbnailUrl }');
    world.state.media.expirePreviews();

    for (const { thumbnailUrl } of [asset, asset.currentFile]) {
      const bytes = Buffer.from(await (await fetch(thumbnailUrl)).arrayBuffer());
      const original = sharp(await files[0].content.bytes());
      expect(bytes).toEqual(await original.resize(512, 512, { fit: 'inside' }).jpeg().toBuffer());
    }
  });

  it("answers from the index in an outage, and nulls only Dash's own record", async () => {
    world.dash.switches.outage({ times: 3 });
    const { data, errors } = await world.gateway.query(
      '{ assets(first: 1) { nodes { name dash { assetId } } } }',
    );

    expect(data.assets.nodes).toEqual([{ name: expect.any(String), dash: null }]);
    expect(errors!.map(({ extensions }) => extensions.code)).toEqual(['SOURCE_UNAVAILABLE']);
  });

  it('creates a project as a top-level folder, and refuses a twin', async () => {
    const input = { source: 'brand', name: 'Quay House' };
    const { project } = await world.write('createProject', input, 'project { name externalId }');

    expect(world.state.options.get(project.externalId)).toMatchObject({
      value: 'Quay House',
      parentId: null,
    });
    await world.expectSyncToChangeNothing();
    expect((await world.gateway.mutate('createProject', input)).userErrors[0].message).toMatch(
      /already exists/,
    );
  });

  it('renames an asset through its title, and deletes it to the bin', async () => {
    const [assetId] = await world.add({ name: 'plan.pdf', title: 'Plan' });
    const { id } = await world.listed('assets', assetId);

    await world.write('renameAsset', { id, name: 'Plan "B"' });
    await world.write('deleteAsset', { id });

    expect(await world.listed('assets', assetId, 'name lifecycle currentFile { name }')).toEqual({
      name: 'Plan "B"',
      lifecycle: 'BINNED',
      currentFile: { name: 'plan.pdf' },
    });
    expect(world.calls(undefined, 'DELETE')).toEqual([]);
    await world.expectSyncToChangeNothing();
  });

  it('refuses to bin what is not live, or what the user may not bin', async () => {
    const [staged, live] = await world.add({ name: 's.txt', state: 'STAGED' }, { name: 'l.txt' });
    const refusalFor = async (assetId: string) =>
      (await world.gateway.mutate('deleteAsset', await world.listed('assets', assetId)))
        .userErrors[0].code;

    expect(await refusalFor(staged)).toBe('NOT_SUPPORTED');
    await world.asUser('marketing', async () =>
      expect(await refusalFor(live)).toBe('VENDOR_FORBIDDEN'),
    );
  });
});

import { eventually } from '../support/gateway.js';
import { JOB, World } from './world.js';

const RESULT = 'dash { assets { nodes { assetId } } failures { assetId reason } }';

describe('changing assets and fields', () => {
  const world = new World();
  const metadataOf = async (id: string) =>
    (await world.listed('assets', id, 'metadata { name values }')).metadata;

  it('edits metadata by name and value, and names the assets that it missed', async () => {
    const [assetId] = await world.add({ name: 'edit.txt', title: 'Old' });
    const edits = [
      { field: 'Tags', operation: 'ADD', values: ['steel', 'glass'] },
      { field: 'Tags', operation: 'REMOVE', values: ['glass'] },
      { field: 'Usage rights', operation: 'REPLACE', values: ['Internal'] },
      { field: 'Title', operation: 'REPLACE', values: [] },
    ];

    const job = await world.job(
      'dashEditMetadata',
      { assets: { assetIds: [assetId, 'nobody'] }, edits },
      RESULT,
    );

    expect(job).toMatchObject({
      status: 'SUCCEEDED',
      warnings: [{ code: 'ITEM_FAILED' }],
      dash: {
        assets: { nodes: [{ assetId }] },
        failures: [{ assetId: 'nobody', reason: 'NOT_FOUND' }],
      },
    });
    expect(await metadataOf(assetId)).toEqual([
      { name: 'Tags', values: ['steel'] },
      { name: 'Usage rights', values: ['Internal'] },
    ]);
    await world.expectSyncToChangeNothing();
  });

  it('moves the assets that a criterion finds out of its own matches, in a few calls', async () => {
    const [from, to] = ['From', 'To'].map((name) => world.state.addFolder(name, world.folderId));
    const ids = await world.add(
      ...Array.from({ length: 20 }, (_, n) => ({ name: `${n}.txt`, folderIds: [from] })),
    );
    const assets = { criterion: { equals: { field: { custom: 'Folders' }, value: from } } };

    const job = await world.job('dashEditMetadata', {
      assets,
      edits: [{ field: 'Folders', operation: 'REPLACE', optionIds: [to] }],
    });

    expect(job).toMatchObject({ status: 'SUCCEEDED', warnings: [] });
    expect(world.calls('/assets/*')).toEqual([]);
    expect(await world.listed('assets', ids[7], 'path')).toEqual({ path: ['To'] });
    await world.expectSyncToChangeNothing();
  });

  it('fails a job that Dash completed without editing anything', async () => {
    const assetIds = await world.add({ name: 'locked.txt' });
    await world.asUser('photographer', async () => {
      world.dash.switches.fail({
        path: '/asset-metadata-edit-batch-jobs',
        status: 200,
        body: { id: 'idle' },
      });
      world.dash.switches.fail({
        path: '/asset-metadata-edit-batch-jobs/idle',
        status: 200,
        body: { type: 'COMPLETED' },
      });
      const job = await world.job(
        'dashEditMetadata',
        { assets: { assetIds }, edits: [{ field: 'Tags', operation: 'ADD', values: ['x'] }] },
        RESULT,
      );

      expect(job).toMatchObject({
        status: 'FAILED',
        error: { code: 'ALL_ITEMS_FAILED' },
        dash: { failures: [{ reason: 'NOT_EDITED' }] },
      });
    });
  });

  it.each([
    [{ assets: {} }, ['assets']],
    [{ assets: { criterion: {} } }, ['assets', 'criterion']],
    [{ assets: { assetIds: [] } }, ['assets', 'assetIds']],
    [
      { edits: [{ field: 'Title', operation: 'ADD', values: ['a', 'b'] }] },
      ['edits', '0', 'values'],
    ],
    [{ edits: [{ field: 'Colour', operation: 'ADD', values: ['a'] }] }, ['edits', '0', 'field']],
  ])('refuses an edit with %j before it starts', async (change, field) => {
    const input = {
      assets: { assetIds: ['a'] },
      edits: [{ field: 'Tags', operation: 'ADD', values: ['a'] }],
      ...change,
    };

    expect((await world.gateway.mutate('dashEditMetadata', input)).userErrors).toMatchObject([
      { code: 'INVALID_INPUT', field },
    ]);
    expect(world.calls(undefined, 'POST')).toEqual([]);
  });

  it('adds the state that assets leave to the criterion of a transition', async () => {
    const [assetId] = await world.add(
      { name: 'zinc.txt', state: 'STAGED' },
      { name: 'zinc.txt', state: 'BINNED' },
    );

    const job = await world.job(
      'dashTransitionAssets',
      { assets: { criterion: { keywords: 'zinc' } }, transition: 'STAGED_TO_LIVE' },
      RESULT,
    );

    expect(job.dash).toEqual({ assets: { nodes: [{ assetId }] }, failures: [] });
    expect(await world.listed('assets', assetId, 'lifecycle')).toEqual({ lifecycle: 'LIVE' });
    await world.expectSyncToChangeNothing();
  });

  it('reports an asset that a transition passed over', async () => {
    const assetIds = await world.add({ name: 'a.txt' }, { name: 'b.txt', state: 'STAGED' });

    const job = await world.job(
      'dashTransitionAssets',
      { assets: { assetIds }, transition: 'LIVE_TO_BINNED' },
      RESULT,
    );

    expect(job.dash.failures).toEqual([{ assetId: assetIds[1], reason: 'IS_STAGED' }]);
  });

  it("shows Dash's progress as the job's, and follows the same batch after a restart", async () => {
    const assetIds = await world.add({ name: 'a.txt' }, { name: 'b.txt' });
    world.state.jobs.pollsInProgress = Infinity;
    const { id } = await world.job('dashTransitionAssets', {
      assets: { assetIds },
      transition: 'LIVE_TO_BINNED',
      waitSeconds: 0,
    });
    const look = async (waitSeconds = 0) =>
      (await world.gateway.data(`{ job(id: "${id}", waitSeconds: ${waitSeconds}) { ${JOB} } }`))
        .job;

    expect(
      await eventually(async () => ((await look()).progress > 0 ? look() : null)),
    ).toMatchObject({ status: 'RUNNING', progress: 0.5 });
    await world.gateway.restart();
    world.state.jobs.pollsInProgress = 0;

    expect(await look(20)).toMatchObject({ status: 'SUCCEEDED', progress: 1 });
    expect(world.calls('/asset-lifecycle-transition-batch-jobs', 'POST')).toHaveLength(1);
  });

  it("fails when Dash's job does, and starts a new one on a retry", async () => {
    const assetIds = await world.add({ name: 'a.txt' });
    world.state.jobs.failNext();

    const { id, error } = await world.job('dashTransitionAssets', {
      assets: { assetIds },
      transition: 'LIVE_TO_BINNED',
    });

    expect(error.code).toBe('DASH_JOB_FAILED');
    expect((await world.job('retryJob', { id })).status).toBe('SUCCEEDED');
  });

  it('deletes an old version but not the current one, and then the asset for good', async () => {
    const [assetId] = await world.add({ name: 'v1.txt' });
    const old = (await world.listed('assets', assetId, 'currentFile { id dash { assetFileId } }'))
      .currentFile;
    const current = world.state.replaceFile(assetId, { name: 'v2.txt' });

    const refused = await world.gateway.mutate('dashDeleteAssetFile', { assetFileId: current.id });
    expect(refused.userErrors).toMatchObject([
      { code: 'VENDOR_INVALID_INPUT', message: expect.stringMatching(/current asset file/) },
    ]);

    await world.write('dashDeleteAssetFile', old.dash);
    expect(await world.gateway.data(`{ file(id: "${old.id}") { id } }`)).toEqual({ file: null });
    await world.expectSyncToChangeNothing();

    expect(await world.write('dashDeleteAsset', { assetId }, 'deletedId')).toEqual({
      deletedId: assetId,
    });
    expect([world.state.assets.get(assetId), await world.listed('assets', assetId)]).toEqual([
      undefined,
      undefined,
    ]);
  });

  it('reads fields, their options, views and filters in either shape', async () => {
    const { id } = world.state.field('Usage rights');
    for (const variantShapes of [false, true]) {
      world.state.variantShapes = variantShapes;
      await world.forgetCalls();
      const read = await world.read(`
        fields { name } folderField { editControl isIndestructible } fieldViews { type fields { name } }
        field(fieldId: "${id}") { options { nodes { value position } } } searchFilters { name options field { name } }`);

      expect(read.folderField).toEqual({ editControl: 'FOLDER_PICKER', isIndestructible: true });
      expect(read.fields).toHaveLength(7);
      expect(read.fieldViews).toEqual([{ type: 'INTERNAL_DETAILED', fields: read.fields }]);
      expect(read.field.options.nodes[2]).toEqual({ value: 'Internal', position: 2 });
      expect(read.searchFilters).toContainEqual({
        name: null,
        options: null,
        field: { name: 'Location' },
      });
      expect(read.searchFilters).toContainEqual({
        name: 'File Type',
        options: expect.arrayContaining(['Image']),
        field: null,
      });
    }
  });

  it('renames a field in the lists too, and clears its sort only when told to', async () => {
    const fieldId = world.state.field('Location').id;
    const update = async (changes: object) =>
      (
        await world.write(
          'dashUpdateField',
          { fieldId, ...changes },
          'field { name defaultSortField }',
        )
      ).field;

    expect(await update({ name: 'Place' })).toEqual({
      name: 'Place',
      defaultSortField: 'POSITION',
    });
    expect(await metadataOf(world.state.assetNamed('alder-mill-cutaway.jpg').id)).toContainEqual({
      name: 'Place',
      values: ['Leeds'],
    });
    await world.expectSyncToChangeNothing();
    expect(await update({ name: 'Location', defaultSortField: null })).toEqual({
      name: 'Location',
      defaultSortField: null,
    });
  });

  it("sets a field's flags under Dash's own names", async () => {
    const fieldId = world.state.field('Location').id;
    const flags = { isRecommended: true, isBrowsable: false };
    const selection = 'field { isRecommended isBrowsable }';

    expect(await world.write('dashUpdateField', { fieldId, ...flags }, selection)).toEqual({
      field: flags,
    });
    expect(world.calls(undefined, 'PATCH')[0].body).toEqual({
      recommended: true,
      browsable: false,
    });
  });

  it('makes options in a batch, and reports each that Dash refuses', async () => {
    const options = [
      { field: 'Usage rights', value: 'Embargoed' },
      { field: 'Usage rights', value: 'Internal' },
      { value: 'Batch Hall' },
    ];

    const payload = await world.gateway.mutate(
      'dashCreateFieldOptions',
      { options },
      'options { value project { name } }',
    );

    expect(payload).toMatchObject({
      options: [
        { value: 'Embargoed', project: null },
        { value: 'Batch Hall', project: { name: 'Batch Hall' } },
      ],
      userErrors: [{ code: 'OPTION_ALREADY_EXISTS_AT_THIS_LEVEL', field: ['options', '1'] }],
    });
    await world.expectSyncToChangeNothing();
  });

  it('deletes a folder with its subtree and its project, and keeps the assets', async () => {
    const create = async (input: object) =>
      (await world.write('dashCreateFieldOption', input, 'option { optionId path }')).option;
    const top = await create({ value: 'Short-lived' });
    const inner = await create({ value: 'Inner', parentId: top.optionId });
    expect(inner.path).toEqual(['Short-lived', 'Inner']);
    expect(await world.listed('projects', top.optionId)).toBeDefined();
    const [assetId] = await world.add({ name: 'orphan.txt', folderIds: [inner.optionId] });

    await world.write('dashDeleteFieldOption', { optionId: top.optionId });

    expect(await world.listed('projects', top.optionId)).toBeUndefined();
    expect(await world.listed('assets', assetId, 'path projects { totalCount }')).toEqual({
      path: [],
      projects: { totalCount: 0 },
    });
    await world.expectSyncToChangeNothing();
  });
});

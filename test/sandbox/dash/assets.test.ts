import { createHash, randomBytes } from 'node:crypto';
import sharp from 'sharp';
import {
  anImage,
  and,
  bearerOf,
  byName,
  bytesAt,
  custom,
  dash,
  equals,
  everything,
  filenames,
  fixed,
  ids,
  matches,
  ok,
  original,
  page,
  runJob,
  statusOf,
  token,
  useDash,
} from './calls.js';

const generated = 10_050;
useDash(generated);

describe('searching', () => {
  it('stops offset paging at 10,000, and lets unsorted pages overlap', async () => {
    expect(await statusOf('POST /asset-searches', page(everything, { from: 9900 }))).toBe(200);
    expect(await statusOf('POST /asset-searches', page(everything, { from: 9901 }))).toBe(400);
    const first = ids(await ok('POST /asset-searches', page()));
    expect(first).toContain(
      ids(await ok('POST /asset-searches', page(everything, { from: 100 })))[0],
    );
  });

  it('scrolls through every asset once, by ids that work once and expire', async () => {
    const start = () =>
      ok('POST /asset-scroll-searches', { pageSize: 100, criterion: everything, ...byName });
    const route = 'POST /asset-scroll-search-scrolls';
    const seen = [];
    let current = await start();
    while (current.results.length > 0) {
      const { scrollId } = current;
      seen.push(...ids(current));
      current = await ok(route, { scrollId });
      expect(await statusOf(route, { scrollId })).toBe(404);
    }
    const live =
      generated + dash.state.assets.list().filter(({ state }) => state === 'LIVE').length;
    expect([seen.length, new Set(seen).size, current.totalResults]).toEqual([live, live, live]);

    dash.state.scrolls.expire();
    expect(await statusOf(route, { scrollId: current.scrollId })).toBe(404);
  });

  it.each([
    { pageSize: 1000, sorts: [] },
    { sorts: [{ field: { type: 'FIXED', fieldName: 'ADDED_ORDER' }, order: 'ASC' }] },
  ])('refuses a scroll with %j, which no source shows', async (request) => {
    const body = { criterion: everything, ...request };
    expect(await statusOf('POST /asset-scroll-searches', body)).toBe(400);
  });

  it.each([
    ['no sorts', { sorts: undefined }],
    ['a field as a plain name', { criterion: equals('FILENAME', 'a') }],
    ['a version 1 field name', { criterion: equals(fixed('DATE_ADDED'), '2025-01-01') }],
    ['FIELD_IN', { criterion: { type: 'FIELD_IN', field: fixed('FILENAME'), values: [] } }],
    ['unescaped pattern syntax', { criterion: matches(fixed('FILENAME'), 'plan [2') }],
  ])('refuses an asset search with %s', async (_, changes) => {
    expect(await statusOf('POST /asset-searches', page(everything, changes))).toBe(400);
  });

  it('evaluates criteria and aggregations over folders that change behind the API', async () => {
    const { state } = dash;
    const top = state.addFolder('Depot');
    const below = state.addFolder('Roof', top);
    const dateAdded = new Date('2021-02-01T12:00:00Z');
    const plan = state.addAsset({
      name: 'plan [2].pdf',
      folderIds: [top],
      mediaType: 'application/pdf',
      dateAdded,
    });
    state.addAsset({ name: 'Truss.ifc', folderIds: [below], title: 'Steel roof truss' });
    state.addAsset({ name: 'draft.ifc', folderIds: [below], state: 'STAGED' });
    const depot = equals(custom('Folders'), 'Depot');
    const inDepot = (criterion: unknown) => filenames(and(depot, criterion));

    expect(await filenames(depot)).toEqual(['plan [2].pdf', 'Truss.ifc']);
    expect(await filenames({ ...depot, includeDescendants: false })).toEqual(['plan [2].pdf']);
    expect(await inDepot(equals(fixed('LIFECYCLE_STATE'), 'STAGED'))).toEqual(['draft.ifc']);
    expect(await inDepot(equals(fixed('KEYWORDS'), 'steel depot'))).toEqual(['Truss.ifc']);
    expect(await inDepot(matches(fixed('FILENAME'), '*\\[2\\]*'))).toEqual(['plan [2].pdf']);
    expect(
      await inDepot(matches(fixed('DATE_LAST_ASSET_FILE_ADDED'), '[2021-01-01 TO 2021-02-01]')),
    ).toEqual(['plan [2].pdf']);
    expect(
      await inDepot({ type: 'NOT', criterion: { type: 'FIELD_IS_EMPTY', field: custom('Title') } }),
    ).toEqual(['Truss.ifc']);

    const aggregations = { titles: { type: 'TERMS', field: custom('Title') } };
    const counted = await ok('POST /asset-searches', page(depot, { pageSize: 0, aggregations }));
    expect(counted.aggregations.titles.buckets).toEqual([
      { key: null, count: 1 },
      { key: 'Steel roof truss', count: 1 },
    ]);

    const children = await ok('POST /field-option-searches', page(equals('PARENT_ID', top)));
    expect(children.results).toMatchObject([{ result: { id: below, parent: null } }]);
    expect((await ok(`GET /field-options/${below}`)).result.parent.id).toBe(top);

    state.moveFolder(below, null);
    state.renameAsset(plan, 'site plan.pdf');
    expect(await filenames(depot)).toEqual(['site plan.pdf']);
    state.removeFolder(top);
    expect((await ok(`GET /assets/${plan}`)).result.metadata.values).toEqual({});
    state.removeAsset(plan);
    expect(await statusOf(`GET /assets/${plan}`)).toBe(404);
  });
});

describe('files and jobs', () => {
  it('takes an upload in parts, then through approval to a download of the same bytes', async () => {
    const contributor = await bearerOf('Site Photographer');
    const bytes = randomBytes(5_300_000);
    const item = {
      batchItemId: 'scan',
      path: '/Yard/Scans/yard.e57',
      size: bytes.length,
      partSize: 5_242_881,
    };
    const jobs = '/asset-and-upload-batch-jobs';
    expect(await statusOf(`POST ${jobs}`, { items: [{ ...item, partSize: 5_242_880 }] })).toBe(400);
    const { result } = await runJob(
      jobs,
      { items: [item, { ...item, batchItemId: 'bad', path: '/' }] },
      contributor,
    );
    expect(result.failures).toEqual({ bad: 'INVALID_PATH' });
    const { id: uploadId, assetId, uploadParts } = result.successes.scan.result;

    const parts = [];
    for (const { partNumber, startByte, endByte, url } of uploadParts) {
      const put = (end: number, headers = {}) =>
        fetch(url, {
          method: 'PUT',
          body: bytes.subarray(startByte, end),
          headers: { 'content-type': 'model/e57', ...headers },
        });
      expect((await put(endByte)).status).toBe(400);
      expect((await put(endByte + 1, { authorization: contributor })).status).toBe(400);
      parts.push({ partNumber, eTag: JSON.parse((await put(endByte + 1)).headers.get('etag')!) });
    }
    const complete = 'POST /asset-upload-completions';
    expect(await statusOf(complete, { assetId, uploadId, parts: parts.slice(1) })).toBe(400);
    expect((await ok(complete, { assetId, uploadId, parts })).result.type).toBe('SUCCESS');

    const stateAfter = async (transition: string, as?: string) => {
      await runJob(
        '/asset-lifecycle-transition-batch-jobs',
        { transition, selector: { type: 'BY_IDS', ids: [assetId] } },
        as,
      );
      return (await ok(`GET /assets/${assetId}`)).result.lifecycleStatus.state;
    };
    expect(await stateAfter('STAGED_TO_LIVE', contributor)).toBe('STAGED');
    expect(await stateAfter('STAGED_TO_PENDING_APPROVAL', contributor)).toBe('PENDING_APPROVAL');
    expect(await statusOf(`GET /assets/${assetId}`, undefined, contributor)).toBe(404);
    expect(await stateAfter('PENDING_APPROVAL_TO_LIVE')).toBe('LIVE');
    expect(await filenames(equals(custom('Folders'), 'Yard'))).toEqual(['yard.e57']);

    const items = [{ batchItemId: 'a', assetId }];
    const job = await runJob('/asset-download-batch-jobs', {
      items,
      transformationDescription: original,
      zip: false,
    });
    expect((await bytesAt(job.result.successes.a.result.url)).equals(bytes)).toBe(true);
  });

  it('adds a version, and deletes any but the current one', async () => {
    const assetId = dash.state.addAsset({ name: 'rota.txt' });
    const { id: uploadId, uploadParts } = (
      await ok('POST /asset-uploads', { assetId, path: '/rota-2.txt', size: 3 })
    ).result;
    const etag = (await fetch(uploadParts[0].url, { method: 'PUT', body: 'new' })).headers.get(
      'etag',
    )!;
    const complete = (eTag: string) =>
      statusOf('POST /asset-upload-completions', {
        assetId,
        uploadId,
        parts: [{ partNumber: 1, eTag }],
      });
    expect([await complete(etag), await complete(JSON.parse(etag))]).toEqual([400, 200]);

    const [older, current] = ids({ results: await ok(`GET /assets/${assetId}/files`) });
    expect(await statusOf(`DELETE /asset-files/${current}`)).toBe(400);
    await ok(`DELETE /asset-files/${older}`);
    expect(await ok(`GET /assets/${assetId}/files`)).toMatchObject([
      { result: { filename: 'rota-2.txt', size: 3 } },
    ]);
    await ok(`DELETE /assets/${assetId}`);
    expect(await statusOf(`GET /assets/${assetId}/files`)).toBe(404);
  });

  it("reports a job's progress and failed items, and applies presets and saved crops", async () => {
    const path = '/asset-download-batch-jobs';
    const assetId = anImage().id;
    const [presetId] = ids(
      await ok(
        'POST /preset-transformation-searches',
        page(
          and(
            { type: 'APPLICABLE_FOR_ANY_ASSETS', assetIds: [assetId] },
            { type: 'HAS_TRANSFORMATION_OF_TYPE', transformationType: 'CROP' },
          ),
        ),
      ),
    );
    const cropParameters = { x: 1, y: 2, width: 30, height: 20 };
    const area = (
      await ok(`POST /assets/${assetId}/saved-crop-areas`, {
        presetId,
        cropParameters,
        previewUri: 'AA==',
      })
    ).result;
    await ok(`PATCH /asset-saved-crop-areas/${area.id}`, {
      cropParameters: { ...cropParameters, width: 40 },
      previewUri: null,
    });
    expect((await ok(`GET /asset-saved-crop-areas/${area.id}`)).result.previewUri).toBe('AA==');

    const items = [
      { batchItemId: 'a', assetId },
      { batchItemId: 'b', assetId: 'gone' },
    ];
    const request = { items, transformationDescription: { type: 'PRESET', presetId }, zip: true };
    const started = await ok(`POST ${path}`, request);
    expect(started).toMatchObject({
      status: 'PENDING',
      progress: { steps: [{ totalItems: 0 }, { totalItems: 0 }] },
    });
    expect((await ok(`GET ${path}/${started.id}`)).progress.steps[1]).toMatchObject({
      completedItems: 1,
      totalItems: 2,
    });
    const done = await ok(`GET ${path}/${started.id}`);
    expect([done.type, done.status, done.result.failures]).toEqual([
      'COMPLETED',
      undefined,
      { b: 'ASSET_NOT_FOUND' },
    ]);
    const image = await sharp(await bytesAt(done.result.successes.a.result.url)).metadata();
    expect(image).toMatchObject({ format: 'jpeg', width: 40, height: 20 });
    expect((await bytesAt(done.result.zipUrl)).toString('latin1', 0, 4)).toBe('PK\x03\x04');

    const latest = page(equals('ASSET_ID', assetId), {
      sorts: [{ field: 'DATE_TIME', order: 'DESC' }],
    });
    const events = await ok('POST /asset-download-event-searches', latest);
    expect([events.results[0].result.downloadPresetId, events.aggregations]).toEqual([
      presetId,
      [],
    ]);

    await ok(`DELETE /asset-saved-crop-areas/${area.id}`);
    expect(
      ids({ results: await ok(`GET /assets/${assetId}/saved-crop-area-summaries`) }),
    ).not.toContain(area.id);
    dash.state.jobs.failNext();
    expect((await runJob(path, request)).type).toBe('FAILED');
  });

  it('redirects a preview to the original, until it expires and never with a bearer token', async () => {
    const { previewUrl, checksum } = (await ok(`GET /assets/${anImage().id}`)).result
      .currentAssetFile;
    expect((await fetch(previewUrl, { redirect: 'manual' })).status).toBe(302);
    expect(
      createHash('md5')
        .update(await bytesAt(previewUrl))
        .digest('hex'),
    ).toBe(checksum.toLowerCase());
    expect(
      (await fetch(previewUrl, { headers: { authorization: `Bearer ${token}` } })).status,
    ).toBe(400);
    dash.state.media.expirePreviews();
    expect((await fetch(previewUrl)).status).toBe(403);
  });

  it('serves an embeddable link until it is revoked, and makes at most 500 at once', async () => {
    const assetId = dash.state.addAsset({ name: 'notice 100%.txt', data: 'Keep clear' });
    const request = (length: number) => ({
      items: Array.from({ length }, (_, index) => ({ batchItemId: `${index}`, assetId })),
      transformationDescription: original,
    });
    expect(await statusOf('POST /embeddable-link-batch-jobs', request(501))).toBe(400);
    const link = (await runJob('/embeddable-link-batch-jobs', request(1))).result.successes[0]
      .result;
    expect(String(await bytesAt(link.url))).toBe('Keep clear');

    await ok(`PATCH /embeddable-links/${link.id}`, { status: 'REVOKED' });
    expect((await fetch(link.url)).status).toBe(404);
    const { results } = await ok(
      'POST /embeddable-link-searches',
      page({ type: 'FIELD_IN', field: 'ASSET_ID', values: [assetId] }),
    );
    expect(results).toMatchObject([{ result: { status: 'REVOKED', fileStatus: 'DELETED' } }]);
  });

  it('edits metadata by option text and reads it back as option ids', async () => {
    const { fieldId } = custom('Usage rights');
    const option = { fieldId, value: 'Embargoed', position: 0 };
    const optionId = (await ok('POST /field-options', option)).result.id;
    const batch = await ok('POST /field-option-batches', {
      items: [{ ...option, batchItemId: 'again' }],
    });
    expect(batch).toEqual({
      successes: {},
      failures: { again: 'OPTION_ALREADY_EXISTS_AT_THIS_LEVEL' },
    });

    await runJob('/asset-metadata-edit-batch-jobs', {
      selector: { type: 'BY_CRITERION', criterion: equals(fixed('FILENAME'), 'Beam 0000001.obj') },
      metadataFieldValueUpdates: [
        { type: 'BY_VALUES', operation: 'ADD', fieldId, values: ['Embargoed'] },
      ],
    });
    const embargoed = page(equals(custom('Usage rights'), optionId));
    const { results } = await ok('POST /asset-searches', embargoed);
    expect(results.map(({ result }: any) => result.metadata.values[fieldId])).toEqual([[optionId]]);
    await ok(`DELETE /field-options/${optionId}`);
    expect((await ok('POST /asset-searches', embargoed)).totalResults).toBe(0);
  });
});

// Replies written from Dash's reference, oddities included, so that the sandbox is not the only witness.
import nock from 'nock';
import { startGateway, type TestGateway } from '../support/gateway.js';
import { JOB } from './world.js';

const [API, LOGIN, STORAGE] = [1, 2, 3].map((n) => `http://127.0.0.1:5990${n}`);
const api = () => nock(API, { reqheaders: { authorization: 'Bearer jwt' } });
const wrap = (result: object) => ({ result, permittedActions: [] });
const pageOf = (...results: object[]) => ({
  results: results.map(wrap),
  totalResults: results.length,
});

const field = (id: string, name: string, hasFixedOptions: boolean) =>
  wrap({
    id,
    accountId: 'acc',
    name,
    dataType: 'STRING',
    multiValue: true,
    hasFixedOptions,
    hierarchical: hasFixedOptions,
    editControl: 'TAGS',
    indestructible: false,
    recommended: true,
    browsable: true,
  });
const folder = { id: 'o1', fieldId: 'f1', value: 'Pier', position: 0, leaf: true, parent: null };
const asset = {
  id: 'a1',
  accountId: 'acc',
  lifecycleStatus: {
    state: 'LIVE',
    dateStaged: '2024-05-01T08:00:00.5Z',
    stagedBy: 'google-oauth2|42',
  },
  dateLastModified: '2024-05-02T08:00:00.123456+00:00',
  metadata: { version: 3, values: { f1: ['o1'], f2: ['Dusk', 'Water'] } },
  currentAssetFile: {
    id: 'a1',
    assetId: 'a1',
    size: 6_000_000_000,
    filename: 'pier.tif',
    checksum: '5D41402ABC4B2A76B9719D911017C592',
    dateAdded: '2024-05-01T08:01:00Z',
    fileType: 'IMAGE',
    duration: null,
    mediaType: { type: 'image', subType: 'tiff' },
  },
  contextComments: { gallery: { count: 4 } },
};
const running = {
  id: 'j1',
  type: 'IN_PROGRESS',
  status: 'PENDING',
  progress: { steps: [{ name: 'GATHER', status: 'STARTED', completedItems: 0, totalItems: 0 }] },
};
const completed = (result?: object) => ({
  id: 'j1',
  type: 'COMPLETED',
  progress: { steps: [] },
  result,
});

let gateway: TestGateway;

beforeAll(async () => {
  nock(LOGIN, { badheaders: ['authorization'] })
    .post('/oauth/token', {
      grant_type: 'refresh_token',
      refresh_token: 'seed',
      client_id: 'id',
      client_secret: 's&t',
    })
    .reply(200, { access_token: 'jwt', expires_in: 2_592_000 });
  api()
    .persist()
    .get('/fields')
    .reply(200, [field('f1', 'Folders', true), field('f2', 'Keywords', false)])
    .get('/folder-settings')
    .reply(200, wrap({ accountId: 'acc', fieldId: 'f1' }))
    .post('/field-option-searches')
    .reply(200, pageOf(folder))
    .get('/field-options/o1')
    .reply(200, wrap({ ...folder, parent: {} }))
    .get('/assets/a1')
    .reply(200, wrap(asset));
  api()
    .post(
      '/asset-scroll-searches',
      ({ criterion }) =>
        criterion.criteria.map(({ value }) => value).join() ===
        'STAGED,PENDING_APPROVAL,LIVE,BINNED',
    )
    .reply(200, { ...pageOf(asset), scrollId: 's1' })
    .post('/asset-scroll-search-scrolls', { scrollId: 's1' })
    .reply(200, { results: [], totalResults: 1, scrollId: 's2' });

  const brand = {
    vendor: 'dash',
    baseUrl: API,
    loginUrl: LOGIN,
    subdomain: 'acme',
    clientId: 'id',
    clientSecret: 's&t',
    refreshToken: 'seed',
  };
  gateway = await startGateway({ config: { sources: { brand } } });
}, 60_000);

afterEach(() =>
  expect(
    nock
      .pendingMocks()
      .filter((mock) => !/fields$|folder-settings|field-option|assets\/a1$/.test(mock)),
  ).toEqual([]),
);

afterAll(async () => {
  await gateway.close();
  nock.cleanAll();
  nock.restore();
});

it('syncs an asset, and stops at the first empty page though it has a scroll id', async () => {
  const { sources, assets } = await gateway.data(`{ sources { health } assets { nodes {
    name createdAt updatedAt metadata { name values } projects { nodes { name } } currentFile { size checksum mediaType } dash { commentCounts { context count } } } } }`);

  expect(sources).toEqual([{ health: 'FRESH' }]);
  expect(assets.nodes).toEqual([
    {
      name: 'pier.tif',
      createdAt: '2024-05-01T08:00:00.500Z',
      updatedAt: '2024-05-02T08:00:00.123Z',
      metadata: [{ name: 'Keywords', values: ['Dusk', 'Water'] }],
      projects: { nodes: [{ name: 'Pier' }] },
      currentFile: {
        size: 6_000_000_000,
        checksum: 'md5:5d41402abc4b2a76b9719d911017c592',
        mediaType: 'image/tiff',
      },
      dash: { commentCounts: [{ context: 'gallery', count: 4 }] },
    },
  ]);
});

it('gives an asset and a file that share an id at Dash different ids for caches', async () => {
  expect(await gateway.data('{ dash { asset(assetId: "a1") { id currentFile { id } } } }')).toEqual(
    {
      dash: { asset: { id: 'DashAsset:brand:a1', currentFile: { id: 'DashAssetFile:brand:a1' } } },
    },
  );
});

it('sends a search with both kinds of field, a window and sorts', async () => {
  api()
    .post('/asset-searches', {
      from: 0,
      pageSize: 2,
      action: 'SEARCH_FOR_EDIT',
      criterion: {
        type: 'AND',
        criteria: [
          {
            type: 'NOT',
            criterion: { type: 'FIELD_IS_EMPTY', field: { type: 'FIELD', fieldId: 'f2' } },
          },
          {
            type: 'FIELD_MATCHES',
            field: { type: 'FIXED', fieldName: 'DATE_LIVE' },
            value: '[2024-01-01 TO *]',
          },
        ],
      },
      sorts: [{ field: { type: 'FIXED', fieldName: 'ADDED_ORDER' }, order: 'ASC' }],
    })
    .reply(200, pageOf(asset));
  const criterion =
    '{ and: [{ not: { isEmpty: { custom: "Keywords" } } }, { between: { field: { fixed: DATE_LIVE }, from: "2024-01-01" } }] }';

  expect(
    await gateway.data(
      `{ dash { assets(first: 2, action: SEARCH_FOR_EDIT, criterion: ${criterion}) { totalCount } } }`,
    ),
  ).toEqual({ dash: { assets: { totalCount: 1 } } });
});

it('reads empty aggregations that come as a list', async () => {
  api()
    .post('/asset-download-event-searches')
    .twice()
    .reply(200, { ...pageOf(), aggregations: [] });

  const { dash } = await gateway.data(
    '{ dash { downloadEvents { aggregations(by: [USER_TYPE]) { buckets { count } } } } }',
  );

  expect(dash.downloadEvents.aggregations).toEqual([{ buckets: [] }]);
});

it('uploads a version by inclusive ranges, and completes it with unquoted ETags', async () => {
  const uploadParts = [
    { partNumber: 1, startByte: 0, endByte: 2, url: `${STORAGE}/1?sig=x` },
    { partNumber: '2,', startByte: 3, endByte: 4, url: `${STORAGE}/2?sig=y` },
  ];
  nock(STORAGE, { badheaders: ['authorization'], reqheaders: { 'content-type': 'text/plain' } })
    .put('/1?sig=x', 'hel')
    .reply(200, '', { etag: '"one"' })
    .put('/2?sig=y', 'lo')
    .reply(200, '', { etag: '"two"' });
  api()
    .post('/asset-uploads', { assetId: 'a1', path: '/hello.txt', size: 5 })
    .reply(200, wrap({ id: 'u1', assetId: 'a1', uploadParts }))
    .post('/asset-upload-completions', {
      assetId: 'a1',
      uploadId: 'u1',
      parts: [
        { partNumber: 1, eTag: 'one' },
        { partNumber: 2, eTag: 'two' },
      ],
    })
    .reply(200, wrap({ type: 'SUCCESS' }));

  const input = { assetId: 'a1', fileId: await gateway.upload('hello.txt', 'hello') };

  expect((await gateway.mutate('dashUploadVersion', input, `job { ${JOB} }`)).job).toMatchObject({
    status: 'SUCCEEDED',
    warnings: [],
  });
});

it('waits out a job at 0 of 0, and counts an item that it never mentions as failed', async () => {
  const result = { successes: { 'item-0': wrap({ url: `${STORAGE}/pier.tif` }) } };
  api()
    .post(
      '/asset-download-batch-jobs',
      ({ zip, transformationDescription }) =>
        zip === false &&
        transformationDescription.candidateTransformations[0].transformation.length === 0,
    )
    .reply(200, running)
    .get('/asset-download-batch-jobs/j1')
    .reply(200, running)
    .get('/asset-download-batch-jobs/j1')
    .reply(200, completed(result));

  const { job } = await gateway.mutate(
    'dashDownloadAssets',
    { items: [{ assetId: 'a1' }, { assetId: 'a2' }] },
    'job { status dash { failures { assetId reason } } }',
  );

  expect(job).toEqual({
    status: 'SUCCEEDED',
    dash: { failures: [{ assetId: 'a2', reason: 'NO_REASON_GIVEN' }] },
  });
});

it('takes a job of an unknown type for a failed one', async () => {
  api()
    .post('/asset-lifecycle-transition-batch-jobs', {
      transition: 'LIVE_TO_BINNED',
      selector: { type: 'BY_IDS', ids: ['a1'] },
    })
    .reply(200, running)
    .get('/asset-lifecycle-transition-batch-jobs/j1')
    .reply(200, { id: 'j1', type: 'ABANDONED' });

  const { job } = await gateway.mutate(
    'dashTransitionAssets',
    { assets: { assetIds: ['a1'] }, transition: 'LIVE_TO_BINNED' },
    `job { ${JOB} }`,
  );

  expect(job.error.code).toBe('DASH_JOB_FAILED');
});

it('reads a link with nulls in its transformation, and no URL', async () => {
  const candidateTransformations = [
    { criteria: [null, { type: 'MATCHES_MEDIA_TYPES', mediaTypes: [null] }], transformation: [] },
  ];
  const link = {
    id: 'l1',
    assetId: 'a1',
    status: 'REVOKED',
    transformationDescription: { type: 'CUSTOM', candidateTransformations },
    determinedTransformation: {
      transformations: [{ type: 'CROP', x: 5, y: 6, width: 7, height: 8 }],
    },
  };
  api().patch('/embeddable-links/l1', { status: 'REVOKED' }).reply(200, wrap(link));

  expect(
    await gateway.mutate(
      'dashRevokeEmbeddableLink',
      { linkId: 'l1' },
      'link { url candidates { mediaTypes } steps { type x height } }',
    ),
  ).toEqual({
    link: {
      url: null,
      candidates: [{ mediaTypes: [] }],
      steps: [{ type: 'CROP', x: 5, height: 8 }],
    },
    userErrors: [],
  });
});

it('says why Dash refused when its message is null', async () => {
  api().delete('/portals/a%7Cb').reply(403, {
    timestamp: '2024-05-01T08:00:00.000+00:00',
    status: 403,
    error: 'Forbidden',
    message: null,
    path: '/portals',
  });

  expect((await gateway.mutate('dashDeletePortal', { portalId: 'a|b' })).userErrors).toEqual([
    { code: 'VENDOR_FORBIDDEN', message: 'Dash (source "brand") refused: Forbidden', field: null },
  ]);
});

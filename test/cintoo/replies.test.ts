// Replies in the shapes of Cintoo's manual, which is older than its OpenAPI document and differs
// from it. The stand-in follows the newer, so these are a second witness.
import nock from 'nock';
import { startGateway, type TestGateway } from '../support/gateway.js';

const host = 'https://cintoo.test';
const urn = (type: string, tail: string | number = 1) => `urn:cintoo:${type}:${tail}`;
const A = `/api/2/accounts/${encodeURIComponent(urn('account', 'a1'))}`;
const P = `${A}/projects/${encodeURIComponent(urn('project'))}`;
const projectId = urn('project');
const modificationInfo = {
  createdAt: '2021-03-04T05:06:07+0000',
  createdBy: urn('user', 5),
  isDeleted: false,
};

const project = {
  id: projectId,
  type: 'project',
  name: 'Mill',
  isdemo: true,
  location: { lat: 0, lng: 9 },
  modificationInfo,
};
const file = { type: 'model', workzoneId: urn('workzone'), createdAt: '2021-03-04T07:06:07+0200' };
const files = [
  {
    ...file,
    id: urn('file', 1),
    name: 'Level 2.1',
    blob: 'ab/c d.ifc',
    size: 4,
    rotation: { x: 0, y: 0, z: 0, w: 0 },
  },
  {
    ...file,
    id: urn('file', 2),
    name: 'Flight',
    type: 'hologram',
    formatId: urn('format', 7),
    novelty: true,
  },
];

let gateway: TestGateway;
const api = () => nock(host, { reqheaders: { authorization: 'Bearer access' } });
const inProject = async (selection: string) =>
  (await gateway.data(`{ cintoo { project(id: "${projectId}") { ${selection} } } }`)).cintoo
    .project;

beforeAll(async () => {
  nock.disableNetConnect();
  nock.enableNetConnect('127.0.0.1');
  nock(host).post('/oauth/token', 'grant_type=refresh_token&refresh_token=first').reply(200, {
    access_token: 'access',
    refresh_token: 'second',
    token_type: 'Bearer',
    expires_in: 10800,
    user_id: 'dXNlci01Cg',
  });
  api()
    .persist()
    .get('/api/2/accounts')
    .reply(200, [{ id: urn('account', 'a1'), type: 'account', name: 'Millers' }])
    .get(`${A}/projects`)
    .reply(200, [project])
    .get(P)
    .reply(200, project)
    .get(`${P}/workzones`)
    .reply(200, [{ id: urn('workzone'), type: 'workzone', name: 'Mill', modificationInfo }])
    .get(`${P}/files`)
    .reply(200, files);
  const routes = { userActivity: '/api/accounts/{accountId}/activity' };
  const survey = { vendor: 'cintoo', baseUrl: host, refreshToken: 'first', routes };
  gateway = await startGateway({ config: { sources: { survey } } });
});

afterAll(async () => {
  await gateway.close();
  nock.cleanAll();
  nock.restore();
});

it('reads records that lack "required" fields, or hold values and fields that are new', async () => {
  api()
    .get('/api/2/values/formats')
    .reply(200, [{ id: 7, name: 'Hologram', categoryId: 3 }]);

  expect(
    await inProject(
      'isDemo createdAt location { longitude } files { nodes { category createdAt format { name } asset { currentFile { name } } } }',
    ),
  ).toEqual({
    isDemo: true,
    createdAt: '2021-03-04T05:06:07.000Z',
    location: { longitude: 9 },
    files: {
      nodes: [
        {
          category: 'model',
          createdAt: '2021-03-04T05:06:07.000Z',
          format: null,
          asset: { currentFile: { name: 'Level 2.1.ifc' } },
        },
        {
          category: 'hologram',
          createdAt: '2021-03-04T05:06:07.000Z',
          format: { name: 'Hologram' },
          asset: { currentFile: null },
        },
      ],
    },
  });
});

it('takes a quaternion of zeros for no rotation', async () => {
  const { rootWorkzone } = await inProject('rootWorkzone { scene { placements { matrix } } }');

  expect(rootWorkzone.scene.placements).toEqual([
    { matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] },
  ]);
});

it('encodes a blob name as one segment, and shows no token even to storage on the same host', async () => {
  api().get(`${P}/blobs/ab%2Fc%20d.ifc`).reply(302, '', { location: '/store/1?sig=x' });
  nock(host, { badheaders: ['authorization'] })
    .get('/store/1?sig=x')
    .reply(200, 'STEP');
  const { files: listed } = await gateway.data('{ files { nodes { id } } }');

  expect(String(await gateway.download(listed.nodes[0].id))).toBe('STEP');
});

it('skips one unreadable record in a live list', async () => {
  api()
    .get(`${A}/roles`)
    .reply(200, [
      null,
      { id: urn('role'), name: 'Pilot', createdAt: null, permissions: ['workzone:drones:fly'] },
    ]);
  const { data, errors } = await gateway.query('{ cintoo { account { roles { permissions } } } }');

  expect(errors).toMatchObject([{ extensions: { code: 'SOURCE_BAD_RESPONSE' } }]);
  expect(data.cintoo.account.roles).toEqual([{ permissions: ['workzone:drones:fly'] }]);
  expect(gateway.logs.join('')).toContain('skipped a record');
});

it("uses a replaced route, and reads API 1's own names, legacy ids and dates", async () => {
  api()
    .get('/api/accounts/a1/activity')
    .reply(200, [
      {
        userId: 'dXNlci01Cg',
        userFirstname: 'A',
        userEmail: 'a@example.com',
        lastActivityDate: '2021-12-31',
      },
    ])
    .get(`${A}/users`)
    .reply(200, [{ id: urn('user', 5), api1Id: 'dXNlci01Cg', firstName: 'A' }]);
  const { cintoo } = await gateway.data(
    '{ cintoo { account { userActivity { nodes { email lastActivityDate user { id firstName } } } } } }',
  );

  expect(cintoo.account.userActivity.nodes).toEqual([
    {
      email: 'a@example.com',
      lastActivityDate: '2021-12-31',
      user: { id: urn('user', 5), firstName: 'A' },
    },
  ]);
});

it('refuses a replaced route with a placeholder that it cannot fill', async () => {
  const survey = { vendor: 'cintoo', baseUrl: host, routes: { userActivity: '/api/{account}' } };

  await expect(
    startGateway({ dataDir: gateway.dataDir, config: { sources: { survey } } }),
  ).rejects.toThrow('sources.survey.routes.userActivity: expected a path such as');
});

it('finds the changed group in a list of groups', async () => {
  const groups = [1, 2].map((tail) => ({
    id: urn('group', tail),
    name: `Crew ${tail}`,
    userIds: [],
  }));
  api()
    .delete(`${A}/groups/${encodeURIComponent(urn('group', 2))}/members`, [urn('user')])
    .reply(200, groups);

  expect(
    await gateway.mutate(
      'cintooRemoveGroupUsers',
      { groupId: urn('group', 2), userIds: [urn('user')] },
      'group { name }',
    ),
  ).toEqual({ group: { name: 'Crew 2' }, userErrors: [] });
});

describe('an update of an annotation', () => {
  const annotationId = urn('annotation');
  const path = `${P}/annotations/${encodeURIComponent(annotationId)}`;
  const stored = {
    id: annotationId,
    type: 'annotation',
    annotationType: 'Hazard',
    title: 'Gap',
    position: { x: 1, y: 2, z: 3 },
    modificationInfo,
  };
  const update = (file: object) => {
    api()
      .get(`${path}?includeAttachments=true`)
      .reply(200, { ...stored, attachments: [{ id: urn('annotation-attachment'), file }] });
    return gateway.mutate('cintooUpdateAnnotation', { projectId, annotationId, title: 'Wide gap' });
  };

  it('sends back an unknown kind, and an attachment under its older name', async () => {
    const put = api()
      .put(path, (body) => body.annotationType === 'Hazard' && body.attachments.join() === 'x.jpg')
      .reply(200, stored);

    expect(await update({ blob: 'x.jpg' })).toEqual({ userErrors: [] });
    expect(put.isDone()).toBe(true);
  });

  it('is refused if it would drop an attachment', async () => {
    expect((await update({ blob: null })).userErrors).toMatchObject([
      { code: 'WOULD_LOSE_ATTACHMENT' },
    ]);
  });
});

it.each([
  [
    {
      status: 403,
      title: 'Forbidden',
      detail: 'Not yours',
      errorCode: 'deleted-project',
      errorValues: [1],
    },
    'deleted-project',
    'Not yours',
  ],
  [{ status: 403, title: 'Forbidden' }, 'VENDOR_FORBIDDEN', 'Forbidden'],
  [{ status: 403, type: 'No manage_user' }, 'VENDOR_FORBIDDEN', 'No manage_user'],
  [{ code: '403', message: 'Denied' }, 'VENDOR_FORBIDDEN', 'Denied'],
  [{ code: 'no-seat', message: 'No seat' }, 'no-seat', 'No seat'],
  ['<h1>Blocked</h1>', 'VENDOR_FORBIDDEN', 'HTTP 403'],
])('turns the refusal %j into a userError', async (body, code, reason) => {
  api().put(`${P}/restore`).reply(403, body);

  expect((await gateway.mutate('cintooRestoreProject', { projectId })).userErrors).toEqual([
    { code, message: `Cintoo (source "survey") refused: ${reason}`, field: null },
  ]);
});

describe("replies that only Cintoo's OpenAPI document describes", () => {
  it('reads a usage report behind a redirect, and keeps the token from storage', async () => {
    const plan = `${A}/subscriptions/${encodeURIComponent(urn('subscription'))}`;
    api()
      .get(plan)
      .reply(200, { id: urn('subscription') })
      .get(`${plan}/usage-report?from=2025-09-29&includeDeleted=true`)
      .reply(302, '', { location: 'https://storage.test/report?signature=1' });
    const row = { date: '2025-09-30', userId: urn('user'), projectId, projectName: 'Mill' };
    nock('https://storage.test', { badheaders: ['authorization'] })
      .get('/report?signature=1')
      .reply(200, [{ ...row, scansUploaded: 1, scansDownload: 2, '360ImagesUploaded': 3 }]);
    const { cintoo } =
      await gateway.data(`{ cintoo { account { subscription(id: "${urn('subscription')}") {
      usage(from: "2025-09-29", includeDeleted: true) { nodes { scansUploaded scansDownloaded geoImagesUploaded } } } } } }`);

    expect(cintoo.account.subscription.usage.nodes).toEqual([
      { scansUploaded: 1, scansDownloaded: 2, geoImagesUploaded: 3 },
    ]);
  });

  it('reads a measurement in which all that may be null is', async () => {
    const nullable =
      'startPoint endPoint length height width thumbnailBlobName cameraState scanId createdAt createdBy';
    const nulls = Object.fromEntries(nullable.split(' ').map((name) => [name, null]));
    api()
      .get(`${P}/measurements`)
      .reply(200, [{ ...nulls, id: urn('measurement'), name: 'Span', isDeleted: false }]);

    expect(
      await inProject('measurements { nodes { name length startPoint { x } scan { id } } }'),
    ).toEqual({
      measurements: { nodes: [{ name: 'Span', length: null, startPoint: null, scan: null }] },
    });
  });

  it('reads a share link whose id ends in no UUID, and whose further zones are turned off', async () => {
    const shown = { notes: true, issues: true, measurements: true, crops: false, tags: false };
    const link = {
      id: urn('sharelink', 'k3Xq9'),
      type: 'sharelink',
      name: null,
      link: `${host}/k3Xq9`,
      workzoneId: urn('workzone'),
      sharedWorkzonesIds: [urn('workzone', 2)],
      expiresAt: '2027-02-24T12:24:42Z',
      passwordProtected: true,
      membershipRequired: false,
      shareOptions: { ...shown, workzones: false },
      logoBlob: null,
      savedView: {},
    };
    api().get(`${P}/share-links`).reply(200, [link]);
    const { shareLinks } = await inProject(
      'shareLinks { nodes { id url shows otherWorkzoneIds } }',
    );

    expect(shareLinks.nodes).toEqual([
      {
        id: expect.not.stringContaining('k3Xq9'),
        url: link.link,
        shows: ['notes', 'issues', 'measurements'],
        otherWorkzoneIds: [],
      },
    ]);
  });
});

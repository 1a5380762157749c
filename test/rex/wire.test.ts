// Replies in the shapes that REX documents, so that the stand-in is not the only witness.
import { gzipSync } from 'node:zlib';
import nock from 'nock';
import { startGateway, type TestGateway } from '../support/gateway.js';

const host = 'https://rex.test';
const prefix = '/rex-gateway/api/v2';
/** Links may name any host, and are never followed. */
const linked = 'https://internal.rex.test/rex-gateway/api/v2';
const source = {
  vendor: 'rex',
  baseUrl: host,
  apiPrefix: prefix,
  clientId: 'id',
  clientSecret: 's',
};

const api = () => nock(host + prefix, { reqheaders: { authorization: 'Bearer token-1' } });
const self = (path: string) => ({
  self: { href: `${linked}${path}{?projection}`, templated: true },
});
const list = (name: string, items: object[]) => ({
  _embedded: { [name]: items },
  _links: self('/'),
});
const audit = {
  dateCreated: '2019-03-04T10:11:12.345+0000',
  createdBy: 'initial-admin',
  lastUpdated: '2019-03-05T12:00:00.000+0200',
  updatedBy: 'initial-admin',
};
const excerpt = (id: number) => ({ name: `P${id}`, owner: 'u1', _links: self(`/projects/${id}`) });
const project = (id: number) => ({ ...audit, ...excerpt(id), tagLine: null, description: 'Whole' });
const page = (ids: number[], number: number, size: number, totalElements: number) => ({
  ...list('projects', ids.map(excerpt)),
  page: { size, number, totalElements, totalPages: Math.ceil(totalElements / size) },
});
const root = { key: 'k', rootReference: true, _links: self('/rexReferences/8') };
const file = {
  name: 'Pump',
  type: 'rex',
  fileSize: 4,
  lastModified: audit.dateCreated,
  _links: {
    ...self('/projectFiles/9'),
    'file.download': { href: `${linked}/projectFiles/9/file?contentHash=c0ffee` },
  },
};

let gateway: TestGateway;

beforeAll(async () => {
  nock.disableNetConnect();
  nock.enableNetConnect('127.0.0.1');
  nock(host)
    .post('/oauth/token', 'grant_type=client_credentials')
    .basicAuth({ user: 'id', pass: 's' })
    .reply(200, {
      access_token: 'token-1',
      token_type: 'bearer',
      expires_in: 31535999,
      user_id: 'u1',
    });
  api()
    .get('/projects/search/findAllFiltered')
    .query(({ user }) => user === 'u1')
    .reply(200, page([7], 0, 100, 1))
    .get('/projects/7')
    .reply(200, project(7))
    .get('/projects/7/projectFiles')
    .reply(200, list('projectFiles', [file]))
    .get('/projects/7/rexReferences')
    .query(true)
    .reply(200, list('rexReferences', [root]))
    .get('/rexReferences/8/projectFiles')
    .reply(200, list('projectFiles', [file]))
    .get('/rexReferences/8')
    .reply(200, { ...audit, ...root, name: 'Plant room', absoluteTransformation: null });
  gateway = await startGateway({ config: { sources: { ar: source } } });
});

afterEach(async () => {
  const pending = nock.pendingMocks();
  nock.cleanAll();
  await gateway.gateway.platform.cache.clear();
  expect(pending).toEqual([]);
});

afterAll(async () => {
  await gateway.close();
  nock.restore();
});

it('indexes bare excerpts by their links, with times brought to UTC', async () => {
  const { projects } = await gateway.data(`{ projects { nodes { externalId createdAt updatedAt
    files { nodes { name size } } scenes { nodes { name state } } } } }`);
  expect(projects.nodes).toEqual([
    {
      externalId: 'robotic-eyes:project:7',
      createdAt: '2019-03-04T10:11:12.345Z',
      updatedAt: '2019-03-05T10:00:00.000Z',
      files: { nodes: [{ name: 'Pump.rex', size: 4 }] },
      scenes: { nodes: [{ name: 'Plant room', state: 'READY' }] },
    },
  ]);
});

it("downloads from the configured host with the link's query, and keeps the token from storage", async () => {
  api()
    .get('/projectFiles/9/file?contentHash=c0ffee')
    .reply(302, '', { location: 'https://storage.test/pump' });
  nock('https://storage.test', { badheaders: ['authorization'] })
    .get('/pump')
    .reply(200, 'REX1');
  const { files } = await gateway.data('{ files { nodes { id } } }');
  expect(String(await gateway.download(files.nodes[0].id))).toBe('REX1');
});

it('goes by the page size that comes back, and keeps the order on every page', async () => {
  const asked = (number: number, size: number) => (query: any) =>
    query.page === `${number}` && query.size === `${size}` && query.sort[0] === 'name,desc';
  api()
    .get('/projects')
    .query(asked(0, 3))
    .reply(200, page([5, 4], 0, 2, 5))
    .get('/projects')
    .query(asked(1, 2))
    .reply(200, page([3, 2], 1, 2, 5));
  const { rex } = await gateway.data(
    '{ rex { allProjects(first: 3, orderBy: { field: NAME, direction: DESC }) { totalCount nodes { name } } } }',
  );
  expect(rex.allProjects).toEqual({
    totalCount: 5,
    nodes: [{ name: 'P5' }, { name: 'P4' }, { name: 'P3' }],
  });
});

it('reads gzipped HAL', async () => {
  api()
    .get('/projects/7')
    .reply(200, gzipSync(JSON.stringify(project(7))), {
      'content-type': 'application/hal+json;charset=UTF-8',
      'content-encoding': 'gzip',
    });
  const { rex } = await gateway.data('{ rex { project(id: 7) { description } } }');
  expect(rex.project).toEqual({ description: 'Whole' });
});

it('names a relation by its own link, without the template', async () => {
  api()
    .get('/projects/7')
    .reply(200, project(7))
    .post('/projectFiles', { name: 'Valve', project: `${linked}/projects/7` })
    .reply(413);
  const { userErrors } = await gateway.mutate('rexCreateFile', { projectId: 7, name: 'Valve' });
  expect(userErrors).toMatchObject([{ code: 'VENDOR_TOO_LARGE' }]);
});

it('reads a transformation as it stands, whatever it seems to mean', async () => {
  const absoluteTransformation = {
    rotation: { x: 16.37, y: 48.21, z: 170 },
    position: { type: 'Point', coordinates: [0, 0, 0] },
  };
  api()
    .get('/rexReferences/8')
    .reply(200, { ...root, absoluteTransformation, worldTransformation: { rotation: { w: 1 } } });
  const { rex } = await gateway.data(`{ rex { reference(id: 8) {
    absoluteTransformation { rotation { x } position { x } scale } relativeTransformation { scale } } } }`);
  expect(rex.reference).toEqual({
    absoluteTransformation: { rotation: { x: 16.37 }, position: { x: 0 }, scale: null },
    relativeTransformation: null,
  });
});

it.each([
  [
    403,
    { timestamp: 1, error: 'Forbidden', message: 'No message available' },
    'VENDOR_FORBIDDEN',
    'Forbidden',
  ],
  [409, { cause: { cause: null }, message: 'duplicate key' }, 'VENDOR_CONFLICT', 'duplicate key'],
  [
    400,
    { errors: [{ entity: 'Project', property: 'name', message: 'is too long' }] },
    'VENDOR_INVALID_INPUT',
    'name is too long',
  ],
  [
    403,
    { error: 'insufficient_scope', error_description: 'Needs API' },
    'insufficient_scope',
    'Needs API',
  ],
  [404, '', 'NOT_FOUND', 'HTTP 404'],
])('turns a %d with %j into a user error', async (status, body, code, reason) => {
  api().post('/projects', { name: 'New', owner: 'u1' }).reply(status, body);
  expect((await gateway.mutate('rexCreateProject', { name: 'New' })).userErrors).toMatchObject([
    { code, message: `REX (source "ar") refused: ${reason}` },
  ]);
});

it('says what to check when the client is no longer accepted', async () => {
  api().get('/users/current').reply(401);
  nock(host).post('/oauth/token').reply(401, { error: 'Unauthorized', message: 'Bad credentials' });
  const { errors } = await gateway.query('{ rex { currentUser { id } } }');
  expect(errors).toMatchObject([
    {
      message: expect.stringContaining('"clientSecret"'),
      extensions: { code: 'SOURCE_NEEDS_LOGIN' },
    },
  ]);
});

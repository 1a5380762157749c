// Replies written from Shapespark's manual, so that the stand-in is not the only witness.
import nock from 'nock';
import { startGateway, type TestGateway } from '../support/gateway.js';

const baseUrl = 'https://cloud.shapespark.test';
const asUser = () =>
  nock(baseUrl, { reqheaders: { authorization: `Basic ${btoa('studio:own')}` } });
const asAdmin = () =>
  nock(baseUrl, { reqheaders: { authorization: `Basic ${btoa('client:top')}` } });

const loft = {
  name: 'loft',
  sceneUrl: 'https://studio.shapespark.test/loft/',
  assetsUrl: 'https://cdn.shapespark.test/studio/loft/v3',
};

let gateway: TestGateway;

beforeAll(async () => {
  nock.disableNetConnect();
  nock.enableNetConnect('127.0.0.1');
  asAdmin()
    .persist()
    .get('/users/')
    .reply(200, [
      { username: 'studio', email: 'studio@example.org', active: true, seats: 3 },
      { username: 'guest', email: 'guest@example.org', active: false },
    ])
    .get('/users/guest/scenes/')
    .reply(200, [{ name: 'draft' }]);
  asUser()
    .get('/scenes/')
    .reply(200, [loft, { name: 'odd', sceneUrl: 'javascript:void(0)' }]);
  const credentials = { username: 'studio', token: 'own', clientId: 'client', adminToken: 'top' };
  const tours = { vendor: 'shapespark', baseUrl, ...credentials };
  gateway = await startGateway({ config: { sources: { tours } } });
});

afterAll(async () => {
  await gateway.close();
  nock.cleanAll();
  nock.restore();
});

it('reads lists with absent and unknown keys, and skips a record that it cannot trust', async () => {
  const { scenes } = await gateway.data('{ scenes { nodes { externalId state thumbnailUrl } } }');

  expect(scenes.nodes).toEqual([
    { externalId: 'guest/draft', state: 'EMPTY', thumbnailUrl: null },
    { externalId: 'studio/loft', state: 'READY', thumbnailUrl: `${loft.assetsUrl}/thumbnail.jpg` },
  ]);
});

it('leaves an unreadable scene out of a live list, and logs it', async () => {
  asUser()
    .get('/scenes/')
    .reply(200, [loft, { name: 'odd', sceneUrl: 7 }]);

  const { data, errors } = await gateway.query(
    '{ shapespark { user { scenes { nodes { name } } } } }',
  );

  expect(data.shapespark.user.scenes.nodes).toEqual([{ name: 'loft' }]);
  expect(errors).toMatchObject([{ message: expect.stringContaining('GET /scenes/') }]);
  expect(gateway.logs.join('')).toMatch(/"source":"tours".*sceneUrl.*skipped a record/);
});

it("reads a plan, whose keys are not named like the admin's", async () => {
  const terms = {
    sceneCountLimit: 10,
    expirationDate: '2031-05-01',
    remainingLength: 12,
    addons: [{ name: 'scenes', count: 2 }],
  };
  asUser()
    .get('/plan')
    .reply(200, { name: 'plus', active: true, ...terms });

  const { shapespark } = await gateway.data(`{ shapespark { user { planName plan {
    name isActive sceneCountLimit expirationDate remainingLength addons { name count } } } } }`);

  expect(shapespark.user).toEqual({
    planName: null,
    plan: { name: 'plus', isActive: true, ...terms },
  });
});

it.each([
  [
    400,
    { message: 'That address is taken.', code: 'emailInUse' },
    'emailInUse',
    'That address is taken.',
  ],
  [403, { message: 'Not allowed.' }, 'VENDOR_FORBIDDEN', 'Not allowed.'],
  [404, '<h1>Not Found</h1>', 'NOT_FOUND', 'HTTP 404'],
])('turns a %i into a user error', async (status, body, code, words) => {
  const input = { username: 'guest', email: 'a@example.org' };
  asAdmin().post('/users/guest/change-email', { email: input.email }).reply(status, body);

  const { userErrors } = await gateway.mutate('shapesparkChangeUserEmail', input);

  expect(userErrors).toMatchObject([{ code, message: expect.stringContaining(words) }]);
});

it('imports in three calls, to the signed URL exactly as it was given', async () => {
  const archive = 'PK\x03\x04 and the rest';
  const signed = '/uploads/a%20b.zip?Expires=1&Signature=x%2By%2Fz%3D';
  const watchUrl = `${baseUrl}/watch/1`;
  const hall = { name: 'hall', sceneUrl: 'https://studio.shapespark.test/hall/' };
  const api = asUser()
    .get('/plan')
    .reply(200, { name: 'plus', active: true, sceneCountLimit: 10 })
    .get('/scenes/')
    .reply(200, [])
    .post('/scenes/hall/import-upload-init', '')
    .reply(200, { uploadUrl: `https://storage.test${signed}` })
    .post('/scenes/hall/import-upload-done', '')
    .reply(200, { watchUrl })
    .get('/scenes/')
    .reply(200, [{ name: 'hall', watchUrl }])
    .get('/scenes/')
    .reply(200, [hall]);
  const storage = nock('https://storage.test', { badheaders: ['authorization', 'content-type'] })
    .put((path) => path === signed, archive)
    .reply(200);
  const input = { name: 'hall', fileId: await gateway.upload('hall.zip', archive) };

  const { job } = await gateway.mutate(
    'shapesparkImportScene',
    input,
    'job { error { message } scene { viewerUrl } }',
  );

  expect(job).toEqual({ error: null, scene: { viewerUrl: hall.sceneUrl } });
  expect([api.isDone(), storage.isDone()]).toEqual([true, true]);
});

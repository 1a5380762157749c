import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import sharp from 'sharp';
import yazl from 'yazl';
import { startShapespark, type ShapesparkStandIn } from '../../sandbox/shapespark/index.js';

let vendor: ShapesparkStandIn;
let serial = 0;
let user: { username: string; token: string };

async function call(who: 'admin' | 'user', route: string, json?: unknown) {
  const [method, path] = route.replace('{u}', user.username).split(' ');
  const { clientId, adminToken } = vendor.source;
  const pair = who === 'admin' ? `${clientId}:${adminToken}` : `${user.username}:${user.token}`;
  const reply = await fetch(vendor.url + path, {
    method,
    headers: {
      authorization: `Basic ${btoa(pair)}`,
      ...(json !== undefined && { 'content-type': 'application/json' }),
    },
    body: JSON.stringify(json),
  });
  const isJson = reply.headers.get('content-type')?.includes('json');
  return { status: reply.status, body: (await (isJson ? reply.json() : reply.text())) as any };
}

function zip(files: Record<string, unknown>) {
  const archive = new yazl.ZipFile();
  for (const [path, data] of Object.entries(files)) {
    archive.addBuffer(Buffer.from(typeof data === 'string' ? data : JSON.stringify(data)), path);
  }
  archive.end();
  return buffer(archive.outputStream);
}

async function startImport(archive: Buffer) {
  const { uploadUrl } = (await call('user', 'POST /scenes/loft/import-upload-init')).body;
  expect((await fetch(uploadUrl, { method: 'PUT', body: archive })).status).toBe(200);
  return (await call('user', 'POST /scenes/loft/import-upload-done')).body.watchUrl;
}

const loft = async () => (await call('user', 'GET /scenes/')).body[0];
const obj = 'usemtl Oak\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n';
const withExtras = (extras: unknown) => ({ 'loft.obj': obj, 'extras.json': extras });

beforeAll(async () => {
  vendor = await startShapespark();
});
beforeEach(() => {
  vendor.state.importMs = Infinity;
  user = { ...vendor.state.addUser(`studio-${serial++}`) };
});
afterAll(() => vendor.close());

describe('credentials and paths', () => {
  it('takes Basic, not Bearer', async () => {
    const headers = { authorization: `Bearer ${user.token}` };
    expect((await fetch(`${vendor.url}/scenes/`, { headers })).status).toBe(401);
  });

  it.each([
    ['admin', 'GET /scenes/', undefined, 403, undefined],
    ['user', 'GET /users/', undefined, 403, undefined],
    ['user', 'GET /scenes', undefined, 404, undefined],
    ['user', 'POST /scenes/a/import-upload-init/', undefined, 404, undefined],
    ['user', 'POST /scenes/a/import-upload-init', {}, 400, undefined],
    ['user', 'POST /scenes/Loft/import-upload-init', undefined, 400, 'invalidSceneName'],
    ['user', 'POST /scenes/a/import-upload-done', undefined, 404, 'sceneNotFound'],
    ['user', 'DELETE /scenes/a/', undefined, 404, 'sceneNotFound'],
    ['admin', 'DELETE /users/alder-mill/scenes/walkthrough', undefined, 404, undefined],
    ['admin', 'GET /users/nobody/scenes/', undefined, 404, 'userNotFound'],
    ['admin', 'POST /users/{u}/logo', undefined, 400, 'jsonRequired'],
    ['admin', 'POST /users/{u}/logo', [], 400, 'jsonMalformed'],
    [
      'admin',
      'POST /users/{u}/logo',
      { logoUrl: 'http://example.com/a.svg' },
      400,
      'invalidLogoUrl',
    ],
    ['admin', 'POST /users/{u}/logo', {}, 204, undefined],
    ['admin', 'POST /users/', { username: 'a--b' }, 400, 'invalidUsername'],
    ['admin', 'POST /users/', { username: 'a', email: 'a' }, 400, 'invalidEmail'],
    [
      'admin',
      'POST /users/',
      { username: 'a', email: 'a@example.com', password: '1' },
      400,
      'unacceptablePassword',
    ],
    [
      'admin',
      'POST /users/{u}/change-email',
      { email: 'alder-mill@example.com' },
      400,
      'emailInUse',
    ],
    ['admin', 'POST /users/{u}/activate', { plan: 'gold' }, 400, 'invalidPlanName'],
    [
      'admin',
      'POST /users/{u}/activate',
      { plan: 'trial', planAddons: [{ name: 'extra-scenes', count: 1 }] },
      400,
      'invalidPlanAddon',
    ],
    [
      'admin',
      'POST /users/{u}/deactivate',
      { planExpirationDate: '2031-02-30' },
      400,
      'invalidPlanExpirationDate',
    ],
  ] as const)('answers %s, %s, %j with %d', async (who, route, json, status, code) => {
    const reply = await call(who, route, json);
    expect([reply.status, reply.body.code]).toEqual([status, code]);
  });
});

describe('users and plans', () => {
  it('follows a user from validation to deletion, and then reserves the name', async () => {
    const details = { username: 'north', email: 'north@example.com' };
    expect((await call('admin', 'POST /users/', { ...details, onlyValidate: true })).status).toBe(
      204,
    );
    user = { username: 'north', token: (await call('admin', 'POST /users/', details)).body.token };
    await call('admin', 'POST /users/north/change-username', { username: 'south' });
    expect((await call('user', 'GET /plan')).status).toBe(401);
    user.username = 'south';
    expect((await call('user', 'GET /plan')).body).toEqual({
      name: 'standard',
      active: true,
      sceneCountLimit: 50,
    });
    const { token } = (await call('admin', 'POST /users/south/change-token')).body;
    expect((await call('user', 'GET /plan')).status).toBe(401);
    user.token = token;
    expect((await call('user', 'GET /plan')).status).toBe(200);
    expect((await call('admin', 'DELETE /users/south')).status).toBe(204);
    expect((await call('admin', 'POST /users/', { ...details, username: 'south' })).body.code).toBe(
      'usernameInUse',
    );
  });

  it('schedules the end of a plan with a date, and ends it at once without', async () => {
    const addons = [{ name: 'extra-scenes', count: 2 }];
    await call('admin', 'POST /users/{u}/activate', { plan: 'starter', planAddons: addons });
    await call('admin', 'POST /users/{u}/deactivate', { planExpirationDate: '2999-01-01' });
    expect((await call('user', 'GET /plan')).body).toMatchObject({
      active: true,
      sceneCountLimit: 13,
      expirationDate: '2999-01-01',
      addons,
    });
    await call('admin', 'POST /users/{u}/deactivate');
    expect((await call('admin', 'GET /users/')).body.at(-1)).toEqual({
      username: user.username,
      email: expect.any(String),
      active: false,
    });
    expect((await call('user', 'POST /scenes/a/import-upload-init')).body.code).toBe(
      'trialExpired',
    );
  });

  it('counts new scenes against the limit, but not replacements', async () => {
    await call('admin', 'POST /users/{u}/activate', { plan: 'trial' });
    vendor.state.addScene(user.username, 'a');
    expect((await call('user', 'POST /scenes/b/import-upload-init')).body.code).toBe(
      'sceneLimitExceeded',
    );
    expect((await call('user', 'POST /scenes/a/import-upload-init')).status).toBe(200);
    expect((await call('admin', 'DELETE /users/{u}/scenes/a/')).status).toBe(204);
    expect((await call('user', 'POST /scenes/b/import-upload-init')).status).toBe(200);
  });
});

describe('imports', () => {
  it('shows each state, and keeps the old version when a re-import fails', async () => {
    const watchUrl = await startImport(await zip(withExtras({ title: '<Loft>' })));
    expect(await loft()).toEqual({ name: 'loft', watchUrl });
    expect((await call('admin', 'GET /users/{u}/scenes/')).body).toEqual([{ name: 'loft' }]);
    expect((await call('user', 'POST /scenes/loft/import-upload-init')).status).toBe(409);
    await vendor.state.finishImports();
    const ready = await loft();
    expect(Object.keys(ready)).toEqual(['name', 'sceneUrl', 'assetsUrl']);

    await startImport(Buffer.from('not a zip'));
    expect(await loft()).toEqual({ ...ready, watchUrl });
    await vendor.state.finishImports();
    expect(await loft()).toEqual(ready);
    const viewer = await fetch(watchUrl);
    expect(viewer.url).toBe(ready.sceneUrl);
    expect(await viewer.text()).toContain('<title>&#60;Loft&#62; (stand-in)');
  });

  it('ends on its timer, and then serves the images', async () => {
    vendor.state.importMs = 1;
    await startImport(
      await zip(withExtras({ sky: null, panoramas: [{ name: 'hall', width: 200, height: 100 }] })),
    );
    while ((await loft()).watchUrl) await sleep(5);
    const { sceneUrl, assetsUrl } = await loft();
    const measure = async (url: string) => {
      const { format, width, height } = await sharp(
        await (await fetch(url)).arrayBuffer(),
      ).metadata();
      return `${format} ${width}x${height}`;
    };
    expect(await measure(`${assetsUrl}thumbnail.jpg`)).toBe('jpeg 320x180');
    expect(await measure(`${assetsUrl}cover.jpg`)).toBe('jpeg 1920x1080');
    expect(await measure(`${assetsUrl}img/360/hall.jpg`)).toBe('jpeg 200x100');
    expect(await measure(`${sceneUrl}panoramas/hall`)).toBe('jpeg 200x100');
    expect((await fetch(`${assetsUrl}favicon.ico`)).headers.get('content-type')).toBe(
      'image/x-icon',
    );
    expect((await fetch(`${sceneUrl}panoramas/attic`)).status).toBe(404);
  });

  it('refuses an upload that has a content type', async () => {
    const { uploadUrl } = (await call('user', 'POST /scenes/loft/import-upload-init')).body;
    const headers = { 'content-type': 'application/zip' };
    expect((await fetch(uploadUrl, { method: 'PUT', headers, body: 'x' })).status).toBe(403);
  });

  it.each([
    [{ 'loft.glb': 'glTF', 'extras.json': {} }, 'model, not 0'],
    [{ 'loft.fbx': obj, 'extras.json': {} }, 'loft.fbx is not a model'],
    [{ 'loft.obj': obj, 'loft.json': {} }, 'no extras.json'],
    [{ 'loft.obj': `mtllib loft.mtl\n${obj}`, 'extras.json': {} }, 'lacks loft.mtl'],
    [withExtras({ materials: [{ name: 'Oak', metallic: 2 }] }), 'extras.materials.0.metallic'],
    [withExtras({ title: null }), 'extras.title'],
    [withExtras({ views: [{ mode: 'top', rotation: [0, -90] }] }), 'needs a target'],
    [withExtras({ sky: { texture: { fileName: 'sky.jpg' } } }), 'lacks sky.jpg'],
    [withExtras({ lights: [{ name: 'Lamp' }] }), 'needs type and instances'],
  ])('silently fails the import of a bad archive (%#)', async (files, problem) => {
    await startImport(await zip(files));
    await vendor.state.finishImports();
    expect(await loft()).toEqual({ name: 'loft' });
    expect(vendor.state.scene(user.username, 'loft').lastImport?.problems).toEqual([
      expect.stringContaining(problem),
    ]);
  });
});

import { createHash } from 'node:crypto';
import { eventually } from '../support/gateway.js';
import { pluck, useWorld } from './world.js';

const JOB =
  'job { id status error { code message } warnings { code } file { id name asset { path } } }';

const world = useWorld();

describe('files', () => {
  it('links them both ways, with their format, zone and placement', async () => {
    const { files } = await world.project(
      world.harbour.id,
      `files(categories: ["scan"]) { nodes {
      id format { extension } workzone { project { id } } panorama { width }
      placement { translation { x y z } scale { x } }
      asset { kind cintoo { id } } file { cintoo { id } } } }`,
    );
    const { id } = world.harbour.files[1];

    expect(files.nodes).toEqual([
      {
        id,
        format: { extension: 'e57' },
        workzone: { project: { id: world.harbour.id } },
        panorama: { width: 8192 },
        placement: { translation: { x: 12, y: -8, z: 0 }, scale: { x: 1 } },
        asset: { kind: 'POINT_CLOUD', cintoo: { id } },
        file: { cintoo: { id } },
      },
    ]);
  });

  it.each([
    ['[]', 2],
    ['["SCAN", "model"]', 2],
    ['["Model", "hologram"]', 1],
  ])('filters by the categories %s', async (categories, totalCount) => {
    expect(
      await world.project(world.harbour.id, `files(categories: ${categories}) { totalCount }`),
    ).toEqual({ files: { totalCount } });
  });

  it('gives a size past 2^31 in both graphs', async () => {
    const size = 6_442_450_944;
    const { projectId } = await world.newProject((project) =>
      world.state.addFile(project, { name: 'hall.e57', size }),
    );

    expect(
      (await world.project(projectId, 'files { nodes { size file { size } } }')).files.nodes,
    ).toEqual([{ size, file: { size } }]);
  });

  it('downloads bytes and pictures, whose blob names hold a slash, and shows storage no token', async () => {
    const [model] = world.harbour.files;
    const { file, cover } = await world.project(
      world.harbour.id,
      `cover { url } file(id: "${model.id}") { file { id thumbnailUrl } }`,
    );
    const pictures = await Promise.all([fetch(cover.url), fetch(file.file.thumbnailUrl)]);

    expect((await world.gateway.download(file.file.id)).equals(await model.content.bytes())).toBe(
      true,
    );
    expect(pictures.map(({ headers }) => headers.get('content-type')?.split('/')[0])).toEqual([
      'image',
      'image',
    ]);
    expect(model.previewBlobName).toContain('/');
    expect(
      world.cintoo.storage.requests.list().map(({ headers }) => headers.authorization),
    ).toEqual([undefined, undefined, undefined]);
    await Promise.all(pictures.map((picture) => picture.arrayBuffer()));
  });

  it('links to previews and attachments, and gives null where there is no blob', async () => {
    const [model] = world.harbour.files;
    const { file, annotation, plain } = await world.project(
      world.harbour.id,
      `
      file(id: "${model.id}") { preview { url } }
      plain: annotation(id: "${world.harbour.annotations[1].id}") { image { url } }
      annotation(id: "${world.harbour.annotations[0].id}") {
        image { url } attachments { download { url } } workzone { cover { url } roles { name } } }`,
    );
    const sizeAt = async ({ url }: { url: string }) =>
      (await (await fetch(url)).arrayBuffer()).byteLength;

    expect(await sizeAt(annotation.attachments[0].download)).toBe(
      (await model.content.bytes()).length,
    );
    expect(decodeURIComponent(file.preview.url)).toContain(model.previewBlobName);
    expect(plain).toEqual({ image: null });
    expect(annotation).toMatchObject({
      image: { url: expect.stringContaining('exterior.jpg') },
      workzone: { cover: null, roles: [{ name: 'Viewer' }] },
    });
  });

  it('signs links afresh each time, and a missing blob spoils no other', async () => {
    const selection = `none: blob(name: "none") { url } some: blob(name: "${world.harbour.coverBlobName}") { expiresAt }`;
    const { none, some } = await world.project(world.harbour.id, selection);
    const signings = world.cintoo.requests.count({ method: 'POST' });
    await world.project(world.harbour.id, selection);

    expect(none).toBeNull();
    expect((Date.parse(some.expiresAt) - Date.now()) / 3_600_000).toBeCloseTo(3, 1);
    expect(world.cintoo.requests.count({ method: 'POST' })).toBe(2 * signings);
  });
});

describe('placements', () => {
  it('gathers a zone and those below it, in metres with Y up', async () => {
    const { projectId } = await world.newProject((project) => {
      const parent = world.state.addWorkzone(project, { name: 'Floor' });
      const workzone = world.state.addWorkzone(project, { name: 'Room', parent });
      world.state.addWorkzone(project, { name: 'Yard' });
      world.state.addFile(project, { name: 'notes.pdf', workzone });
      world.state.addFile(project, {
        name: 'pump.obj',
        workzone,
        translation: { x: 1, y: 2, z: 3 },
        rotation: { x: 0, y: 0, z: Math.SQRT1_2, w: Math.SQRT1_2 },
        scale: { x: 1, y: 1, z: 5 },
      });
    });
    const { workzones } = await world.project(
      projectId,
      'workzones { nodes { scene { state placements { file { name } matrix } } } }',
    );
    // A quarter turn about the vertical takes east to north, which is -Z. The stretch is upward.
    const matrix = [0, 0, -1, 0, 0, 5, 0, 0, 1, 0, 0, 0, 1, 3, -2, 1].map((n) => expect.closeTo(n));
    const filled = { state: 'READY', placements: [{ file: { name: 'pump.obj' }, matrix }] };

    expect(pluck(workzones, 'scene')).toEqual([
      filled,
      filled,
      filled,
      { state: 'EMPTY', placements: [] },
    ]);
    expect(world.calls().filter((call) => call.endsWith('/files'))).toHaveLength(1);
  });
});

describe('uploads', () => {
  const bytes = 'Survey notes';
  const md5 = createHash('md5').update(bytes).digest('hex');

  async function prepare(name = 'notes.txt') {
    const { project, projectId, unifiedId } = await world.newProject();
    const fileId = await world.gateway.upload(name, bytes);
    const copy = async (input: object = {}) =>
      (await world.change('copyFile', { fileId, projectId: unifiedId, ...input }, JOB)).job;
    return { project, projectId, unifiedId, fileId, copy };
  }
  const retry = async ({ id }: { id: string }) => (await world.change('retryJob', { id }, JOB)).job;

  it('signs, stores and registers, with the digest in hex for Cintoo and in base64 for storage', async () => {
    const { projectId, fileId } = await prepare();
    const { job } = await world.change(
      'cintooUploadFile',
      { projectId, fileId, name: 'Größe 1.TXT' },
      JOB,
    );
    const declared = [{ name: 'Größe 1.TXT', extension: 'txt', size: bytes.length, md5 }];

    expect(job).toMatchObject({ status: 'SUCCEEDED', file: { name: 'Größe 1.TXT' } });
    expect(world.cintoo.requests.list({ path: '*/bulk-files' })).toMatchObject([
      { method: 'POST', body: declared },
      { method: 'PUT', body: declared },
    ]);
    const [{ headers }] = world.cintoo.storage.requests.list();
    expect(headers).toMatchObject({
      'content-md5': Buffer.from(md5, 'hex').toString('base64'),
      'content-length': '12',
      'cache-control': 'max-age=2592000',
      'x-ms-blob-type': 'BlockBlob',
    });
    expect(headers.authorization).toBeUndefined();
    expect(String(await world.gateway.download(job.file.id))).toBe(bytes);
    await world.expectIndexUpToDate();
  });

  it('lets a caller send the bytes to storage itself', async () => {
    const { projectId } = await world.newProject();
    const input = {
      projectId,
      files: [{ name: 'hall.ifc', size: bytes.length, md5: md5.toUpperCase() }],
    };
    const { targets } = await world.change(
      'cintooSignUploads',
      input,
      'targets { url headers { name value } }',
    );
    expect(await world.userErrorCodes('cintooRegisterUploads', input)).toEqual(['invalid-input']);

    const headers = targets[0].headers.map(({ name, value }: any) => [name, value]);
    await fetch(targets[0].url, { method: 'PUT', headers, body: bytes });
    const { files } = await world.change(
      'cintooRegisterUploads',
      input,
      'files { file { name } workzone { scene { state } } }',
    );

    expect(files).toEqual([
      { file: { name: 'hall.ifc' }, workzone: { scene: { state: 'READY' } } },
    ]);
    await world.expectIndexUpToDate();
  });

  it('copies along a path, making only the zones that are missing', async () => {
    const { project, copy } = await prepare();
    await copy({ path: ['Floor'] });
    const job = await copy({ path: ['Floor', 'Room'] });

    expect(job).toMatchObject({
      status: 'SUCCEEDED',
      warnings: [],
      file: { asset: { path: ['Floor', 'Room'] } },
    });
    expect(pluck(project.workzones.slice(1))).toEqual(['Floor', 'Room']);
    await world.expectIndexUpToDate();
  });

  it('warns when Cintoo files a point cloud as something other than a scan', async () => {
    const { copy } = await prepare('hall.e57');

    expect(await copy()).toMatchObject({ status: 'SUCCEEDED', warnings: [{ code: 'NOT_A_SCAN' }] });
  });

  it('warns of a namesake, and keeps both', async () => {
    const { project, copy } = await prepare();
    const [first, second] = [await copy(), await copy()];

    expect(second.warnings).toEqual([{ code: 'NAME_IN_USE' }]);
    expect(second.file.id).not.toBe(first.file.id);
    expect(project.files).toHaveLength(2);
  });

  it('finds its file when only the answer to the registration was lost', async () => {
    const { project, copy } = await prepare();
    world.cintoo.switches.fail({ method: 'PUT', when: 'after', status: 'reset' });

    expect((await copy()).status).toBe('SUCCEEDED');
    expect(project.files).toHaveLength(1);
  });

  it.each([
    ['making a zone', () => world.cintoo.switches.fail({ method: 'POST', path: '*/workzones' })],
    ['storing the bytes', () => world.cintoo.storage.switches.fail({ method: 'PUT' })],
    ['registering', () => world.cintoo.switches.fail({ method: 'PUT' })],
    [
      'registering, with a refusal',
      () => world.cintoo.switches.fail({ method: 'PUT', status: 400 }),
    ],
  ])('leaves no file if it fails while %s, and makes one on a retry', async (_, fail) => {
    const { project, copy } = await prepare();
    fail();
    const failed = await copy({ path: ['Floor'] });
    expect([failed.status, project.files]).toEqual(['FAILED', []]);

    expect((await retry(failed)).status).toBe('SUCCEEDED');
    expect([project.files.length, project.workzones.length]).toEqual([1, 2]);
  });

  it('makes no second copy when the gateway stops during the registration', async () => {
    const { project, copy } = await prepare();
    const hold = world.cintoo.switches.hold({ method: 'PUT', when: 'after' });
    const { id } = await copy({ waitSeconds: 0 });
    await hold.reached;
    await world.gateway.restart();
    await eventually(
      async () =>
        (await world.gateway.data(`{ job(id: "${id}") { status } }`)).job.status === 'SUCCEEDED',
    );

    expect(project.files).toHaveLength(1);
  });

  it('refuses a name with no extension before it makes anything', async () => {
    const { unifiedId, fileId } = await prepare('notes');
    const input = { fileId, projectId: unifiedId, path: ['Floor'] };

    expect(await world.gateway.mutate('copyFile', input, 'job { id }')).toMatchObject({
      job: null,
      userErrors: [{ code: 'INVALID_INPUT', message: expect.stringContaining('extension') }],
    });
    expect(world.calls()).toEqual([]);
  });
});

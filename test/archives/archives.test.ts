import { readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { partnerOf, refusalOf } from '../catalog/copying.js';
import { fileOf, gltfOf, mtlOf, newProject, objOf, run } from '../catalog/models.js';
import { eventually } from '../support/client.js';
import { useWorld, walk } from '../support/world.js';
import { archiveOf, dashProject, JOB, unzip } from './zips.js';

const ROOM = 3_000_000;
const world = useWorld({
  only: ['survey', 'ar', 'brand'],
  buildings: [],
  config: { limits: { storedBytes: ROOM } },
});
const scratchFiles = () => readdirSync(join(world.gateway.dataDir, 'scratch'));

/** Follows an OBJ's references by their exact spelling, as a program on Linux would. */
function textureOf(entries: Record<string, string>, model: string) {
  const follow = (from: string, statement: RegExp) =>
    posix.join(posix.dirname(from), statement.exec(entries[from])![1]);
  return entries[follow(follow(model, /^mtllib (.*)/m), /^map_Kd (.*)/m)];
}

describe('an archive', () => {
  it('holds the files of several vendors and uploads, in their projects and folders', async () => {
    const { gateway } = world;
    const projectIds = [];
    for (const source of ['survey', 'ar', 'brand']) {
      const projectId = await newProject(gateway, source, 'Quay');
      const fileId = await gateway.upload('plan.pdf', `%PDF from ${source}`);
      await run(gateway, 'copyFile', { fileId, projectId, path: ['Level 1', 'Ost'] });
      projectIds.push(projectId);
    }
    const fileIds = [
      await gateway.upload('notes/größe.txt', 'Notes'),
      await gateway.upload('empty.txt', ''),
    ];

    const archive = await archiveOf(gateway, { name: 'Handover', filter: { projectIds }, fileIds });

    expect(archive).toMatchObject({ file: { name: 'Handover.zip', kind: 'ARCHIVE' }, codes: [] });
    expect(archive.entries).toEqual({
      'Quay (survey)/Level 1/Ost/plan.pdf': '%PDF from survey',
      'Quay (ar)/Level 1/Ost/plan.pdf': '%PDF from ar',
      'Quay (brand)/Level 1/Ost/plan.pdf': '%PDF from brand',
      'notes/größe.txt': 'Notes',
      'empty.txt': '',
    });
    expect(scratchFiles()).toEqual([]);
  });

  it('holds every match of a filter once, past one page', async () => {
    const key = await world.gateway.withNewKey(['CONVERT']);
    const names = Array.from({ length: 260 }, (_, i) => `sheet ${i}.txt`);
    const [first] = await Promise.all(
      [...names, 'other.txt'].map((name) => key.upload(name, name)),
    );

    const { entries } = await archiveOf(key, {
      filter: { search: 'sheet' },
      fileIds: [first, first],
    });

    expect(entries).toEqual(Object.fromEntries(names.map((name) => [name, name])));
  });

  it('files a shared asset under the project that was asked for, or that the key sees', async () => {
    const [one, two] = [
      await dashProject(world, [['Secret/logo.svg', 'logo']]),
      await dashProject(world, []),
    ];
    const { state } = world.sandbox.dash;
    state.moveAsset(one.keys[0], [
      state.addFolder('Secret', one.folderId),
      state.addFolder('Open', two.folderId),
    ]);
    await world.gateway.sync('brand');
    const expected = { [`${two.name}/Open/logo.svg`]: 'logo' };

    expect((await archiveOf(world.gateway, { filter: two.filter })).entries).toEqual(expected);
    const partner = await partnerOf(world, [two.id]);
    expect((await archiveOf(partner, { fileIds: one.fileIds })).entries).toEqual(expected);
  });
});

describe('names in an archive', () => {
  it.each([
    [['..', '..', 'up.txt'], '._/._/up.txt'],
    [['../../etc', '/passwd'], '.._.._etc/_passwd'],
    [['C:\\Windows\\x.txt'], 'C__Windows_x.txt'],
    [['aux', 'NUL.tar.gz'], '_aux/_NUL.tar.gz'],
    [['draft. ', 'what?.'], 'draft._/what__'],
    [['a\nb\u202Egpj.exe'], 'a_b_gpj.exe'],
    [[`${'é'.repeat(200)}.pdf`], `${'é'.repeat(125)}.pdf`],
  ])('%j is made safe', async (path, safe) => {
    const { name, filter } = await dashProject(world, [[path, 'x']]);

    expect(await archiveOf(world.gateway, { filter })).toMatchObject({
      entries: { [`${name}/${safe}`]: 'x' },
      warnings: [{ code: 'PATH_CHANGED', message: expect.stringContaining(safe) }],
    });
  });

  it('are numbered where a disk would take two for one, and no file is lost', async () => {
    const names = [
      'a.txt',
      'A.TXT',
      'a.txt',
      'a (2).txt',
      'é.txt',
      'e\u0301.txt',
      'b?',
      'b*',
      'docs',
      'Docs/c.txt',
    ];
    const { name, fileIds } = await dashProject(
      world,
      names.map((each, i) => [each, String(i)]),
    );
    const safe = [
      'a.txt',
      'A (3).TXT',
      'a (4).txt',
      'a (2).txt',
      'é.txt',
      'e\u0301 (2).txt',
      'b_',
      'b_ (2)',
      'docs (2)',
      'Docs/c.txt',
    ];

    expect((await archiveOf(world.gateway, { fileIds })).entries).toEqual(
      Object.fromEntries(safe.map((each, i) => [`${name}/${each}`, String(i)])),
    );
  });
});

describe("a model's companions", () => {
  it.each([
    ['in a folder below', 'maps/wood.png', 'Models/maps/wood.png'],
    ['in a folder beside', '../maps/wood.png', 'maps/wood.png'],
    ['spelled otherwise', 'Maps/Wood.PNG', 'Models/maps/wood.png'],
    ['flattened', 'maps/wood.png', 'Models/wood.png'],
    ['named from above the archive', '../../../../wood.png', 'Models/wood.png'],
  ])('come where the model looks for them, when %s', async (_, reference, path) => {
    const { fileIds } = await dashProject(world, [
      ['Models/hall.obj', objOf('hall.mtl')],
      ['Models/hall.mtl', mtlOf(`map_Kd ${reference}`)],
      [path, 'wood'],
      ['Models/unrelated.png', 'no'],
    ]);
    const { entries } = await archiveOf(world.gateway, { fileIds: [fileIds[0]] });
    const paths = Object.keys(entries);

    expect(paths).toHaveLength(3);
    expect(textureOf(entries, paths[0])).toBe('wood');
  });

  it('are there once, though chosen too and shared by two models', async () => {
    const files: [string, string][] = [
      ['a.obj', objOf('paint.mtl')],
      ['b.obj', objOf('paint.mtl')],
      ['paint.mtl', mtlOf('map_Kd wood.png')],
      ['wood.png', 'wood'],
    ];
    const { name, filter } = await dashProject(world, files);
    const { entries, codes } = await archiveOf(world.gateway, { filter });

    expect(entries).toEqual(
      Object.fromEntries(files.map(([path, data]) => [`${name}/${path}`, data])),
    );
    expect(codes).toEqual([]);
  });

  it('keep their names, in a folder with their model, when they clash', async () => {
    const { name, filter } = await dashProject(
      world,
      ['a:b', 'a*b'].flatMap((folder) => [
        [`${folder}/hall.obj`, `${objOf('hall.mtl')}# ${folder}`],
        [`${folder}/hall.mtl`, mtlOf('map_Kd wood.png')],
        [`${folder}/wood.png`, folder],
      ]),
    );
    const { entries } = await archiveOf(world.gateway, { filter });

    expect(Object.keys(entries)).toHaveLength(6);
    for (const model of [`${name}/a_b/hall.obj`, `${name}/a_b/hall/hall.obj`])
      expect(textureOf(entries, model)).toBe(entries[model].slice(-3));
  });

  it('come with each result, and from among the uploads that were chosen', async () => {
    const { gateway } = world;
    const { gltf, bin } = gltfOf(1, 'data/scene.bin');
    const uploads = [
      await gateway.upload('kit.gltf', gltf),
      await gateway.upload('scene.bin', bin),
    ];
    const build = async (size: number) => {
      const input = { name: 'box', format: 'GLTF', meshes: [{ sphere: { radius: size } }] };
      return (await run(gateway, 'buildMesh', input)).file.id;
    };
    const { entries } = await archiveOf(gateway, {
      fileIds: [...uploads, await build(1), await build(2)],
    });

    expect(Object.keys(entries).sort()).toEqual([
      'box.bin',
      'box.gltf',
      'box/box.bin',
      'box/box.gltf',
      'data/scene.bin',
      'kit.gltf',
      'scene.bin',
    ]);
    expect(entries['box.bin']).not.toBe(entries['box/box.bin']);
  });

  it('are warned of, with their model, if missing or impossible to name', async () => {
    const { name, fileIds } = await dashProject(world, [
      ['hall.obj', objOf('hall.mtl')],
      ['hall.mtl', mtlOf('map_Kd aux.png\nmap_Ks gone.png')],
      ['aux.png', 'wood'],
      ['broken.gltf', '{ not JSON'],
    ]);
    const { entries, warnings } = await archiveOf(world.gateway, {
      fileIds: [fileIds[0], fileIds[3]],
    });

    expect(entries).toMatchObject({
      [`${name}/_aux.png`]: 'wood',
      [`${name}/broken.gltf`]: '{ not JSON',
    });
    expect(warnings).toEqual([
      { code: 'MISSING_COMPANION', message: expect.stringMatching(/hall\.obj.*gone\.png/) },
      { code: 'COMPANIONS_UNKNOWN', message: expect.stringContaining('broken.gltf') },
      { code: 'COMPANION_RENAMED', message: expect.stringMatching(/hall\.obj.*aux\.png/) },
    ]);
  });
});

describe('a file that cannot be fetched', () => {
  const files: [string, string][] = [
    ['a.txt', 'first'],
    ['b.txt', 'x'.repeat(200_000)],
    ['c.txt', 'last'],
  ];
  const path = '*/b.txt';
  const storage = () => world.sandbox.dash.storage.switches;

  it.each([
    ['is refused', () => storage().fail({ path, status: 404 })],
    ['breaks off half-way', () => storage().cutBody({ path })],
    ['is a maintenance page', () => storage().answerHtml({ path })],
    [
      'ends early with no length to tell by',
      () => storage().fail({ path, status: 200, body: 'xx' }),
    ],
  ])('because it %s is named, and leaves no entry', async (_, spoil) => {
    const { name, filter } = await dashProject(world, files);
    spoil();
    const { entries, warnings } = await archiveOf(world.gateway, { filter });

    expect(warnings).toEqual([
      { code: 'FILE_SKIPPED', message: expect.stringContaining(`"${name}/b.txt"`) },
    ]);
    expect(entries).toEqual({
      [`${name}/a.txt`]: 'first',
      [`${name}/c.txt`]: 'last',
      'Missing files.txt': `${warnings[0].message}\r\n`,
    });
  });

  it('fails the job if it was the only one, and a retry has no warning of it', async () => {
    const { gateway } = world;
    const { fileIds } = await dashProject(world, files);
    storage().cutBody({ path });
    const { job } = await gateway.mutate(
      'createArchive',
      { fileIds: [fileIds[1]], waitSeconds: 60 },
      JOB,
    );
    expect(job).toMatchObject({
      file: null,
      error: { code: 'SOURCE_UNAVAILABLE', retryable: true },
    });

    const retried = await gateway.mutate('retryJob', { id: job.id, waitSeconds: 60 }, JOB);
    expect(retried.job).toMatchObject({ status: 'SUCCEEDED', warnings: [] });
    expect(Object.values(await unzip(await gateway.download(retried.job.file.id)))).toEqual([
      files[1][1],
    ]);
  });

  it('is not assumed of one that is whole, but shorter than at the last sync', async () => {
    const { name, filter } = await dashProject(world, files);
    storage().fail({ path, status: 200, body: 'new', headers: { 'content-length': '3' } });

    expect(await archiveOf(world.gateway, { filter })).toMatchObject({
      entries: { [`${name}/b.txt`]: 'new' },
      codes: ['SIZE_DIFFERS'],
    });
  });
});

describe('who may have an archive', () => {
  it('gives a key its own sites only, and hides the result once one is lost', async () => {
    const { gateway } = world;
    const [one, two, other] = [
      await dashProject(world, [['1.txt', '1']]),
      await dashProject(world, [['2.txt', '2']]),
      await dashProject(world, [['3.txt', '3']]),
    ];
    const partner = await partnerOf(world, [one.id, two.id]);
    expect(await refusalOf(partner, 'createArchive', { fileIds: other.fileIds })).toMatchObject({
      code: 'NOT_FOUND',
      field: ['fileIds', '0'],
    });
    expect(await refusalOf(partner, 'createArchive', { filter: other.filter })).toMatchObject({
      code: 'NOT_FOUND',
      field: ['filter', 'projectIds'],
    });

    const { entries, file } = await archiveOf(partner, { filter: {} });
    expect(Object.values(entries)).toEqual(['1', '2']);
    expect(await fileOf(await partnerOf(world, [one.id, two.id]), file.id, 'id')).toBeNull();
    const { downloadUrl } = await fileOf(partner, file.id, 'downloadUrl');

    world.sandbox.dash.state.moveAsset(two.keys[0], [other.folderId]);
    await gateway.sync('brand');
    expect(await fileOf(partner, file.id, 'id')).toBeNull();
    expect((await fetch(downloadUrl)).status).toBe(404);
  });

  it('is outdated by a new version of a file in it', async () => {
    const { filter, keys } = await dashProject(world, [['1.txt', 'old']]);
    const { file } = await archiveOf(world.gateway, { filter });
    expect(await fileOf(world.gateway, file.id, 'isOutdated')).toEqual({ isOutdated: false });

    world.sandbox.dash.state.replaceFile(keys[0], { name: '1.txt', data: 'new' });
    await world.gateway.sync('brand');
    expect(await fileOf(world.gateway, file.id, 'isOutdated')).toEqual({ isOutdated: true });
  });
});

describe('a request for an archive', () => {
  it.each([
    [{}, 'INVALID_INPUT'],
    [{ fileIds: [] }, 'INVALID_INPUT'],
    [{ filter: {}, name: '../up' }, 'INVALID_INPUT'],
    [{ filter: { search: 'nothinglikethis' } }, 'NO_FILES'],
    [{ fileIds: Array(10_001).fill('x') }, 'TOO_MANY_FILES'],
  ])('is refused with no job (%#)', async (input, code) => {
    expect(await refusalOf(world.gateway, 'createArchive', input)).toMatchObject({ code });
  });

  it('is held to the quota, also if the vendor understates a size', async () => {
    const { gateway, sandbox } = world;
    const data = 'x'.repeat(ROOM + 1);
    const { filter, keys } = await dashProject(world, [['big.txt', data]]);
    expect(await refusalOf(gateway, 'createArchive', { filter })).toMatchObject({
      code: 'STORAGE_FULL',
    });

    sandbox.dash.state.replaceFile(keys[0], { name: 'big.txt', data, size: 10 });
    await gateway.sync('brand');
    const before = await gateway.stores.blobCount();
    const { job } = await gateway.mutate('createArchive', { filter, waitSeconds: 60 }, JOB);
    expect(job.error.code).toBe('STORAGE_FULL');
    expect(await gateway.stores.blobCount()).toBe(before);
  });

  it('gives the same job when it is sent again, and costs by the file', async () => {
    const { gateway } = world;
    const { filter, fileIds } = await dashProject(world, [
      ['1.txt', '1'],
      ['2.txt', '2'],
      ['3.txt', '3'],
    ]);
    const input = { filter, idempotencyKey: 'once' };
    expect((await archiveOf(gateway, input)).id).toBe((await archiveOf(gateway, input)).id);

    const costOf = async (ids: string[]) => {
      const mutation =
        'mutation ($ids: [ID!]) { createArchive(input: { fileIds: $ids, waitSeconds: 60 }) { job { id } } }';
      return JSON.parse(await (await gateway.post(mutation, { ids })).text()).extensions.cost
        .actual;
    };
    expect((await costOf(fileIds)) - (await costOf(fileIds.slice(2)))).toBe(10);
  });

  it('leaves nothing behind when it is cancelled, and resumes after a restart', async () => {
    const { gateway, sandbox } = world;
    const { filter } = await dashProject(world, [
      ['1.txt', '1'],
      ['2.txt', '2'],
    ]);
    const hold = () => sandbox.dash.storage.switches.hold({ path: '*/2.txt' });
    const before = await gateway.stores.blobCount();
    const first = hold();
    const { job } = await gateway.mutate(
      'createArchive',
      { filter, name: 'Halted', waitSeconds: 0 },
      JOB,
    );
    await first.reached;

    await gateway.mutate('cancelJob', { id: job.id });
    await eventually(() => scratchFiles().length === 0);
    expect(await gateway.stores.blobCount()).toBe(before);

    const second = hold();
    await gateway.mutate('retryJob', { id: job.id, waitSeconds: 0 });
    await second.reached;
    await gateway.restart();
    const ended = (await gateway.data(`{ job(id: "${job.id}", waitSeconds: 60) { file { id } } }`))
      .job;
    expect(Object.values(await unzip(await gateway.download(ended.file.id)))).toEqual(['1', '2']);
    expect(await walk(gateway, 'files', { filter: { search: 'Halted' } })).toHaveLength(1);
  });
});

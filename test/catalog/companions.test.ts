import { jest } from '@jest/globals';
import { writeModel } from '../../mesh/index.js';
import { contentOf } from '../../sandbox/kit/content.js';
import { png, richScene } from '../mesh/fixtures.js';
import { startGateway } from '../support/gateway.js';
import { idOf, namesIn, useWorld } from '../support/world.js';
import { fileOf, gltfOf, mtlOf, newProject, objOf, run } from './models.js';

describe("a model's companions", () => {
  const world = useWorld({ only: ['survey', 'brand'], buildings: [] });
  afterEach(() => void jest.restoreAllMocks());
  let made = 0;
  const project = (source: string) => newProject(world.gateway, source, `Kit ${++made}`);
  const inspect = (fileId: string) => run(world.gateway, 'inspectMesh', { fileId });
  const areaOf = async ({ file }: any) => (await inspect(file.id)).mesh.surfaceArea;
  const codesOf = ({ warnings }: any) => warnings.map(({ code }: any) => code);
  const beside = (model: any, path: string) => fetch(new URL(path, model.downloadUrl));

  /** Uploads a model and its companions, and copies them together. */
  async function copy(files: Record<string, string | Uint8Array>, more: object) {
    const ids = [];
    for (const [name, bytes] of Object.entries(files)) {
      ids.push(await world.gateway.upload(name, bytes));
    }
    const [fileId, ...companionFileIds] = ids;
    return run(world.gateway, 'copyFile', { fileId, companionFileIds, ...more });
  }
  const gltf = (name: string, size: number, uri = 'scene.bin') => {
    const { gltf, bin } = gltfOf(size, uri);
    return { [name]: gltf, [uri]: bin };
  };

  describe.each(['survey', 'brand'])('copied to %s', (source) => {
    it("never take the place of another model's, also for one who knows only the vendor", async () => {
      const place = { projectId: await project(source), path: ['Models'] };
      const chair = await copy(gltf('chair.gltf', 2), place);
      const tower = await copy(gltf('tower.gltf', 10), place);
      const again = await copy(gltf('tower.gltf', 20), place);

      expect([chair, tower, again].map(({ file }) => file.asset.path)).toEqual([
        ['Models'],
        ['Models', 'tower'],
        ['Models', 'tower 2'],
      ]);
      expect([codesOf(chair), codesOf(tower)]).toEqual([[], ['COPIED_TO_SUBFOLDER']]);
      expect(await Promise.all([chair, tower, again].map(areaOf))).toEqual([2, 50, 200]);
      const served = await (await beside(chair.file, 'scene.bin')).arrayBuffer();
      expect(Buffer.from(served)).toEqual(gltfOf(2).bin);
    });

    it('are kept apart when the models come at once', async () => {
      const place = { projectId: await project(source) };
      const jobs = await Promise.all(
        [2, 4, 6].map((size) => copy(gltf(`m${size}.gltf`, size), place)),
      );

      expect(new Set(jobs.map(({ file }) => file.asset.path.join())).size).toBe(3);
      expect(await Promise.all(jobs.map(areaOf))).toEqual([2, 8, 18]);
    });

    it('are shared, and not sent again, where the same bytes are there', async () => {
      const projectId = await project(source);
      await copy(gltf('a.gltf', 2), { projectId });
      const second = await copy(gltf('b.gltf', 2), { projectId });

      expect([second.warnings, await areaOf(second)]).toEqual([[], 2]);
      expect(
        await namesIn(world.gateway, 'files', { filter: { projectIds: [projectId] } }),
      ).toEqual(['a.gltf', 'b.gltf', 'scene.bin']);
    });

    it('do not replace a namesake when they come alone, and say so', async () => {
      const projectId = await project(source);
      const chair = await copy(gltf('chair.gltf', 2), { projectId });

      const lone = await copy({ 'scene.bin': gltfOf(10).bin }, { projectId });

      expect(codesOf(lone)).toContain('NAMESAKE_NOT_REPLACED');
      expect(await areaOf(chair)).toBe(2);
    });
  });

  it('lie right at the vendor itself, as a new installation finds them', async () => {
    const { gateway, sandbox } = world;
    const projectId = await newProject(gateway, 'brand', 'Seen afresh');
    const jobs = [
      await copy(gltf('stool.gltf', 2), { projectId }),
      await copy(gltf('spire.gltf', 10), { projectId }),
    ];
    const fresh = await startGateway({ config: { sources: { brand: sandbox.sources.brand } } });
    try {
      const reports = jobs.map(({ file }) => run(fresh, 'inspectMesh', { fileId: file.id }));
      expect((await Promise.all(reports)).map(({ mesh }) => mesh.surfaceArea)).toEqual([2, 50]);
    } finally {
      await fresh.close();
    }
  });

  it("neither fill another model's gap, nor come before its flattened texture", async () => {
    const projectId = await project('brand');
    const image = await png([1, 2, 3]);
    const bare = await copy(
      { 'bare.obj': objOf('bare.mtl'), 'bare.mtl': mtlOf('map_Kd wood.png') },
      { projectId },
    );
    await copy({ 'scene.bin': gltfOf(2).bin }, { projectId });
    const flat = await copy({ 'flat.gltf': gltfOf(2, 'data/scene.bin').gltf }, { projectId });

    const wood = { 'desk.obj': objOf('desk.mtl'), 'desk.mtl': mtlOf('map_Kd wood.png') };
    await copy({ ...wood, 'wood.png': image }, { projectId });
    await copy(gltf('deep.gltf', 10, 'data/scene.bin'), { projectId });

    expect(codesOf(bare)).toEqual(['MISSING_COMPANION']);
    expect([(await inspect(bare.file.id)).mesh.textures, await areaOf(flat)]).toEqual([[], 2]);
    await copy({ 'wood.png': image }, { projectId });
    expect((await inspect(bare.file.id)).mesh.textures).toHaveLength(1);
  });

  it.each(['OBJ', 'GLTF', 'DAE'] as const)(
    'go along with a %s from one vendor to another',
    async (format) => {
      const { files } = await writeModel(await richScene(), format, { name: 'duck' });
      const sent = Object.fromEntries(files.map(({ name, bytes }) => [name, bytes]));
      const first = await copy(sent, { projectId: await project('brand'), path: ['Birds'] });
      const projectId = await project('survey');

      const second = await run(world.gateway, 'copyFile', { fileId: first.file.id, projectId });

      expect(second.warnings).toEqual([]);
      expect(Object.keys(sent)).toContain('duck_wood.png');
      expect(
        await namesIn(world.gateway, 'files', { filter: { projectIds: [projectId] } }),
      ).toEqual(Object.keys(sent).sort());
      for (const { name, bytes } of files.slice(1)) {
        const served = await (await beside(second.file, name)).arrayBuffer();
        expect(Buffer.from(served).equals(bytes)).toBe(true);
      }
    },
  );

  it('go where the model looks for them, whatever they were uploaded as', async () => {
    const job = await copy(
      {
        'hut.obj': objOf('gone.mtl'),
        'hut.mtl': mtlOf('map_Kd maps/oak%20veneer.png\nmap_Ks C:\\art\\gloss.png'),
        'oak veneer.png': await png([1, 2, 3]),
        'textures/gloss.png': await png([4, 5, 6]),
      },
      { projectId: await project('survey'), name: 'cabin' },
    );

    const paths = ['cabin.mtl', 'maps/oak veneer.png', 'gloss.png'];
    const answers = await Promise.all(paths.map((path) => beside(job.file, path)));
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 200]);
    expect((await inspect(job.file.id)).mesh.textures).toHaveLength(2);
  });

  it('come with a new version of a model for that version alone, which stays in its folder', async () => {
    const place = { projectId: await project('brand'), path: ['Models'] };
    const chair = await copy(gltf('chair.gltf', 2), place);
    const bench = await copy(gltf('bench.gltf', 2), place);
    const version = { ...place, assetId: chair.file.asset.id };

    const revised = await copy(gltf('chair.gltf', 4), version);
    const elsewhere = { ...version, fileId: revised.file.id, path: ['Archive'] };

    expect(await Promise.all([chair, bench, revised].map(areaOf))).toEqual([2, 2, 8]);
    expect((await world.gateway.mutate('copyFile', elsewhere)).userErrors).toEqual([
      { code: 'INVALID_INPUT', field: ['path'], message: expect.stringContaining('in "Models"') },
    ]);
  });

  it('are left behind with a warning when the model cannot be read', async () => {
    const job = await copy({ 'torn.gltf': '{"asset":' }, { projectId: await project('survey') });

    expect(job).toMatchObject({
      status: 'SUCCEEDED',
      warnings: [{ code: 'COMPANION_NOT_COPIED' }],
    });
  });

  it("are a guess when only their bare name is found, in another model's folder", async () => {
    const { gateway } = world;
    const projectId = await project('survey');
    await copy({ 'scene.bin': gltfOf(2).bin }, { projectId });
    const tower = await copy({ 'tower.gltf': gltfOf(2, 'tower/scene.bin').gltf }, { projectId });
    const guess = { code: 'GUESSED', message: expect.stringContaining('found only by its name') };
    expect((await inspect(tower.file.id)).warnings).toEqual([]);

    await copy({ 'chair.gltf': gltfOf(2).gltf }, { projectId });
    const given = {
      fileId: await gateway.upload('tower/tower.gltf', gltfOf(2).gltf),
      companionFileIds: [await gateway.upload('chair/scene.bin', gltfOf(2).bin)],
      format: 'GLB',
    };

    expect((await inspect(tower.file.id)).warnings).toEqual([guess]);
    for (const _ of ['made', 'reused']) {
      expect((await run(gateway, 'convertMesh', given)).warnings).toEqual([guess]);
    }
  });

  it("are all that the model's URL serves, as each of its versions names them", async () => {
    const { gateway, sandbox } = world;
    const { state } = sandbox.cintoo;
    const tender = state.addProject({ name: 'Tender' });
    const content = (text: string) => contentOf('file', 'application/octet-stream', text);
    const add = (name: string, text = name) =>
      state.addFile(tender, { name, content: content(text) });
    add('wing.obj', objOf('paints.mtl'));
    const library = add(
      'paints.mtl',
      `${mtlOf('map_Kd brick.png\nmap_Ks prices.pdf')}newmtl unused\ndisp -bm 2 relief.png\n`,
    );
    for (const name of ['brick.png', 'relief.png', 'floor plan.png', 'wing.mtl', 'prices.pdf'])
      add(name);
    await gateway.sync('survey');
    const model = await fileOf(gateway, await idOf(gateway, 'files', 'wing.obj'), 'downloadUrl');
    const names = [
      'paints.mtl',
      'brick.png',
      'relief.png',
      'floor plan.png',
      'wing.mtl',
      'prices.pdf',
    ];
    const served = async () => {
      const answers = await Promise.all(names.map((name) => beside(model, name)));
      return names.filter((_, i) => answers[i].status !== 404);
    };
    const fetched = jest.spyOn(gateway.gateway.platform.files, 'open').mock.calls;

    expect(await served()).toEqual(['paints.mtl', 'brick.png', 'relief.png']);
    await served();
    expect(fetched.filter(([file]) => file.name === 'wing.obj')).toHaveLength(1);

    state.replaceContent(library.id, content(mtlOf('map_Kd floor plan.png')));
    await gateway.sync('survey');
    expect(await served()).toEqual(['paints.mtl', 'floor plan.png']);
  });
});

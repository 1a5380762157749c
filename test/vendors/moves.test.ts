import { dashProject } from '../archives/zips.js';
import { currentOf, partnerOf, textOf } from '../catalog/copying.js';
import { fileOf, mtlOf, newProject, objOf, run } from '../catalog/models.js';
import type { Client } from '../support/client.js';
import { useWorld, walk } from '../support/world.js';

describe('moveAsset', () => {
  const world = useWorld({ only: ['survey', 'ar', 'brand'], buildings: [] });
  const edit = { method: 'POST', path: '/asset-metadata-edit-batch-jobs' };
  const move = (id: string, path: string[], more = {}, client: Client = world.gateway) =>
    client.mutate('moveAsset', { id, path, ...more }, 'asset { path }');
  const refusalOf = async (...args: Parameters<typeof move>) => (await move(...args)).userErrors[0];
  const hall = (folder = '', texture = 'maps/wood.png'): [string, string][] => [
    [`${folder}hall.obj`, objOf('hall.mtl')],
    [`${folder}hall.mtl`, mtlOf(`map_Kd ${texture}`)],
  ];

  /** Lists a project, having checked that a sync finds it as the index already has it. */
  async function treeOf({ filter }: { filter: object }) {
    const read = async () =>
      (await walk(world.gateway, 'assets', { filter }, 'name path'))
        .map(({ name, path }) => [...path, name].join('/'))
        .sort();
    const known = await read();
    await world.gateway.sync('brand');
    expect(await read()).toEqual(known);
    return known;
  }

  it('uses the folders that are there, makes the rest, and can go back to the top', async () => {
    const project = await dashProject(world, [
      ['Old/plan.pdf', 'plan'],
      ['Drawings/x.pdf', 'x'],
    ]);
    const [id] = project.assetIds;

    expect(await move(id, ['drawings', 'Level 1'])).toEqual({
      asset: { path: ['Drawings', 'Level 1'] },
      userErrors: [],
    });
    expect(await treeOf(project)).toEqual(['Drawings/Level 1/plan.pdf', 'Drawings/x.pdf']);
    expect((await move(id, ['Drawings', 'Level 1'])).userErrors).toEqual([]);
    await move(id, []);
    expect(await treeOf(project)).toEqual(['Drawings/x.pdf', 'plan.pdf']);
  });

  it('refuses a name that is taken, though no sync has seen it', async () => {
    const project = await dashProject(world, [['plan.pdf', 'ours']]);
    const { state } = world.sandbox.dash;
    state.addAsset({ name: 'plan.pdf', folderIds: [state.addFolder('Final', project.folderId)] });

    expect(await refusalOf(project.assetIds[0], ['Final'])).toEqual({
      code: 'NAME_TAKEN',
      message: 'There is already a "plan.pdf" in "Final".',
      field: ['path'],
    });
    expect(await treeOf(project)).toEqual(['Final/plan.pdf', 'plan.pdf']);
  });

  it('lets only one of two namesakes into a folder at once', async () => {
    const project = await dashProject(world, [
      ['A/plan.pdf', 'a'],
      ['B/plan.pdf', 'b'],
    ]);
    const answers = await Promise.all(project.assetIds.map((id) => move(id, ['Final'])));

    expect(answers.flatMap(({ userErrors }) => userErrors)).toMatchObject([{ code: 'NAME_TAKEN' }]);
  });

  it.each([[['..']], [['a/b']], [[' ']], [Array(33).fill('a')]])(
    'refuses the path %j',
    async (path) => {
      expect(await refusalOf('any', path)).toMatchObject({ code: 'INVALID_INPUT' });
    },
  );

  it("takes a model's companions along, and leaves what was made from it current", async () => {
    const { gateway } = world;
    const project = await dashProject(world, [
      ...hall(),
      ['maps/wood.png', 'wood'],
      ['maps/other.png', 'x'],
    ]);
    const { file } = await run(gateway, 'convertMesh', {
      fileId: project.fileIds[0],
      format: 'GLB',
    });

    await move(project.assetIds[0], ['Models']);

    expect(await treeOf(project)).toEqual([
      'Models/hall.mtl',
      'Models/hall.obj',
      'Models/maps/wood.png',
      'maps/other.png',
    ]);
    const { downloadUrl } = await fileOf(gateway, project.fileIds[0], 'downloadUrl');
    expect(await (await fetch(new URL('maps/wood.png', downloadUrl))).text()).toBe('wood');
    expect(await fileOf(gateway, file.id, 'isOutdated')).toEqual({ isOutdated: false });
  });

  it('takes no companion from another model, but goes where a copy of it is', async () => {
    const project = await dashProject(world, [
      ['a.obj', objOf('paint.mtl')],
      ['b.obj', objOf('paint.mtl')],
      ['paint.mtl', mtlOf('Kd 1 0 0')],
    ]);
    expect(await refusalOf(project.assetIds[0], ['New'])).toMatchObject({
      code: 'COMPANION_SHARED',
      message: expect.stringContaining('"paint.mtl"'),
    });

    await run(world.gateway, 'copyFile', {
      fileId: project.fileIds[2],
      projectId: project.id,
      path: ['New'],
    });
    await move(project.assetIds[0], ['New']);
    expect(await treeOf(project)).toEqual(['New/a.obj', 'New/paint.mtl', 'b.obj', 'paint.mtl']);
  });

  it('leaves a texture beside the folder where it is, if the model still reaches it', async () => {
    const project = await dashProject(world, [
      ...hall('A/', '../maps/wood.png'),
      ['maps/wood.png', 'wood'],
    ]);

    expect(await refusalOf(project.assetIds[0], ['B', 'C'])).toMatchObject({
      code: 'COMPANION_SHARED',
    });
    await move(project.assetIds[0], ['B']);
    expect(await treeOf(project)).toEqual(['B/hall.mtl', 'B/hall.obj', 'maps/wood.png']);
  });

  it.each(['New/wood.png', 'New/maps/wood.png'])(
    'does not give a model the other texture at %s',
    async (path) => {
      const project = await dashProject(world, [
        ...hall('Old/'),
        ['Old/wood.png', 'oak'],
        [path, 'pine'],
      ]);
      const before = await treeOf(project);

      expect(await refusalOf(project.assetIds[0], ['New'])).toMatchObject({ code: 'NAME_TAKEN' });
      expect(await treeOf(project)).toEqual(before);
    },
  );

  it('moves a broken model, but not one that is too large to ask for its companions', async () => {
    const project = await dashProject(world, [['broken.gltf', '{'], ...hall()]);
    world.sandbox.dash.state.replaceFile(project.keys[1], { name: 'hall.obj', size: 3e9 });

    expect(await refusalOf(project.assetIds[1], ['New'])).toMatchObject({
      code: 'COMPANIONS_UNKNOWN',
    });
    await move(project.assetIds[0], ['New']);
    expect(await treeOf(project)).toEqual(['New/broken.gltf', 'hall.mtl', 'hall.obj']);
  });

  it('puts the companions back if the model does not move', async () => {
    const project = await dashProject(world, [...hall(), ['maps/wood.png', 'wood']]);
    world.sandbox.dash.switches.fail({ ...edit, skip: 2, status: 403 });

    expect(await refusalOf(project.assetIds[0], ['New'])).toMatchObject({
      code: 'VENDOR_FORBIDDEN',
    });
    expect(await treeOf(project)).toEqual(['hall.mtl', 'hall.obj', 'maps/wood.png']);
  });

  it('notices that Dash has skipped the asset without a word', async () => {
    const project = await dashProject(world, [['plan.pdf', 'plan']]);
    const { state, switches } = world.sandbox.dash;
    const held = switches.hold({ path: `/assets/${project.keys[0]}`, skip: 2 });
    const answer = refusalOf(project.assetIds[0], ['New']);
    await held.reached;
    state.moveAsset(project.keys[0], [project.folderId]);
    held.release();

    expect(await answer).toMatchObject({ code: 'VENDOR_FORBIDDEN' });
  });

  it('leaves a copy a copy, which is refreshed where it now is', async () => {
    const { gateway, sandbox } = world;
    const [origin, target] = [
      await dashProject(world, [...hall(), ['maps/wood.png', 'oak']]),
      await dashProject(world, []),
    ];
    const { file } = await run(gateway, 'copyFile', {
      fileId: origin.fileIds[0],
      projectId: target.id,
    });

    await move(file.asset.id, ['Moved']);
    expect(await currentOf(gateway, file.asset.id)).toMatchObject({
      derivedFrom: { id: origin.fileIds[0] },
      isOutdated: false,
    });
    sandbox.dash.state.replaceFile(origin.keys[2], { name: 'wood.png', data: 'pine' });
    await gateway.sync('brand');
    expect(await run(gateway, 'refreshCopy', { fileId: file.id })).toMatchObject({
      error: null,
      warnings: [],
    });

    expect(await treeOf(target)).toEqual([
      'Moved/hall.mtl',
      'Moved/hall.obj',
      'Moved/maps/wood.png',
    ]);
    const [texture] = await walk(gateway, 'assets', {
      filter: { ...target.filter, search: 'wood' },
    });
    expect(await textOf(gateway, texture.id)).toBe('pine');
  });

  it('moves an asset in one of its projects, for a caller who has them all', async () => {
    const [one, two] = [
      await dashProject(world, [['logo.svg', 'logo']]),
      await dashProject(world, []),
    ];
    const { state } = world.sandbox.dash;
    const [id] = one.assetIds;
    const partner = await partnerOf(world, [one.id]);
    state.moveAsset(one.keys[0], [one.folderId, two.folderId]);

    expect(await refusalOf(id, ['New'], {}, partner)).toMatchObject({ code: 'ASSET_SHARED' });
    expect(await refusalOf(id, ['New'])).toMatchObject({
      code: 'INVALID_INPUT',
      field: ['projectId'],
    });
    await move(id, ['New'], { projectId: two.id });
    expect(state.assetNamed('logo.svg').values[state.folderField.id]).toEqual([
      one.folderId,
      state.addFolder('New', two.folderId),
    ]);
  });

  it('does not guess which of two folders in a project an asset leaves', async () => {
    const project = await dashProject(world, [['plan.pdf', 'plan']]);
    const { state } = world.sandbox.dash;
    state.moveAsset(project.keys[0], [project.folderId, state.addFolder('Also', project.folderId)]);

    expect(await refusalOf(project.assetIds[0], ['New'])).toMatchObject({ code: 'NOT_SUPPORTED' });
  });

  it.each(['survey', 'ar'])('is no capability of %s, and is refused there', async (source) => {
    const { gateway } = world;
    const projectId = await newProject(gateway, source, 'Fixed');
    const { file } = await run(gateway, 'copyFile', {
      fileId: await gateway.upload('a.pdf', '%PDF'),
      projectId,
    });
    const { sources } = await gateway.data('{ sources { name capabilities } }');

    expect(await refusalOf(file.asset.id, ['New'])).toMatchObject({ code: 'NOT_SUPPORTED' });
    expect(
      sources.filter(({ capabilities }: any) => capabilities.includes('MOVE_ASSET')),
    ).toMatchObject([{ name: 'brand' }]);
  });
});

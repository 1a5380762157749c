import { useWorld } from './world.js';

const world = useWorld();

async function prepare(name: string, fields: object = {}) {
  const { project, projectId } = await world.newProject((made) =>
    world.state.addFile(made, { name, ...fields }),
  );
  const [file] = project.files;
  const { asset } = (await world.project(projectId, `file(id: "${file.id}") { asset { id } }`))
    .file;
  return { projectId, file, id: asset.id };
}

describe('a rename', () => {
  it.each([
    ['plan.pdf', 'a1.pdf', 'Größe 2', 'Größe 2.pdf', 'Größe 2.pdf'],
    ['plan.pdf', 'a1.pdf', 'Notes.txt', 'Notes.txt.pdf', 'Notes.txt.pdf'],
    ['plan.pdf', 'a1', 'Final.PDF', 'Final.PDF', 'Final.PDF'],
    ['plan.pdf', 'a1.pdf', 'plan', 'plan.pdf', 'plan.pdf'],
    ['plan', 'a1.pdf', 'Plan v1.2', 'Plan v1.2', 'Plan v1.2.pdf'],
    ['plan', 'a1.pdf', 'Tower.glb', 'Tower.glb.pdf', 'Tower.glb.pdf'],
    ['Station 1.a', 'a1', 'Station 2', 'Station 2', 'Station 2'],
  ])(
    'of "%s", in the blob %s, to "%s" keeps its format',
    async (old, blobName, asked, name, fileName) => {
      const { id } = await prepare(old, { blobName });
      const { asset } = await world.change(
        'renameAsset',
        { id, name: asked },
        'asset { name currentFile { name } }',
      );

      expect(asset).toEqual({ name, currentFile: { name: fileName } });
      expect(world.cintoo.requests.list({ method: 'PATCH' })).toMatchObject([
        { body: { name, filename: name } },
      ]);
      await world.expectIndexUpToDate();
    },
  );

  it("works by Cintoo's own ids too", async () => {
    const { projectId, file } = await prepare('plan.pdf');
    const input = { projectId, cintooFileId: file.uuid, name: 'Roof' };

    expect(await world.change('cintooRenameFile', input, 'file { name asset { name } }')).toEqual({
      file: { name: 'Roof.pdf', asset: { name: 'Roof.pdf' } },
    });
    expect(
      await world.userErrorCodes('cintooRenameFile', {
        ...input,
        cintooFileId: world.harbour.files[0].id,
      }),
    ).toEqual(['NOT_FOUND']);
  });

  it('says so if Cintoo ignores it, and refuses a name with no room for the extension', async () => {
    const { id } = await prepare('plan.pdf');
    const change = (file: any) => ({ ...file, name: 'plan.pdf' });
    world.cintoo.switches.changeShape({ method: 'PATCH', change });

    expect(await world.userErrorCodes('renameAsset', { id, name: 'Roof' })).toEqual([
      'NOT_APPLIED',
    ]);
    expect(await world.userErrorCodes('renameAsset', { id, name: 'x'.repeat(255) })).toEqual([
      'INVALID_INPUT',
    ]);
  });
});

describe('a transformation', () => {
  const translation = { x: 1, y: 2, z: 3 };

  it('moves a file, keeps what is left out, and shows in its scene', async () => {
    const { projectId, file } = await prepare('pump.obj');
    const move = (to: object) =>
      world.change(
        'cintooTransformFiles',
        { projectId, files: [{ cintooFileId: file.uuid, ...to }] },
        'files { placement { translation { x y z } } workzone { scene { placements { matrix } } } }',
      );
    await move({ translation, rotation: null });
    const { files } = await move({ rotation: { x: 0, y: 0, z: 0.707, w: 0.707 } });
    const matrix = [0, 0, -1, 0, 0, 1, 0, 0, 1, 0, 0, 0, 1, 3, -2, 1].map((n) =>
      expect.closeTo(n, 6),
    );

    expect(files).toEqual([
      { placement: { translation }, workzone: { scene: { placements: [{ matrix }] } } },
    ]);
    expect(world.cintoo.requests.list({ method: 'POST' })[0].body).toEqual([
      { id: file.id, translation, position: translation },
    ]);
    await world.expectIndexUpToDate();
  });

  it('scales a 3D video', async () => {
    const { projectId, file } = await prepare('tour.mp4');
    await world.change('cintooTransformFiles', {
      projectId,
      files: [{ cintooFileId: file.id, scale: translation }],
    });

    expect(file.scale).toEqual(translation);
  });

  it.each([
    ['no change', [{}], 'INVALID_INPUT'],
    ['no file', [], 'INVALID_INPUT'],
    ['one file twice', [{ translation }, { translation }], 'INVALID_INPUT'],
    ['a quaternion that stretches', [{ rotation: { x: 4, y: 5, z: 6, w: 7 } }], 'INVALID_INPUT'],
    ['a scale for a model', [{ translation, scale: translation }], 'invalid-input'],
  ])('refuses %s, and moves nothing', async (_, changes, code) => {
    const { projectId, file } = await prepare('pump.obj');
    const files = changes.map((change) => ({ cintooFileId: file.id, ...change }));

    expect(await world.userErrorCodes('cintooTransformFiles', { projectId, files })).toEqual([
      code,
    ]);
    expect(file.translation).toBeUndefined();
  });

  it.each([
    ['another place', { translation: { x: 0, y: 0, z: 0 } }, ['NOT_APPLIED']],
    ['the same rotation, negated', { rotation: { x: 0, y: 0, z: -1, w: 0 } }, []],
  ])('checks an answer that gives %s', async (_, answered, codes) => {
    const { projectId, file } = await prepare('pump.obj');
    const change = ([moved]: any) => [{ ...moved, ...answered }];
    world.cintoo.switches.changeShape({ method: 'POST', change });
    const files = [{ cintooFileId: file.id, translation, rotation: { x: 0, y: 0, z: 1, w: 0 } }];

    expect(await world.userErrorCodes('cintooTransformFiles', { projectId, files })).toEqual(codes);
  });
});

import { contentOf } from '../../sandbox/kit/content.js';
import { smallModel } from '../../sandbox/rex/small-model.js';
import { useWorld, walk } from '../support/world.js';

describe('a rename', () => {
  const world = useWorld({ only: ['ar', 'brand'], buildings: [] });
  const fields = 'id externalId name kind currentFile { name kind mediaType }';
  const pdf = { kind: 'DOCUMENT', mediaType: 'application/pdf' };
  let made = 0;

  async function copied(source: string, name: string, content: Uint8Array | string = '%PDF-1.4') {
    const { gateway } = world;
    const input = { source, name: `Annex ${++made}` };
    const { project } = await gateway.mutate('createProject', input, 'project { id }');
    const copy = { fileId: await gateway.upload(name, content), projectId: project.id };
    const { job } = await gateway.mutate('copyFile', copy, `job { file { asset { ${fields} } } }`);
    return job.file.asset;
  }
  const read = async (id: string) =>
    (await world.gateway.data(`{ asset(id: "${id}") { ${fields} } }`)).asset;
  const renames: Record<string, (asset: any, name: string) => Promise<unknown>> = {
    renameAsset: ({ id }, name) => world.gateway.mutate('renameAsset', { id, name }),
    rexUpdateFile: ({ externalId }, name) =>
      world.gateway.mutate('rexUpdateFile', { rexFileId: externalId, name }),
  };

  describe.each(Object.entries(renames))('by %s at REX', (_, rename) => {
    it.each([
      ['Brochure 2026', 'Brochure 2026.pdf'],
      ['Plan v1.2', 'Plan v1.2.pdf'],
      ['Notes.txt', 'Notes.txt.pdf'],
      ['Tower.rex', 'Tower.rex.pdf'],
      ['Final.PDF', 'Final.PDF'],
    ])('of a PDF to "%s" gives "%s", before a sync and after', async (asked, name) => {
      const asset = await copied('ar', 'brochure.pdf');
      const expected = { name, kind: 'DOCUMENT', currentFile: { name, ...pdf } };

      await rename(asset, asked);
      expect(await read(asset.id)).toMatchObject(expected);
      await world.gateway.sync('ar');
      expect(await read(asset.id)).toMatchObject(expected);
    });

    it('leaves a model its title as given', async () => {
      const asset = await copied('ar', 'chair.rex', await smallModel.bytes());
      await rename(asset, 'Chair v1.2');
      expect(await read(asset.id)).toMatchObject({
        name: 'Chair v1.2',
        kind: 'MODEL',
        currentFile: { name: 'Chair v1.2.rex' },
      });
    });

    it.each([
      ['Untitled', 'Brochure'],
      ['wrong.txt', 'Brochure.pdf'],
    ])('goes by the content of a PDF that is named "%s"', async (name, asked) => {
      const { state } = world.sandbox.rex;
      const content = contentOf('a.pdf', 'application/pdf', Buffer.from('%PDF-1.4'));
      const { id } = state.addFile(state.addProject({ name: `Annex ${++made}` }).id, {
        name,
        content,
      });
      await world.gateway.sync('ar');
      const filter = { externalIds: [`robotic-eyes:project-file:${id}`] };
      const [asset] = await walk(world.gateway, 'assets', { filter }, fields);

      await rename(asset, asked);
      expect((await read(asset.id)).currentFile).toEqual({ name: 'Brochure.pdf', ...pdf });
    });
  });

  it.each(['Plan v1.2', 'Tower.glb'])('at Dash to "%s" leaves the file as it is', async (name) => {
    const asset = await copied('brand', 'brochure.pdf');
    await renames.renameAsset(asset, name);
    await world.gateway.sync('brand');
    expect(await read(asset.id)).toMatchObject({
      name,
      kind: 'DOCUMENT',
      currentFile: { name: 'brochure.pdf', ...pdf },
    });
  });
});

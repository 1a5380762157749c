import { jest } from '@jest/globals';
import { MeshProcess } from '../../platform/mesh-pool/mesh-process.js';
import { contentOf } from '../../sandbox/kit/index.js';
import { eventually } from '../support/client.js';
import { operationsIn } from '../support/operations.js';
import { BLUE, pictureAt, plainImage, RED, thumbnailUrlOf } from '../support/pictures.js';
import { createSite, idOf, useWorld, walk } from '../support/world.js';

describe('stored pictures', () => {
  const world = useWorld();
  const platform = () => world.gateway.gateway.platform;
  const watchProcesses = () => jest.spyOn(MeshProcess.prototype, 'run');
  const pngOf = (colour: string) => plainImage(900, 600, colour).png().toBuffer();
  const coverOf = async (colour: string) =>
    contentOf('cover.png', 'image/png', await pngOf(colour));
  const colourAt = async (url: string) => (await pictureAt(url)).at(5, 5);
  const rowsOf = (id: string) =>
    platform().db.read.selectFrom('pictures').selectAll().where('item_id', '=', id).execute();
  afterEach(() => jest.restoreAllMocks());

  async function addProject(name: string, colour?: string) {
    const thumbnail = colour ? await coverOf(colour) : undefined;
    const record = world.sandbox.rex.state.addProject({ name, thumbnail });
    await world.gateway.sync('ar');
    return { record, id: await idOf(world.gateway, 'projects', name) };
  }

  it("fills the manual's grid", async () => {
    const [query] = operationsIn('docs/pictures.md');
    const assets = (await world.gateway.data(query)).assets.nodes;
    expect(assets.length).toBeGreaterThan(4);
    for (const { small, dense } of assets.slice(0, 4)) {
      const pictures = [await pictureAt(small), await pictureAt(dense)];
      expect(pictures.map(({ box }) => Math.max(...box))).toEqual([160, 320]);
    }
  });

  it.each([
    ['projects', 'CINTOO'],
    ['issues', 'CINTOO'],
    ['assets', 'DASH'],
    ['scenes', 'REX'],
    ['scenes', 'SHAPESPARK'],
  ])('shrinks the pictures of %s at %s', async (list, vendor) => {
    const filter = list === 'issues' ? '' : `(filter: { vendors: [${vendor}] })`;
    const data = await world.gateway.data(
      `{ ${list}${filter} { nodes { url: thumbnailUrl(width: 64) } } }`,
    );
    const { url } = data[list].nodes.find(({ url }: any) => url);
    expect(await pictureAt(url, 'image/webp')).toMatchObject({ width: 64, format: 'webp' });
  });

  it("gives a site its first project's picture, and only to those who are granted it", async () => {
    const { gateway } = world;
    await addProject('Annex');
    const [barn] = [await addProject('Barn', 'red'), await addProject('Cellar', 'blue')];
    const siteId = await createSite(gateway, 'Farm', ['Cellar', 'Barn', 'Annex']);
    const bareId = await createSite(gateway, 'Bare', ['Annex']);
    const partner = await gateway.withNewKey(['READ'], [siteId]);
    const stranger = await gateway.withNewKey(['READ'], [bareId]);

    const url = await thumbnailUrlOf(partner, siteId, 'width: 96');
    const { box, at, headers } = await pictureAt(url);
    expect([box, at(5, 5)]).toEqual([[96, 64], RED]);
    expect(await stranger.data('{ sites { nodes { name thumbnailUrl } } }')).toEqual({
      sites: { nodes: [{ name: 'Bare', thumbnailUrl: null }] },
    });

    const again = { headers: { 'if-none-match': headers.get('etag')! } };
    expect((await fetch(url, again)).status).toBe(304);
    await gateway.mutate('unlinkFromSite', { siteId, projectIds: [barn.id] });
    expect((await fetch(url, again)).status).toBe(404);
    expect(await colourAt(await thumbnailUrlOf(partner, siteId))).toBe(BLUE);
  });

  it("follows an image's bytes at its vendor, and deletes the sizes of the old ones", async () => {
    const { gateway, sandbox } = world;
    const { record } = await addProject('Granary');
    const file = sandbox.rex.state.addFile(record.id, {
      name: 'gable.png',
      type: 'image',
      content: await coverOf('red'),
    });
    await gateway.sync('ar');
    const id = await idOf(gateway, 'files', 'gable.png');
    const urls = [
      await thumbnailUrlOf(gateway, id),
      await thumbnailUrlOf(gateway, id, 'width: 32'),
    ];
    expect(await Promise.all(urls.map(colourAt))).toEqual([RED, RED]);

    file.content = await coverOf('blue');
    sandbox.rex.state.renameFile(file.id, 'gable.png');
    await gateway.sync('ar');
    expect(await colourAt(urls[0])).toBe(BLUE);
    expect((await rowsOf(id)).map(({ shape }) => shape)).toEqual(['512x512']);
  });

  it('follows a picture that is set through the gateway, for the scene too', async () => {
    const { gateway } = world;
    const [scene] = await walk(
      gateway,
      'scenes',
      { filter: { vendors: ['REX'] } },
      'id project { id externalId }',
    );
    const urls = [
      await thumbnailUrlOf(gateway, scene.id),
      await thumbnailUrlOf(gateway, scene.project.id),
    ];
    for (const [colour, expected] of [
      ['red', RED],
      ['blue', BLUE],
    ]) {
      const fileId = await gateway.upload('cover.png', await pngOf(colour));
      await gateway.mutate('rexSetProjectThumbnail', {
        projectId: scene.project.externalId,
        fileId,
      });
      expect(await Promise.all(urls.map(colourAt))).toEqual([expected, expected]);
    }
  });

  it("looks again at a vendor's picture after a while, and decodes it only if it has changed", async () => {
    const { record, id } = await addProject('Dairy', 'red');
    const url = await thumbnailUrlOf(world.gateway, id);
    const age = () => platform().db.write.updateTable('pictures').set({ checked_at: 0 }).execute();
    const checked = () => eventually(async () => (await rowsOf(id))[0].checked_at > 0);
    const tasks = watchProcesses();
    await colourAt(url);

    await age();
    await fetch(url, { method: 'HEAD' });
    await checked();
    expect([await colourAt(url), tasks.mock.calls.length]).toEqual([RED, 1]);

    record.thumbnail = await coverOf('blue');
    await age();
    await fetch(url, { method: 'HEAD' });
    await checked();
    expect(await colourAt(url)).toBe(BLUE);
  });

  it('serves what it has made through an outage, and does not remember the outage', async () => {
    const { id } = await addProject('Forge', 'red');
    const [made, unmade] = [
      await thumbnailUrlOf(world.gateway, id),
      await thumbnailUrlOf(world.gateway, id, 'width: 32'),
    ];
    await colourAt(made);

    world.sandbox.rex.switches.outage({ times: 3 });
    expect([await colourAt(made), (await fetch(unmade)).status]).toEqual([RED, 503]);
    world.sandbox.rex.switches.reset();
    expect(await colourAt(unmade)).toBe(RED);
  });

  it('keeps a picture through a sweep and a restart, and deletes it with its file', async () => {
    const { gateway } = world;
    const id = await gateway.upload('wall.png', await pngOf('red'));
    await colourAt(await thumbnailUrlOf(gateway, id));
    const [{ blob }] = await rowsOf(id);
    await platform().blobs.sweep(Date.now() + 1);
    await gateway.restart();

    const tasks = watchProcesses();
    expect(await colourAt(await thumbnailUrlOf(gateway, id))).toBe(RED);
    expect(tasks).not.toHaveBeenCalled();

    await gateway.mutate('deleteFile', { id });
    const stored = platform().db.read.selectFrom('blobs').select('id').where('id', '=', blob);
    await eventually(async () => !(await stored.executeTakeFirst()));
    expect(await rowsOf(id)).toEqual([]);
  });

  it('deletes the pictures that were used longest ago once the storage is full', async () => {
    const { gateway } = world;
    await gateway.restart({ config: { mesh: { pictureStorage: '4KiB' } } });
    const id = await gateway.upload('wall.png', await pngOf('red'));
    await platform().pictures.tidy();
    for (const side of [32, 64, 96, 128, 160, 200])
      await pictureAt(await thumbnailUrlOf(gateway, id, `width: ${side}`), 'image/webp');

    const shapes = (await rowsOf(id)).map(({ shape }) => parseInt(shape)).sort((a, b) => a - b);
    // The newest may be held beyond the bound, until the next pruning.
    expect(shapes.filter((side) => side !== 96)).toEqual([128, 160, 200]);
    expect(
      (await pictureAt(await thumbnailUrlOf(gateway, id, 'width: 32'), 'image/webp')).width,
    ).toBe(32);
  });
});

import sharp from 'sharp';
import {
  clearCache,
  gateway,
  mutate,
  newUser,
  projectNamed,
  read,
  state,
  vendor,
  writesTo,
} from './world.js';

describe('Shapespark scenes', () => {
  it('tells the four states of an import apart', async () => {
    const { username } = await newUser();
    const running = { finish: async () => {} };
    state.addScene(username, 'a', null).running = running;
    state.addScene(username, 'b').running = running;
    state.addScene(username, 'c');
    state.addScene(username, 'd', null);
    await gateway.sync('tours');

    const { user } = await read(`user(username: "${username}") {
      scenes { nodes { importState watchUrl sceneUrl scene { state } } } }`);

    const url = expect.any(String);
    expect(user.scenes.nodes).toEqual([
      { importState: 'IMPORTING', watchUrl: url, sceneUrl: null, scene: { state: 'PROCESSING' } },
      { importState: 'REIMPORTING', watchUrl: url, sceneUrl: url, scene: { state: 'PROCESSING' } },
      { importState: 'READY', watchUrl: null, sceneUrl: url, scene: { state: 'READY' } },
      { importState: 'NEVER_IMPORTED', watchUrl: null, sceneUrl: null, scene: { state: 'EMPTY' } },
    ]);
  });

  it('gives public addresses for its pictures and panoramas', async () => {
    const { scene } = await read(`scene(name: "walkthrough") {
      thumbnailUrl coverUrl faviconUrl panorama(name: "entrance") { url assetUrl } }`);
    const widthOf = async (url: string) =>
      (await sharp(await (await fetch(url)).arrayBuffer()).metadata()).width;

    const jpegs = [scene.thumbnailUrl, scene.coverUrl, scene.panorama.url, scene.panorama.assetUrl];
    expect(await Promise.all(jpegs.map(widthOf))).toEqual([320, 1920, 2048, 2048]);
    expect((await fetch(scene.faviconUrl)).status).toBe(200);
  });

  it("tells two users' scenes of one name apart by `id`", async () => {
    const answer =
      await read(`a: scene(name: "walkthrough", username: "alder-mill") { id user { id } }
      b: scene(name: "walkthrough", username: "casa-miramar") { id }`);

    expect(answer).toEqual({
      a: {
        id: 'ShapesparkScene:tours:alder-mill:walkthrough',
        user: { id: 'ShapesparkUser:tours:alder-mill' },
      },
      b: { id: 'ShapesparkScene:tours:casa-miramar:walkthrough' },
    });
  });

  it('is null for an unknown scene or user', async () => {
    const answer = await read(
      'a: scene(name: "none") { name } b: scene(name: "x", username: "nobody") { name }',
    );

    expect(answer).toEqual({ a: null, b: null });
  });

  it("makes one call for the users and one for each user's scenes, however they are reached", async () => {
    await clearCache();

    const { projects } =
      await gateway.data(`{ projects(first: 250) { nodes { name shapespark { email }
      scenes { nodes { shapespark { username user { scenes { totalCount } } } } } } } }`);

    const owned = projects.nodes.flatMap(({ name, scenes }: any) =>
      scenes.nodes.map((scene: any) => [name, scene.shapespark.username]),
    );
    expect(owned.filter(([project, owner]: string[]) => project !== owner)).toEqual([]);
    const calls = vendor.requests
      .list()
      .map(({ path, headers }) => `${path} ${headers.authorization}`);
    expect(calls.length).toBeGreaterThan(4);
    expect(new Set(calls).size).toBe(calls.length);
  });

  it("deletes with the user's token and no closing slash, or as the admin and with one", async () => {
    const { username } = await newUser();
    state.addUser('managed');
    for (const owner of [username, 'managed']) state.addScene(owner, 'hall');
    await gateway.sync('tours');

    for (const owner of [username, 'managed']) {
      const payload = await mutate(
        'shapesparkDeleteScene',
        { username: owner, name: 'hall' },
        'deletedId',
      );
      expect(payload).toEqual({ deletedId: 'hall', userErrors: [] });
      expect((await projectNamed(owner)).scenes.nodes).toEqual([]);
    }

    expect(writesTo(vendor)).toEqual(['DELETE /scenes/hall', 'DELETE /users/managed/scenes/hall/']);
    const again = await mutate('shapesparkDeleteScene', { username, name: 'hall' });
    expect(again.userErrors).toMatchObject([{ code: 'sceneNotFound' }]);
  });
});

import { defaultStores } from '../../support/stores.js';
import { namesIn, walk } from '../../support/world.js';
import { releases } from '../releases.js';
import { useUpgraded } from './upgraded.js';

describe.each(releases())(`what %s stored in ${defaultStores.database}, browsed`, (version) => {
  const upgraded = useUpgraded(version);
  const { notes } = upgraded;
  // The gateway has not synced, and now cannot.
  beforeAll(() => upgraded.dash.switches.outage());
  afterAll(() => expect(upgraded.dash.requests.count()).toBe(0));

  it('has its folders, with their totals', async () => {
    const { project } = await upgraded.partner.data(`{ project(id: "${notes.projectId}") {
      folders { nodes { path assetCount size hasFolders } } } }`);
    expect(project.folders.nodes).toEqual([
      { path: ['Web'], assetCount: 1, size: 848, hasFolders: false },
    ]);
  });

  it.each([
    [{ inFolder: ['Web'] }, ['casa.glb'], ['casa.glb']],
    [{ search: 'web' }, ['casa.glb'], ['casa.glb']],
    [{ inFolder: [], extensions: ['obj'] }, ['Villa'], ['casa.obj']],
    [{ metadata: [{ name: 'Title', values: ['Villa'] }] }, ['Villa'], ['casa.obj']],
  ])('finds by %j', async (filter, assets, files) => {
    expect(await namesIn(upgraded.partner, 'assets', { filter })).toEqual(assets);
    expect(await namesIn(upgraded.partner, 'files', { filter })).toEqual(files);
  });

  it('filters the files that the gateway holds as their own fields say', async () => {
    const all = await walk(upgraded.partner, 'files', {}, 'name isOutdated');
    const expected = all.filter(({ name, isOutdated }) => name.endsWith('.glb') && !isOutdated);
    const filter = { extensions: ['glb'], isOutdated: false };
    expect(expected.length).toBeGreaterThan(1);
    expect(await walk(upgraded.partner, 'files', { filter }, 'name isOutdated')).toEqual(expected);
  });

  it("has facets that leave out the other site's model", async () => {
    const { assets } = await upgraded.partner.data(
      '{ assets { facets(by: [EXTENSION]) { values { value count } } } }',
    );
    expect(assets.facets[0].values).toEqual(
      ['glb', 'mtl', 'obj', 'png'].map((value) => ({ value, count: 1 })),
    );
  });

  it('reports no asset as changed by the upgrade', async () => {
    const { changes } = await upgraded.partner.data(
      '{ changes(first: 250) { nodes { at node { __typename } } } }',
    );
    const times = changes.nodes
      .filter(({ node }: any) => node?.__typename === 'Asset')
      .map(({ at }: any) => Date.parse(at));
    expect(times).toHaveLength(4);
    expect(Math.max(...times)).toBeLessThan(performance.timeOrigin);
  });
});

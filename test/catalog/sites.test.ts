import { createSite, idOf, namesIn, useWorld, walk } from '../support/world.js';

const mill = ['Alder Mill refurbishment', 'Alder Mill site walk', 'Alder Mill Lofts', 'alder-mill'];

describe('a site', () => {
  const world = useWorld();

  it("merges its projects' contents, and can be renamed, unlinked and deleted", async () => {
    const { gateway } = world;
    const id = await createSite(gateway, 'Mill', mill);
    const read = async () =>
      (
        await gateway.data(`{ site(id: "${id}") { name projects { totalCount }
        files(filter: { kinds: [MODEL] }) { nodes { name } } scenes { sources { name } } } }`)
      ).site;
    expect((await read()).files.nodes.map(({ name }: any) => name)).toEqual(
      expect.arrayContaining(['alder-mill.ifc', 'alder-mill.rex']),
    );

    await gateway.mutate('renameSite', { id, name: ' Öld mill ' });
    await gateway.mutate('unlinkFromSite', {
      siteId: id,
      projectIds: [await idOf(gateway, 'projects', mill[0])],
    });
    expect(await read()).toMatchObject({ name: 'Öld mill', projects: { totalCount: 3 } });
    expect((await read()).scenes.sources).not.toContainEqual({ name: 'survey' });
    expect((await gateway.data('{ sites(search: "old") { totalCount } }')).sites.totalCount).toBe(
      1,
    );

    expect((await gateway.mutate('deleteSite', { id }, 'deletedId')).deletedId).toBe(id);
    expect(await read()).toBeNull();
  });

  it('names each project that it cannot link or unlink, and changes nothing', async () => {
    const { gateway } = world;
    const siteId = await createSite(gateway, 'Empty', []);
    const projectIds = [await idOf(gateway, 'projects', mill[0]), 'prj_mistyped'];

    for (const mutation of ['linkToSite', 'unlinkFromSite']) {
      const { userErrors } = await gateway.mutate(mutation, { siteId, projectIds });
      expect(userErrors).toMatchObject([{ code: 'NOT_FOUND', field: ['projectIds', '1'] }]);
    }
    expect(await namesIn(gateway, 'projects', { filter: { siteIds: [siteId] } })).toEqual([]);
  });

  it("keeps a link through its project's absence", async () => {
    const { gateway, sandbox } = world;
    sandbox.shapespark.state.addUser('visitor');
    await gateway.sync('tours');
    const filter = { siteIds: [await createSite(gateway, 'Visited', ['visitor'])] };

    sandbox.shapespark.state.users.delete('visitor');
    await gateway.sync('tours');
    expect(await namesIn(gateway, 'projects', { filter })).toEqual([]);
    sandbox.shapespark.state.addUser('visitor');
    await gateway.sync('tours');
    expect(await namesIn(gateway, 'projects', { filter })).toEqual(['visitor']);
  });

  it('suggests projects of a similar name or a nearby place, and links none', async () => {
    const { gateway, sandbox } = world;
    const { latitude, longitude } = sandbox.buildings.find(
      ({ name }) => name === 'Alder Mill',
    )!.location;
    sandbox.cintoo.state.addProject({
      name: 'Job 4471',
      location: { lat: latitude + 0.001, lng: longitude },
    });
    sandbox.cintoo.state.addProject({
      name: 'Job 4472',
      location: { lat: latitude + 0.1, lng: longitude },
    });
    await gateway.sync('survey');
    const id = await createSite(gateway, 'Alder Mill', [mill[0]]);

    const { site } = await gateway.data(`{ site(id: "${id}") { projects { totalCount }
      suggestedProjects { project { name } distance similarTo } } }`);

    const byName = Object.fromEntries(
      site.suggestedProjects.map((each: any) => [each.project.name, each]),
    );
    expect(Object.keys(byName).sort()).toEqual([...mill.slice(1), 'Job 4471'].sort());
    expect(byName['Job 4471']).toMatchObject({
      similarTo: null,
      distance: expect.closeTo(111.2, 0),
    });
    expect(site.projects.totalCount).toBe(1);
  });

  describe('granted to a key', () => {
    it('is all that the key sees', async () => {
      const { gateway } = world;
      const siteId = await createSite(gateway, 'Lofts', ['Alder Mill Lofts']);
      const partner = await gateway.withNewKey(['READ'], [siteId]);
      const hidden = await idOf(gateway, 'projects', 'Harbour Point Offices');
      const shared = await idOf(partner, 'assets', 'Photography brief.txt');

      const seen =
        await partner.data(`{ viewer { scopes sites { name } } sources { name } sites { totalCount }
        projects { nodes { name } } project(id: "${hidden}") { id }
        asset(id: "${shared}") { projects { totalCount } }
        assets(filter: { projectIds: ["${hidden}"] }) { totalCount } }`);

      expect(seen).toEqual({
        viewer: { scopes: ['READ'], sites: [{ name: 'Lofts' }] },
        sources: [{ name: 'brand' }],
        sites: { totalCount: 1 },
        projects: { nodes: [{ name: 'Alder Mill Lofts' }] },
        project: null,
        asset: { projects: { totalCount: 1 } },
        assets: { totalCount: 0 },
      });
    });

    it.each([
      [{ scopes: ['READ'] }, 'exactly one of siteIds and allSites'],
      [
        { scopes: ['READ'], siteIds: ['sit_x'], allSites: true },
        'exactly one of siteIds and allSites',
      ],
      [{ scopes: ['VENDOR_READ'], siteIds: ['sit_x'] }, 'cannot hold'],
      [{ scopes: ['READ'], siteIds: ['sit_x'] }, 'no such site'],
      [{ scopes: [], allSites: true }, 'at least one scope'],
      [{ scopes: ['READ'], allSites: true, expiresAt: '2001-01-01T00:00:00Z' }, 'in the future'],
    ])('is refused for %j', async (input, message) => {
      const payload = await world.gateway.mutate(
        'createApiKey',
        { name: 'Key', ...input },
        'secret',
      );
      expect(payload).toMatchObject({
        secret: null,
        userErrors: [{ message: expect.stringContaining(message) }],
      });
    });
  });

  describe('and usage', () => {
    const sum = (files: any[]) => ({
      fileCount: files.length,
      size: files.reduce((total, { size }) => total + (size ?? 0), 0),
    });

    it.each([
      {},
      { search: 'mill' },
      { kinds: ['IMAGE'] },
      { updatedAfter: '2000-01-01T00:00:00Z' },
    ])('agree with the files under %j', async (filter) => {
      const { gateway } = world;
      // These two share a file, which must count once.
      const siteId = await createSite(gateway, 'Pair', [
        'Alder Mill Lofts',
        'Harbour Point Offices',
        mill[0],
      ]);
      await gateway.upload('mill.png', 'held by the gateway');
      const query = `query ($by: [UsageGroup!]!, $filter: CatalogFilter) {
        usage(groupBy: $by, filter: $filter) { site { id } project { id } vendor kind fileCount size } }`;

      for (const client of [gateway, await gateway.withNewKey(['READ'], [siteId])]) {
        const usage = async (...by: string[]) => (await client.data(query, { by, filter })).usage;
        const files = (more: object) =>
          walk(client, 'files', { filter: { ...filter, ...more } }, 'size');

        expect(await usage()).toMatchObject([sum(await files({}))]);
        const ofSite = (await usage('SITE')).find(({ site }: any) => site?.id === siteId);
        expect(ofSite).toMatchObject(sum(await files({ siteIds: [siteId] })));
        for (const row of (await usage('VENDOR', 'KIND')).filter(({ vendor }: any) => vendor)) {
          expect(row).toMatchObject(sum(await files({ vendors: [row.vendor], kinds: [row.kind] })));
        }
        const byProject = await usage('PROJECT');
        for (const row of byProject.filter(({ project }: any) => project)) {
          expect(row).toMatchObject(sum(await files({ projectIds: [row.project.id] })));
        }
        if (client !== gateway)
          expect(byProject.map(({ project }: any) => project)).not.toContain(null);
      }
    });
  });
});

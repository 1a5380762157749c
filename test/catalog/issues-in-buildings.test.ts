import { createSite, idOf, useWorld } from '../support/world.js';

const PROJECT = 'Harbour Point - As-built survey';

describe("a vendor's issue", () => {
  const world = useWorld({ only: ['survey'] });
  let [projectId, siteId] = ['', ''];
  beforeAll(async () => {
    projectId = await idOf(world.gateway, 'projects', PROJECT);
    siteId = await createSite(world.gateway, 'Harbour', [PROJECT]);
  });

  async function ductOf(selection: string, client = world.gateway.as(world.gateway.key)) {
    const filter = `{ projectIds: ["${projectId}"], search: "duct" }`;
    return (await client.data(`{ issues(filter: ${filter}) { nodes { ${selection} } } }`)).issues
      .nodes[0];
  }

  it('leads to its element in the building, which leads back', async () => {
    const { id, elementGlobalIds } = await ductOf('id elementGlobalIds');
    const fileId = await idOf(world.gateway, 'files', 'harbour-point.ifc', {
      projectIds: [projectId],
    });
    const { file } = await world.gateway.data(
      `query ($globalIds: [String!]) { file(id: "${fileId}") { bim(waitSeconds: 60) {
        elements(filter: { globalIds: $globalIds }) { nodes { globalId ifcType } } } } }`,
      { globalIds: elementGlobalIds },
    );
    const [element, ...others] = file.bim.elements.nodes;
    const { issues } = await world.gateway.data(
      `{ issues(filter: { elementGlobalIds: ["${element.globalId}"] }) { nodes { id } } }`,
    );

    expect([element.ifcType, others]).toEqual(['IfcSlab', []]);
    expect(issues.nodes).toEqual([{ id }]);
  });

  it('is answered whole, comments too, while the vendor is down', async () => {
    const selection = `number title description status priority dueDate labels assignees position
      scene { name } project { name } source { name } comments { nodes { text authorName } }`;
    const before = await ductOf(selection);
    world.sandbox.cintoo.switches.outage();
    expect((await world.gateway.sync('survey')).error.code).toBe('SOURCE_UNAVAILABLE');
    const calls = world.sandbox.cintoo.requests.total;

    expect(await ductOf(selection)).toEqual(before);
    expect(before).toMatchObject({
      title: 'Duct clashes with slab',
      position: [expect.any(Number), expect.any(Number), expect.any(Number)],
      scene: { name: expect.any(String) },
      comments: { nodes: [{ text: 'To be rerouted before the ceiling is closed.' }] },
    });
    expect((await world.gateway.data('{ issues { sources { health } } }')).issues.sources).toEqual([
      { health: 'STALE' },
    ]);
    expect(world.sandbox.cintoo.requests.total).toBe(calls);
  });

  it('has a picture, whose URL works only while its key sees the issue', async () => {
    await world.gateway.restart();
    const { platform } = world.gateway.gateway;
    const statusOf = async (url: string) => {
      const response = await fetch(url);
      await response.arrayBuffer();
      return response.status;
    };
    const key = await world.gateway.withNewKey(['ISSUES_READ'], [siteId]);
    const { id, thumbnailUrl } = await ductOf('id thumbnailUrl(width: 320, height: 200)', key);
    expect(await statusOf(thumbnailUrl)).toBe(200);

    // The graph gives no such URL to a key without the scope, so this one is signed directly.
    const reader = await platform.callers.redeem((await world.gateway.withNewKey(['READ'])).id);
    const path = platform.urls.pathOf('thumbnails', reader, { id, name: 'thumbnail' });
    expect(await statusOf(world.gateway.url + path)).toBe(404);

    await world.gateway.mutate('unlinkFromSite', { siteId, projectIds: [projectId] });
    expect(await statusOf(thumbnailUrl)).toBe(404);
  });
});

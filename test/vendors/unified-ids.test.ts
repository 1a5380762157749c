import { buildings } from '../../sandbox/buildings/index.js';
import { useWorld, walk } from '../support/world.js';

describe("a unified id in a vendor's own field", () => {
  const world = useWorld({ buildings: buildings.slice(0, 1) });
  const first = async (list: 'projects' | 'assets', source: string) =>
    (await walk(world.gateway, list, { filter: { sources: [source] } }, 'id externalId'))[0];
  const saying = (externalId: string) =>
    expect.stringContaining(`Its externalId is "${externalId}".`);

  it.each([
    ['cintooDeleteProject', 'projectId', 'projects', 'survey'],
    ['rexDeleteProject', 'projectId', 'projects', 'ar'],
    ['rexDeleteFile', 'rexFileId', 'assets', 'ar'],
    ['dashDeleteAsset', 'assetId', 'assets', 'brand'],
    ['shapesparkDeleteUser', 'username', 'projects', 'tours'],
  ] as const)(
    'of %s is refused with the id that %s wants',
    async (mutation, field, list, source) => {
      const { id, externalId } = await first(list, source);

      expect((await world.gateway.mutate(mutation, { [field]: id })).userErrors).toEqual([
        { code: 'INVALID_INPUT', message: saying(externalId), field: [field] },
      ]);
    },
  );

  it.each([
    ['cintoo { project(id: "?") { id } }', 'projects', 'survey'],
    ['cintoo { account { projectActivity(projectId: "?") { totalCount } } }', 'projects', 'survey'],
    ['rex { project(id: "?") { id } }', 'projects', 'ar'],
    ['dash { asset(assetId: "?") { id } }', 'assets', 'brand'],
    ['shapespark { user(username: "?") { id } }', 'projects', 'tours'],
  ] as const)('of { %s } is an error that says the same', async (query, list, source) => {
    const { id, externalId } = await first(list, source);

    expect((await world.gateway.query(`{ ${query.replace('?', id)} }`)).errors).toMatchObject([
      { message: saying(externalId), extensions: { code: 'BAD_USER_INPUT' } },
    ]);
  });

  it("is found within a list, and is not answered with another vendor's id", async () => {
    const [{ externalId }, { id }] = [
      await first('projects', 'ar'),
      await first('assets', 'brand'),
    ];
    const input = { projectId: externalId, name: id, rexFileIds: ['1', id] };

    expect((await world.gateway.mutate('rexCreateReference', input)).userErrors).toEqual([
      {
        code: 'INVALID_INPUT',
        message: `"rexFileIds" takes REX's own id, but ${id} is a unified Asset id. It is not at REX.`,
        field: ['rexFileIds', '1'],
      },
    ]);
  });

  it('tells a key nothing of an item that it does not see', async () => {
    const key = await world.gateway.withNewKey(['VENDOR_WRITE']);
    const answerTo = async (assetId: string) =>
      JSON.stringify(await key.mutate('dashDeleteAsset', { assetId })).replace(assetId, '');
    const unknown = await answerTo(`ast_${'x'.repeat(20)}`);

    expect(unknown).toContain('externalId');
    expect(await answerTo((await first('assets', 'brand')).id)).toBe(unknown);
  });
});

import { World } from '../dash/world.js';

const SIZE = 10_600;
const world = new World({ buildings: [], size: SIZE });

const PAGE = `query ($after: String, $first: Int) { dash { assets(first: $first, after: $after) {
  totalCount nodes { assetId } pageInfo { hasNextPage endCursor } } } }`;
const page = async (after: string | null, first = 250) =>
  (await world.gateway.data(PAGE, { after, first })).dash.assets;
const idsIn = ({ nodes }) => nodes.map(({ assetId }) => assetId);
const idsFrom = (start: number, length: number) =>
  Array.from({ length }, (_, index) => world.state.assets.at(start + index)!.id);
const scrollCalls = () => world.calls('/asset-scroll-*').length;

/** The cursor that forty pages would lead to, without the wait. */
function movedTo(offset: number, cursor: string) {
  const [list] = JSON.parse(Buffer.from(cursor, 'base64url').toString());
  return Buffer.from(JSON.stringify([list, offset])).toString('base64url');
}

it('syncs past 10,000 assets', async () => {
  expect(await world.gateway.data('{ assets { totalCount } }')).toEqual({
    assets: { totalCount: SIZE },
  });
});

it('starts a scroll again when the answer to a continuation is lost, and sends no id twice', async () => {
  world.dash.switches.fail({ path: '/asset-scroll-search-scrolls', when: 'after', skip: 1 });

  await world.expectSyncToChangeNothing();

  const sent = world.calls('/asset-scroll-search-scrolls').map(({ body }: any) => body.scrollId);
  expect([world.calls('/asset-scroll-searches').length, sent.length, new Set(sent).size]).toEqual([
    2, 108, 108,
  ]);
});

it('gives up on a scroll that keeps failing, and deletes nothing', async () => {
  world.dash.switches.outage({ path: '/asset-scroll-search-scrolls', status: 404 });

  expect((await world.gateway.sync('brand')).status).toBe('FAILED');
  expect(await world.gateway.data('{ assets { totalCount } }')).toEqual({
    assets: { totalCount: SIZE },
  });
});

describe('a search', () => {
  let nearCeiling: string;

  beforeAll(async () => {
    nearCeiling = movedTo(9880, (await page(null, 1)).pageInfo.endCursor);
  });

  it('walks across 10,000 to the end on one scroll', async () => {
    const ids: string[] = [];
    for (let at = { hasNextPage: true, endCursor: nearCeiling }; at.hasNextPage;) {
      const found = await page(at.endCursor);
      ids.push(...idsIn(found));
      at = found.pageInfo;
    }

    expect(ids).toEqual(idsFrom(9880, SIZE - 9880));
    expect([world.calls('/asset-scroll-searches').length, scrollCalls()]).toEqual([1, 107]);
  });

  it('gives the same page to two callers with one cursor', async () => {
    const { endCursor } = (await page(nearCeiling)).pageInfo;
    const pages = await Promise.all([page(endCursor, 5), page(endCursor, 5)]);

    expect(pages.map(idsIn)).toEqual([idsFrom(10_130, 5), idsFrom(10_130, 5)]);
  });
});

it('reads the metadata and links of 250 unified assets in a handful of calls', async () => {
  const { state } = world;
  const { assets } = await world.gateway.data('{ assets(first: 250) { nodes { externalId } } }');
  const field = state.field('Usage rights');
  for (const [index, { externalId }] of assets.nodes.entries()) {
    state.setValues(externalId, field, [state.optionAt(field, [`Licence ${index}`])]);
  }

  const read = await world.gateway.data(
    '{ assets(first: 250) { nodes { dash { metadata { name values options { path } } embeddableLinks { totalCount } } } } }',
  );

  expect(read.assets.nodes.map(({ dash }) => dash.metadata)).toEqual(
    assets.nodes.map((_, index) => [
      {
        name: 'Usage rights',
        values: [`Licence ${index}`],
        options: [{ path: [`Licence ${index}`] }],
      },
    ]),
  );
  expect(
    world
      .calls()
      .map(({ path }) => path)
      .sort(),
  ).toEqual([
    '/asset-searches',
    '/embeddable-link-searches',
    ...Array(3).fill('/field-option-searches'),
    '/fields',
  ]);
});

it('ends download events at 10,000, and still gives their true total', async () => {
  const event = {
    assetId: 'a',
    assetFileId: 'f',
    downloadType: 'CUSTOM' as const,
    downloadDescription: 'Original',
    downloadPresetId: null,
    userData: { type: 'PORTAL_USER' },
  };
  for (let at = 0; at < 10_100; at++)
    world.state.downloadEvents.push({ ...event, id: `e${at}`, dateTime: at });
  const query =
    'query ($after: String) { dash { downloadEvents(first: 249, after: $after) { totalCount nodes { eventId } pageInfo { hasNextPage endCursor } } } }';

  const eventsAfter = async (after: string | null) =>
    (await world.gateway.data(query, { after })).dash.downloadEvents;

  const last = await eventsAfter(movedTo(9900, (await eventsAfter(null)).pageInfo.endCursor));

  expect([last.nodes.length, last.pageInfo.hasNextPage, last.totalCount]).toEqual([
    100,
    false,
    10_100,
  ]);
});

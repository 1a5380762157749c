import { applyRetention, useCalendar } from '../history/calendar.js';
import { type Client, eventually } from '../support/client.js';
import { createSite, idOf, startWorld } from '../support/world.js';

const USAGE = `{ site { id } project { id } vendor source { name } kind fileCount unknownSizeCount size }`;
const groupings = [
  [],
  ['SITE'],
  ['PROJECT'],
  ['VENDOR'],
  ['SOURCE', 'KIND'],
  ['SITE', 'PROJECT', 'KIND'],
];

const usageOf = async (client: Client, groupBy: string[]) =>
  (
    await client.data(`query ($groupBy: [UsageGroup!]!) { usage(groupBy: $groupBy) ${USAGE} }`, {
      groupBy,
    })
  ).usage;

const HISTORY = `query ($period: Period! = DAY, $groupBy: [UsageGroup!]! = [], $from: DateTime, $to: DateTime) {
  usageHistory(period: $period, groupBy: $groupBy, from: $from, to: $to) { at usage ${USAGE} } }`;
const historyOf = async (client: Client, variables = {}): Promise<any[]> =>
  (await client.data(HISTORY, variables)).usageHistory;
/** Gives each point as its date and its grand total of bytes. */
const sizesOf = async (client: Client, variables = {}) =>
  (await historyOf(client, variables)).map(({ at, usage }) => [at.slice(0, 10), usage[0].size]);

describe('usageHistory', () => {
  const setClock = useCalendar();
  let world: Awaited<ReturnType<typeof startWorld>>;
  afterEach(() => world.close());

  async function start(options: Parameters<typeof startWorld>[0]) {
    setClock('2031-01-30T12:10:00Z');
    return (world = await startWorld(options));
  }

  /** A gateway takes a snapshot as it stops, and this one stays down until noon on `day`. */
  async function stopUntil(day: string, changes = {}) {
    await world.gateway.gateway.close(0);
    setClock(`${day}T12:10:00Z`);
    await world.gateway.restart(changes);
  }

  it('gives each caller what `usage` gave it on each day, through a backup', async () => {
    const { gateway, sandbox } = await start({ only: ['brand', 'ar'] });
    const { state } = sandbox.dash;
    const folders = ['North', 'South', 'Yard'].map((name) => state.addFolder(name));
    state.addAsset({ name: 'both.png', size: 700, folderIds: folders.slice(0, 2) });
    state.addAsset({ name: 'shared.pdf', size: 50, folderIds: folders.slice(1) });
    await gateway.sync('brand');
    const siteId = await createSite(gateway, 'Campus', ['North', 'South']);
    const otherId = await createSite(gateway, 'Depot', ['South']);
    const partner = await gateway.withNewKey(['READ', 'CONVERT'], [siteId]);

    const cases = [gateway, partner].flatMap((client) =>
      groupings.map((groupBy) => ({ client, groupBy, points: [] as object[] })),
    );
    const note = async (day: string) => {
      for (const { client, groupBy, points } of cases) {
        points.push({ at: `${day}T00:00:00.000Z`, usage: await usageOf(client, groupBy) });
      }
    };
    await note('2031-01-30');
    await stopUntil('2031-01-31');

    const upload = await partner.upload('notes.txt', 'Twelve bytes');
    await gateway.upload('private.txt', 'Not for the partner');
    state.addAsset({ name: 'yard.png', size: 4000, folderIds: [folders[2]] });
    await gateway.sync('brand');
    const projectIds = [await idOf(gateway, 'projects', 'Yard')];
    await gateway.mutate('linkToSite', { siteId: otherId, projectIds });
    await note('2031-01-31');
    await stopUntil('2031-02-03');

    await partner.mutate('deleteFile', { id: upload });
    await gateway.mutate('deleteAsset', { id: await idOf(gateway, 'assets', 'both.png') });
    await note('2031-02-03');
    await gateway.gateway.close(0);
    await gateway.stores.backUpAndRestore();
    await stopUntil('2031-02-04');
    await partner.upload('today.txt', 'Not in any snapshot yet');
    await note('2031-02-04');

    for (const { client, groupBy, points } of cases) {
      expect(await historyOf(client, { groupBy })).toEqual(points);
    }
    expect(await sizesOf(partner)).toEqual([
      ['2031-01-30', 750],
      ['2031-01-31', 762],
      ['2031-02-03', 50],
      ['2031-02-04', 73],
    ]);
  });

  it('follows the grant that the caller has now, and outlasts a source', async () => {
    const { gateway, sandbox } = await start({ only: ['brand'] });
    const { state } = sandbox.dash;
    state.addAsset({ name: 'a.png', size: 1, folderIds: [state.addFolder('North')] });
    state.addAsset({ name: 'b.png', size: 20, folderIds: [state.addFolder('South')] });
    await gateway.sync('brand');
    const [north, south] = [
      await idOf(gateway, 'projects', 'North'),
      await idOf(gateway, 'projects', 'South'),
    ];
    const siteId = await createSite(gateway, 'Campus', ['North']);
    await createSite(gateway, 'Secret', ['South']);
    const partner = await gateway.withNewKey(['READ'], [siteId]);
    const byVendor = await usageOf(gateway, ['VENDOR']);
    await stopUntil('2031-01-31');

    await gateway.mutate('unlinkFromSite', { siteId, projectIds: [north] });
    await gateway.mutate('linkToSite', { siteId, projectIds: [south] });
    expect(await historyOf(partner, { groupBy: ['SITE', 'PROJECT'] })).toMatchObject([
      { usage: [{ site: null, project: { id: south }, size: 20 }] },
      { usage: [{ site: { id: siteId }, project: { id: south }, size: 20 }] },
    ]);

    await stopUntil('2031-02-01', { config: {} });
    await stopUntil('2031-02-02');
    const points = await historyOf(gateway, { groupBy: ['VENDOR'] });
    expect(points.map(({ usage }) => usage)).toEqual([byVendor, byVendor, [], []]);
  });

  it('gives the last day of each period, invents none, and keeps its totals as old days expire', async () => {
    const { gateway } = await start({ only: [] });
    expect(await sizesOf(gateway, { from: '2020-01-01T00:00:00Z' })).toEqual([['2031-01-30', 0]]);
    // The first of these is a Friday. The clock is put back for the fourth.
    const days = ['2031-01-31', '2031-02-02', '2031-02-05', '2031-02-03', '2031-02-06'];
    for (const day of days) {
      await gateway.upload(`${day}.txt`, '1');
      await stopUntil(day);
    }

    const all = [
      ['2031-01-30', 1],
      ['2031-01-31', 2],
      ['2031-02-02', 3],
      ['2031-02-03', 5],
      ['2031-02-05', 4],
      ['2031-02-06', 5],
    ];
    expect(await sizesOf(gateway)).toEqual(all);
    expect(await sizesOf(gateway, { period: 'WEEK' })).toEqual([
      ['2031-01-27', 3],
      ['2031-02-03', 5],
    ]);
    expect(await sizesOf(gateway, { period: 'MONTH' })).toEqual([
      ['2031-01-01', 2],
      ['2031-02-01', 5],
    ]);
    const range = { from: '2031-02-01T00:30:00+01:00', to: '2031-02-03T00:00:00Z' };
    expect(await sizesOf(gateway, range)).toEqual(all.slice(1, 3));
    expect(await sizesOf(gateway, { from: '2031-02-07T00:00:00Z' })).toEqual([]);
    const { errors } = await gateway.query(HISTORY, { from: range.to, to: range.from });
    expect(errors).toMatchObject([
      {
        message: expect.stringContaining('"from" must be before "to"'),
        extensions: { code: 'BAD_USER_INPUT' },
      },
    ]);

    await applyRetention(gateway, { usageHistory: '4d', uploads: 'never' }, setClock);
    expect(await sizesOf(gateway)).toEqual([...all.slice(3), ['2031-02-07', 5]]);
  });

  it('is recorded shortly before midnight by a gateway that keeps running', async () => {
    const { gateway } = await start({ only: [] });
    await gateway.upload('late.txt', 'Late');
    await gateway.restart({ isWorker: false });
    await gateway.upload('later.txt', 'Later');
    await gateway.gateway.close(0);
    const { now } = Date;
    Date.now = () => Date.parse('2031-01-30T23:59:29.900Z');
    await gateway.restart({ isWorker: true });

    const { db } = gateway.gateway.platform;
    const stored = db.read.selectFrom('usage_changes').select('bytes').where('bytes', '=', 9);
    await eventually(() => stored.executeTakeFirst());
    Date.now = now;
    setClock('2031-01-31T00:10:00Z');
    expect(await sizesOf(gateway, { to: '2031-01-31T00:00:00Z' })).toEqual([['2031-01-30', 9]]);
  });
});

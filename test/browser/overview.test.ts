import { eventually } from '../support/client.js';
import { createSite } from '../support/world.js';
import { useBrowserFixture } from './fixture.js';
import { button, region, sees } from './tab.js';

const fixture = useBrowserFixture();

describe('the overview', () => {
  it('says that it is a demo, and charts storage as the graph counts it', async () => {
    const { page } = await fixture.open('/');
    const { total, sites } = await fixture.graph.data(`{
      total: usage(groupBy: []) { fileCount }
      sites: usage(groupBy: [SITE]) { site { name } size } }`);

    await sees(page, 'The four vendors are local stand-ins');
    await sees(region(page, 'Storage by vendor'), `${total[0].fileCount} files`);
    await sees(region(page, 'Storage by kind'), 'Point cloud');
    const bars = await region(page, 'Storage by site')
      .getByRole('listitem')
      .evaluateAll((rows) =>
        rows.map((row) => ({
          name: row.firstChild!.textContent,
          percent: [...row.querySelectorAll<HTMLElement>('.bar span')].reduce(
            (sum, part) => sum + parseFloat(part.style.width),
            0,
          ),
        })),
      );
    expect(bars).toEqual(
      sites.map(({ site, size }: any) => ({
        name: site?.name ?? 'In no site',
        percent: expect.closeTo((100 * size) / sites[0].size),
      })),
    );
  });

  it('charts growth as the history has it, by day and by week', async () => {
    const { page } = await fixture.open('/');
    const columns = region(page, 'Growth').getByRole('img');
    const { usageHistory } = await fixture.graph.data(
      '{ usageHistory(groupBy: [], period: DAY) { usage { size } } }',
    );
    const sizes: number[] = usageHistory.slice(-30).map(({ usage }: any) => usage[0]?.size ?? 0);

    await sees(region(page, 'Growth'), /^Up [\d.]+ MB$/);
    const heights = await columns.evaluateAll((all) =>
      all.map((column) =>
        [...column.querySelectorAll('span')].reduce(
          (sum, { style }) => sum + parseFloat(style.height),
          0,
        ),
      ),
    );
    expect(heights).toEqual(sizes.map((size) => expect.closeTo((100 * size) / sizes[29])));

    await page.getByLabel('Span of time').selectOption('26 weeks');
    await eventually(async () => [5, 6].includes(await columns.count()));
  });

  it('rounds a time to come, so that a key for 7 days expires in 7 days', async () => {
    const expiresAt = new Date(Date.now() + 7 * 86_400_000).toISOString();
    await fixture.graph.mutate('createApiKey', {
      name: 'Week',
      scopes: ['READ'],
      allSites: true,
      expiresAt,
    });
    const { page } = await fixture.open('/#/keys');

    await sees(page, 'in 7 days');
  });

  it('syncs a source on demand', async () => {
    const { page } = await fixture.open('/');
    const card = region(page, 'Source ar');
    const syncedAt = async () => (await card.locator('time').getAttribute('datetime'))!;
    const before = await syncedAt();

    await button(card, 'Sync now').click();

    await eventually(async () => (await syncedAt()) > before);
    await sees(card, 'Fresh');
  });

  it('shows a change as it happens', async () => {
    const { page } = await fixture.open('/');
    const changes = region(page, 'Recent changes');
    await sees(changes, /^Live$/);

    for (const name of ['Pump house', 'Boat shed']) {
      await fixture.graph.mutate('createProject', { source: 'ar', name });
      await sees(changes, name);
    }
  });

  it("goes on showing changes after the key's site has gained a project", async () => {
    const siteId = await createSite(fixture.graph, 'Annex', ['Harbour Point AR']);
    const { key } = await fixture.graph.withNewKey(['READ'], [siteId]);
    const { page } = await fixture.signIn('/', key);
    const changes = region(page, 'Recent changes');
    await sees(changes, /^Live$/);

    // Each changes the grant, which ends the subscription.
    for (const name of ['Gatehouse', 'Stables']) {
      await fixture.graph.mutate('createProject', { source: 'ar', name, siteId });
      await sees(changes, name);
    }
    await sees(changes, /^Live$/);
  });

  it('takes a vendor down, still lists its assets as stale, and brings it back', async () => {
    const { tab, page } = await fixture.open('/');
    tab.expectFailedRequests('503');
    const card = region(page, 'Source brand');

    await card.getByRole('switch').click();
    await sees(card, 'Stale');
    await page.getByRole('link', { name: 'Browse' }).click();
    await sees(page, 'The assets of Dash (brand) are as last synced');
    await sees(page, 'Alder Mill exterior');

    await page.goBack();
    expect(await card.getByRole('switch').isChecked()).toBe(true);
    await card.getByRole('switch').click();
    await sees(card, 'Fresh');
  });

  it('refuses an outage of an unknown source, or by a key that is no admin', async () => {
    const outage = (source: string) =>
      `mutation { demoSetOutage(input: { source: "${source}", isDown: true }) { userErrors { code } } }`;
    const reader = await fixture.graph.withNewKey(['READ']);

    expect((await fixture.graph.data(outage('none'))).demoSetOutage.userErrors).toEqual([
      { code: 'UNKNOWN_SOURCE' },
    ]);
    expect((await reader.query(outage('ar'))).errors![0].extensions.code).toBe('FORBIDDEN');
  });
});

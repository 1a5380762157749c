import { adminKey, eventually } from '../support/client.js';
import { namesIn } from '../support/world.js';
import { useBrowserFixture } from './fixture.js';
import { button, region, rowsOf, sees } from './tab.js';

const fixture = useBrowserFixture();

describe('keys and sites', () => {
  it('asks for a key, says why one is refused, and keeps a good one until sign-out', async () => {
    const { tab, page } = await fixture.open(fixture.bare.url);
    tab.expectFailedRequests('401');
    const give = async (key: string) => {
      await page.getByLabel('API key').fill(key);
      await page.keyboard.press('Enter');
    };

    await give('schlüssel…');
    await sees(page.getByRole('alert'), 'A key is one word');
    await give('wrong');
    await sees(page.getByRole('alert'), 'The key is not known.');
    expect(await button(page, 'Go on without a key').count()).toBe(0);
    await give(` Bearer ${adminKey} `);
    await sees(page, 'Admin key');
    await page.reload();
    await sees(region(page, 'Recent changes'), /^Live$/);
    expect(await page.getByText('stand-ins').count()).toBe(0);

    await button(page, 'Sign out').click();
    await sees(page, 'Sign in to Sitegraph');
  });

  it('lets a visitor of the demo go on without a key, after giving a wrong one', async () => {
    const { tab, page } = await fixture.open('/');
    tab.expectFailedRequests('401');
    await button(page, 'Use a key').click();
    await page.getByLabel('API key').fill('wrong');
    await page.keyboard.press('Enter');
    await sees(page.getByRole('alert'), 'The key is not known.');
    await page.reload();

    await button(page, 'Go on without a key').click();
    await sees(page, 'Demo visitor');
  });

  it('makes a key for one site, which sees only that until it is revoked', async () => {
    const { page } = await fixture.open('/#/keys');
    await button(page, 'New key').click();
    await page.getByRole('textbox').fill('Joiner');
    await page.getByLabel('Sees').selectOption('Some sites');
    await page.getByLabel('Casa Miramar').check();
    await button(page, 'Make the key').click();
    const secret = await page.getByLabel('The new key').inputValue();
    await page.keyboard.press('Escape');

    const partner = await fixture.signIn('/#/browse', secret);
    const linksOf = (name: string) =>
      partner.page.getByRole('navigation', { name }).getByRole('link');
    await sees(linksOf('Sites'), 'Casa Miramar');
    expect(await linksOf('Sites').count()).toBe(2);
    expect(await linksOf('Pages').allTextContents()).toEqual([
      'Overview',
      'Visit',
      'Browse',
      'Jobs',
      'Your key',
    ]);

    partner.tab.expectFailedRequests('401');
    await button(page, 'Revoke Joiner').click();
    await button(page, 'Revoke the key').click();
    await sees(rowsOf(page, 'Keys').filter({ hasText: 'Joiner' }), 'Revoked');
    await partner.page.reload();
    await sees(partner.page.getByRole('alert'), 'The key has been revoked.');
  });

  it('makes a site, links and unlinks projects, renames it and deletes it', async () => {
    const { page } = await fixture.open('/#/sites');
    await button(page, 'New site').click();
    await page.getByRole('textbox').fill('Marker guides');
    await page.keyboard.press('Enter');
    const card = region(page, 'Marker guides');

    await button(card, 'Link Marker guide to Marker guides').click();
    await button(page, 'Link').click();
    await button(card, 'Link a project to Marker guides').click();
    await page.getByRole('combobox').selectOption({ label: 'Harbour Point AR' });
    await button(page, 'Link').click();
    await button(card, 'Unlink Marker guide').click();
    await button(card, 'Unlink Marker guide').waitFor({ state: 'detached' });
    const { sites } = await fixture.graph.data('{ sites(search: "Marker") { nodes { id } } }');
    const filter = { siteIds: [sites.nodes[0].id] };
    expect(await namesIn(fixture.graph, 'projects', { filter })).toEqual(['Harbour Point AR']);

    await button(card, 'Rename Marker guides').click();
    await page.getByRole('textbox').fill('Depot');
    await page.keyboard.press('Enter');
    await button(page, 'Delete Depot').click();
    await button(page, 'Delete the site').click();
    await eventually(async () => (await region(page, 'Depot').count()) === 0);
    expect(
      (await fixture.graph.data(`{ site(id: "${sites.nodes[0].id}") { id } }`)).site,
    ).toBeNull();
  });
});

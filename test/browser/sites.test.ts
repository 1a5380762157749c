import type { Locator, Page } from 'playwright-core';
import { eventually } from '../support/client.js';
import { idOf, namesIn } from '../support/world.js';
import { useBrowserFixture } from './fixture.js';
import { button, region, sees } from './tab.js';

const fixture = useBrowserFixture();

async function makeSite(name: string, ...projects: string[]): Promise<string> {
  const { site } = await fixture.graph.mutate('createSite', { name }, 'site { id }');
  for (const project of projects) {
    const projectIds = [await idOf(fixture.graph, 'projects', project)];
    await fixture.graph.mutate('linkToSite', { siteId: site.id, projectIds });
  }
  return site.id;
}

const projectsIn = (id: string) =>
  namesIn(fixture.graph, 'projects', { filter: { siteIds: [id] } });
const focusedText = (page: Page) => page.locator(':focus').innerText();

/**
 * Clicks twice on one spot, and lets the page change in between. The page's clock is held, so that
 * the second click comes 250 ms after the first however slow the machine is.
 */
async function clickTwice(page: Page, target: Locator, hasChanged: () => Promise<unknown>) {
  await target.hover();
  const { x, y, width, height } = (await target.boundingBox())!;
  const click = () => page.mouse.click(x + width / 2, y + height / 2);
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 3_600_000);
  await click();
  await page.clock.runFor(250);
  await eventually(() => page.clock.runFor(0).then(hasChanged));
  await click();
  await page.clock.resume();
}

describe('Sites', () => {
  it('unlinks one project on two clicks, keeps the focus, and undoes it', async () => {
    const id = await makeSite('Yard', 'Harbour Point AR', 'Marker guide');
    const { page } = await fixture.open('/#/sites?search=Yard');
    const undo = button(page, 'Undo unlinking Harbour Point AR');
    const unlinkings: unknown[] = [];
    page.on('request', (each) => each.postData()?.includes('unlinkFrom') && unlinkings.push(each));

    await clickTwice(page, button(page, 'Unlink Harbour Point AR'), () => undo.count());
    expect(await focusedText(page)).toMatch(/^REX\s+Marker guide\s+Unlink$/);
    expect(await projectsIn(id)).toEqual(['Marker guide']);

    await undo.click();
    await button(page, 'Unlink Harbour Point AR').waitFor();
    expect(await projectsIn(id)).toEqual(['Harbour Point AR', 'Marker guide']);
    expect(unlinkings).toHaveLength(1);
    await fixture.graph.mutate('deleteSite', { id });
  });

  it('says who gains access and where a project is, before it links', async () => {
    const id = await makeSite('Marker guides');
    const other = await makeSite('Store', 'Harbour Point AR');
    for (const [name, siteIds] of Object.entries({ Joiner: [id], Mason: [id, other] }))
      await fixture.graph.mutate('createApiKey', { name, scopes: ['READ'], siteIds });
    const { page } = await fixture.open('/#/sites?search=Marker');
    const dialog = page.getByRole('dialog');

    await clickTwice(page, button(page, 'Link Marker guide to Marker guides'), () =>
      dialog.count(),
    );
    await sees(dialog, /The keys “(Joiner” and “Mason|Mason” and “Joiner)” will gain access/);
    await sees(dialog, 'It is in no other site.');
    expect(await projectsIn(id)).toEqual([]);
    await button(dialog, 'Link').click();
    await button(page, 'Unlink Marker guide').waitFor();

    await button(page, 'Link a project to Marker guides').click();
    await dialog.getByRole('combobox').selectOption({ label: 'Harbour Point AR' });
    await sees(dialog, 'The key “Joiner” will gain access');
    await sees(dialog, /It is already in .*Store/);
    expect(await dialog.getByRole('option', { name: 'Marker guide' }).count()).toBe(0);
  });

  it('tells two sites of one name apart, on their cards, in a picker and on a key', async () => {
    await makeSite('Annexe');
    const siteIds = [await makeSite('Annexe', 'Harbour Point AR')];
    await fixture.graph.mutate('createApiKey', { name: 'Tiler', scopes: ['READ'], siteIds });
    const { page } = await fixture.open('/#/sites');
    await region(page, 'Annexe (empty)').waitFor();
    const link = page.getByRole('link', { name: 'Annexe (Harbour Point AR)' });
    expect(await link.getAttribute('href')).toBe(`#/site?id=${siteIds[0]}`);

    await page.getByRole('link', { name: 'Keys' }).click();
    await sees(page.getByRole('list', { name: 'Keys' }), 'Annexe (Harbour Point AR)');
    await button(page, 'New key').click();
    await page.getByLabel('Sees').selectOption('Some sites');
    await page.getByLabel('Annexe (empty)').waitFor();
  });

  it('keeps the place among many sites: after more, a deletion, a new one and a search', async () => {
    for (let number = 10; number < 24; number++) await makeSite(`Plot ${number}`);
    const { page } = await fixture.open('/#/sites?search=Plot');
    const cards = page.getByRole('main').getByRole('region');

    await button(page, 'Show more sites').click();
    await region(page, 'Plot 22').and(page.locator(':focus')).waitFor();
    await button(page, 'Delete Plot 22').click();
    await button(page, 'Delete the site').click();
    await region(page, 'Plot 23').and(page.locator(':focus')).waitFor();
    expect(await cards.count()).toBe(13);

    await button(page, 'New site').click();
    await page.getByRole('textbox').fill('x'.repeat(2000));
    await page.keyboard.press('Enter');
    await sees(page.getByRole('alert'), /^Name: /);
    await page.getByRole('textbox').fill('Plot 99');
    await page.keyboard.press('Enter');
    await sees(cards.first(), 'Plot 99');

    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await page.getByRole('searchbox').fill('plot 23');
    await eventually(async () => (await cards.count()) === 1);
    await sees(cards, 'Plot 23');
  });
});

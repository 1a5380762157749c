import type { Page } from 'playwright-core';
import { unzip } from '../archives/zips.js';
import { eventually } from '../support/client.js';
import { createSite, idOf, namesIn } from '../support/world.js';
import { useBrowserFixture } from './fixture.js';
import { button, downloadBy, region, rowsOf, sees } from './tab.js';
import { expectTiles } from './tiles.js';

const fixture = useBrowserFixture();
const assetNames = (filter: object) => namesIn(fixture.graph, 'assets', { filter });
const nav = (page: Page, name: string) => page.getByRole('navigation', { name, exact: true });

describe('folders and facets', () => {
  it('narrows to a folder, keeps it over a reload, and downloads it as a zip', async () => {
    const project = await idOf(fixture.graph, 'projects', 'Alder Mill Lofts');
    const { page } = await fixture.open(`/#/browse?project=${project}`);

    await button(page, 'Folders in Images').click();
    await nav(page, 'Folders').getByText('Floor plans').click();
    await page.reload();
    await expectTiles(page, ['Alder Mill cutaway', 'Alder Mill ground floor plan']);
    await sees(nav(page, 'Folders').locator('[aria-current=true]'), 'Floor plans');

    const { name, bytes } = await downloadBy(page, button(page, 'Download as zip'));
    const inFolder = expect.stringMatching(/^Alder Mill Lofts\/Images\/Floor plans\/alder/);
    expect(name).toBe('Floor plans.zip');
    expect(Object.keys(await unzip(bytes))).toEqual([inFolder, inFolder]);

    await page.getByRole('link', { name: 'Remove Images / Floor plans' }).click();
    await expectTiles(page, await assetNames({ projectIds: [project] }));
  });

  it('zips only what is listed, and offers a reader no zip', async () => {
    await fixture.graph.upload('my cutaway.txt', 'An upload is no asset.');
    const { page } = await fixture.open('/#/browse?search=cutaway');

    const { bytes } = await downloadBy(page, button(page, 'Download as zip'));
    expect(Object.keys(await unzip(bytes))).toHaveLength(2);

    const reader = await fixture.signIn(
      '/#/browse?search=cutaway',
      (await fixture.graph.withNewKey(['READ'])).key,
    );
    await sees(reader.page, /^2 assets$/);
    expect(await button(reader.page, 'Download as zip').count()).toBe(0);
  });

  it('offers a way out of a link to a site and a project that are gone', async () => {
    const { page } = await fixture.open('/#/browse?site=gone&project=gone&folder=a%');

    await page.getByRole('link', { name: 'Clear the filters' }).click();

    await rowsOf(page, 'assets').first().waitFor();
  });

  it('counts each facet within the others, and narrows by it', async () => {
    const { page } = await fixture.open('/#/browse?vendor=DASH');
    const choose = async (label: string, text: string, filter: object) => {
      const names = await assetNames({ vendors: ['DASH'], ...filter });
      const facet = page.getByRole('combobox', { name: label, exact: true });
      await facet.selectOption({ label: `${text} (${names.length})` });
      await expectTiles(page, names);
    };
    const image = { kinds: ['IMAGE'] };

    await choose('Kind', 'Image', image);
    await button(page, 'More filters').click();
    await choose('File type', 'jpg', { ...image, extensions: ['jpg'] });
    const metadata = [{ name: 'Location', values: ['Leeds'] }];
    await choose('Location', 'Leeds', { ...image, extensions: ['jpg'], metadata });
    await sees(nav(page, 'Filters in use'), 'Location: Leeds');
  });

  it('ignores a value in the URL that it does not know', async () => {
    const { page } = await fixture.open(
      '/#/browse?vendor=ACME&kind=toString&order=x&search=cutaway',
    );

    await expectTiles(page, await assetNames({ search: 'cutaway' }));
  });

  it('marks what is binned or pending, and offers no copy from the bin', async () => {
    const { page } = await fixture.open('/#/browse?status=PENDING_APPROVAL');
    await sees(rowsOf(page, 'assets'), 'Awaiting approval');

    const id = await idOf(fixture.graph, 'assets', 'Photography brief.txt');
    await fixture.graph.mutate('deleteAsset', { id });
    await nav(page, 'Pages').getByText('Overview').click();
    const row = region(page, 'Recent changes')
      .getByRole('listitem')
      .filter({ hasText: 'Photography brief' });
    await sees(row, 'In the bin');
    expect(await row.textContent()).not.toMatch(/added|changed/);

    await row.getByRole('link').click();
    await sees(page.getByRole('dialog'), 'In the bin.');
    expect(await button(page, 'Copy to a project').count()).toBe(0);
  });
});

describe('scenes', () => {
  it('opens one that has no viewer, with its files and a GLB of it', async () => {
    const { page } = await fixture.open('/#/browse?show=scenes&vendor=REX');

    await rowsOf(page, 'scenes').first().getByRole('link').click();
    await page.getByRole('dialog').getByRole('link', { name: 'alder-mill.rex' }).waitFor();
    const { bytes } = await downloadBy(page, button(page, 'Download as one GLB'));

    expect(bytes.toString('latin1', 0, 4)).toBe('glTF');
  });

  it('links to the viewer of one that has it', async () => {
    const { page } = await fixture.open('/#/browse?show=scenes&vendor=SHAPESPARK');

    await rowsOf(page, 'scenes').first().getByRole('link').click();

    const link = page.getByRole('link', { name: 'Open the scene' });
    expect(await link.getAttribute('href')).toContain('walkthrough');
  });
});

describe('keeping your place', () => {
  it('leaves no entry in the history for an asset that was opened and closed', async () => {
    const { page } = await fixture.open('/#/jobs');
    await nav(page, 'Pages').getByText('Browse').click();
    await page.getByLabel('Kind').selectOption('IMAGE');
    await expectTiles(page, await assetNames({ kinds: ['IMAGE'] }));

    for (const close of [
      () => page.keyboard.press('Escape'),
      () => button(page, 'Close').click(),
    ]) {
      await rowsOf(page, 'assets').first().getByRole('link').click();
      await button(page, 'Download').waitFor();
      await close();
      await page.waitForURL(/#\/browse\?kind=IMAGE$/);
    }
    await page.goBack();

    expect(new URL(page.url()).hash).toBe('#/jobs');
  });

  it('keeps the focus and every loaded page when a change arrives', async () => {
    const { page } = await fixture.open('/#/browse');
    await button(page, 'Show more assets').press('Enter');
    await expectTiles(page, await assetNames({}));

    const id = await idOf(fixture.graph, 'assets', 'House style.txt');
    await fixture.graph.mutate('renameAsset', { id, name: 'Zany style.txt' });

    await expectTiles(page, await assetNames({}));
    const isFocused = (row: Element) => row.contains(document.activeElement);
    expect(await rowsOf(page, 'assets').nth(24).evaluate(isFocused)).toBe(true);
  });

  it('follows an outage and the recovery, and says why a download fails meanwhile', async () => {
    const { tab, page } = await fixture.open('/#/browse?search=Harbour+Point+brochure&vendor=DASH');
    tab.expectFailedRequests('50[23]');
    const setOutage = (isDown: boolean) =>
      fixture.graph.data(
        `mutation { demoSetOutage(input: { source: "brand", isDown: ${isDown} }) { __typename } }`,
      );
    const notice = page.getByRole('status').filter({ hasText: 'are as last synced' });
    await rowsOf(page, 'assets').getByRole('link').click();

    await setOutage(true);
    await button(page, 'Download').click();
    await sees(page.getByRole('alert'), 'cannot be downloaded now');
    await button(page, 'Close').click();
    expect(await notice.textContent()).not.toMatch(/GET|POST|\/\w/);

    await setOutage(false);
    await notice.waitFor({ state: 'detached' });
  });

  it('finds one site among many, tells twins apart, and shows the chosen one on a phone', async () => {
    for (let number = 10; number < 35; number++)
      await createSite(fixture.graph, `Plot ${number}`, []);
    await createSite(fixture.graph, 'Yard', ['Harbour Point AR']);
    const site = await createSite(fixture.graph, 'Yard', [
      'Lindenhof Public Library',
      'Lindenhof Bibliothek',
    ]);
    const project = await idOf(fixture.graph, 'projects', 'Lindenhof Public Library');
    const viewport = { width: 390, height: 800 };
    const { page } = await fixture.open(`/#/browse?site=${site}&project=${project}`, { viewport });
    const isInSight = async (name: string) => {
      const box = await page
        .getByRole('link', { name })
        .and(page.locator('[aria-current=true]'))
        .boundingBox();
      return box!.x >= 0 && box!.x + box!.width <= viewport.width;
    };

    await eventually(() => isInSight('Yard'));
    await eventually(() => isInSight('Lindenhof Public Library'));
    await page.getByLabel('Search the sites').fill('yard');
    await sees(nav(page, 'Sites'), 'Yard (Harbour Point AR)');
    await eventually(() => isInSight('Yard (Lindenhof Bibliothek)'));

    await nav(page, 'Pages').getByText('Overview').click();
    await sees(region(page, 'Storage by site'), 'Yard (Harbour Point AR)');
  });
});

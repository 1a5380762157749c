import { eventually } from '../support/client.js';
import { idOf, namesIn } from '../support/world.js';
import { useBrowserFixture } from './fixture.js';
import { button, downloadBy, modelSizeIn, rowsOf, sees } from './tab.js';
import { expectTiles } from './tiles.js';

const fixture = useBrowserFixture();

const openAsset = async (name: string) =>
  fixture.open(`/#/browse?asset=${await idOf(fixture.graph, 'assets', name)}`);

describe('browsing', () => {
  it('pages through every asset, with thumbnails', async () => {
    const { page } = await fixture.open('/#/browse');
    const names = await namesIn(fixture.graph, 'assets');

    await expectTiles(page, names.slice(0, 24));
    const picture = rowsOf(page, 'assets').locator('img').first();
    await eventually(() => picture.evaluate((image: HTMLImageElement) => image.naturalWidth));
    await button(page, 'Show more assets').click();

    await expectTiles(page, names);
    expect(await button(page, 'Show more assets').count()).toBe(0);
  });

  it('narrows by site, project and words, and keeps them over a reload', async () => {
    const { page } = await fixture.open('/#/browse');
    const projectIds = [await idOf(fixture.graph, 'projects', 'Alder Mill Lofts')];
    const projects = page.getByRole('navigation', { name: 'Projects' });

    await page.getByRole('link', { name: 'Alder Mill', exact: true }).click();
    await eventually(async () => (await projects.getByRole('link').count()) === 5);
    await projects.getByText('Alder Mill Lofts').click();
    await expectTiles(page, await namesIn(fixture.graph, 'assets', { filter: { projectIds } }));
    await page.getByRole('searchbox').fill('cutaway');
    await expectTiles(page, ['Alder Mill cutaway']);
    await page.reload();
    await expectTiles(page, ['Alder Mill cutaway']);

    await page.getByRole('searchbox').fill('zeppelin');
    await sees(page, 'No assets here');
  });

  it.each([
    ['assets', 'kind=IMAGE', 1],
    ['assets', 'kind=IMAGE', 2],
    ['scenes', 'show=scenes&vendor=SHAPESPARK', 1],
  ])(
    'loads small thumbnails of %s (%s) at a density of %i',
    async (list, query, deviceScaleFactor) => {
      const { page } = await fixture.open(`/#/browse?${query}`, { deviceScaleFactor });
      const picture = rowsOf(page, list).locator('img').first();

      const width = await eventually(() =>
        picture.evaluate((image: HTMLImageElement) => image.naturalWidth),
      );
      expect(Math.ceil(width / 256)).toBe(deviceScaleFactor);
    },
  );

  it('previews a model in 3D, converting it only the first time, and downloads the original', async () => {
    const conversions = async () => {
      const { jobs } = await fixture.graph.data(
        '{ jobs(first: 250) { nodes { inputFile { name } } } }',
      );
      return jobs.nodes.filter(({ inputFile }: any) => inputFile?.name === 'alder-mill.ifc').length;
    };
    const { page } = await openAsset('alder-mill.ifc');

    expect((await modelSizeIn(page)).y).toBeGreaterThan(10);
    await page.reload();
    await modelSizeIn(page);
    expect(await conversions()).toBe(1);

    const { name, bytes } = await downloadBy(page, button(page, 'Download'));
    expect([name, bytes.toString('latin1', 0, 12)]).toEqual(['alder-mill.ifc', 'ISO-10303-21']);
  });

  it('copies an asset to a project at another vendor', async () => {
    const { page } = await openAsset('Harbour Point brochure');

    await button(page, 'Copy to a project').click();
    const dialog = page.getByRole('dialog', { name: 'Copy to a project' });
    await dialog.getByRole('combobox').selectOption({ label: 'Alder Mill site walk' });
    expect(await dialog.getByRole('option').allTextContents()).not.toContain('alder-mill');
    await dialog.getByLabel('Name of the copy').fill('A leaflet');
    await button(dialog, 'Copy').click();
    await sees(dialog, 'Copied as A leaflet.pdf');

    const projectIds = [await idOf(fixture.graph, 'projects', 'Alder Mill site walk')];
    expect(await namesIn(fixture.graph, 'assets', { filter: { projectIds } })).toContain(
      'A leaflet.pdf',
    );
    await button(dialog, 'Close').click();
    await button(page, 'Close').click();
    await sees(rowsOf(page, 'assets'), 'A leaflet.pdf');
  });

  it('publishes a model as a scene, after refusing a bad name', async () => {
    const { page } = await openAsset('casa-miramar.rex');
    await modelSizeIn(page);

    await button(page, 'Publish a scene').click();
    const dialog = page.getByRole('dialog', { name: 'Publish a scene' });
    await dialog.getByRole('combobox').selectOption({ label: 'casa-miramar' });
    await dialog.getByLabel('Name of the scene').fill('Open House');
    await button(dialog, 'Publish').click();
    await sees(dialog.getByRole('alert'), 'as in "open-house"');
    await dialog.getByLabel('Name of the scene').fill('open-house');
    await button(dialog, 'Publish').click();

    const link = dialog.getByRole('link', { name: 'Open the scene' });
    expect(await link.getAttribute('href')).toContain('open-house');
  });
});

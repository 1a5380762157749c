import type { Page } from 'playwright-core';
import { unzip } from '../archives/zips.js';
import { eventually } from '../support/client.js';
import { idOf } from '../support/world.js';
import { useBrowserFixture } from './fixture.js';
import { button, downloadBy, region, rowsOf, sees } from './tab.js';

const fixture = useBrowserFixture();

async function openAsset(name: string, filter = {}) {
  const id = await idOf(fixture.graph, 'assets', name, filter);
  return (await fixture.open(`/#/browse?asset=${id}`)).page;
}

async function openCopyForm(page: Page, project?: string) {
  await button(page, 'Copy to a project').click();
  const dialog = page.getByRole('dialog', { name: 'Copy to a project' });
  await dialog.getByRole('combobox').selectOption({ label: project ?? 'Alder Mill Lofts' });
  return dialog;
}

describe('copying', () => {
  it('numbers a copy whose name is in use, and gives the model as USDZ', async () => {
    const page = await openAsset('alder-mill.ifc');

    const { name, bytes } = await downloadBy(page, button(page, 'USDZ for AR'));
    expect(name).toBe('alder-mill.usdz');
    expect(Object.keys(await unzip(bytes))[0]).toMatch(/\.usd[ac]$/);

    const dialog = await openCopyForm(page, 'Alder Mill site walk');
    await button(dialog, 'Copy').click();
    await sees(dialog, 'Copied as alder-mill (2).rex');
  });

  it('offers nothing that must fail', async () => {
    const image = await openCopyForm(
      await openAsset('Alder Mill exterior'),
      'Alder Mill refurbishment',
    );
    await sees(image, 'REX takes no file of this type.');
    expect(await image.getByRole('option').allTextContents()).not.toContain('Harbour Point AR');
    expect(await image.getByRole('checkbox').count()).toBe(0);

    const page = await openAsset('Alder Mill laser survey');
    const projects = await (await openCopyForm(page)).getByRole('option').allTextContents();
    expect(projects).toContain('Harbour Point AR');
    expect(projects).not.toContain('Marker guide');
    expect(await page.getByText(/USDZ for AR|Publish a scene/).count()).toBe(0);
  });

  it('shows how a copy ends after its dialog has closed', async () => {
    const page = await openAsset('Harbour Point brochure');
    const dialog = await openCopyForm(page, 'Casa Miramar client preview');
    const hold = fixture.demo.sandbox.rex.switches.hold({ times: Infinity });
    await dialog.getByLabel('Name of the copy').fill('A late leaflet');
    await button(dialog, 'Copy').click();
    await button(dialog, 'Cancel').waitFor();
    await button(dialog, 'Close').click();
    await button(page, 'Close').click();

    hold.release();

    await sees(page, 'Copied as A late leaflet.pdf');
    await sees(rowsOf(page, 'assets'), 'A late leaflet.pdf');
  });

  it('keeps a copy updated, stops that, and refreshes it when it is outdated', async () => {
    const { graph } = fixture;
    const projectId = await idOf(graph, 'projects', 'Alder Mill Lofts');
    const write = async (text: string) => {
      const fileId = await graph.upload('Rota.txt', text);
      await graph.mutate('copyFile', { fileId, projectId, onConflict: 'REPLACE', waitSeconds: 60 });
    };
    const atRex = { vendors: ['REX'] };
    const copied = async () =>
      String(await graph.download(await idOf(graph, 'files', 'Rota.txt', atRex)));
    await write('Monday');
    const dialog = await openCopyForm(await openAsset('Rota.txt'), 'Harbour Point AR');
    await dialog.getByLabel('Keep it updated').check();
    await button(dialog, 'Copy').click();
    await sees(dialog, 'Copied as Rota.txt');

    await write('Tuesday');
    await eventually(async () => (await copied()) === 'Tuesday');
    const copy = region(await openAsset('Rota.txt', atRex), 'Copy');
    await sees(copy, 'Kept updated');
    await button(copy, 'Stop updating').click();
    await button(copy, 'Keep updated').waitFor();

    await write('Wednesday');
    await sees(copy, 'Outdated');
    expect(await copied()).toBe('Tuesday');
    await button(copy, 'Refresh').click();
    await copy.getByText('Outdated').waitFor({ state: 'detached' });
    expect(await copied()).toBe('Wednesday');
  });
});

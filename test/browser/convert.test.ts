import type { Page } from 'playwright-core';
import { useBrowserFixture } from './fixture.js';
import { button, downloadBy, modelSizeIn, region, rowsOf, sees } from './tab.js';

const wedge = `mtllib wedge.mtl
usemtl brick
v 0 0 0\nv 2 0 0\nv 0 3 0\nv 0 0 4
f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4
`;

async function drop(page: Page, files: Record<string, string>) {
  const dataTransfer = await page.evaluateHandle((entries) => {
    const transfer = new DataTransfer();
    for (const [name, text] of entries) transfer.items.add(new File([text], name));
    return transfer;
  }, Object.entries(files));
  await page.getByText('Drop files').dispatchEvent('drop', { dataTransfer });
  await sees(rowsOf(page, 'Files'), Object.keys(files)[0]);
}

const fixture = useBrowserFixture();

describe('converting', () => {
  it('converts a dropped model with options, reports its warnings, shows it and downloads it', async () => {
    const { page } = await fixture.open('/#/convert');
    await sees(page, 'Nothing converted yet');

    await drop(page, { 'wedge.obj': wedge });
    await page.getByRole('radio', { name: 'STL' }).check();
    await page.getByText('Options').click();
    await page.getByLabel('Write as text').check();
    await button(page, 'Convert').click();

    const card = region(page, 'wedge.obj to STL');
    await sees(card, '"wedge.mtl" is not among the files');
    await sees(card, '2 × 3 × 4 units');
    // An STL file names no up axis, and its view takes that to be Z.
    expect(await modelSizeIn(card)).toMatchObject({ x: 2, y: 4, z: 3 });
    const { name, bytes } = await downloadBy(page, button(card, 'Download'));
    expect(name).toBe('wedge.stl');
    expect(bytes.toString().match(/facet normal/g)).toHaveLength(4);
  });

  it.each(['Draco', 'Meshopt'])(
    'takes companions, and shows a result that is packed with %s',
    async (label) => {
      const { page } = await fixture.open('/#/convert');
      const files = { 'wedge.obj': wedge, 'wedge.mtl': 'newmtl brick\nKd 0.6 0.2 0.1\n' };

      await page.getByLabel('Drop files').setInputFiles(
        Object.entries(files).map(([name, text]) => ({
          name,
          mimeType: 'text/plain',
          buffer: Buffer.from(text),
        })),
      );
      await sees(page, 'among 2 files');
      await page.getByText('Options').click();
      await page.getByLabel('Compression').selectOption({ label });
      await button(page, 'Convert').click();

      const card = region(page, 'wedge.obj to GLB');
      expect((await modelSizeIn(card)).z).toBeCloseTo(4, 1);
      const { bytes } = await downloadBy(page, button(card, 'Download'));
      expect(bytes.toString('latin1')).toContain(`_${label.toLowerCase()}_`);
      expect(await card.getByText('wedge.mtl').count()).toBe(0);
    },
  );

  it('says what is wrong with no model, and with a broken one', async () => {
    const { page } = await fixture.open('/#/convert', { viewport: { width: 360, height: 600 } });

    await drop(page, { 'notes.txt': 'Not a model' });
    await button(page, 'Convert').click();
    await sees(page.getByRole('alert'), 'Add a model first');

    await drop(page, { 'broken.ply': 'ply\nformat ascii 1.0\nelement vertex 3\n' });
    await button(page, 'Convert').click();
    const card = region(page, 'broken.ply to GLB');
    await sees(card, /^Failed$/);
    expect((await card.boundingBox())!.y).toBeLessThan(560);
    await sees(card.getByRole('alert'), /PLY/);
    expect(await button(card, 'Retry').count()).toBe(0);
  });
});

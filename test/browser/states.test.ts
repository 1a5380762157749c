import axe from 'axe-core';
import type { Locator, Page } from 'playwright-core';
import { adminKey, eventually } from '../support/client.js';
import { idOf } from '../support/world.js';
import { proxyUnder } from './proxy.js';
import { useBrowserFixture } from './fixture.js';
import { button, region, rowsOf, sees } from './tab.js';

const pages = ['Overview', 'Visit', 'Browse', 'Convert', 'Jobs', 'Sites', 'Keys'];

async function visit(page: Page, name: string) {
  await page.getByRole('navigation', { name: 'Pages' }).getByText(name).click();
  await page.getByRole('heading', { name, level: 1 }).waitFor();
  await eventually(async () => (await page.getByLabel('Loading').count()) === 0);
}

async function tabTo(page: Page, target: Locator) {
  for (let presses = 0; presses < 80; presses++) {
    if (await target.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press('Tab');
  }
  throw new Error(`Tab never reaches ${target}.`);
}

const fixture = useBrowserFixture();

describe('every page', () => {
  it('says so when it is empty', async () => {
    const { page } = await fixture.signIn(fixture.bare.url, adminKey);
    const messages = {
      Overview: ['No sources yet', 'No files yet', 'No changes yet'],
      Browse: ['No assets here'],
      Jobs: ['No jobs'],
      Sites: ['No sites yet'],
      Keys: ['No keys yet'],
    };
    for (const [name, texts] of Object.entries(messages)) {
      await visit(page, name);
      for (const text of texts) await sees(page, text);
    }
  });

  it('shows that it is loading, then why it failed, and tries again', async () => {
    const { tab, page } = await fixture.open('/#/convert');
    tab.expectFailedRequests('500');
    await sees(page, 'Drop files');
    let fail!: () => void;
    const failing = new Promise<void>((resolve) => (fail = resolve));
    await page.route('**/graphql', async (route) => {
      await failing;
      await route.fulfill({ status: 500, body: '<h1>Server error</h1>' });
    });

    await page.getByRole('link', { name: 'Sites' }).click();
    await page.getByLabel('Loading').waitFor();
    fail();
    await sees(page.getByRole('alert'), 'The gateway answered with status 500.');
    await page.unroute('**/graphql');
    await button(page, 'Try again').click();
    await region(page, 'Alder Mill').waitFor();
  });

  it('keeps what it has while the gateway is out of reach, and recovers by itself', async () => {
    const { tab, page } = await fixture.open('/#/sites');
    tab.expectFailedRequests('ERR_INTERNET_DISCONNECTED');
    await region(page, 'Alder Mill').waitFor();
    await visit(page, 'Keys');
    const warning = page.getByText('The gateway cannot be reached. This is what was last loaded.');

    await page.context().setOffline(true);
    await visit(page, 'Sites');
    await warning.waitFor();
    await sees(region(page, 'Alder Mill'), 'Alder Mill Lofts');
    await fixture.graph.mutate('createSite', { name: 'Made meanwhile' });
    await page.context().setOffline(false);

    await region(page, 'Made meanwhile').waitFor();
    expect(await warning.count()).toBe(0);
  });

  it('works behind a proxy that serves the gateway under a path', async () => {
    const proxy = await proxyUnder('/graph', () => fixture.bare.url);
    fixture.afterTabs(proxy.close);
    const { page } = await fixture.signIn(`${proxy.url}/`, adminKey);
    await page.getByRole('link', { name: 'Explorer' }).click();
    await sees(page, /\d+ types/);
    await page.getByRole('link', { name: 'console' }).click();
    await sees(region(page, 'Recent changes'), /^Live$/);
  });

  it('shows a name that looks like markup as text', async () => {
    const name = '<img src=x onerror=alert(1)> & "Söhne"';
    const id = await idOf(fixture.graph, 'assets', 'lindenhof-library-brochure.pdf');
    expect((await fixture.graph.mutate('renameAsset', { id, name })).userErrors).toEqual([]);
    await fixture.graph.mutate('createSite', { name });
    await fixture.graph.mutate('createApiKey', { name, scopes: ['READ'], allSites: true });
    const { page } = await fixture.open('/');

    for (const each of ['Overview', 'Visit', 'Browse', 'Sites', 'Keys']) {
      await visit(page, each);
      await sees(page, name);
      expect(await page.locator('img[src="x"]').count()).toBe(0);
    }
  });

  it('works by keyboard alone', async () => {
    const { page } = await fixture.open('/');
    await tabTo(page, page.getByRole('link', { name: 'Browse' }));
    await page.keyboard.press('Enter');
    await tabTo(page, page.getByRole('searchbox', { name: 'Search names' }));
    await page.keyboard.type('alder cutaway');
    await sees(page, /^1 asset$/);
    const tile = rowsOf(page, 'assets').getByRole('link');
    await tabTo(page, tile);
    await page.keyboard.press('Enter');
    await tabTo(page, button(page, 'Copy to a project'));
    await page.keyboard.press('Enter');
    await page.getByRole('dialog', { name: 'Copy to a project' }).waitFor();

    for (const left of [1, 0]) {
      await page.keyboard.press('Escape');
      await eventually(async () => (await page.locator('dialog').count()) === left);
    }
    expect(await tile.evaluate((element) => element === document.activeElement)).toBe(true);
  });

  it.each([
    ['light', 1280],
    ['dark', 360],
  ] as const)('fits, and passes axe, in %s at %i px', async (colorScheme, width) => {
    const { page } = await fixture.open('/', { colorScheme, viewport: { width, height: 740 } });
    await page.evaluate(axe.source);

    for (const name of pages) {
      await visit(page, name);
      const { violations } = await page.evaluate<axe.AxeResults>('axe.run({ preload: false })');
      const faults = violations.flatMap(({ id, nodes }) =>
        nodes.map(({ html }) => `${id}: ${html}`),
      );
      const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
      expect({ name, faults, overflow }).toEqual({ name, faults: [], overflow: 0 });
    }
  });

  it.each(['/', '/graphql'])(
    'comes with a policy that runs only its own scripts: %s',
    async (path) => {
      const { headers } = await fetch(fixture.bare.url + path, {
        headers: { accept: 'text/html' },
      });

      expect(headers.get('content-security-policy')).toMatch(
        /^default-src 'none'; script-src 'self'( 'wasm-unsafe-eval')?; /,
      );
    },
  );
});

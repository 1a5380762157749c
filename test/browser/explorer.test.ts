import type { Page } from 'playwright-core';
import { adminKey, eventually } from '../support/client.js';
import { useBrowserFixture } from './fixture.js';
import { button, region, sees } from './tab.js';

async function choose(page: Page, example: string) {
  await button(page, example).click();
  await sees(region(page, 'Operation Editor'), example);
}

async function run(page: Page, example: string) {
  await choose(page, example);
  const answered = page.waitForResponse(
    (response) => response.request().postData()?.includes(`"operationName":"${example}"`) ?? false,
  );
  await button(page, 'Run operation').click();
  return (await answered).json();
}

const fixture = useBrowserFixture();

describe('the explorer', () => {
  it('opens with examples that run as they stand', async () => {
    const { page } = await fixture.open('/graphql');
    const shown = {
      Sites: 'totalCount',
      Search: 'endCursor',
      Storage: 'fileCount',
      Vendors: 'Ground',
      BuildModel: 'SUCCEEDED',
    };

    for (const [example, text] of Object.entries(shown)) {
      expect((await run(page, example)).errors).toBeUndefined();
      await sees(region(page, 'Result Window'), text);
    }
  });

  it('puts the answer under the operation at phone width', async () => {
    const { page } = await fixture.open('/graphql', { viewport: { width: 360, height: 740 } });
    await run(page, 'Search');
    await sees(region(page, 'Result Window'), 'totalCount');

    for (const name of ['Operation Editor', 'Result Window']) {
      expect((await region(page, name).boundingBox())!.width).toBeGreaterThan(300);
    }
  });

  it('gives the docs the width of a phone, and the editor back when they close', async () => {
    const { page } = await fixture.open('/graphql', { viewport: { width: 360, height: 740 } });
    const toggle = page.getByRole('button', { name: /(Show|Hide) Documentation/ });
    await toggle.click();
    await sees(page, 'Root Types');
    expect((await page.locator('.graphiql-plugin').boundingBox())!.width).toBeGreaterThan(280);
    await toggle.click();
    await region(page, 'Operation Editor').waitFor();
  });

  it('says why a key is refused, and keeps none that would lock the console', async () => {
    const { tab, page } = await fixture.open(`${fixture.bare.url}/graphql`);
    tab.expectFailedRequests('401');
    let sockets = 0;
    page.on('websocket', () => sockets++);
    await page.getByLabel('API key').fill('wrong');
    await choose(page, 'Changes');
    await button(page, 'Run operation').click();
    await sees(region(page, 'Result Window'), /key.is.not.accepted/);
    expect(sockets).toBe(1);

    await page.getByLabel('API key').fill('ключ');
    await page.keyboard.press('Enter');
    await sees(page, 'A key is one word');
    await page.getByRole('link', { name: 'console' }).click();
    await sees(page, 'Sign in to Sitegraph');
  });

  it('sends the key that it is given, with queries and with subscriptions', async () => {
    const { tab, page } = await fixture.open(`${fixture.bare.url}/graphql`);
    tab.expectFailedRequests('401');
    await page.getByLabel('API key').fill(adminKey);
    await page.keyboard.press('Enter');
    expect((await run(page, 'Sites')).data).toEqual({ sites: { nodes: [] } });

    await choose(page, 'Changes');
    await button(page, 'Run operation').click();

    // The page gives no sign of when the subscription begins, so changes are made until one arrives.
    await eventually(async () => {
      await fixture.bare.upload('arrival.txt', 'Hello');
      return region(page, 'Result Window').getByText('arrival.txt').count();
    });
  });
});

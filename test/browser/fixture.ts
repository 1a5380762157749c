import { jest } from '@jest/globals';
import type { Browser, BrowserContextOptions } from 'playwright-core';
import { type Demo, startDemo } from '../../gateway/demo/demo.js';
import { Client, startGateway, type TestGateway } from '../support/gateway.js';
import { launchChromium, Tab } from './tab.js';

/**
 * Starts a browser, the demo and a gateway that has no sources and requires a key. A test fails if
 * one of its tabs reports a problem.
 */
export function useBrowserFixture() {
  // WebGL is drawn in software here, and a preview may wait for a conversion.
  jest.setTimeout(400_000);

  let browser: Browser;
  const tabs: Tab[] = [];
  const closers: (() => void)[] = [];
  const fixture = {
    demo: undefined as unknown as Demo,
    bare: undefined as unknown as TestGateway,
    /** A client of the demo's graph, where a caller without a key is the admin. */
    graph: new Client((): string => fixture.demo.url, null),
    async open(path: string, options?: BrowserContextOptions) {
      const tab = await Tab.open(browser, new URL(path, fixture.demo.url).href, options);
      tabs.push(tab);
      return { tab, page: tab.page };
    },
    /** Registers a function to run after this test's tabs have closed. */
    afterTabs: (close: () => void) => void closers.push(close),
    /** Opens a gateway's console and signs in with a key. */
    async signIn(url: string, key: string) {
      const { tab, page } = await fixture.open(url);
      const isDemo = page.url().startsWith(`${fixture.demo.url}/`);
      if (isDemo) await page.getByRole('button', { name: 'Use a key' }).click();
      else tab.expectFailedRequests('401');
      await page.getByLabel('API key').fill(key);
      await page.keyboard.press('Enter');
      await page.getByRole('button', { name: 'Sign out' }).waitFor();
      return { tab, page };
    },
  };

  beforeAll(async () => {
    browser = await launchChromium();
    fixture.demo = await startDemo({ port: 0 });
    fixture.bare = await startGateway();
  });
  afterEach(async () => {
    const problems = await Promise.all(tabs.splice(0).map((tab) => tab.close()));
    for (const close of closers.splice(0)) close();
    for (const vendor of ['cintoo', 'rex', 'dash', 'shapespark'] as const) {
      fixture.demo.sandbox[vendor].switches.reset();
      fixture.demo.sandbox[vendor].storage.switches.reset();
    }
    expect(problems.flat()).toEqual([]);
  });
  afterAll(async () => {
    await browser?.close();
    await Promise.all([fixture.demo?.close(), fixture.bare?.close()]);
  });
  return fixture;
}

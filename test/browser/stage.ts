import { jest } from '@jest/globals';
import type { Browser, BrowserContextOptions } from 'playwright-core';
import { type Demo, startDemo } from '../../gateway/demo/demo.js';
import { Client, startGateway, type TestGateway } from '../support/gateway.js';
import { launchChromium, Tab } from './tab.js';

/** The demo, a gateway with no sources that wants a key, and a browser. Any complaint of a tab fails its test. */
export function useStage() {
  // WebGL is drawn in software here, and a preview may wait for a conversion.
  jest.setTimeout(400_000);

  let browser: Browser;
  const tabs: Tab[] = [];
  const closers: (() => void)[] = [];
  const stage = {
    demo: undefined as unknown as Demo,
    bare: undefined as unknown as TestGateway,
    /** The demo's graph, as its keyless admin. */
    graph: new Client((): string => stage.demo.url, null),
    async open(path: string, options?: BrowserContextOptions) {
      const tab = await Tab.open(browser, new URL(path, stage.demo.url).href, options);
      tabs.push(tab);
      return { tab, page: tab.page };
    },
    /** Runs once this test's tabs have closed. */
    afterTabs: (close: () => void) => void closers.push(close),
    /** The console of a gateway, after giving it a key. */
    async signIn(url: string, key: string) {
      const { tab, page } = await stage.open(url);
      const isDemo = page.url().startsWith(`${stage.demo.url}/`);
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
    stage.demo = await startDemo({ port: 0 });
    stage.bare = await startGateway();
  });
  afterEach(async () => {
    const complaints = await Promise.all(tabs.splice(0).map((tab) => tab.close()));
    for (const close of closers.splice(0)) close();
    for (const vendor of ['cintoo', 'rex', 'dash', 'shapespark'] as const) {
      stage.demo.sandbox[vendor].switches.reset();
      stage.demo.sandbox[vendor].storage.switches.reset();
    }
    expect(complaints.flat()).toEqual([]);
  });
  afterAll(async () => {
    await browser?.close();
    await Promise.all([stage.demo?.close(), stage.bare?.close()]);
  });
  return stage;
}

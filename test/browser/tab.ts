import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import {
  type Browser,
  type BrowserContextOptions,
  chromium,
  type Locator,
  type Page,
} from 'playwright-core';

function isProgram(path: string) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function launchChromium() {
  const candidates = process.env.PATH!.split(delimiter).map((folder) => join(folder, 'chromium'));
  const executablePath = candidates.find(isProgram);
  if (!executablePath) throw new Error('These tests need "chromium" on the PATH.');
  // This flag lets WebGL work without a GPU.
  return chromium.launch({ executablePath, args: ['--enable-unsafe-swiftshader'] });
}

/**
 * A fresh visitor's tab, which keeps every problem: errors, policy violations and requests beyond
 * loopback.
 */
export class Tab {
  private readonly problems: string[] = [];
  private readonly expected: RegExp[] = [];

  private constructor(readonly page: Page) {}

  static async open(browser: Browser, url: string, options: BrowserContextOptions = {}) {
    const context = await browser.newContext({
      viewport: { width: 1280, height: 800 },
      locale: 'en-GB',
      ...options,
    });
    const tab = new Tab(await context.newPage());
    const { page, problems } = tab;
    page.setDefaultTimeout(60_000);
    page.on('pageerror', ({ message }) => problems.push(message));
    // Chromium reports a violation of the policy as an error in the console.
    page.on('console', (message) => {
      const isApollos = message.text().includes('go.apollo.dev');
      if (message.type() === 'error' || isApollos) problems.push(message.text());
    });
    await context.route(
      ({ protocol, hostname }) => protocol.startsWith('http') && hostname !== '127.0.0.1',
      (route) => {
        problems.push(`A request to ${route.request().url()}`);
        return route.abort();
      },
    );
    await page.goto(url);
    return tab;
  }

  /** Chromium logs each failed request, which a test of a failure causes on purpose. */
  expectFailedRequests(reason: string) {
    this.expected.push(new RegExp(`^(Failed to load resource|WebSocket connection).*(${reason})`));
  }

  /** Closes the tab, and returns the problems that were not expected. */
  async close() {
    const found = this.problems.filter((text) => !this.expected.some((each) => each.test(text)));
    await this.page.context().close();
    return found;
  }
}

type Scope = Page | Locator;

export const button = (scope: Scope, name: string) =>
  scope.getByRole('button', { name, exact: true });
export const region = (scope: Scope, name: string) =>
  scope.getByRole('region', { name, exact: true });
export const rowsOf = (scope: Scope, name: string) =>
  scope.getByRole('list', { name, exact: true }).locator('> li');

/** Fails unless the text appears. */
export const sees = (scope: Scope, text: string | RegExp) =>
  scope.getByText(text).first().waitFor();

export async function downloadBy(page: Page, link: Locator) {
  const [download] = await Promise.all([page.waitForEvent('download'), link.click()]);
  const chunks = await (await download.createReadStream()).toArray();
  return { name: download.suggestedFilename(), bytes: Buffer.concat(chunks) };
}

/** The size of what the 3D viewer has drawn, in metres. */
export async function modelSizeIn(scope: Scope): Promise<{ x: number; y: number; z: number }> {
  await scope.getByText('Drag to turn').waitFor({ timeout: 180_000 });
  const size = await scope.locator('.viewer[data-size]').getAttribute('data-size');
  const [x, y, z] = JSON.parse(size!).map((side: number) => Number(side.toFixed(3)));
  return { x, y, z };
}

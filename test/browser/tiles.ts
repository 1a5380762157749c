import type { Page } from 'playwright-core';
import { eventually } from '../support/client.js';
import { rowsOf } from './tab.js';

/** Fails unless Browse comes to show exactly these assets, in this order. */
export async function expectTiles(page: Page, names: string[]) {
  const shown = () => rowsOf(page, 'assets').locator('strong').allTextContents();
  // On a timeout, the comparison below says what differs.
  await eventually(async () => String(await shown()) === String(names)).catch(() => undefined);
  expect(await shown()).toEqual(names);
}

// Drives the Convert page with files on disk, dropped as a person would drop them.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Locator, Page } from 'playwright-core';
import { defaultLimits } from '../../mesh/checks/limits.js';
import { readZip } from '../../mesh/io/zip.js';
import { downloadBy, sees } from './tab.js';

export type Files = Record<string, string | Uint8Array>;

/** A triangle whose width tells it from the others. */
export const triangle = (width: number, library?: string) =>
  `${library ? `mtllib ${library}\nusemtl paint\n` : ''}v 0 0 0\nv ${width} 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n`;

/** Returns a function that saves files in a new folder, and gives the paths at its top. */
export function useDisk() {
  const root = mkdtempSync(join(tmpdir(), 'sitegraph-console-'));
  afterAll(() => rmSync(root, { recursive: true }));
  return (files: Files) => {
    const folder = mkdtempSync(join(root, 'drop-'));
    for (const [path, bytes] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), bytes);
    }
    return [...new Set(Object.keys(files).map((path) => join(folder, path.split('/')[0])))];
  };
}

/** Drops paths through the browser itself, and waits until the list of files has `count` rows. */
export async function drop(page: Page, paths: string[], count: number) {
  const zone = page.getByText('Drop files');
  await zone.scrollIntoViewIfNeeded();
  const { x, y } = (await zone.boundingBox())!;
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: paths, dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
    await session.send('Input.dispatchDragEvent', { type, x: x + 5, y: y + 5, data });
  await sees(page, new RegExp(`among ${count} files?$`));
  await zone.waitFor();
}

export async function unzippedBy(page: Page, button: Locator) {
  const entries = await readZip((await downloadBy(page, button)).bytes, defaultLimits);
  return Object.fromEntries(entries.map(({ name, bytes }) => [name, Buffer.from(bytes)]));
}

/** Stalls the uploads of files with such names, until the result is called. */
export async function holdUploads(page: Page, name: RegExp) {
  let isHeld = true;
  await page.route(
    ({ pathname }) => pathname.startsWith('/uploads/') && name.test(pathname),
    (route) => (isHeld ? undefined : route.continue()),
  );
  return () => void (isHeld = false);
}

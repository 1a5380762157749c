// A sync needs the size of every file in the sandbox's buildings, so each test file would generate
// all of their models again. Importing this module makes them be generated once in a test run.
import { randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { packageRoot } from '../../platform/runtime/package-root.js';
import { buildings } from '../../sandbox/buildings/index.js';

/** `before-run.js` empties this folder, so it never holds the work of older code. */
const folder = join(packageRoot, '.cache/test-buildings');

async function readOrGenerate(name: string, generate: () => Promise<Buffer>) {
  const path = join(folder, name);
  const cached = await readFile(path).catch(() => undefined);
  if (cached) return cached;

  const bytes = await generate();
  // Another worker must not see a file that is half written.
  const partial = `${path}.${randomUUID()}`;
  await mkdir(folder, { recursive: true });
  await writeFile(partial, bytes);
  await rename(partial, path);
  return bytes;
}

for (const file of new Set(buildings.flatMap(({ files }) => Object.values(files).flat()))) {
  const generate = file.bytes;
  let bytes: Promise<Buffer> | undefined;
  file.bytes = () => (bytes ??= readOrGenerate(file.name, generate));
}

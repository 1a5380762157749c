import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

let folder: string | undefined;

/**
 * Names the cache folder after a hash of the code that designs and draws the buildings, so that no
 * stale picture is found.
 */
function folderForThisCode(): string {
  const root = fileURLToPath(new URL('..', import.meta.url));
  const hash = createHash('sha256');
  for (const path of readdirSync(root, { recursive: true, encoding: 'utf8' }).sort()) {
    if (/\.[jt]s$/.test(path)) hash.update(readFileSync(join(root, path)));
  }
  return join(tmpdir(), `sitegraph-pictures-${hash.digest('hex').slice(0, 16)}`);
}

/**
 * Draws a picture once per machine. A listing needs every file's size, so without this each test
 * file and each start of the demo would draw them all again.
 */
export async function cachedPicture(name: string, draw: () => Promise<Buffer>): Promise<Buffer> {
  const path = join((folder ??= folderForThisCode()), name);
  const cached = await readFile(path).catch(() => undefined);
  if (cached) return cached;
  const bytes = await draw();
  try {
    const partial = `${path}.${randomUUID()}`;
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await writeFile(partial, bytes, { flag: 'wx' });
    await rename(partial, path);
  } catch {
    // If the picture cannot be cached, the next process draws it again.
  }
  return bytes;
}

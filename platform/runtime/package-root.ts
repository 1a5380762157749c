// Locates the package's own files at run time.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const above = fileURLToPath(new URL('../..', import.meta.url));

/** The folder that holds package.json, whether this code runs from dist/ or from source. */
export const packageRoot: string = existsSync(join(above, 'package.json')) ? above : dirname(above);

/**
 * Returns the built entry of a worker thread or child process, which Node 20 cannot run from
 * source.
 */
export function builtEntry(path: string): string {
  return join(packageRoot, 'dist', path);
}

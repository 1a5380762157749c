// Turns each TypeScript file into one JavaScript file under dist/. Types are checked by `tsc`.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const root = join(import.meta.dirname, '..');
const folders = ['gateway', 'subgraphs', 'platform', 'mesh', 'sandbox', 'bench'];

const entryPoints = folders
  .map((folder) => join(root, folder))
  .filter((folder) => existsSync(folder))
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
  .filter((file) => file.endsWith('.ts') && !file.endsWith('.d.ts'))
  // The browser's code is for scripts/bundle.js.
  .filter((file) => !file.startsWith(join(root, 'gateway/console')));

await build({
  entryPoints,
  outbase: root,
  outdir: join(root, 'dist'),
  format: 'esm',
  platform: 'node',
  target: 'node20',
  logLevel: 'warning',
});

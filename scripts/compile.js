// Turns each TypeScript file into a JavaScript file under dist/. Types are checked by `tsc`.
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { build } from 'esbuild';

const root = join(import.meta.dirname, '..');
const folders = ['gateway', 'subgraphs', 'platform', 'mesh', 'sandbox', 'bench'];

const converter = join(root, 'gateway/cli/convert-files.ts');

const entryPoints = folders
  .map((folder) => join(root, folder))
  .filter((folder) => existsSync(folder))
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
  .filter((file) => file.endsWith('.ts') && !file.endsWith('.d.ts'))
  // The browser's code is for scripts/bundle.js.
  .filter((file) => !file.startsWith(join(root, 'gateway/console')));

const shared = {
  outbase: root,
  outdir: join(root, 'dist'),
  format: 'esm',
  platform: 'node',
  target: 'node20',
  logLevel: 'warning',
};

// The flags' module throws the engine's errors too, and the compressor imports large packages.
const unbundled = {
  name: 'unbundled',
  setup: (bundler) =>
    bundler.onResolve({ filter: /\/(errors|compress)\.js$/ }, ({ resolveDir, path }) => ({
      path: relative(dirname(converter), join(resolveDir, path)).replaceAll(sep, '/'),
      external: true,
    })),
};

await Promise.all([
  build({ ...shared, entryPoints: entryPoints.filter((file) => file !== converter) }),
  // Node takes longer to load the engine as seventy modules than to convert most models.
  build({
    ...shared,
    entryPoints: [converter],
    bundle: true,
    packages: 'external',
    // Puts constants into the loops that use them, which a bundle's variables would slow.
    minifySyntax: true,
    plugins: [unbundled],
  }),
]);

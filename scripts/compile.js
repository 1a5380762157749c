// Turns each TypeScript file into a JavaScript file under dist/. Types are checked by `tsc`.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { build } from 'esbuild';

const root = join(import.meta.dirname, '..');
const folders = ['gateway', 'subgraphs', 'platform', 'mesh', 'sandbox', 'bench'];

const cli = join(root, 'gateway/cli');
const bundled = ['main.ts', 'program.ts', 'convert-files.ts'].map((name) => join(cli, name));
const [main, program, converter] = bundled;

/** Each of these takes in the packages that it imports, which are large, under this one's licence. */
const selfContained = new Map([
  [join(root, 'mesh/images/tga.ts'), '@lunapaint/tga-codec'],
  [join(root, 'gateway/observability/opentelemetry.ts'), '@opentelemetry/core'],
]);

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

/** One file for `entry` and all of our modules that it imports, except those that `staysApart`. */
function bundle(entry, staysApart) {
  const resolve = ({ resolveDir, path, kind }) => {
    const file = join(resolveDir, path);
    if (!staysApart(file, kind)) return undefined;
    return { path: `./${relative(cli, file).replaceAll(sep, '/')}`, external: true };
  };
  return build({
    ...shared,
    entryPoints: [entry],
    bundle: true,
    packages: 'external',
    // Puts constants into the loops that use them, which a bundle's variables would slow.
    minifySyntax: true,
    minifyWhitespace: true,
    lineLimit: 120,
    plugins: [{ name: 'apart', setup: (it) => it.onResolve({ filter: /^\.\.?\// }, resolve) }],
  });
}

function withPackages(entry, name) {
  const licence = readFileSync(join(root, 'node_modules', name, 'LICENSE'), 'utf8');
  return build({
    ...shared,
    entryPoints: [entry],
    bundle: true,
    mainFields: ['module', 'main'],
    conditions: ['module'],
    // The API holds state, which the SDK must share with the code that calls it.
    external: ['@opentelemetry/api'],
    banner: { js: `/*! ${name}\n${licence}*/` },
  });
}

// Node takes longer to load `sitegraph convert` as eighty modules than to convert most models.
await Promise.all([
  build({
    ...shared,
    entryPoints: entryPoints.filter((it) => !bundled.includes(it) && !selfContained.has(it)),
  }),
  ...[...selfContained].map(([entry, name]) => withPackages(entry, name)),
  ...[main, program].map((entry) =>
    bundle(entry, (file, kind) => kind === 'dynamic-import' || dirname(file) !== cli),
  ),
  // The flags' module throws the engine's errors too, the compressor imports large packages, and
  // the TGA decoder is a bundle of its own.
  bundle(converter, (file) => ['errors.js', 'compress.js', 'tga.js'].includes(basename(file))),
]);

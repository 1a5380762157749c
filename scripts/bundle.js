// Bundles the console and the explorer into dist/public, unless nothing that they are made of has changed.
import { createHash } from 'node:crypto';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { build } from 'esbuild';

const root = join(import.meta.dirname, '..');
const source = join(root, 'gateway/console');
const outdir = join(root, 'dist/public');
const manifestPath = join(outdir, 'manifest.json');

function digestOfInputs() {
  const own = readdirSync(source, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !entry.parentPath.endsWith('generated'))
    .map((entry) => relative(root, join(entry.parentPath, entry.name)));
  const others = [
    'package-lock.json',
    'schema/public.graphql',
    'scripts/bundle.js',
    'scripts/codegen.js',
  ];
  const hash = createHash('sha256');
  for (const path of [...own.sort(), ...others]) {
    if (existsSync(join(root, path))) hash.update(path).update(readFileSync(join(root, path)));
  }
  return hash.digest('hex');
}

async function bundle() {
  await import('./codegen.js');
  rmSync(outdir, { recursive: true, force: true });
  const shared = {
    absWorkingDir: root,
    outdir,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    define: { 'globalThis.__DEV__': 'false' },
    loader: { '.graphql': 'text', '.ttf': 'file' },
    chunkNames: 'chunks/[name]-[hash]',
    legalComments: 'linked',
    logLevel: 'warning',
  };
  const pages = { console: join(source, 'main.tsx'), explorer: join(source, 'explorer/main.tsx') };
  const workers = {
    'workers/editor': 'monaco-editor/editor/editor.worker.js',
    'workers/json': 'monaco-editor/languages/features/json/json.worker.js',
    'workers/graphql': 'monaco-graphql/esm/graphql.worker.js',
  };
  // Built apart, so that the console loads no chunk that was cut to suit the explorer.
  await Promise.all([
    ...Object.entries(pages).map(([out, entry]) =>
      build({ ...shared, entryPoints: [{ in: entry, out }], splitting: true }),
    ),
    build({ ...shared, entryPoints: workers }),
  ]);

  cpSync(join(source, 'public'), outdir, { recursive: true });
}

const inputs = digestOfInputs();
const built = existsSync(manifestPath) ? JSON.parse(readFileSync(manifestPath, 'utf8')) : {};
if (built.inputs !== inputs) {
  console.error('Bundling the console and the explorer…');
  await bundle();
  writeFileSync(manifestPath, JSON.stringify({ inputs }));
}

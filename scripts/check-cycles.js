// Fails if modules import each other in a circle, since the one that loads first then finds the
// other's exports undefined. esbuild lists the imports that remain once types are erased.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const root = join(import.meta.dirname, '..');
const entryPoints = ['gateway', 'subgraphs', 'platform', 'mesh', 'sandbox', 'bench']
  .flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file)),
  )
  .filter((file) => /(?<!\.d)\.tsx?$/.test(file));

const { metafile } = await build({
  absWorkingDir: root,
  stdin: {
    contents: entryPoints.map((file) => `import ${JSON.stringify(`./${file}`)};`).join('\n'),
    resolveDir: root,
  },
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  loader: { '.css': 'empty', '.graphql': 'empty' },
  write: false,
  metafile: true,
  logLevel: 'error',
});

const visited = new Set();

function visit(file, importers) {
  if (importers.includes(file)) {
    const cycle = [...importers.slice(importers.indexOf(file)), file];
    console.error(`An import cycle:\n  ${cycle.join('\n  ')}`);
    process.exitCode = 1;
  }
  if (visited.has(file)) return;
  visited.add(file);
  for (const { path, kind, external } of metafile.inputs[file].imports) {
    if (kind === 'import-statement' && !external) visit(path, [...importers, file]);
  }
}

visit('<stdin>', []);

// `npm run schema` runs this script to regenerate schema/.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packageRoot } from '../../platform/runtime/package-root.js';
import { subgraphs } from '../subgraphs.js';
import { schemaFiles } from './compose.js';

for (const [file, text] of Object.entries(schemaFiles(subgraphs))) {
  const path = join(packageRoot, file);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

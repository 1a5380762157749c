import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from './package-root.js';

const manifest = readFileSync(join(packageRoot, 'package.json'), 'utf8');
export const { version } = JSON.parse(manifest) as { version: string };

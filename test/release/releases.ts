import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../platform/runtime/package-root.js';

export const fixtures = join(packageRoot, 'test/release/fixtures');

/** Lists the versions that have been recorded. */
export function releases(): string[] {
  return readdirSync(fixtures);
}

export function readFixture(version: string, path: string): string {
  return readFileSync(join(fixtures, version, path), 'utf8');
}

import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { packageRoot } from '../../platform/runtime/package-root.js';

/** Runs Jest in another process and returns what it printed. Rejects if one of its tests fails. */
export async function runJest(args: string[], env: Record<string, string> = {}) {
  // The outer run has compiled dist/ already, and its other workers may be reading it.
  const flags = ['--runInBand', '--globalSetup=', ...args];
  const { stdout } = await promisify(execFile)('npm', ['run', '--silent', 'jest', '--', ...flags], {
    cwd: packageRoot,
    env: { ...process.env, ...env },
  });
  return stdout;
}

import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { packageRoot } from '../../platform/runtime/package-root.js';

/** The environment without the variables of `npm run`, which would point npm at this repository. */
export const usersEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(SITEGRAPH_|NODE_ENV$|npm_(package|lifecycle|config_local_prefix))/.test(name),
  ),
);

export const tsc = join(packageRoot, 'node_modules/.bin/tsc');

export const INSTALL_MS = 1_200_000;
export const RUN_MS = 300_000;

/** A user's project, outside this repository. */
export class Folder {
  readonly path = mkdtempSync(join(tmpdir(), 'sitegraph-user-'));

  constructor(files: Record<string, string> = {}) {
    this.write(files);
  }

  write(files: Record<string, string | Buffer>) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(this.path, name)), { recursive: true });
      writeFileSync(join(this.path, name), content);
    }
  }

  /** Runs a program. Unless it exits with 0, this fails with everything that it printed. */
  run(program: string, ...args: string[]) {
    return new Promise<{ stdout: string; stderr: string }>((resolve, reject) => {
      execFile(program, args, { cwd: this.path, env: usersEnv }, (error, stdout, stderr) =>
        error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve({ stdout, stderr }),
      );
    });
  }

  install(...packages: string[]) {
    return this.run('npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...packages);
  }

  remove() {
    rmSync(this.path, { recursive: true, force: true });
  }
}

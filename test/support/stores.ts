import { cpSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { runCommand } from './command.js';

/** The stores of one test gateway, and what a test may do to them directly. */
export interface TestStores {
  /** The configuration that points a gateway at them. */
  config: object;
  secrets?: string[];
  blobCount(): Promise<number>;
  /**
   * Makes a backup, and returns a function that restores it. The gateway must be stopped for both.
   */
  backUp(): Promise<() => Promise<void>>;
  /** Takes a stopped gateway's data through a backup, with the tools that an operator would use. */
  backUpAndRestore(): Promise<void>;
}

/** Keeps everything in the gateway's data folder, with SQLite as the database. */
export async function folderStores(dataDir: string): Promise<TestStores> {
  return {
    config: {},
    async blobCount() {
      const entries = readdirSync(join(dataDir, 'files'), { recursive: true, withFileTypes: true });
      return entries.filter((entry) => entry.isFile()).length;
    },
    async backUp() {
      const backup = `${dataDir}-backup`;
      cpSync(dataDir, backup, { recursive: true });
      return async () => {
        rmSync(dataDir, { recursive: true });
        cpSync(backup, dataDir, { recursive: true });
        rmSync(backup, { recursive: true });
      };
    },
    async backUpAndRestore() {
      const backup = `${dataDir}-backup`;
      const { code } = await runCommand(['backup', backup, '--data', dataDir], { cwd: dataDir });
      expect(code).toBe(0);
      rmSync(dataDir, { recursive: true });
      renameSync(backup, dataDir);
    },
  };
}

/** The stores that test gateways use. The `cluster` project's set-up file replaces both fields. */
export const defaultStores = {
  database: 'sqlite' as 'sqlite' | 'postgres',
  create: folderStores,
};

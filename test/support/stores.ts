import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/** Where one test gateway keeps things, and what a test may do there behind its back. */
export interface TestStores {
  /** The configuration that points a gateway at them. */
  config: object;
  secrets?: string[];
  blobCount(): Promise<number>;
  /** Gives the function that restores the backup. The gateway must be stopped for both. */
  backUp(): Promise<() => Promise<void>>;
}

async function folderStores(dataDir: string): Promise<TestStores> {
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
  };
}

/** A test file that replaces `create` runs its gateways on other stores. */
export const defaultStores = { create: folderStores };

import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { isLeaseOver, newHolder } from '../db/leases.js';

/**
 * Temporary folders for files on their way to and from a mesh process. They are not in /tmp, which
 * may be held in memory.
 */
export class Scratch {
  private readonly root: string;
  private readonly owner = encodeURIComponent(newHolder());

  constructor(dataDir: string) {
    this.root = join(dataDir, 'scratch');
    // Nothing waits for it, and whatever it cannot remove is met again at the next start.
    this.removeAbandoned().catch(() => {});
  }

  async withFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
    const folder = join(this.root, `${this.owner}+${randomUUID()}`);
    await mkdir(folder, { recursive: true, mode: 0o700 });
    try {
      return await use(folder);
    } finally {
      await remove(folder);
    }
  }

  /** Removes the folders that a killed server has left behind. */
  private async removeAbandoned(): Promise<void> {
    for (const name of await readdir(this.root)) {
      const owner = decodeURIComponent(name.split('+')[0]);
      if (isLeaseOver(owner, Infinity)) await remove(join(this.root, name));
    }
  }
}

function remove(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true, maxRetries: 3 });
}

import { existsSync } from 'node:fs';
import { z } from 'zod';
import type { Secrets } from '../access/secrets.js';
import type { Database } from '../db/database.js';
import { ConfigError } from '../errors/errors.js';
import { hasBeenUsed } from '../index/epochs.js';
import { localPaths } from '../stores/store-urls.js';
import { SourceSecrets } from '../vendor/source-secrets.js';

/** No source can have this name. */
const CLUSTER = '@cluster';

/** Refuses to start a node that would leave its local data behind, or that has the wrong secret. */
export async function checkNode(db: Database, secrets: Secrets, dataDir: string): Promise<void> {
  if (existsSync(localPaths(dataDir).database) && !(await hasBeenUsed(db.read))) {
    throw new ConfigError(
      `${dataDir} holds one machine's keys, tokens and files, and the cluster is still empty. Run "sitegraph migrate" to bring them along, or give another --data folder to start afresh.`,
    );
  }

  // The first node leaves a sealed value, which every later one must be able to open.
  await db.write.transaction().execute(async (write) => {
    const witness = new SourceSecrets({ ...db, read: write, write }, secrets, CLUSTER);
    if (!(await witness.has('witness'))) return witness.set('witness', true);
    if (await witness.get('witness', z.boolean())) return;
    throw new ConfigError(
      'SITEGRAPH_SECRET is not the one that this cluster uses. To change it, give the old one as SITEGRAPH_PREVIOUS_SECRET.',
    );
  });
}

import type { Logger } from 'pino';
import { RateLimiterMemory } from 'rate-limiter-flexible';
import { DatabaseLocks } from '../db/locks.js';
import { openSqlite } from '../db/sqlite.js';
import { FolderBlobStore } from '../files/blob-store.js';
import { LocalQueue } from '../jobs/local-queue.js';
import type { PlatformSettings } from '../settings.js';
import { localEvents } from './events.js';
import { memoryCache } from './memory-cache.js';
import { localPaths } from './store-urls.js';
import type { Stores } from './stores.js';

/** The stores of one machine: SQLite and a folder of files in the data folder, and the rest in memory. */
export function openLocalStores(settings: PlatformSettings, log: Logger): Stores {
  const paths = localPaths(settings.dataDir);
  const db = openSqlite(paths.database);
  const events = localEvents();
  return {
    db,
    blobStore: new FolderBlobStore(paths.files),
    cache: memoryCache(),
    events,
    locks: new DatabaseLocks(db),
    rateLimiter: (options) => new RateLimiterMemory(options),
    queueFor: (runner) => new LocalQueue(db, events, runner, settings, log),
    close: () => db.close(),
  };
}

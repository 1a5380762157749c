// The entry point of this folder, which is imported only when a cluster is configured.
import type { Logger } from 'pino';
import { RateLimiterMemory, RateLimiterRedis } from 'rate-limiter-flexible';
import { DatabaseLocks } from '../db/locks.js';
import type { PlatformSettings } from '../settings.js';
import type { ClusterUrls } from '../stores/store-urls.js';
import type { Stores } from '../stores/stores.js';
import { BullQueue } from './bull-queue.js';
import { openPostgres } from './postgres.js';
import { redisCache } from './redis-cache.js';
import { redisEvents } from './redis-events.js';
import { RedisLink } from './redis.js';
import { S3BlobStore } from './s3-blob-store.js';

export { checkNode } from './check-node.js';

export async function openClusterStores(
  urls: ClusterUrls,
  settings: PlatformSettings,
  log: Logger,
): Promise<Stores> {
  const closers: (() => unknown)[] = [];
  const close = async (): Promise<void> => {
    for (const closer of closers.splice(0).reverse()) await closer();
  };
  try {
    const db = await openPostgres(urls.database);
    closers.push(() => db.close());
    const blobStore = await S3BlobStore.open(urls.storage, settings.limits.uploadSize);
    closers.push(() => blobStore.close());
    const redis = await RedisLink.open(urls.redis, log);
    closers.push(() => redis.close());
    const cache = redisCache(redis);

    const events = await redisEvents(redis);
    return {
      db,
      blobStore,
      cache,
      events,
      // Locks are not kept in Redis: if it restarted empty, two nodes could spend one single-use
      // refresh token.
      locks: new DatabaseLocks(db),
      rateLimiter: (options) =>
        new RateLimiterRedis({
          ...options,
          storeClient: redis.commands,
          keyPrefix: `${redis.prefix}:limits`,
          rejectIfRedisNotReady: true,
          insuranceLimiter: new RateLimiterMemory(options),
        }),
      queueFor: (runner) => new BullQueue(redis, db, events, runner, settings, log),
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

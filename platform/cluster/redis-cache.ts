import KeyvRedis, { createClient } from '@keyv/redis';
import { timeout, TimeoutStrategy } from 'cockatiel';
import Keyv from 'keyv';
import { RECONNECT_MS, REDIS_TIMEOUT_MS, type RedisLink } from './redis.js';

/** A Keyv cache that all nodes share. While Redis is away it holds nothing, and never fails. */
export async function redisCache(redis: RedisLink): Promise<Keyv<string>> {
  const client = createClient({
    url: redis.address,
    disableOfflineQueue: true,
    socket: { reconnectStrategy: RECONNECT_MS },
  });
  const shared = new KeyvRedis<string>(client, { throwOnErrors: true });
  shared.on('error', () => {});
  await shared.getClient();

  const timeLimit = timeout(REDIS_TIMEOUT_MS, TimeoutStrategy.Aggressive);
  /**
   * These keys have no expiry and could not be written, so Redis may come back with their old
   * values.
   */
  const outdated = new Set<string>();
  const attempt = async <T>(work: () => Promise<T>): Promise<T | undefined> => {
    if (!redis.isReady) return undefined;
    const caughtUp = async (): Promise<T> => {
      for (const key of outdated) await shared.delete(key).then(() => outdated.delete(key));
      return work();
    };
    return timeLimit.execute(caughtUp).catch(() => undefined);
  };

  const store = {
    get: (key: string) => attempt(() => shared.get(key)),
    async set(key: string, value: string, ttl?: number) {
      const isSet = await attempt(() => shared.set(key, value, ttl).then(() => true));
      if (!isSet && !ttl) outdated.add(key);
    },
    delete: async (key: string) => (await attempt(() => shared.delete(key))) ?? false,
    clear: () => shared.clear(),
    disconnect: () => shared.disconnect(true),
  };
  shared.namespace = `${redis.prefix}:cache`;
  return new Keyv<string>({ store, useKeyPrefix: false });
}

import Keyv from 'keyv';
import type { RedisLink } from './redis.js';

/** A Keyv cache that all nodes share. While Redis is away it holds nothing, and never fails. */
export function redisCache({ commands, prefix }: RedisLink): Keyv<string> {
  const nameOf = (key: string): string => `${prefix}:cache::${key}`;
  /**
   * These keys have no expiry and could not be written, so Redis may come back with their old
   * values.
   */
  const outdated = new Set<string>();
  const attempt = async <T>(work: () => Promise<T>): Promise<T | undefined> => {
    try {
      for (const key of outdated) await commands.del(nameOf(key)).then(() => outdated.delete(key));
      return await work();
    } catch {
      return undefined;
    }
  };

  const store = {
    get: async (key: string) => (await attempt(() => commands.get(nameOf(key)))) ?? undefined,
    async set(key: string, value: string, ttl?: number) {
      const name = nameOf(key);
      const isSet = await attempt(() =>
        ttl ? commands.set(name, value, 'PX', Math.ceil(ttl)) : commands.set(name, value),
      );
      if (!isSet && !ttl) outdated.add(key);
    },
    delete: async (key: string) => Boolean(await attempt(() => commands.del(nameOf(key)))),
    async clear() {
      for await (const names of commands.scanStream({ match: nameOf('*') })) {
        for (const name of names as string[]) await commands.del(name);
      }
    },
  };
  return new Keyv<string>({ store, useKeyPrefix: false });
}

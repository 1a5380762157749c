// The cache of one machine. A cluster uses Redis instead.
import Keyv from 'keyv';
import { LRUCache } from 'lru-cache';

const MAX_CHARACTERS = 32 * 2 ** 20;

/** A Keyv cache in this process, bounded by the size of what it holds. */
export function memoryCache(): Keyv<string> {
  const entries = new LRUCache<string, { value?: string }>({
    maxSize: MAX_CHARACTERS,
    sizeCalculation: ({ value = '' }, key) => value.length + key.length + 64,
  });
  const store = {
    get: (key: string) => entries.get(key),
    set: (key: string, entry: { value?: string }) => entries.set(key, entry),
    delete: (key: string) => entries.delete(key),
    clear: () => entries.clear(),
  };
  // Strings in memory need no serialising.
  return new Keyv<string>({ store, serialize: undefined, deserialize: undefined });
}

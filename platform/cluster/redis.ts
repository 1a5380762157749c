import { Redis, type RedisOptions } from 'ioredis';
import type { Logger } from 'pino';
import { reasonOf, unusable } from './unusable.js';

/** After this long, a request goes on without Redis. */
export const REDIS_TIMEOUT_MS = 2000;
const RECONNECT_MS = 500;

/** The connections to Redis. Nothing that is kept there is the only copy. */
export class RedisLink {
  /** This begins every key and channel, so that installations can share a server. */
  readonly prefix: string;
  /** Its commands fail at once while Redis is away. */
  readonly commands: Redis;
  private readonly address: string;
  private readonly clients: Redis[] = [];

  private constructor(url: URL) {
    this.prefix = url.searchParams.get('prefix') || 'sitegraph';
    this.address = url.href.split('?')[0];
    this.commands = this.connect({
      lazyConnect: true,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      socketTimeout: REDIS_TIMEOUT_MS,
    });
  }

  static async open(url: URL, log: Logger): Promise<RedisLink> {
    const link = new RedisLink(url);
    let failure: unknown;
    link.commands.on('error', (error) => (failure = error));
    await link.commands.connect().catch((error: unknown) => (failure ??= error));
    if (failure) {
      link.close();
      throw unusable('redis', url, failure);
    }

    let isDown = false;
    link.commands.on('reconnecting', () => {
      const reason = failure ? reasonOf(failure) : 'it closed the connection';
      if (!isDown) log.warn({ reason }, 'Redis is out of reach: working without it');
      isDown = true;
    });
    link.commands.on('ready', () => {
      log.info('Redis is back');
      [isDown, failure] = [false, undefined];
    });
    return link;
  }

  get isReady(): boolean {
    return this.commands.status === 'ready';
  }

  /** Opens another connection. By default its commands wait for as long as Redis is unreachable. */
  connect(options: RedisOptions = {}): Redis {
    const client = new Redis(this.address, {
      maxRetriesPerRequest: null,
      retryStrategy: () => RECONNECT_MS,
      keepAlive: 10_000,
      disconnectTimeout: 100,
      ...options,
    });
    this.clients.push(client);
    // An outage is logged once, for `commands`.
    return client.on('error', () => {});
  }

  close(): void {
    for (const client of this.clients) client.disconnect();
  }
}

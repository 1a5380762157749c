import { randomUUID } from 'node:crypto';
import { type Events, localEvents } from '../stores/events.js';
import type { RedisLink } from './redis.js';

/** Tells this process directly, so that only other nodes are late to hear while Redis is away. */
export async function redisEvents(redis: RedisLink): Promise<Events> {
  const local = localEvents();
  const channel = `${redis.prefix}:events`;
  const sender = `${randomUUID()} `;

  const listener = redis.connect().on('message', (_channel: string, message: string) => {
    if (!message.startsWith(sender)) local.publish(message.slice(sender.length));
  });
  await listener.subscribe(channel);
  return {
    subscribe: local.subscribe,
    publish(topic) {
      local.publish(topic);
      redis.commands.publish(channel, sender + topic).catch(() => {});
    },
  };
}

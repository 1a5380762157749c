import { randomUUID } from 'node:crypto';
import { type Events, localEvents } from '../stores/events.js';
import type { RedisLink } from './redis.js';

/**
 * Events shared through Redis. This process's listeners are told directly, so an outage delays only
 * other nodes.
 */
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

// Publish and subscribe, by which services wake each other. A cluster carries events over Redis.
import { EventEmitter } from 'node:events';

/**
 * Tells listeners that something is worth reading again. Events carry no data and may be lost:
 * the database is the record, and whoever waits also looks by itself now and then.
 */
export interface Events {
  publish(topic: string): void;
  /** Returns the function that ends the subscription. */
  subscribe(topic: string, listener: () => void): () => void;
}

export function localEvents(): Events {
  const emitter = new EventEmitter().setMaxListeners(0);
  return {
    publish: (topic) => void emitter.emit(topic),
    subscribe(topic, listener) {
      emitter.on(topic, listener);
      return () => void emitter.off(topic, listener);
    },
  };
}

/** How soon a change is noticed when its event was lost, or came from a command. */
const LOOK_AGAIN_MS = 2000;

/** Yields at once, then after each burst of events on `topics`, until `signal` aborts. */
export async function* wakeUps(
  events: Events,
  topics: string | readonly string[],
  signal: AbortSignal,
): AsyncGenerator<void> {
  let isDue: boolean;
  let resume = (): void => {};
  const wake = (): void => {
    isDue = true;
    resume();
  };
  const subscriptions = [topics].flat().map((topic) => events.subscribe(topic, wake));
  const timer = setInterval(wake, LOOK_AGAIN_MS);
  signal.addEventListener('abort', wake);
  try {
    while (!signal.aborted) {
      isDue = false;
      yield;
      if (!isDue) await new Promise<void>((resolve) => (resume = resolve));
    }
  } finally {
    for (const unsubscribe of subscriptions) unsubscribe();
    clearInterval(timer);
    signal.removeEventListener('abort', wake);
  }
}

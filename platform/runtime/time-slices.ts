// Keeps long loops on the main thread from holding up requests.
import { setImmediate as nextTurn } from 'node:timers/promises';

/** A request waits for one slice of each loop that is running. */
const SLICE_MS = 0.25;

/**
 * Iterates over `items`, and yields to the event loop after each time slice so that waiting
 * requests are served.
 */
export async function* inTimeSlices<T>(items: Iterable<T> | AsyncIterable<T>): AsyncGenerator<T> {
  let began = performance.now();
  for await (const item of items) {
    yield item;
    if (performance.now() - began < SLICE_MS) continue;
    await nextTurn();
    began = performance.now();
  }
}

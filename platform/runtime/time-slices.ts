import { setImmediate as breathe } from 'node:timers/promises';

/** A request waits for one slice of each loop that is running. */
const SLICE_MS = 0.25;

/** For a long loop on the thread that serves requests: it lets those that are waiting go first. */
export async function* inTimeSlices<T>(items: Iterable<T> | AsyncIterable<T>): AsyncGenerator<T> {
  let began = performance.now();
  for await (const item of items) {
    yield item;
    if (performance.now() - began < SLICE_MS) continue;
    await breathe();
    began = performance.now();
  }
}

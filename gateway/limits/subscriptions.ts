import { ACCESS_CHANGED } from '../../platform/access/api-keys.js';
import { ApiError } from '../../platform/errors/errors.js';
import type { Context } from '../../platform/graph/index.js';
import { wakeUps } from '../../platform/stores/events.js';
import { publicError, type Result } from '../federation/results.js';

const end = { done: true, value: undefined } as const;

/** Counts each caller's open subscriptions, and ends them when the caller may no longer listen. */
export class Subscriptions {
  private readonly counts = new Map<string, number>();

  constructor(private readonly limit: number) {}

  /** Counts a subscription as open from now until the request's signal aborts. */
  reserve({ caller: { id }, request: { signal } }: Context): void {
    signal.throwIfAborted();
    const count = this.counts.get(id) ?? 0;
    if (count >= this.limit) {
      const message = `The key already has ${this.limit} open subscriptions (limits.subscriptions).`;
      throw new ApiError('RATE_LIMITED', message);
    }
    this.counts.set(id, count + 1);
    signal.addEventListener('abort', () => {
      const left = (this.counts.get(id) ?? 1) - 1;
      if (left > 0) this.counts.set(id, left);
      else this.counts.delete(id);
    });
  }

  /** Wraps a stream so that, if it fails or its key stops being valid, a last result says why. */
  supervise(events: AsyncIterable<Result>, context: Context): AsyncIterableIterator<Result> {
    const source = events[Symbol.asyncIterator]();
    let isOver = false;
    let interrupt = (_error: unknown): void => {};
    let giveUp = (_result: typeof end): void => {};
    let failure: unknown;
    watchCaller(context).catch((error: unknown) => interrupt((failure = error)));

    const close = async (): Promise<IteratorResult<Result>> => {
      isOver = true;
      // The transport frees the caller's place only once its wait for an event has ended.
      giveUp(end);
      await source.return?.();
      return end;
    };
    const pull = (): Promise<IteratorResult<Result>> =>
      new Promise((resolve, reject) => {
        interrupt = reject;
        giveUp = resolve;
        if (failure) reject(failure);
        else source.next().then(resolve, reject);
      });
    return {
      [Symbol.asyncIterator]() {
        return this;
      },
      return: close,
      async next() {
        try {
          return isOver ? end : await pull();
        } catch (error) {
          await close();
          return { done: false, value: { errors: [publicError(error, context)] } };
        }
      },
    };
  }
}

/** Rejects when the caller's key or secret stops being valid, even while nothing else happens. */
async function watchCaller({ platform, caller, request }: Context): Promise<void> {
  for await (const _ of wakeUps(platform.events, ACCESS_CHANGED, request.signal)) {
    await platform.callers.refresh(caller);
  }
}

// Gives each key a bounded share of the process, so that one key cannot starve the others.
import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ApiError } from '../../platform/errors/errors.js';
import { ByteSemaphore } from './byte-semaphore.js';
import type { Limits } from './over-limit.js';

/** A request or an answer of up to this size never waits for memory. */
export const LARGE_BYTES = 128 * 1024;
/**
 * A key may hold this many times the size limit. A request or an answer of unknown size reserves
 * the full limit, so two of them never fit at once.
 */
const MEMORY_FACTOR = 1.5;

/**
 * Tracks one key's share of this process over all its connections: open requests, memory, and turns
 * of the event loop.
 */
export class Share {
  open = 0;
  readonly requests: ByteSemaphore;
  readonly answers: ByteSemaphore;
  /** Resolves when the key may have its next turn. */
  lastTurn: Promise<void> = Promise.resolve();

  constructor({ bodySize, answerSize }: Limits) {
    this.requests = new ByteSemaphore(MEMORY_FACTOR * bodySize, 'requests');
    this.answers = new ByteSemaphore(MEMORY_FACTOR * answerSize, 'answers');
  }

  /**
   * Resolves for one of the key's waiters in each turn of the event loop, so that other keys are
   * served in between.
   */
  turn(): Promise<void> {
    const turn = this.lastTurn;
    this.lastTurn = turn.then(() => nextTurn());
    return turn;
  }
}

export class Shares {
  private readonly shares = new Map<string, Share>();

  constructor(private readonly limits: Limits) {}

  of(callerId: string): Share {
    return this.shares.get(callerId) ?? new Share(this.limits);
  }

  /** Counts a request, an operation or a socket as open until `signal` aborts. */
  enter(callerId: string, signal: AbortSignal): Share {
    signal.throwIfAborted();
    const share = this.of(callerId);
    if (share.open >= this.limits.openRequests) {
      const message = `The key already has ${share.open} open requests and sockets (limits.openRequests).`;
      throw new ApiError('RATE_LIMITED', message, { retryAfter: 1 });
    }
    // Each of the request's fields may add an abort listener while it waits.
    setMaxListeners(0, signal);
    share.open++;
    this.shares.set(callerId, share);
    signal.addEventListener('abort', () => {
      if (--share.open === 0) void this.forget(callerId, share);
    });
    return share;
  }

  /**
   * Drops a share only after its last turn. Otherwise each request in a burst of very short ones
   * would get a new share, and never wait.
   */
  private async forget(callerId: string, share: Share): Promise<void> {
    await share.lastTurn;
    if (share.open === 0 && this.shares.get(callerId) === share) this.shares.delete(callerId);
  }
}

import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import { type RateLimiterAbstract, RateLimiterRes } from 'rate-limiter-flexible';
import { ApiError } from '../../platform/errors/errors.js';
import type { Stores } from '../../platform/stores/stores.js';

/** Tracks what each key may still spend in this minute, across all nodes. */
export class Budgets {
  private readonly limiter: RateLimiterAbstract;
  /**
   * Holds the keys that were last seen with nothing left. Only these are looked up before a request
   * is read.
   */
  private readonly spent = new LRUCache<string, true>({ max: 10_000 });

  constructor(
    private readonly points: number,
    stores: Pick<Stores, 'rateLimiter'>,
    private readonly log: Logger,
  ) {
    this.limiter = stores.rateLimiter({ points, duration: 60 });
  }

  /** Returns how long the key must wait until it has points to spend, or 0 if it has some now. */
  async waitMsOf(callerId: string): Promise<number> {
    if (!this.spent.has(callerId)) return 0;
    const state = await this.limiter.get(callerId);
    if (state && state.consumedPoints >= this.points) return Math.max(state.msBeforeNext, 0);
    this.spent.delete(callerId);
    return 0;
  }

  /** Takes points and returns how many are left. It throws `RATE_LIMITED` if there are too few. */
  async withdraw(callerId: string, points: number): Promise<number> {
    try {
      return (await this.limiter.consume(callerId, points)).remainingPoints;
    } catch (rejection) {
      if (!(rejection instanceof RateLimiterRes)) throw rejection;
      this.charge(callerId, -points);
      throw this.rateLimitError(rejection.msBeforeNext);
    }
  }

  /** Charges for work that has been done, so it never fails. A negative amount is a refund. */
  charge(callerId: string, points: number): void {
    if (points === 0) return;
    this.limiter.penalty(callerId, points).then(
      ({ consumedPoints }) => consumedPoints >= this.points && this.spent.set(callerId, true),
      (error: unknown) => this.log.warn({ err: error }, 'could not charge a key'),
    );
  }

  rateLimitError(waitMs: number): ApiError {
    const retryAfter = Math.max(Math.ceil(waitMs / 1000), 1);
    const message = `The key has spent its ${this.points} for this minute (limits.costPerMinute). Try again in ${retryAfter} s.`;
    return new ApiError('RATE_LIMITED', message, { retryAfter });
  }
}

import { hash } from 'node:crypto';
import type { GraphQLSchema } from 'graphql';
import { LRUCache } from 'lru-cache';
import { type RateLimiterAbstract, RateLimiterRes } from 'rate-limiter-flexible';
import { Fault } from '../../platform/errors.js';
import type { Platform } from '../../platform/platform.js';
import { keyOf, type Operation } from '../federation/engine.js';
import { type CallsVendor, OperationCost } from './cost.js';
import { type Limits, overLimit } from './document-limits.js';

/** What an answer carries as `extensions.cost`. */
export interface CostReport {
  /** What the operation would cost if every page were full, which is what `limits.cost` bounds. */
  requested: number;
  /** What it did cost, which is what the key is charged. */
  actual: number;
  /** What the key has left in this minute. */
  remaining: number;
}

/** Decides whether a valid operation may run now, and charges its caller for it. */
export class Admission {
  private readonly limits: Limits;
  private readonly budgets: RateLimiterAbstract;
  private readonly costs = new LRUCache<string, OperationCost>({
    max: 1000,
    maxSize: 500_000,
    sizeCalculation: (_, key) => key.length,
  });

  constructor(
    private readonly platform: Platform,
    private readonly schema: GraphQLSchema,
    private readonly callsVendor: CallsVendor,
  ) {
    this.limits = platform.settings.limits;
    this.budgets = platform.stores.rateLimiter({ points: this.limits.costPerMinute, duration: 60 });
  }

  /** Returns the function that settles the charge, given the answer's data. */
  async admit(operation: Operation): Promise<(data: unknown) => CostReport> {
    const { limits } = this;
    const { id, operationHashes } = operation.context.caller;
    if (operationHashes && !operationHashes.includes(hash('sha256', operation.source))) {
      throw new Fault('FORBIDDEN', "This operation is not on the key's allow-list.");
    }
    const cost = this.costOf(operation);
    const requested = cost.requested(operation.variables);
    if (requested > limits.cost) {
      throw overLimit(
        `Ask for smaller pages: the operation may cost ${requested}, which is more`,
        limits,
        'cost',
      );
    }

    // Few operations cost all that they might. A deposit still bounds how many can start at once.
    const deposit = Math.min(requested, Math.ceil(limits.costPerMinute / 200));
    const { remainingPoints } = await this.withdraw(id, deposit);
    return (data) => {
      const actual = cost.actual(data);
      if (actual !== deposit) this.adjust(id, actual - deposit);
      return { requested, actual, remaining: Math.max(remainingPoints + deposit - actual, 0) };
    };
  }

  private costOf(operation: Operation): OperationCost {
    const key = keyOf(operation);
    let cost = this.costs.get(key);
    if (!cost)
      this.costs.set(key, (cost = new OperationCost(this.schema, this.callsVendor, operation)));
    return cost;
  }

  private async withdraw(callerId: string, points: number): Promise<RateLimiterRes> {
    try {
      return await this.budgets.consume(callerId, points);
    } catch (refusal) {
      if (!(refusal instanceof RateLimiterRes)) throw refusal;
      this.adjust(callerId, -points);
      const retryAfter = Math.max(Math.ceil(refusal.msBeforeNext / 1000), 1);
      const message = `The key has spent its ${this.limits.costPerMinute} for this minute (limits.costPerMinute). Try again in ${retryAfter} s.`;
      throw new Fault('RATE_LIMITED', message, { retryAfter });
    }
  }

  private adjust(callerId: string, points: number): void {
    this.budgets.penalty(callerId, points).catch((error: unknown) => {
      this.platform.log.warn({ err: error }, 'could not charge for an operation');
    });
  }
}

import { hash } from 'node:crypto';
import {
  getIntrospectionQuery,
  type GraphQLSchema,
  type OperationDefinitionNode,
  OperationTypeNode,
  parse,
} from 'graphql';
import { LRUCache } from 'lru-cache';
import { ApiError } from '../../platform/errors/errors.js';
import type { Context } from '../../platform/graph/index.js';
import type { ActivityLog } from '../../platform/history/activity-log.js';
import type { Platform } from '../../platform/platform.js';
import { restFor } from '../../platform/runtime/abort.js';
import { keyOf, type Operation } from '../federation/engine.js';
import { publicError, type Result } from '../federation/results.js';
import { AnswerMeter } from './answer-meter.js';
import { Budgets } from './budgets.js';
import { type FieldCost, FIELDS_PER_POINT, OperationCost, type Price } from './cost.js';
import { type Limits, overLimit } from './over-limit.js';
import { type Share, Shares } from './shares.js';

/** A response carries this as `extensions.cost`. */
export interface CostReport {
  /** This is the cost if every page were full, which `limits.cost` bounds. */
  requested: number;
  /** This is the real cost, which is charged to the key. */
  actual: number;
  /** This is what the key has left in this minute. */
  remaining: number;
}

const REJECTED_REQUEST_COST = 100;
const REJECTED_BYTES_PER_POINT = 100;
const ANSWER_BYTES_PER_POINT = 1000;
/**
 * This is charged for validating, planning and compiling each whole 1,000 characters of a new
 * document.
 */
const NEW_DOCUMENT_COST = 100;
/**
 * An operation may introspect this many times as many fields as the fullest standard introspection
 * query.
 */
const INTROSPECTIONS = 2;

/**
 * A subgraph served alone uses this price for an operation that our gateway has already charged
 * for.
 */
const prepaid: Price = { requested: 0, introspected: 0, actual: () => 0 };

export type AdmissionServices = Pick<Platform, 'settings' | 'stores' | 'activity' | 'log'>;

type Events = AsyncIterable<Result>;

/** Decides whether a caller's request may run now, bounds its answer, and charges the caller for it. */
export class Admission {
  readonly shares: Shares;
  private readonly limits: Limits;
  private readonly budgets: Budgets;
  private readonly activity: ActivityLog;
  private readonly costs = new LRUCache<string, OperationCost>({
    max: 1000,
    maxSize: 250_000,
    sizeCalculation: (_, key) => key.length,
  });
  private wholeSchema?: number;

  constructor(
    { settings, stores, activity, log }: AdmissionServices,
    private readonly schema: GraphQLSchema,
    private readonly fieldCost: FieldCost,
  ) {
    this.limits = settings.limits;
    this.budgets = new Budgets(this.limits.costPerMinute, stores, log);
    this.activity = activity;
    this.shares = new Shares(this.limits);
  }

  /**
   * Admits a request before its body is read. The request counts as open until its signal aborts.
   */
  async enter({ caller, request }: Context): Promise<Share> {
    if (!request.isAdmitted) this.activity.count(caller, 'requests');
    const waitMs = request.isAdmitted ? 0 : await this.budgets.waitMsOf(caller.id);
    if (waitMs > 0) throw this.budgets.rateLimitError(waitMs);
    return this.shares.enter(caller.id, request.signal);
  }

  /**
   * Waits for the key's turn before a document is parsed, so that a burst from one key lets other
   * keys in between.
   */
  async awaitTurn({ caller, request }: Context): Promise<void> {
    await this.shares.of(caller.id).turn();
    request.signal.throwIfAborted();
  }

  chargeRejectedRequest({ caller }: Pick<Context, 'caller'>, bytes: number): void {
    this.budgets.charge(
      caller.id,
      REJECTED_REQUEST_COST + Math.floor(bytes / REJECTED_BYTES_PER_POINT),
    );
  }

  /**
   * Throws if the operation may not begin. If it is stopped midway, its result has null for its
   * data.
   */
  async run(operation: Operation, execute: () => Promise<Result>): Promise<Result> {
    const { context } = operation;
    const { price, settle } = await this.admit(operation);
    const meter = new AnswerMeter(context, this.shares.of(context.caller.id));
    let result: Result;
    try {
      result = await meter.watch(async () => {
        meter.count(price.introspected);
        await meter.throttle(price.introspected);
        return meter.finish(await execute());
      });
    } catch (error) {
      const wasStopped = meter.isStopped;
      meter.release();
      if (!wasStopped) {
        settle(1);
        throw error;
      }
      result = { data: null, errors: [publicError(stoppedIn(operation, error), context)] };
    }
    const cost = settle(costOf(result, price, meter) + takeSpent(context));
    return cost ? { ...result, extensions: { cost } } : result;
  }

  /** Admits a subscription. Returns the function that bounds its events, and charges for each. */
  async subscribe(operation: Operation): Promise<(events: Events) => Events> {
    const { context } = operation;
    const { caller, request } = context;
    const { price, settle } = await this.admit(operation);
    settle(1);
    let meter: AnswerMeter | undefined;
    const next = async (source: AsyncIterator<Result>): Promise<IteratorResult<Result>> => {
      // The transport asks for an event only once it has sent the one before.
      meter?.release();
      const waitMs = await this.budgets.waitMsOf(caller.id);
      if (waitMs > 0) await restFor(waitMs, request.signal);
      const share = this.shares.of(caller.id);
      await share.turn();
      const own = (meter = new AnswerMeter(context, share));
      const event = await own.watch<IteratorResult<Result>>(async () => {
        const made = await source.next();
        return made.done ? made : { value: await own.finish(made.value) };
      });
      if (event.done) return event;
      const cost = costOf(event.value, price, own) + takeSpent(context);
      if (request.isAdmitted) return event;
      this.budgets.charge(caller.id, cost);
      this.activity.count(caller, 'cost', cost);
      return event;
    };
    return (events) => ({
      [Symbol.asyncIterator]() {
        const source = events[Symbol.asyncIterator]();
        return { next: () => next(source), return: source.return?.bind(source) };
      },
    });
  }

  private async admit(
    operation: Operation,
  ): Promise<{ price: Price; settle: (actual: number) => CostReport | undefined }> {
    const { limits, budgets } = this;
    const { caller, request } = operation.context;
    if (request.isAdmitted) return { price: prepaid, settle: () => undefined };
    const { id, operationHashes } = caller;
    if (operationHashes && !operationHashes.includes(hash('sha256', operation.source))) {
      throw new ApiError('FORBIDDEN', "This operation is not on the key's allow-list.");
    }
    const price = this.priceOf(operation);
    const { requested } = price;
    if (requested > limits.cost) {
      const subject = `Ask for smaller pages, or send less: the operation may cost ${requested}, which is more`;
      throw overLimit(subject, limits, 'cost');
    }

    // Few operations cost their full price, so only a deposit is taken. It still bounds how many
    // can start at once.
    const deposit = Math.min(requested, Math.ceil(limits.costPerMinute / 200));
    const left = await budgets.withdraw(id, deposit);
    const settle = (actual: number): CostReport => {
      budgets.charge(id, actual - deposit);
      this.activity.count(caller, 'cost', actual);
      return { requested, actual, remaining: Math.max(left + deposit - actual, 0) };
    };
    return { price, settle };
  }

  private priceOf(operation: Operation): Price {
    const { source, variables, context } = operation;
    const key = keyOf(operation);
    let cost = this.costs.get(key);
    if (!cost) {
      this.costs.set(key, (cost = new OperationCost(this.schema, this.fieldCost, operation)));
      this.budgets.charge(context.caller.id, NEW_DOCUMENT_COST * Math.floor(source.length / 1000));
    }
    const max = (): number => INTROSPECTIONS * (this.wholeSchema ??= this.measureSchema());
    const price = cost.priceOf(variables, max);
    if (price.introspected === 0 || price.introspected <= max()) return price;
    const message = `The operation introspects more than ${max()} fields, which is twice the whole schema.`;
    throw new ApiError('QUERY_TOO_COSTLY', message);
  }

  private measureSchema(): number {
    const document = parse(
      getIntrospectionQuery({
        specifiedByUrl: true,
        directiveIsRepeatable: true,
        schemaDescription: true,
        inputValueDeprecation: true,
        oneOf: true,
      }),
    );
    const definition = document.definitions[0] as OperationDefinitionNode;
    const cost = new OperationCost(this.schema, this.fieldCost, { document, definition });
    return cost.priceOf({}, () => Infinity).introspected;
  }
}

/**
 * Marks a stopped mutation as not retryable, since it may have run and only its response was
 * refused.
 */
function stoppedIn({ definition }: Operation, error: unknown): unknown {
  if (definition.operation !== OperationTypeNode.MUTATION || !(error instanceof ApiError))
    return error;
  const message = `${error.message} The mutations may have taken effect.`;
  return new ApiError(error.code, message, { retryable: false });
}

/** Returns what resolvers have charged, and starts the count anew for a subscription's next event. */
function takeSpent(context: Context): number {
  const points = Math.floor(context.spent);
  context.spent = 0;
  return points;
}

/** An answer of long strings or of numbers, or one that was stopped, costs more than its objects do. */
function costOf(
  { data, errors = [] }: Result,
  price: Price,
  { fields, bytes }: AnswerMeter,
): number {
  const bySize = Math.max(fields / FIELDS_PER_POINT, bytes / ANSWER_BYTES_PER_POINT);
  return Math.max(price.actual(data) + errors.length, Math.floor(bySize));
}

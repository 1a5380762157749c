import type { Context } from '../../platform/graph/index.js';
import { isData, type Result } from '../federation/results.js';
import type { Reservation } from './byte-semaphore.js';
import { type Limits, overLimit } from './over-limit.js';
import { LARGE_BYTES, type Share } from './shares.js';

/** An object in a list counts as this many fields, since it has been loaded into memory. */
export const OBJECT_WEIGHT = 5;
/** A number or a string in a list counts as this many fields. */
export const ITEM_WEIGHT = 0.1;
/** A computed field, such as a signed URL, counts as this many plain fields. */
export const RESOLVER_WEIGHT = 4;
export const ERROR_WEIGHT = 40;
/**
 * This many fields are resolved in one turn of the event loop. An answer with more counts as large.
 */
export const SLICE_FIELDS = 5000;
/** The pages that are loaded at once for one answer may ask for this many items in total. */
const SLICE_ITEMS = 1000;

/** The stitching engine makes each field a second time, from what the subgraphs gave. */
export type Stage = 'resolved' | 'merged';

const meters = new WeakMap<object, AnswerMeter>();

export function meterOf({ request }: Context): AnswerMeter | undefined {
  return meters.get(request);
}

/**
 * Resolvers return this once the answer has been refused, so that work that waits for it is
 * dropped.
 */
export function never(): Promise<never> {
  return new Promise(() => {});
}

/**
 * Counts an answer while it is made, since no price can know how long a list or a string will be.
 * It spreads a large one over turns of the event loop, and stops one that passes a limit.
 */
export class AnswerMeter {
  isStopped = false;
  bytes = 0;
  private readonly counts: Record<Stage, number> = { resolved: 0, merged: 0 };
  private readonly limits: Limits;
  private readonly signal: AbortSignal;
  private abandon: (reason: unknown) => void = () => {};
  private sinceTurn = 0;
  private gate?: Promise<void>;
  private reservation?: Promise<Reservation>;
  private pages = {
    items: 0,
    loads: [] as unknown[],
    start: undefined as Promise<void> | undefined,
  };

  constructor(
    { request, platform }: Context,
    private readonly share: Share,
  ) {
    this.limits = platform.settings.limits;
    this.signal = request.signal;
    meters.set(request, this);
  }

  get fields(): number {
    return Math.max(this.counts.resolved, this.counts.merged);
  }

  /** Resolves with the result of `work`, or rejects as soon as the answer passes a limit. */
  watch<T>(work: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.abandon = (reason) => reject(reason as Error);
      work().then(resolve, reject);
    });
  }

  /** Counts fields and bytes that are about to be produced. */
  count(fields: number, bytes = 0, stage: Stage = 'resolved'): void {
    if (this.isStopped) return;
    const { limits } = this;
    this.counts[stage] += fields;
    this.bytes += bytes;
    if (this.fields > limits.answerFields) {
      this.stop(overLimit('Ask for less: the answer has more fields', limits, 'answerFields'));
    } else if (this.bytes > limits.answerSize) this.stop(this.tooLarge());
  }

  /**
   * Returns a promise to wait for before resolving this many fields, or undefined while the answer
   * is small.
   */
  throttle(fields: number): Promise<void> | undefined {
    if (this.isStopped) return never();
    if ((this.sinceTurn += fields) < SLICE_FIELDS) return this.gate;
    this.sinceTurn = 0;
    this.gate = this.inTurn(this.gate ?? this.reserve(this.limits.answerSize));
    return this.gate;
  }

  /**
   * Loads pages in batches of bounded size, since pages that are requested together are loaded in
   * one SQL statement.
   */
  loadPage(items: number, load: () => unknown): unknown {
    if (this.pages.items >= SLICE_ITEMS) {
      const start = this.inTurn(Promise.allSettled(this.pages.loads));
      this.pages = { items: 0, loads: [], start: start.then(() => this.gate) };
    }
    const { start, loads } = this.pages;
    const page = start ? start.then(() => (this.isStopped ? never() : load())) : load();
    this.pages.items += Math.max(items, 1);
    loads.push(page);
    return page;
  }

  /** Measures the finished answer, and reserves memory for it until it has been sent. */
  async finish(result: Result): Promise<Result> {
    const { answerSize } = this.limits;
    const errors = result.errors?.map((error) => error.toJSON());
    this.bytes = bytesOf([result.data, errors], answerSize);
    if (this.bytes > answerSize) this.stop(this.tooLarge());
    else if (this.reservation || this.bytes > LARGE_BYTES) {
      await this.reserve(this.bytes).then(
        (reservation) => reservation.shrinkTo(this.bytes),
        (error: unknown) => this.stop(error),
      );
    }
    return this.isStopped ? never() : result;
  }

  /** Frees the memory reserved for an answer that has been sent or refused. */
  release(): void {
    this.isStopped = true;
    this.reservation?.then(
      (reservation) => reservation.shrinkTo(0),
      () => {},
    );
  }

  private reserve(bytes: number): Promise<Reservation> {
    return (this.reservation ??= this.share.answers.take(bytes, this.signal));
  }

  /**
   * Waits for `before` and then for the key's turn, and never rejects. If the caller has
   * disconnected, its memory has been released, so the answer is stopped.
   */
  private async inTurn(before: Promise<unknown>): Promise<void> {
    try {
      await before;
      await this.share.turn();
      this.signal.throwIfAborted();
    } catch (error) {
      this.stop(error);
    }
    if (this.isStopped) await never();
  }

  private stop(reason: unknown): void {
    this.isStopped = true;
    this.abandon(reason);
  }

  private tooLarge(): Error {
    return overLimit('Ask for less: the answer has more bytes', this.limits, 'answerSize');
  }
}

/**
 * Counts the copies of an entity, which is fetched once however often the answer holds it. It
 * throws if they pass a limit.
 */
export function countCopies(context: Context, entity: object, copies: number): void {
  const meter = copies > 0 ? meterOf(context) : undefined;
  meter?.count(copies * fieldsIn(entity));
  if (meter?.isStopped) throw new Error('The answer has been refused.');
}

function fieldsIn(value: object): number {
  const weight = Array.isArray(value) ? ITEM_WEIGHT : 1;
  let fields = 0;
  for (const inner of Object.values(value)) fields += isData(inner) ? 1 + fieldsIn(inner) : weight;
  return fields;
}

/** Estimates the size of a value as JSON, and stops counting past `max`. */
function bytesOf(value: unknown, max: number): number {
  if (typeof value === 'string') return Buffer.byteLength(value) + 2;
  if (!isData(value)) return typeof value === 'number' && !Number.isInteger(value) ? 18 : 5;
  let bytes = 2;
  if (Array.isArray(value)) {
    for (const item of value) if ((bytes += bytesOf(item, max - bytes) + 1) > max) break;
    return bytes;
  }
  for (const key in value) {
    if ((bytes += key.length + 4 + bytesOf(value[key], max - bytes)) > max) break;
  }
  return bytes;
}

// Work that the first reader of a file starts and all its readers share, such as drawing its picture.
import type { Caller } from '../access/caller.js';
import type { Locks } from '../db/locks.js';
import { ApiError, UserError } from '../errors/errors.js';
import { withSignal } from '../runtime/abort.js';
import { FairSlots } from '../runtime/fair-slots.js';

/** One caller may have this much work waiting, which is a full page of a list. */
const MAX_WAITING = 250;
const MAX_SECONDS = 60;

export interface Deadline {
  signal: AbortSignal;
  /** The first call says that a process has begun the task. */
  progress(): void;
}

/** Runs each piece of work once, however many requests and processes ask for it together. */
export class SharedWork<Outcome> {
  private readonly running = new Map<string, Promise<Outcome>>();
  private readonly slots: FairSlots;

  constructor(
    private readonly locks: Locks,
    concurrency: number,
    /** This opens the message that a caller gets when there is too much to do. */
    private readonly busyMessage: string,
    private readonly stopping: AbortSignal,
  ) {
    this.slots = new FairSlots(concurrency);
  }

  has(name: string): boolean {
    return this.running.has(name);
  }

  /**
   * Requests to this process share a promise by `name`, and processes take turns at `lock`. So
   * `work` must first look for what another has stored.
   */
  once(name: string, caller: Caller, work: () => Promise<Outcome>, lock = name): Promise<Outcome> {
    const { locks, stopping } = this;
    const known = this.running.get(name);
    if (known) return known;
    if (this.slots.waitingOf(caller.id) >= MAX_WAITING) throw this.tooBusy();

    const outcome = this.slots
      .run(caller.id, stopping, () => locks.hold(lock, work, stopping))
      .catch((error: unknown) => {
        throw stopping.aborted ? this.tooBusy() : error;
      })
      .finally(() => this.running.delete(name));
    this.running.set(name, outcome);
    return outcome;
  }

  /**
   * Limits a picture's wait for its bytes and a process, and then separately its task. Only a task
   * that is too slow is the file's fault, and throws a `UserError`.
   */
  async inTime<T>(work: (deadline: Deadline) => Promise<T>): Promise<T> {
    const overdue = new AbortController();
    let hasBegun = false;
    const timer = setTimeout(
      () => overdue.abort(hasBegun ? tooSlow() : this.tooBusy()),
      MAX_SECONDS * 1000,
    );
    const progress = (): void => {
      if (!hasBegun) timer.refresh();
      hasBegun = true;
    };
    try {
      const signals = [overdue.signal, this.stopping];
      return await withSignal(signals, undefined, (signal) => work({ signal, progress }));
    } catch (error) {
      throw overdue.signal.aborted ? overdue.signal.reason : error;
    } finally {
      clearTimeout(timer);
    }
  }

  tooBusy(): ApiError {
    return new ApiError('RATE_LIMITED', `${this.busyMessage} just now. Ask again soon.`);
  }

  /** Resolves when no work is under way. */
  async settle(): Promise<void> {
    await Promise.allSettled(this.running.values());
  }
}

function tooSlow(): UserError {
  return new UserError('TIME_LIMIT_EXCEEDED', `Drawing it took more than ${MAX_SECONDS} seconds.`);
}

// Work that the first reader of a file starts and all its readers share, such as drawing its picture.
import type { Caller } from '../access/caller.js';
import type { Locks } from '../db/locks.js';
import { ApiError } from '../errors/errors.js';
import { FairSlots } from '../runtime/fair-slots.js';

/** One caller may have this much work waiting, which is a full page of a list. */
const MAX_WAITING = 250;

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

  tooBusy(): ApiError {
    return new ApiError('RATE_LIMITED', `${this.busyMessage} just now. Ask again soon.`);
  }

  /** Resolves when no work is under way. */
  async settle(): Promise<void> {
    await Promise.allSettled(this.running.values());
  }
}

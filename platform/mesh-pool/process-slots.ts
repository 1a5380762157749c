// Decides which task gets a mesh process next.
import { withSignal } from '../runtime/abort.js';
import { FairSlots } from '../runtime/fair-slots.js';

type Work<T> = (signal: AbortSignal) => Promise<T>;

const BACKGROUND = 'background work';

/**
 * Callers take turns at the processes. Background work may use all that are idle, but never keeps
 * the last one from a job: the task that began last is then stopped, and begins again later.
 */
export class ProcessSlots {
  private readonly slots: FairSlots;
  private readonly backgroundTurns: FairSlots;
  /** The background tasks that hold a process, oldest first. */
  private readonly background = new Set<AbortController>();

  constructor(private readonly count: number) {
    this.slots = new FairSlots(count, BACKGROUND);
    this.backgroundTurns = new FairSlots(count);
  }

  run<T>(callerId: string, signal: AbortSignal, work: Work<T>): Promise<T> {
    // With one process, a task that gave way to every job might never end.
    if (this.count > 1 && this.background.size === this.count) [...this.background].at(-1)?.abort();
    return this.slots.run(callerId, signal, () => work(signal));
  }

  runBehind<T>(callerId: string, signal: AbortSignal, work: Work<T>): Promise<T> {
    return this.backgroundTurns.run(callerId, signal, async () => {
      for (;;) {
        const interruption = new AbortController();
        const attempt = (): Promise<T> => {
          this.background.add(interruption);
          return withSignal([signal, interruption.signal], undefined, work).finally(() =>
            this.background.delete(interruption),
          );
        };
        try {
          return await this.slots.run(BACKGROUND, signal, attempt);
        } catch (error) {
          if (!interruption.signal.aborted) throw error;
        }
      }
    });
  }
}

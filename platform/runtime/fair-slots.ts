// Limits concurrent work without letting one caller starve the others.
import { RoundRobin } from './round-robin.js';

interface CallerQueue {
  owner: string;
  running: number;
  waiting: Set<() => void>;
}

/**
 * A semaphore that is fair between callers: they take turns, and each one's own work keeps its
 * order.
 */
export class FairSlots {
  private readonly queues = new Map<string, CallerQueue>();
  private readonly roundRobin = new RoundRobin();

  /** The work of `lastOwner` begins only when no other owner's is waiting. */
  constructor(
    private free: number,
    private readonly lastOwner?: string,
  ) {}

  waitingOf(owner: string): number {
    return this.queues.get(owner)?.waiting.size ?? 0;
  }

  /**
   * Work that is still waiting when `signal` aborts leaves the queue, and rejects with the signal's
   * reason.
   */
  async run<T>(owner: string, signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    signal?.throwIfAborted();
    const queue = this.queues.get(owner) ?? { owner, running: 0, waiting: new Set() };
    this.queues.set(owner, queue);
    await new Promise<void>((resolve, reject) => {
      const proceed = (): void => {
        signal?.removeEventListener('abort', leave);
        resolve();
      };
      const leave = (): void => {
        queue.waiting.delete(proceed);
        this.forgetIfIdle(queue);
        reject(signal?.reason as Error);
      };
      queue.waiting.add(proceed);
      signal?.addEventListener('abort', leave, { once: true });
      this.fill();
    });
    try {
      return await work();
    } finally {
      queue.running--;
      this.free++;
      this.forgetIfIdle(queue);
      this.fill();
    }
  }

  private fill(): void {
    if (this.free === 0) return;
    const queues = [...this.queues.values()].filter(({ waiting }) => waiting.size > 0);
    const queue =
      this.roundRobin.next(queues.filter(({ owner }) => owner !== this.lastOwner)) ?? queues.at(0);
    if (!queue) return;
    const [proceed] = queue.waiting;
    queue.waiting.delete(proceed);
    queue.running++;
    this.free--;
    proceed();
  }

  private forgetIfIdle({ owner, running, waiting }: CallerQueue): void {
    if (running + waiting.size === 0) this.queues.delete(owner);
  }
}

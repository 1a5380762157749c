import { RoundRobin } from './round-robin.js';

interface Line {
  owner: string;
  held: number;
  waiting: Set<() => void>;
}

/** Bounds how much work runs at once. Callers take turns, and each one's own work keeps its order. */
export class FairSlots {
  private readonly lines = new Map<string, Line>();
  private readonly roundRobin = new RoundRobin();

  constructor(private free: number) {}

  waitingOf(owner: string): number {
    return this.lines.get(owner)?.waiting.size ?? 0;
  }

  /** Work that is still waiting when `signal` aborts leaves the line, with the signal's reason. */
  async run<T>(owner: string, signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    signal?.throwIfAborted();
    const line = this.lines.get(owner) ?? { owner, held: 0, waiting: new Set() };
    this.lines.set(owner, line);
    await new Promise<void>((resolve, reject) => {
      const proceed = (): void => {
        signal?.removeEventListener('abort', leave);
        resolve();
      };
      const leave = (): void => {
        line.waiting.delete(proceed);
        this.forgetIfIdle(line);
        reject(signal?.reason as Error);
      };
      line.waiting.add(proceed);
      signal?.addEventListener('abort', leave, { once: true });
      this.fill();
    });
    try {
      return await work();
    } finally {
      line.held--;
      this.free++;
      this.forgetIfIdle(line);
      this.fill();
    }
  }

  private fill(): void {
    if (this.free === 0) return;
    const line = this.roundRobin.next(
      [...this.lines.values()].filter(({ waiting }) => waiting.size > 0),
    );
    if (!line) return;
    const [proceed] = line.waiting;
    line.waiting.delete(proceed);
    line.held++;
    this.free--;
    proceed();
  }

  private forgetIfIdle({ owner, held, waiting }: Line): void {
    if (held + waiting.size === 0) this.lines.delete(owner);
  }
}

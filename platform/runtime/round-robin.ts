// The scheduling rule that the job queue and `FairSlots` share.
import { LRUCache } from 'lru-cache';

/** Chooses whose turn it is, among callers who wait for the same few slots. */
export class RoundRobin {
  private readonly lastTurns = new LRUCache<string, number>({ max: 10_000 });
  private turns = 0;

  /** Chooses the caller who has the least work running, and among equals the one served longest ago. */
  next<T extends { owner: string; running: number }>(waiting: Iterable<T>): T | undefined {
    const lastOf = ({ owner }: T): number => this.lastTurns.get(owner) ?? 0;
    let best: T | undefined;
    for (const each of waiting) {
      if (!best || (each.running - best.running || lastOf(each) - lastOf(best)) < 0) best = each;
    }
    if (best) this.lastTurns.set(best.owner, ++this.turns);
    return best;
  }
}

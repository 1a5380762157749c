import { LRUCache } from 'lru-cache';

/** Says whose turn it is, among callers who wait for the same few places. */
export class RoundRobin {
  private readonly lastTurns = new LRUCache<string, number>({ max: 10_000 });
  private turns = 0;

  /** Gives the turn to the caller who holds the fewest places, and among equals to the one served longest ago. */
  next<T extends { owner: string; held: number }>(waiting: Iterable<T>): T | undefined {
    const lastOf = ({ owner }: T): number => this.lastTurns.get(owner) ?? 0;
    let best: T | undefined;
    for (const each of waiting) {
      if (!best || (each.held - best.held || lastOf(each) - lastOf(best)) < 0) best = each;
    }
    if (best) this.lastTurns.set(best.owner, ++this.turns);
    return best;
  }
}

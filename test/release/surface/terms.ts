/** One part of the public surface, as lines that can be compared between two versions. */
export interface Terms {
  /** What a program may rely on. To lose one is a breaking change. */
  offers: string[];
  /** What a program must give or cope with. To gain one is a breaking change. */
  demands: Record<string, string[]>;
}

/**
 * Collects terms. Each demand is stored under the offer that it belongs to, because a new offer may
 * demand anything without breaking an old program.
 */
export class TermsBuilder {
  private readonly offers = new Set<string>();
  private readonly demands: Terms['demands'] = {};

  offer(line: string) {
    this.offers.add(line);
  }

  demand(offer: string, line: string) {
    this.offer(offer);
    if (!(this.demands[offer] ??= []).includes(line)) this.demands[offer].push(line);
  }

  finish(): Terms {
    return { offers: [...this.offers].sort(), demands: this.demands };
  }
}

export function breakingChanges(released: Terms, present: Terms): string[] {
  const offers = new Set(present.offers);
  return released.offers.flatMap((offer) => {
    if (!offers.has(offer)) return [`Gone: ${offer}`];
    const added = present.demands[offer]?.filter((it) => !released.demands[offer]?.includes(it));
    return added?.map((demand) => `New: ${offer} ${demand}`) ?? [];
  });
}

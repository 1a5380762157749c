import DataLoader from 'dataloader';
import type { Records } from '../../platform/vendor/records.js';
import { errorForUnreadable } from '../../platform/vendor/unreadable.js';
import { unlessRefused } from '../../platform/vendor/vendor-errors.js';
import { type Identified, urnOf } from './ids.js';
import { mayBe } from './wire.js';

interface Reads<T> {
  all(): Promise<Records<T>>;
  /** It is given only where Cintoo has a route for a single record. */
  one?(id: string): Promise<T>;
}

/**
 * Caches one of Cintoo's lists for a request. None can be paged or asked for several ids, so a
 * single look-up fetches its record, and further look-ups share one fetch of the whole list.
 */
export class LiveList<T extends Identified> {
  private byId?: DataLoader<string, T | null>;
  private whole?: Promise<Records<T>>;
  private hasFetchedOne = false;

  constructor(
    /** This is the type of record as its URNs spell it. */
    private readonly type: string,
    private readonly reads: Reads<T>,
  ) {}

  all(): Promise<Records<T>> {
    return (this.whole ??= this.reads.all());
  }

  /** Finds a record by its URN, its UUID or its id in API 1. */
  async find(id: string | null | undefined): Promise<T | null> {
    this.byId ??= new DataLoader((ids) => this.load(ids));
    return id ? this.byId.load(urnOf(this.type, id)) : null;
  }

  private async load(ids: readonly string[]): Promise<(T | null | Error)[]> {
    const isSingle = ids.length === 1 && !this.whole && !this.hasFetchedOne;
    if (isSingle && this.reads.one && ids[0].startsWith(`urn:cintoo:${this.type}:`)) {
      this.hasFetchedOne = true;
      // Cintoo answers a malformed id with a 400.
      return [await unlessRefused(this.reads.one(ids[0]), 400, 404)];
    }
    const known = new Map<string | null | undefined, T>();
    const { items, skipped } = await this.all();
    for (const record of items) known.set(record.api1Id, record).set(record.id, record);
    const ifMissing = (id: string): Error | null => {
      const possibleMatches = skipped.filter((record) => mayBe(record, id));
      return possibleMatches.length > 0 ? errorForUnreadable(possibleMatches) : null;
    };
    return ids.map((id) => known.get(id) ?? ifMissing(id));
  }
}

import DataLoader from 'dataloader';
import type { Records } from '../../platform/vendor/records.js';
import { faultOfUnreadable } from '../../platform/vendor/unreadable.js';
import { unlessRefused } from '../../platform/vendor/vendor-errors.js';
import { type Identified, urnOf } from './ids.js';
import { mayBe } from './wire.js';

interface Reads<T> {
  all(): Promise<Records<T>>;
  /** Where Cintoo has a route for a single record. */
  one?(id: string): Promise<T>;
}

/**
 * One of Cintoo's lists, for the length of a request. None of them can be paged or asked for
 * several ids, so a lone look-up fetches its record and any more share one fetch of the whole.
 */
export class LiveList<T extends Identified> {
  private byId?: DataLoader<string, T | null>;
  private whole?: Promise<Records<T>>;
  private hasFetchedOne = false;

  constructor(
    /** As its URNs spell it. */
    private readonly type: string,
    private readonly reads: Reads<T>,
  ) {}

  all(): Promise<Records<T>> {
    return (this.whole ??= this.reads.all());
  }

  /** By URN, UUID or id of API 1. */
  async find(id: string | null | undefined): Promise<T | null> {
    this.byId ??= new DataLoader((ids) => this.load(ids));
    return id ? this.byId.load(urnOf(this.type, id)) : null;
  }

  private async load(ids: readonly string[]): Promise<(T | null | Error)[]> {
    const isLone = ids.length === 1 && !this.whole && !this.hasFetchedOne;
    if (isLone && this.reads.one && ids[0].startsWith(`urn:cintoo:${this.type}:`)) {
      this.hasFetchedOne = true;
      // Cintoo answers a malformed id with a 400.
      return [await unlessRefused(this.reads.one(ids[0]), 400, 404)];
    }
    const known = new Map<string | null | undefined, T>();
    const { items, skipped } = await this.all();
    for (const record of items) known.set(record.api1Id, record).set(record.id, record);
    const ifMissing = (id: string): Error | null => {
      const doubtful = skipped.filter((record) => mayBe(record, id));
      return doubtful.length > 0 ? faultOfUnreadable(doubtful) : null;
    };
    return ids.map((id) => known.get(id) ?? ifMissing(id));
  }
}

import DataLoader from 'dataloader';
import { unlessRefused } from '../../platform/vendor/vendor-errors.js';
import { type Identified, urnOf } from './ids.js';

interface Reads<T> {
  all(): Promise<T[]>;
  /** Where Cintoo has a route for a single record. */
  one?(id: string): Promise<T>;
}

/**
 * One of Cintoo's lists, for the length of a request. None of them can be paged or asked for
 * several ids, so a lone look-up fetches its record and any more share one fetch of the whole.
 */
export class LiveList<T extends Identified> {
  private byId?: DataLoader<string, T | null>;
  private whole?: Promise<T[]>;
  private hasFetchedOne = false;

  constructor(
    /** As its URNs spell it. */
    private readonly type: string,
    private readonly reads: Reads<T>,
  ) {}

  all(): Promise<T[]> {
    return (this.whole ??= this.reads.all());
  }

  /** By URN, UUID or id of API 1. */
  async find(id: string | null | undefined): Promise<T | null> {
    this.byId ??= new DataLoader((ids) => this.load(ids));
    return id ? this.byId.load(urnOf(this.type, id)) : null;
  }

  private async load(ids: readonly string[]): Promise<(T | null)[]> {
    const isLone = ids.length === 1 && !this.whole && !this.hasFetchedOne;
    if (isLone && this.reads.one && ids[0].startsWith(`urn:cintoo:${this.type}:`)) {
      this.hasFetchedOne = true;
      // Cintoo answers a malformed id with a 400.
      return [await unlessRefused(this.reads.one(ids[0]), 400, 404)];
    }
    const known = new Map<string | null | undefined, T>();
    for (const record of await this.all()) known.set(record.api1Id, record).set(record.id, record);
    return ids.map((id) => known.get(id) ?? null);
  }
}

/** Those of the look-ups that found something. */
export async function found<T>(lookUps: Promise<T | null>[]): Promise<T[]> {
  return (await Promise.all(lookUps)).filter((record) => record !== null);
}

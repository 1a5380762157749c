import DataLoader from 'dataloader';
import type { Logger } from 'pino';
import type { Caller } from '../access/caller.js';
import type { SiteRecord } from '../access/sites.js';
import { ApiError } from '../errors/errors.js';
import type { UrlPurpose } from '../files/signed-urls.js';
import type { CatalogView } from '../index/catalog-view.js';
import type { Item } from '../index/items.js';
import type { SourceStatus } from '../index/source-status.js';
import type { JobRecord } from '../jobs/job.js';
import type { Services } from '../services.js';
import { typeOfId } from '../values/ids.js';

export type NodeRecord = Item | SiteRecord | SourceStatus | JobRecord;

export interface RequestDetails {
  id: string;
  caller: Caller;
  /** Where the caller reaches the gateway, for the URLs that we hand out. */
  origin: string;
  /** Aborts when the request ends, or the caller goes away. */
  signal: AbortSignal;
  /** The header as it was received, to pass on to subgraphs in other processes. */
  authorization?: string;
  /**
   * This is true in a subgraph served alone, when our gateway has already applied the limits and
   * the allow-list.
   */
  isAdmitted?: boolean;
}

/** What every resolver is given. Nothing in it is shared between requests. */
export class Context {
  caller: Caller;
  /** The index, under the caller's grant. */
  catalog: CatalogView;
  /** The points that resolvers have charged for work which the answer's size does not show. */
  spent = 0;
  private readonly memos = new Map<unknown, unknown>();

  constructor(
    readonly platform: Services,
    readonly request: RequestDetails,
  ) {
    this.caller = request.caller;
    this.catalog = platform.catalogFor(this.caller);
  }

  get log(): Logger {
    return this.platform.log.child({ requestId: this.request.id });
  }

  /** Charges the caller for work, or throws if the operation has already done all that one may. */
  spend(points: number): void {
    const { cost } = this.platform.settings.limits;
    if (this.spent <= cost) return void (this.spent += points);
    const message = `The operation's work has cost more than the limit of ${cost} (limits.cost). Ask for less at once.`;
    throw new ApiError('QUERY_TOO_COSTLY', message);
  }

  /** Memoises one value for each key for the length of the request, such as a loader. */
  once<T>(key: unknown, make: () => T): T {
    if (!this.memos.has(key)) this.memos.set(key, make());
    return this.memos.get(key) as T;
  }

  /** Drops all that has been loaded, as is done after each mutation. */
  forget(): void {
    this.memos.clear();
    this.catalog = this.platform.catalogFor(this.caller);
  }

  /**
   * Starts afresh for a subscription's next event. It throws if the caller's key is no longer
   * valid.
   */
  async renew(): Promise<void> {
    this.caller = await this.platform.callers.refresh(this.caller);
    this.forget();
  }

  /** Returns a signed URL by which this caller can reach an item with no header. */
  urlOf(purpose: UrlPurpose, item: { id: string; name: string }): string {
    const sign = (): string =>
      this.request.origin + this.platform.urls.pathOf(purpose, this.caller, item);
    // Aliases and cycles ask for the same URL many times.
    return this.once(`${purpose}/${item.id}/${item.name}`, sign);
  }

  async job(id: string): Promise<JobRecord | null> {
    if (typeOfId(id) !== 'Job') return null;
    const load = (ids: readonly string[]): Promise<(JobRecord | null)[]> =>
      this.platform.jobs.find(this.caller, ids);
    return this.once('jobs', () => new DataLoader(load)).load(id);
  }

  /** Returns whatever has this id, if the caller may see it. */
  async node(id: string): Promise<NodeRecord | null> {
    switch (typeOfId(id)) {
      case 'Job':
        return this.job(id);
      case 'Site':
        return this.catalog.site(id);
      case 'Source':
        return (await this.catalog.sources()).find((source) => source.id === id) ?? null;
      default:
        return this.catalog.item(id);
    }
  }
}

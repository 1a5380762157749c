// A webhook's audience is its owner's view of the gateway at this moment, narrowed to its sites.
import { type Caller, systemCaller } from '../access/caller.js';
import type { Callers } from '../access/callers.js';
import { ApiError } from '../errors/errors.js';
import type { CatalogFor, CatalogView } from '../index/catalog-view.js';
import type { ChangeFeed } from '../index/change-feed.js';
import { unique } from '../values/collections.js';
import { siteIdsOf, type WebhookRow } from './records.js';

/** The projects that a change or a job concerns, and the sites that they are linked to. */
export interface Places {
  siteIds: string[];
  projectIds: string[];
}

/** It caches what it reads, so it serves for one attempt, one request or one round of collecting. */
export class Audience {
  private openFeed?: Promise<ChangeFeed>;

  constructor(
    /** All that the owner sees. */
    readonly owner: CatalogView,
    /** The part of that which the webhook hears of. */
    readonly heard: CatalogView,
  ) {}

  get isNarrowed(): boolean {
    return this.heard !== this.owner;
  }

  feed(): Promise<ChangeFeed> {
    return (this.openFeed ??= this.heard.changeFeed());
  }

  /** Returns a digest that changes when the projects or the sources that it hears of do. */
  async visibility(): Promise<string> {
    return (await this.feed()).visibility;
  }

  /** Adds to some of its projects the sites, of those that it hears of, that they are linked to. */
  async placesOf(projectIds: string[]): Promise<Places> {
    const sites = await Promise.all(projectIds.map((id) => this.heard.sitesOf(id)));
    return { siteIds: unique(sites.flat().map(({ id }) => id)).sort(), projectIds };
  }
}

type Addressee = Pick<WebhookRow, 'owner' | 'site_ids'>;

/** Gives null once the webhook's key has been revoked or has expired. */
export type AudienceOf = (webhook: Addressee) => Promise<Audience | null>;

export class Audiences {
  constructor(
    private readonly callers: Callers,
    private readonly catalogFor: CatalogFor,
  ) {}

  /** Returns null once the webhook's key has been revoked or has expired. */
  async of(webhook: Addressee): Promise<Audience | null> {
    const owner = webhook.owner === null ? systemCaller : await this.activeKey(webhook.owner);
    return owner && this.for(owner, siteIdsOf(webhook));
  }

  for(caller: Caller, narrowedTo: readonly string[] | null): Audience {
    const owner = this.catalogFor(caller);
    if (!narrowedTo) return new Audience(owner, owner);
    const siteIds = narrowedTo.filter((id) => caller.siteIds?.includes(id) ?? true);
    // The owner's uploads and results are in no site, and another id leaves them out.
    return new Audience(owner, this.catalogFor({ ...caller, id: 'webhook', siteIds }));
  }

  /** Returns a form of `of` by which webhooks with one owner and the same sites share their reads. */
  shared(): AudienceOf {
    const known = new Map<string, Promise<Audience | null>>();
    return (webhook) => {
      const key = `${webhook.owner} ${webhook.site_ids}`;
      const audience = known.get(key) ?? this.of(webhook);
      known.set(key, audience);
      return audience;
    };
  }

  private async activeKey(id: string): Promise<Caller | null> {
    try {
      return await this.callers.redeem(id);
    } catch (error) {
      if (error instanceof ApiError && error.code === 'UNAUTHENTICATED') return null;
      throw error;
    }
  }
}

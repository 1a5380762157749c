import DataLoader from 'dataloader';
import { type Caller, hasScope, type ScopeName } from '../access/caller.js';
import type { SiteLink, SiteRecord, Sites } from '../access/sites.js';
import { unique } from '../values/collections.js';
import { derivedId, typeOfId } from '../values/ids.js';
import type { Sources } from '../vendor/sources.js';
import type { ChangeFeed } from './change-feed.js';
import { Grant } from './containers.js';
import type { IndexReader } from './index-reader.js';
import {
  isItemType,
  type Item,
  type ItemOf,
  type ItemType,
  projectsOf,
  readScopes,
  scopeToRead,
} from './items.js';
import type { Provenance } from './lineage.js';
import type { SourceStatus, SourceStatuses } from './source-status.js';

/**
 * The index as one caller may see it, for the length of one request or job. An id that is unknown,
 * malformed or not granted gives null. Look-ups are batched and cached.
 */
export class CatalogView {
  private sitesGrant?: Promise<Grant>;
  private readonly knownSources = new Map<ScopeName, Promise<SourceStatus[]>>();
  private readonly items = new DataLoader((ids: readonly string[]) => this.loadItems(ids));
  private readonly pages = new DataLoader((pages: readonly string[][]) => this.loadPages(pages), {
    cache: false,
  });
  private readonly sites = new DataLoader((ids: readonly string[]) => this.siteStore.find(ids));
  private readonly siteLinks = new DataLoader((ids: readonly string[]) =>
    this.siteStore.links('site_id', ids),
  );
  private readonly projectLinks = new DataLoader((ids: readonly string[]) =>
    this.siteStore.links('project_id', ids),
  );

  constructor(
    private readonly reader: IndexReader,
    private readonly siteStore: Sites,
    private readonly configured: Sources,
    private readonly statuses: SourceStatuses,
    readonly caller: Caller,
  ) {}

  /**
   * Returns how far one of the caller's scopes reaches, or null if that is everywhere. Without the
   * scope, a caller sees only what it made.
   */
  async grant(scope: ScopeName = 'READ'): Promise<Grant | null> {
    const { id, siteIds } = this.caller;
    if (!hasScope(this.caller, [scope])) return new Grant(id, [], new Set());
    return siteIds && (this.sitesGrant ??= this.loadGrant(siteIds));
  }

  /** Opens the change feed as the caller sees it. Without `READ` or `ISSUES_READ`, it is empty. */
  async changeFeed(): Promise<ChangeFeed> {
    const scopes = readScopes.filter((scope) => hasScope(this.caller, [scope]));
    const parts = scopes.map(async (scope) => ({ scope, grant: await this.grant(scope) }));
    // Each scope that a caller has reaches the same projects, and so the same sources.
    const sources = (await this.sources(scopes.at(0))).map(({ name }) => name);
    return this.reader.changeFeed(sources, await Promise.all(parts));
  }

  async get<T extends ItemType, Ref = unknown>(
    type: T,
    id: string | null | undefined,
  ): Promise<ItemOf<T, Ref> | null> {
    if (!id || typeOfId(id) !== type) return null;
    return this.items.load(id) as Promise<ItemOf<T, Ref> | null>;
  }

  /** Returns the items with these ids that the caller sees, in order. */
  async getAll<T extends ItemType>(type: T, ids: readonly string[]): Promise<ItemOf<T>[]> {
    const items = await Promise.all(ids.map((id) => this.get(type, id)));
    return items.filter((item) => item !== null);
  }

  /** Returns the item for a vendor's own key. */
  find<T extends ItemType, Ref = unknown>(
    type: T,
    source: string,
    key: string,
  ): Promise<ItemOf<T, Ref> | null> {
    return this.get<T, Ref>(type, derivedId(type, source, key));
  }

  async item(id: string): Promise<Item | null> {
    return isItemType(typeOfId(id)) ? this.items.load(id) : null;
  }

  /** Filters project ids down to those that the caller is granted. */
  async grantedOf(projectIds: readonly string[]): Promise<string[]> {
    const grant = await this.grant();
    return projectIds.filter((id) => grant?.projectIds.has(id) ?? true);
  }

  /**
   * Whether the caller sees all of these items, in their current projects or, if deleted, in their
   * last ones.
   */
  async sees(provenances: readonly Provenance[] = []): Promise<boolean> {
    const grant = provenances.length > 0 && (await this.grant());
    if (!grant) return true;
    const items = await this.reader.items(provenances.map(({ id }) => id));
    return grant.meets(
      items.map((item, i) => (item ? projectsOf(item) : provenances[i].projectIds)),
    );
  }

  /** Loads a page's items with one promise for all. Any that has since been deleted is left out. */
  page(ids: string[]): Promise<Item[]> {
    return this.pages.load(ids);
  }

  async site(id: string): Promise<SiteRecord | null> {
    return typeOfId(id) === 'Site' && this.seesSite(id) ? this.sites.load(id) : null;
  }

  async sitesWith(ids: readonly string[]): Promise<SiteRecord[]> {
    const sites = await Promise.all(ids.map((id) => this.site(id)));
    return sites.filter((site) => site !== null).sort((a, b) => (a.nameKey < b.nameKey ? -1 : 1));
  }

  async sitesOf(projectId: string): Promise<SiteRecord[]> {
    return this.sitesWith((await this.projectLinks.load(projectId)).map((link) => link.site_id));
  }

  /** Returns the project links of the given sites, leaving out sites that the caller does not see. */
  async linksOf(siteIds: readonly string[], scope?: ScopeName): Promise<SiteLink[]> {
    const seen = siteIds.filter((id) => typeOfId(id) === 'Site' && this.seesSite(id, scope));
    return (await Promise.all(seen.map((id) => this.siteLinks.load(id)))).flat();
  }

  /** A limited caller sees only the sources that its projects are at. */
  sources(scope: ScopeName = 'READ'): Promise<SourceStatus[]> {
    const sources = this.knownSources.get(scope) ?? this.loadSources(scope);
    this.knownSources.set(scope, sources);
    return sources;
  }

  async source(name: string): Promise<SourceStatus | null> {
    return (await this.sources()).find((source) => source.name === name) ?? null;
  }

  private seesSite(id: string, scope: ScopeName = 'READ'): boolean {
    return hasScope(this.caller, [scope]) && (this.caller.siteIds?.includes(id) ?? true);
  }

  private async loadGrant(siteIds: readonly string[]): Promise<Grant> {
    const bySource = await this.siteStore.projectsIn(siteIds);
    const projectIds = unique([...bySource.values()].flat()).sort();
    return new Grant(this.caller.id, projectIds, new Set(bySource.keys()));
  }

  private async loadSources(scope: ScopeName): Promise<SourceStatus[]> {
    const [grant, all] = await Promise.all([this.grant(scope), this.statuses.all()]);
    return grant ? all.filter(({ name }) => grant.sources.has(name)) : all;
  }

  private async loadItems(ids: readonly string[]): Promise<(Item | null)[]> {
    const grants = { READ: await this.grant(), ISSUES_READ: await this.grant('ISSUES_READ') };
    const isShown = (item: Item): boolean =>
      // The items of a source that is no longer configured are kept, but not shown.
      (item.source === '' || this.configured.has(item.source)) &&
      (grants[scopeToRead(item.type)]?.covers(item) ?? true);
    return (await this.reader.items(ids)).map((item) => (item && isShown(item) ? item : null));
  }

  private async loadPages(pages: readonly string[][]): Promise<Item[][]> {
    const items = await this.loadItems(pages.flat());
    let end = 0;
    return pages.map(({ length }) => items.slice(end, (end += length)).filter((it) => it !== null));
  }
}

/** Opens a new view of the index for one caller. */
export type CatalogFor = (caller: Caller) => CatalogView;

import DataLoader from 'dataloader';
import { type Caller, hasScope, seesEverything } from '../access/caller.js';
import type { SiteLink, SiteRecord, Sites } from '../access/sites.js';
import { unique } from '../values/collections.js';
import { derivedId, typeOfId } from '../values/ids.js';
import type { Sources } from '../vendor/sources.js';
import { Grant } from './containers.js';
import type { IndexReader } from './index-reader.js';
import { isItemType, type Item, type ItemOf, type ItemType, projectsOf } from './items.js';
import type { Provenance } from './lineage.js';
import type { SourceStatus, SourceStatuses } from './source-status.js';

/**
 * The index as one caller may see it, for the length of one request or job. An id that is unknown,
 * malformed or not granted gives null. Look-ups are batched and cached.
 */
export class CatalogView {
  private knownGrant?: Promise<Grant | null>;
  private knownSources?: Promise<SourceStatus[]>;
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

  /** Returns null if the caller sees everything. Without `READ`, a caller sees only what it made. */
  grant(): Promise<Grant | null> {
    return (this.knownGrant ??= this.loadGrant());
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
  async linksOf(siteIds: readonly string[]): Promise<SiteLink[]> {
    const seen = siteIds.filter((id) => typeOfId(id) === 'Site' && this.seesSite(id));
    return (await Promise.all(seen.map((id) => this.siteLinks.load(id)))).flat();
  }

  /** A limited caller sees only the sources that its projects are at. */
  sources(): Promise<SourceStatus[]> {
    return (this.knownSources ??= this.loadSources());
  }

  async source(name: string): Promise<SourceStatus | null> {
    return (await this.sources()).find((source) => source.name === name) ?? null;
  }

  private seesSite(id: string): boolean {
    return hasScope(this.caller, ['READ']) && (this.caller.siteIds?.includes(id) ?? true);
  }

  private async loadGrant(): Promise<Grant | null> {
    if (seesEverything(this.caller)) return null;
    const siteIds = hasScope(this.caller, ['READ']) ? (this.caller.siteIds ?? []) : [];
    const bySource = await this.siteStore.projectsIn(siteIds);
    const projectIds = unique([...bySource.values()].flat()).sort();
    return new Grant(this.caller.id, projectIds, new Set(bySource.keys()));
  }

  private async loadSources(): Promise<SourceStatus[]> {
    const [grant, all] = await Promise.all([this.grant(), this.statuses.all()]);
    return grant ? all.filter(({ name }) => grant.sources.has(name)) : all;
  }

  private async loadItems(ids: readonly string[]): Promise<(Item | null)[]> {
    const grant = await this.grant();
    const isShown = (item: Item): boolean =>
      // The items of a source that is no longer configured are kept, but not shown.
      (item.source === '' || this.configured.has(item.source)) && (grant?.covers(item) ?? true);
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

import DataLoader from 'dataloader';
import type { SourceIndex } from '../../platform/index/index-writer.js';
import { eachOrError } from '../../platform/vendor/each-or-error.js';
import type { VendorHttp } from '../../platform/vendor/http.js';
import type { SkipHandler } from '../../platform/vendor/skip-handlers.js';
import { VendorSession } from '../../platform/vendor/session.js';
import { AccountClient } from './account/client.js';
import type { DashAdapter } from './adapter.js';
import { ASSETS_PER_BATCH, getAssets } from './assets/batch-get.js';
import { AssetsClient } from './assets/client.js';
import type { DashRef } from './assets/listing.js';
import type { DashAsset } from './assets/types.js';
import { BatchesClient } from './batches/client.js';
import { CollectionsClient } from './collections/client.js';
import { CropAreasClient } from './crop-areas/client.js';
import { DownloadEventsClient } from './downloads/client.js';
import { FieldsClient } from './fields/client.js';
import { OptionsClient } from './fields/options-client.js';
import { LinksClient } from './links/client.js';
import { PortalsClient } from './portals/client.js';
import { SavedSearchesClient } from './saved-searches/client.js';
import { PresetsClient } from './transformations/client.js';
import { UploadsClient } from './uploads/client.js';
import { UsersClient } from './users/client.js';

/** Holds the clients of one source, and what they have loaded, for one request, job or sync. */
export class DashSession extends VendorSession {
  readonly account: AccountClient;
  readonly assets: AssetsClient;
  readonly batches: BatchesClient;
  readonly collections: CollectionsClient;
  readonly cropAreas: CropAreasClient;
  readonly downloadEvents: DownloadEventsClient;
  readonly fields: FieldsClient;
  readonly links: LinksClient;
  readonly options: OptionsClient;
  readonly portals: PortalsClient;
  readonly presets: PresetsClient;
  readonly savedSearches: SavedSearchesClient;
  readonly uploads: UploadsClient;
  readonly users: UsersClient;
  private readonly assetsById = new DataLoader(
    async (ids: readonly string[]) => eachOrError(await getAssets(this, ids)),
    { maxBatchSize: ASSETS_PER_BATCH },
  );

  constructor(
    readonly adapter: DashAdapter,
    readonly http: VendorHttp,
    onSkipped: SkipHandler,
  ) {
    super(onSkipped);
    this.account = new AccountClient(http, adapter.settings.subdomain);
    this.assets = new AssetsClient(http);
    this.batches = new BatchesClient(http);
    this.collections = new CollectionsClient(http);
    this.cropAreas = new CropAreasClient(http);
    this.downloadEvents = new DownloadEventsClient(http);
    this.fields = new FieldsClient(http);
    this.links = new LinksClient(http);
    this.options = new OptionsClient(http, this.fields);
    this.portals = new PortalsClient(http);
    this.presets = new PresetsClient(http);
    this.savedSearches = new SavedSearchesClient(http);
    this.uploads = new UploadsClient(http);
    this.users = new UsersClient(http);
  }

  /** Returns the source's name. */
  get name(): string {
    return this.adapter.tools.name;
  }

  get index(): SourceIndex<DashRef> {
    return this.adapter.tools.index;
  }

  /** Look-ups that are made together share one search. */
  async asset(id: string): Promise<DashAsset | null> {
    return this.bind(await this.assetsById.load(id));
  }
}

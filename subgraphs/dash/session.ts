import DataLoader from 'dataloader';
import { SourceIndex } from '../../platform/index/index-writer.js';
import { eachOrError } from '../../platform/vendor/each-or-error.js';
import { VendorHttp } from '../../platform/vendor/http.js';
import type { Reporter } from '../../platform/vendor/reporters.js';
import { AccountClient } from './account/client.js';
import { DashAdapter } from './adapter.js';
import { ASSETS_PER_BATCH, getAssets } from './assets/batch-get.js';
import { AssetsClient } from './assets/client.js';
import type { DashRef } from './assets/listing.js';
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

/** The clients of one source, and what they have loaded, for one request, job or sync. */
export class DashSession {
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
  readonly assetById = new DataLoader(
    async (ids: readonly string[]) => eachOrError(await getAssets(this, ids)),
    {
      maxBatchSize: ASSETS_PER_BATCH,
    },
  );

  constructor(
    readonly adapter: DashAdapter,
    readonly http: VendorHttp,
    readonly report: Reporter,
  ) {
    this.account = new AccountClient(this);
    this.assets = new AssetsClient(this);
    this.batches = new BatchesClient(this);
    this.collections = new CollectionsClient(this);
    this.cropAreas = new CropAreasClient(this);
    this.downloadEvents = new DownloadEventsClient(this);
    this.fields = new FieldsClient(this);
    this.links = new LinksClient(this);
    this.options = new OptionsClient(this);
    this.portals = new PortalsClient(this);
    this.presets = new PresetsClient(this);
    this.savedSearches = new SavedSearchesClient(this);
    this.uploads = new UploadsClient(this);
    this.users = new UsersClient(this);
  }

  /** The source's name. */
  get name(): string {
    return this.adapter.tools.name;
  }

  get index(): SourceIndex<DashRef> {
    return this.adapter.tools.index;
  }
}

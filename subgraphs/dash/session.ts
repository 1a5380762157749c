import DataLoader from 'dataloader';
import { SourceIndex } from '../../platform/index/index-writer.js';
import { VendorHttp } from '../../platform/vendor/http.js';
import { DashAdapter } from './adapter.js';
import { ASSETS_PER_BATCH, getAssets } from './assets/batch-get.js';
import { AssetsClient } from './assets/client.js';
import type { DashRef } from './assets/listing.js';
import { BatchesClient } from './batches/client.js';
import { FieldsClient } from './fields/client.js';
import { OptionsClient } from './fields/options-client.js';
import { UploadsClient } from './uploads/client.js';
import { UsersClient } from './users/client.js';

/** The clients of one source, and what they have loaded, for one request, job or sync. */
export class DashSession {
  readonly assets: AssetsClient;
  readonly batches: BatchesClient;
  readonly fields: FieldsClient;
  readonly options: OptionsClient;
  readonly uploads: UploadsClient;
  readonly users: UsersClient;
  readonly assetById = new DataLoader((ids: readonly string[]) => getAssets(this, ids), {
    maxBatchSize: ASSETS_PER_BATCH,
  });

  constructor(
    readonly adapter: DashAdapter,
    readonly http: VendorHttp,
  ) {
    this.assets = new AssetsClient(this);
    this.batches = new BatchesClient(this);
    this.fields = new FieldsClient(this);
    this.options = new OptionsClient(this);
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

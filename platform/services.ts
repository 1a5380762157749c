import type { Logger } from 'pino';
import type { ApiKeys } from './access/api-keys.js';
import type { AuditLog } from './audit/audit-log.js';
import type { Callers } from './access/callers.js';
import type { Secrets } from './access/secrets.js';
import type { Sites } from './access/sites.js';
import type { Buildings } from './buildings/buildings.js';
import type { CopyRecords } from './copies/copy-records.js';
import type { Follows } from './copies/follows.js';
import type { Locks } from './db/locks.js';
import type { Blobs } from './files/blobs.js';
import type { Files } from './files/files.js';
import type { SignedUrls } from './files/signed-urls.js';
import type { Uploads } from './files/uploads.js';
import type { ActivityLog } from './history/activity-log.js';
import type { UsageHistory } from './history/usage-history.js';
import type { CatalogFor } from './index/catalog-view.js';
import type { IndexReader } from './index/index-reader.js';
import type { SourceStatuses } from './index/source-status.js';
import type { Syncer } from './index/syncer.js';
import type { ChildJobs } from './jobs/children.js';
import type { JobStore } from './jobs/job-store.js';
import type { Conversions } from './mesh-pool/conversions.js';
import type { MeshPool } from './mesh-pool/mesh-pool.js';
import type { ModelReferences } from './mesh-pool/model-references.js';
import type { Thumbnails } from './mesh-pool/thumbnails.js';
import type { Originals } from './pictures/originals.js';
import type { Pictures } from './pictures/pictures.js';
import type { FileExpiries } from './retention/file-expiries.js';
import type { FairSlots } from './runtime/fair-slots.js';
import type { PlatformSettings } from './settings.js';
import type { Events } from './stores/events.js';
import type { KeyedWrites } from './vendor/keyed-writes.js';
import type { Sources } from './vendor/sources.js';
import type { Views } from './views/views.js';
import type { WebhookDeliveries } from './webhooks/deliveries.js';
import type { WebhookDispatcher } from './webhooks/dispatcher.js';
import type { Webhooks } from './webhooks/webhooks.js';

/**
 * What resolvers, job handlers and chores are given as `platform`. It leaves out the database: a
 * table is reached through the service that owns it. No service takes this whole interface.
 */
export interface Services {
  readonly settings: PlatformSettings;
  readonly secrets: Secrets;
  readonly events: Events;
  readonly locks: Locks;
  readonly log: Logger;
  /** Aborts when shutdown begins, so that whatever is only waiting can answer at once. */
  readonly stopping: AbortSignal;

  readonly sites: Sites;
  readonly keys: ApiKeys;
  readonly callers: Callers;
  readonly audit: AuditLog;
  readonly activity: ActivityLog;

  readonly reader: IndexReader;
  readonly catalogFor: CatalogFor;
  /** Callers take turns at the searches and sums that may scan much of the index. */
  readonly scans: FairSlots;
  readonly sources: Sources;
  readonly statuses: SourceStatuses;
  readonly syncer: Syncer;
  readonly keyedWrites: KeyedWrites;
  readonly usageHistory: UsageHistory;

  readonly blobs: Blobs;
  readonly files: Files;
  readonly uploads: Uploads;
  readonly fileExpiries: FileExpiries;
  readonly urls: SignedUrls;
  readonly copyRecords: CopyRecords;
  readonly follows: Follows;

  readonly jobs: JobStore;
  readonly childJobs: ChildJobs;

  readonly meshPool: MeshPool;
  readonly conversions: Conversions;
  readonly thumbnails: Thumbnails;
  readonly originals: Originals;
  readonly pictures: Pictures;
  readonly references: ModelReferences;
  readonly views: Views;
  readonly buildings: Buildings;

  readonly webhooks: Webhooks;
  readonly webhookDeliveries: WebhookDeliveries;
  readonly webhookDispatcher: WebhookDispatcher;
}

/** Background work. It handles its own errors, and returns soon after `stopping` aborts. */
export type Chore = (platform: Services) => Promise<void>;

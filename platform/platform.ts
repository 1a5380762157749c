import { setMaxListeners } from 'node:events';
import { mkdir } from 'node:fs/promises';
import type Keyv from 'keyv';
import type { Logger } from 'pino';
import { type RateLimiterAbstract, RateLimiterMemory } from 'rate-limiter-flexible';
import { ACCESS_CHANGED, ApiKeys } from './access/api-keys.js';
import { Callers } from './access/callers.js';
import { loadSecrets, type Secrets } from './access/secrets.js';
import { Sites } from './access/sites.js';
import type { Database } from './db/database.js';
import { DatabaseLocks, type Locks } from './db/locks.js';
import { migrate } from './db/migrate.js';
import { openSqlite } from './db/sqlite.js';
import { ConfigError, messageOf } from './errors/errors.js';
import { type BlobStore, FolderBlobStore } from './files/blob-store.js';
import { Blobs } from './files/blobs.js';
import { Files } from './files/files.js';
import { SignedUrls } from './files/signed-urls.js';
import { Uploads } from './files/uploads.js';
import { beginEpoch } from './index/change-feed.js';
import { IndexReader } from './index/index-reader.js';
import { IndexWriter } from './index/index-writer.js';
import { reindexQueued } from './index/reindex.js';
import { SourceStatuses } from './index/source-status.js';
import { Syncer } from './index/syncer.js';
import type { JobHandler } from './jobs/handler.js';
import { JobStore } from './jobs/job-store.js';
import { type JobQueue, LocalQueue } from './jobs/local-queue.js';
import { Conversions } from './mesh-pool/conversions.js';
import { MeshPool } from './mesh-pool/mesh-pool.js';
import { ModelReferences } from './mesh-pool/model-references.js';
import { Thumbnails } from './mesh-pool/thumbnails.js';
import { keepHouse } from './retention/housekeeping.js';
import { noteNewDatabase } from './retention/pause.js';
import { FairSlots } from './runtime/fair-slots.js';
import type { PlatformSettings } from './settings.js';
import { type Events, localEvents } from './stores/events.js';
import { memoryCache } from './stores/memory-cache.js';
import { clusterUrlsOf, localPaths } from './stores/store-urls.js';
import { resealSourceSecrets } from './vendor/source-secrets.js';
import { Sources } from './vendor/sources.js';
import type { VendorObserver } from './vendor/transport.js';

/** Where things are kept. */
export interface Stores {
  db: Database;
  blobStore: BlobStore;
  cache: Keyv<string>;
  events: Events;
  locks: Locks;
  rateLimiter(options: { points: number; duration: number }): RateLimiterAbstract;
  queueFor(platform: Platform): JobQueue;
  close(): Promise<void>;
}

/** Background work. It handles its own errors, and returns soon after `stopping` aborts. */
export type Chore = (platform: Platform) => Promise<void>;

/** Everything that subgraphs stand on. Opening it starts no background work. */
export class Platform {
  readonly db: Database;
  readonly cache: Keyv<string>;
  readonly events: Events;
  readonly locks: Locks;
  readonly observer: VendorObserver = {};

  readonly sites: Sites;
  readonly keys: ApiKeys;
  readonly callers: Callers;

  readonly index: IndexWriter;
  readonly reader: IndexReader;
  /** Callers take turns at the searches and sums that may pass much of the index. */
  readonly scans: FairSlots;
  readonly sources: Sources;
  readonly statuses: SourceStatuses;
  readonly syncer = new Syncer(this);

  readonly blobs: Blobs;
  readonly files = new Files(this);
  readonly uploads = new Uploads(this);
  readonly urls: SignedUrls;

  readonly jobs = new JobStore(this);
  readonly queue: JobQueue;

  readonly meshPool = new MeshPool(this);
  readonly conversions = new Conversions(this);
  readonly thumbnails = new Thumbnails(this);
  readonly references = new ModelReferences(this);

  private chores: Promise<void>[] = [];
  private readonly stop = new AbortController();
  /** Aborts when shutdown begins, so that whatever only waits can answer at once. */
  readonly stopping: AbortSignal = this.stop.signal;

  constructor(
    readonly settings: PlatformSettings,
    readonly stores: Stores,
    readonly secrets: Secrets,
    readonly log: Logger,
  ) {
    const { db, events } = stores;
    ({ db: this.db, cache: this.cache, events: this.events, locks: this.locks } = stores);
    this.sites = new Sites(db, () => events.publish(ACCESS_CHANGED));
    this.keys = new ApiKeys(db, this.sites, events);
    this.callers = new Callers(this.keys, secrets, settings.access, settings.jwt);
    this.index = new IndexWriter(db, events);
    this.reader = new IndexReader(db);
    // SQLite has one thread for them, which a second statement keeps busy; PostgreSQL has a pool.
    this.scans = new FairSlots(db.scan === db.read ? 6 : 2);
    this.sources = new Sources(settings.sources, this);
    this.statuses = new SourceStatuses(db, this.sources);
    this.blobs = new Blobs(db, stores.blobStore);
    this.urls = new SignedUrls(secrets, this.callers);
    this.queue = stores.queueFor(this);
    setMaxListeners(0, this.stopping);
  }

  /** Starts running jobs and chores. */
  work(handlers: readonly JobHandler[], chores: readonly Chore[]): void {
    this.queue.start(handlers);
    this.chores = [keepHouse, ...chores].map((chore) => chore(this));
  }

  /** Ends syncs and waits, and gives running jobs `graceMs` to finish. Requests still work. */
  async drain(graceMs: number): Promise<void> {
    this.stop.abort();
    await Promise.all([this.syncer.stop(), this.queue.stop(graceMs), ...this.chores]);
  }

  async close(): Promise<void> {
    await this.drain(0);
    await this.sources.settle();
    await Promise.all([this.meshPool.close(), this.references.close()]);
    await this.stores.close();
  }
}

export async function openPlatform(settings: PlatformSettings, log: Logger): Promise<Platform> {
  const { dataDir } = settings;
  await mkdir(dataDir, { recursive: true, mode: 0o700 }).catch((error: unknown) => {
    throw new ConfigError(`The data folder ${dataDir} cannot be made: ${messageOf(error)}`);
  });
  const urls = clusterUrlsOf(settings);
  // Before the stores are opened, so that a start that is refused has upgraded nothing.
  const secrets = await loadSecrets(dataDir, settings.secrets);
  const cluster = urls && (await import('./cluster/stores.js'));
  const stores = cluster
    ? await cluster.openClusterStores(urls, settings, log)
    : localStores(dataDir);
  try {
    await migrate(stores.db);
    await cluster?.checkNode(stores.db, secrets, dataDir);
    for (const source of await resealSourceSecrets(stores.db, secrets)) {
      log.warn({ source }, 'stored tokens need an earlier secret: set SITEGRAPH_PREVIOUS_SECRET');
    }
    const platform = new Platform(settings, stores, secrets, log);
    await noteNewDatabase(stores.db);
    await beginEpoch(platform.index);
    await reindexQueued(platform.index);
    return platform;
  } catch (error) {
    await stores.close();
    throw error;
  }
}

function localStores(dataDir: string): Stores {
  const paths = localPaths(dataDir);
  const db = openSqlite(paths.database);
  return {
    db,
    blobStore: new FolderBlobStore(paths.files),
    cache: memoryCache(),
    events: localEvents(),
    locks: new DatabaseLocks(db),
    rateLimiter: (options) => new RateLimiterMemory(options),
    queueFor: (platform) => new LocalQueue(platform),
    close: () => db.close(),
  };
}

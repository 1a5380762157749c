// The composition root: it opens the stores, and builds the services on them.
import { setMaxListeners } from 'node:events';
import { mkdir } from 'node:fs/promises';
import type Keyv from 'keyv';
import type { Logger } from 'pino';
import { ACCESS_CHANGED, ApiKeys } from './access/api-keys.js';
import { Callers } from './access/callers.js';
import { loadSecrets, type Secrets } from './access/secrets.js';
import { Sites } from './access/sites.js';
import { AuditLog } from './audit/audit-log.js';
import { BuildingStore } from './buildings/building-store.js';
import { Buildings } from './buildings/buildings.js';
import { CopyRecords } from './copies/copy-records.js';
import { Follows } from './copies/follows.js';
import { readCounters } from './db/counters.js';
import type { Database } from './db/database.js';
import { migrate } from './db/migrate.js';
import { ConfigError, messageOf } from './errors/errors.js';
import { Blobs } from './files/blobs.js';
import { ConversionCache } from './files/conversion-cache.js';
import { Files } from './files/files.js';
import { SignedUrls } from './files/signed-urls.js';
import { ThumbnailCache } from './files/thumbnail-cache.js';
import { Uploads } from './files/uploads.js';
import { ActivityLog } from './history/activity-log.js';
import { ActivityStore } from './history/activity-store.js';
import { UsageHistory } from './history/usage-history.js';
import { type CatalogFor, CatalogView } from './index/catalog-view.js';
import { beginEpoch } from './index/epochs.js';
import { IndexReader } from './index/index-reader.js';
import { IndexWriter } from './index/index-writer.js';
import { reindexQueued } from './index/reindex.js';
import { SourceStatuses } from './index/source-status.js';
import { Syncer } from './index/syncer.js';
import { ChildJobs } from './jobs/children.js';
import type { JobHandler } from './jobs/handler.js';
import { JobRunner } from './jobs/job-runner.js';
import { JobStore } from './jobs/job-store.js';
import { Conversions } from './mesh-pool/conversions.js';
import { Failures } from './mesh-pool/failures.js';
import { MeshPool } from './mesh-pool/mesh-pool.js';
import { ModelReferences } from './mesh-pool/model-references.js';
import { Scratch } from './mesh-pool/scratch.js';
import { Thumbnails } from './mesh-pool/thumbnails.js';
import { Originals } from './pictures/originals.js';
import { PictureStore } from './pictures/picture-store.js';
import { Pictures } from './pictures/pictures.js';
import { FileExpiries } from './retention/file-expiries.js';
import { Housekeeping } from './retention/housekeeping.js';
import { noteNewDatabase } from './retention/pause.js';
import { tidyPreparedFiles } from './retention/prepared-files.js';
import { FairSlots } from './runtime/fair-slots.js';
import type { Chore, Services } from './services.js';
import type { PlatformSettings } from './settings.js';
import { openLocalStores } from './stores/local-stores.js';
import { clusterUrlsOf } from './stores/store-urls.js';
import type { Stores } from './stores/stores.js';
import { KeyedWrites } from './vendor/keyed-writes.js';
import { resealSourceSecrets } from './vendor/source-secrets.js';
import { Sources } from './vendor/sources.js';
import type { VendorObserver } from './vendor/transport.js';
import { ViewStore } from './views/view-store.js';
import { Views } from './views/views.js';
import { assembleWebhooks } from './webhooks/services.js';

/** The services, with the stores under them and the means to start and stop their background work. */
export interface Platform extends Services {
  readonly stores: Stores;
  readonly db: Database;
  readonly cache: Keyv<string>;
  readonly index: IndexWriter;
  readonly observer: VendorObserver;
  /** Whether the database answers a query. */
  canRead(): Promise<boolean>;
  /** Starts running jobs, chores and housekeeping. */
  work(handlers: readonly JobHandler[], chores: readonly Chore[]): void;
  /** Ends syncs and waits, and gives running jobs `graceMs` to finish. Requests still work. */
  drain(graceMs: number): Promise<void>;
  close(): Promise<void>;
}

/** Opens the stores and brings them up to date. It starts no background work. */
export async function openPlatform(settings: PlatformSettings, log: Logger): Promise<Platform> {
  const { dataDir } = settings;
  await mkdir(dataDir, { recursive: true, mode: 0o700 }).catch((error: unknown) => {
    throw new ConfigError(`The data folder ${dataDir} cannot be made: ${messageOf(error)}`);
  });
  const urls = clusterUrlsOf(settings);
  // Secrets are loaded before the stores are opened, so that a start that is refused has upgraded
  // nothing.
  const secrets = await loadSecrets(dataDir, settings.secrets);
  const cluster = urls && (await import('./cluster/stores.js'));
  const stores = cluster
    ? await cluster.openClusterStores(urls, settings, log)
    : openLocalStores(settings, log);
  try {
    await migrate(stores.db);
    await cluster?.checkNode(stores.db, secrets, dataDir);
    for (const source of await resealSourceSecrets(stores.db, secrets)) {
      log.warn({ source }, 'stored tokens need an earlier secret: set SITEGRAPH_PREVIOUS_SECRET');
    }
    const platform = assemble(settings, stores, secrets, log);
    await noteNewDatabase(stores.db);
    await beginEpoch(stores.db);
    await reindexQueued(platform.index);
    return platform;
  } catch (error) {
    await stores.close();
    throw error;
  }
}

/** Builds each service after those that it uses. */
function assemble(
  settings: PlatformSettings,
  stores: Stores,
  secrets: Secrets,
  log: Logger,
): Platform {
  const { db, cache, events, locks } = stores;
  const { dataDir, limits, mesh } = settings;
  const stop = new AbortController();
  const stopping = stop.signal;
  setMaxListeners(0, stopping);

  const sites = new Sites(db, () => events.publish(ACCESS_CHANGED));
  const keys = new ApiKeys(db, sites, events);
  const activity = new ActivityLog(new ActivityStore(db), log);
  const noteUse = (keyId: string): void => activity.noteUse(keyId);
  const callers = new Callers(keys, secrets, settings.access, settings.jwt, noteUse);
  const audit = new AuditLog(db, log);

  const index = new IndexWriter(db, events);
  const reader = new IndexReader(db);
  // SQLite has one thread for scans, which a second statement keeps busy. PostgreSQL has a pool.
  const scans = new FairSlots(db.scan === db.read ? 6 : 2);
  const observer: VendorObserver = {};
  const sources = new Sources(settings.sources, {
    db,
    index,
    secrets,
    locks,
    cache,
    observer,
    log,
  });
  const statuses = new SourceStatuses(db, sources);
  const syncer = new Syncer(sources, index, statuses, locks, log);
  const keyedWrites = new KeyedWrites(db, locks);
  const usageHistory = new UsageHistory(db, statuses);
  const catalogFor: CatalogFor = (caller) =>
    new CatalogView(reader, sites, sources, statuses, caller);

  const conversionCache = new ConversionCache(db);
  const thumbnailCache = new ThumbnailCache(db);
  const blobs = new Blobs(db, stores.blobStore, conversionCache, thumbnailCache);
  const files = new Files(index, blobs, sources, limits);
  const uploads = new Uploads(db, index, reader, files, blobs, locks, limits);
  const fileExpiries = new FileExpiries(db, reader, settings.retention);
  const urls = new SignedUrls(secrets, callers);
  const copyRecords = new CopyRecords(db);
  const follows = new Follows(db, callers);

  const jobs = new JobStore(db, events, callers, activity, limits, stopping);
  const childJobs = new ChildJobs(db, events, jobs);

  const poolOf = (processes: number, keepsOneWarm: boolean): MeshPool =>
    new MeshPool(
      { reader, files, blobs },
      { dataDir, processes, keepsOneWarm, caps: mesh, uploadSize: limits.uploadSize },
    );
  const meshPool = poolOf(mesh.processes, true);
  const conversions = new Conversions(meshPool, blobs, conversionCache, locks);
  const thumbnails = new Thumbnails(
    meshPool,
    thumbnailCache,
    reader,
    catalogFor,
    locks,
    mesh,
    stopping,
  );
  // References have a process of their own, so that a viewer's textures never wait for a conversion.
  const referencePool = poolOf(1, false);
  const references = new ModelReferences(referencePool, reader, cache, stopping);
  const failures = new Failures(log, stopping);
  const viewParts = { store: new ViewStore(db), meshPool, blobs, reader, catalogFor, failures };
  const views = new Views(viewParts, locks, mesh, stopping);
  const buildings = new Buildings(new BuildingStore(db), meshPool, failures, locks, mesh, stopping);
  const originals = new Originals(sources, files, blobs, thumbnails);
  const pictureParts = { store: new PictureStore(db), originals, blobs, failures };
  const workshop = { pool: poolOf(2, false), scratch: new Scratch(dataDir) };
  const pictures = new Pictures({ ...pictureParts, ...workshop }, locks, mesh, stopping);

  const webhookParts = { db, events, secrets, callers, reader, catalogFor };
  const webhookServices = assembleWebhooks(webhookParts, settings, log, stopping);
  const { webhookDeliveries } = webhookServices;

  // prettier-ignore
  const services: Services = {
    settings, secrets, events, locks, log, stopping,
    sites, keys, callers, audit, activity,
    reader, catalogFor, scans, sources, statuses, syncer, keyedWrites, usageHistory,
    blobs, files, uploads, fileExpiries, urls, copyRecords, follows,
    jobs, childJobs,
    meshPool, conversions, thumbnails, originals, pictures, references, views, buildings,
    ...webhookServices,
  };
  const runner = new JobRunner(db, events, callers, activity, settings.jobs, log, services);
  const queue = stores.queueFor(runner);
  // prettier-ignore
  const owners = {
    index, reader, files, blobs, jobs, keyedWrites, audit, webhookDeliveries, activity, usageHistory,
  };
  const housekeeping = new Housekeeping(db, locks, owners, settings, log, stopping);

  let background: Promise<void>[] = [];
  const drain = async (graceMs: number): Promise<void> => {
    stop.abort();
    await Promise.all([syncer.stop(), queue.stop(graceMs), ...background]);
  };
  return {
    ...services,
    stores,
    db,
    cache,
    index,
    observer,
    canRead: () => readCounters(db.read).then(Boolean, () => false),
    work(handlers, chores) {
      queue.start(handlers);
      background = [
        housekeeping.run(),
        ...[tidyPreparedFiles, ...chores].map((chore) => chore(services)),
      ];
    },
    drain,
    async close() {
      await drain(0);
      await Promise.all([views.settle(), buildings.settle(), pictures.close()]);
      await sources.settle();
      await Promise.all([meshPool.close(), referencePool.close()]);
      await activity.close();
      await stores.close();
    },
  };
}

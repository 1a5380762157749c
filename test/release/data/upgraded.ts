import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { DashStandIn } from '../../../sandbox/dash/index.js';
import { type Collector, startCollector } from '../../safety/collector.js';
import { type Client, TestGateway } from '../../support/gateway.js';
import { defaultStores } from '../../support/stores.js';
import { fixtures, readFixture } from '../releases.js';
import { configFor, restoreLibrary } from './library.js';
import type { Notes } from './populate.js';
import { type ClusterStores, restoreCluster, restoreFolder } from './stored.js';

const kinds = ['uploads', 'results', 'jobs', 'webhookDeliveries', 'auditLog', 'deletions'];
/** Nothing may expire, because a fixture is older on every run. */
const retention = Object.fromEntries(kinds.map((kind) => [kind, 'never']));

export interface Upgraded {
  notes: Notes;
  /** The gateway's configuration, without its retention settings. */
  config: ReturnType<typeof configFor>;
  gateway: TestGateway;
  partner: Client;
  dash: DashStandIn;
  receiver: Collector;
}

/**
 * Starts the current gateway on a release's stored data, for the enclosing `describe`. It is not a
 * worker, so it runs no job or sync.
 */
export function useUpgraded(version: string): Upgraded {
  const { database } = defaultStores;
  const { secret, ...notes } = JSON.parse(readFixture(version, `${database}/notes.json`));
  const upgraded = { notes } as Upgraded;
  let dataDir: string;
  beforeAll(async () => {
    dataDir = mkdtempSync(join(tmpdir(), 'sitegraph-upgrade-'));
    const dash = (upgraded.dash = await restoreLibrary(notes.library));
    const { url } = (upgraded.receiver = await startCollector());
    const fixture = join(fixtures, version, database);
    const stores = await defaultStores.create(dataDir);
    if (database === 'sqlite') restoreFolder(fixture, dataDir, url);
    else await restoreCluster(fixture, stores as ClusterStores, url);
    upgraded.config = configFor(dash);
    const gateway = new TestGateway({
      dataDir,
      config: { ...upgraded.config, retention },
      adminKey: notes.adminKey,
      secrets: secret ? [secret] : [],
      isWorker: false,
    });
    gateway.stores = stores;
    upgraded.gateway = await gateway.start();
    upgraded.partner = upgraded.gateway.as(notes.partnerKey);
  });
  afterAll(async () => {
    await upgraded.gateway?.close();
    await upgraded.dash?.close();
    upgraded.receiver?.close();
    rmSync(dataDir, { recursive: true, force: true });
  });
  return upgraded;
}

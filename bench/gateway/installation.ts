import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseConfig } from '../../gateway/config/config.js';
import { platformOf } from '../../gateway/gateway.js';
import type { Platform } from '../../platform/platform.js';
import type { Client } from './client.js';
import { ServerProcess } from './server-process.js';

/** Every request is still priced and charged, but no run can spend this much. */
const unlimited = { costPerMinute: 1_000_000_000 };

/** Sets up a configuration file and a data folder, and starts servers on them. */
export class Installation {
  private readonly file: string;

  constructor(
    private readonly folder: string,
    sources: Record<string, object>,
    limits: object = unlimited,
  ) {
    this.file = join(folder, 'sitegraph.yaml');
    const onDemand = Object.entries(sources).map(([name, source]) => [
      name,
      { ...source, syncEvery: 'never' },
    ]);
    mkdirSync(folder, { recursive: true });
    const synced = Object.fromEntries(onDemand) as Record<string, object>;
    writeFileSync(this.file, JSON.stringify({ sources: synced, limits }));
  }

  async withPlatform<T>(work: (platform: Platform) => Promise<T>): Promise<T> {
    const platform = await platformOf({ config: parseConfig({}, this.file), dataDir: this.folder });
    try {
      return await work(platform);
    } finally {
      await platform.close();
    }
  }

  /** Creates a stored key, which unlike the admin key is looked up on every request. */
  createKey(siteIds?: string[]): Promise<string> {
    const access = siteIds
      ? { scopes: ['READ'], siteIds }
      : { scopes: ['READ', 'WRITE', 'VENDOR_READ', 'ADMIN'], allSites: true };
    return this.withPlatform(
      async ({ keys }) => (await keys.create({ name: 'Benchmark', ...access })).secret,
    );
  }

  start(...command: string[]): Promise<ServerProcess> {
    const flags = ['--config', this.file, '--data', this.folder, '--port', '0'];
    return ServerProcess.start('gateway/cli/main.js', [...command, ...flags]);
  }
}

export async function untilSynced(client: Client): Promise<void> {
  type Answer = { sources: { health: string; problem: string | null }[] };
  for (;;) {
    const { sources } = await client.data<Answer>({ query: '{ sources { health problem } }' });
    const behind = sources.filter(({ health }) => health !== 'FRESH');
    if (behind.length === 0) return;
    const failed = behind.find(({ problem }) => !problem?.includes('has not finished'));
    if (failed) throw new Error(`A sync failed: ${failed.problem}`);
    await sleep(250);
  }
}

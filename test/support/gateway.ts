// Starts a real gateway in the test's own process, where a test can also reach its internals.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import { parseConfig } from '../../gateway/config/config.js';
import { Gateway, type GatewayOptions } from '../../gateway/gateway.js';
import './building-cache.js';
import { adminKey, Client } from './client.js';
import { defaultStores, type TestStores } from './stores.js';

export * from './client.js';

export interface TestOptions extends Partial<Omit<GatewayOptions, 'config'>> {
  /** The contents of sitegraph.yaml. Sources sync at start, and then only when asked. */
  config?: { sources?: Record<string, object>; [key: string]: unknown };
  /** Set this to false to return before the first sync has ended. */
  waitForSync?: boolean;
}

/** A real gateway on a free loopback port, with its own data folder and an admin's client. */
export class TestGateway extends Client {
  /** Every line that it has logged. */
  readonly logs: string[] = [];
  readonly dataDir: string;
  gateway!: Gateway;
  stores!: TestStores;

  constructor(private options: TestOptions) {
    super(() => this.gateway.url, adminKey);
    this.dataDir = options.dataDir ?? mkdtempSync(join(tmpdir(), 'sitegraph-test-'));
  }

  async start() {
    const { config = {}, waitForSync = true, ...rest } = this.options;
    const sources = Object.entries(config.sources ?? {}).map(([name, source]) => [
      name,
      { syncEvery: 'never', ...source },
    ]);
    const planner = process.env.SITEGRAPH_TEST_PLANNER;
    this.stores ??= await defaultStores.create(this.dataDir);
    const settings = { planner, ...this.stores.config, ...config };
    this.gateway = await Gateway.open({
      config: parseConfig({ ...settings, sources: Object.fromEntries(sources) }, 'test'),
      adminKey,
      secrets: this.stores.secrets,
      log: pino({ level: 'debug' }, { write: (line) => this.log(line) }),
      ...rest,
      dataDir: this.dataDir,
    });
    await this.gateway.listen({ port: 0 });
    if (waitForSync) await this.gateway.synced;
    return this;
  }

  /** Stops the gateway and starts another on the same data. */
  async restart(changes: TestOptions = {}) {
    await this.gateway.close(0);
    this.options = { ...this.options, ...changes };
    await this.start();
  }

  async close() {
    await this.gateway.close(0);
    if (!this.options.dataDir) rmSync(this.dataDir, { recursive: true, force: true });
  }

  /** A masked error tells a failing test nothing, so its cause is printed. */
  private log(line: string) {
    this.logs.push(line);
    if (JSON.parse(line).level >= 50) process.stderr.write(line);
  }
}

export function startGateway(options: TestOptions = {}) {
  return new TestGateway(options).start();
}

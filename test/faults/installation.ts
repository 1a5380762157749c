import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildings } from '../../sandbox/buildings/index.js';
import { type Sandbox, startSandbox } from '../../sandbox/index.js';
import { adminKey, Client, eventually } from '../support/client.js';
import { startCommand } from '../support/command.js';
import { freePort } from '../support/free-port.js';
import { walk } from '../support/world.js';

export const vendors = [
  { vendor: 'cintoo', source: 'survey' },
  { vendor: 'rex', source: 'ar' },
  { vendor: 'dash', source: 'brand' },
  { vendor: 'shapespark', source: 'tours' },
] as const;
/** The vendors that store an uploaded file and serve it again. */
export const storingVendors = vendors.slice(0, 3);

interface Options {
  /** The number of assets to generate. */
  size?: number;
  /** Settings to add to each source. */
  source?: object;
  limits?: object;
}

/**
 * Runs `sitegraph serve` in a child process, against a sandbox in the test's process. It keeps the same port across restarts.
 */
export class Installation extends Client {
  readonly cwd = mkdtempSync(join(tmpdir(), 'sitegraph-faults-'));
  sandbox!: Sandbox;
  server!: ReturnType<typeof startCommand>;
  private port = 0;
  private limits?: object;

  constructor() {
    super(() => `http://127.0.0.1:${this.port}`, adminKey);
  }

  async install({ size, source, limits }: Options) {
    this.limits = limits;
    this.sandbox = await startSandbox({ size, buildings: buildings.slice(0, 1) });
    this.port = await freePort();
    this.configure(() => source);
    await this.start();
    await this.allFresh();
  }

  /** Writes the configuration, which takes effect at the next start. */
  configure(settingsOf: (source: string) => object | undefined) {
    const sources = Object.entries(this.sandbox.sources).map(([name, settings]) => [
      name,
      { ...settings, syncEvery: 'never', ...settingsOf(name) },
    ]);
    const limits = { costPerMinute: 1e12, ...this.limits };
    const config = { sources: Object.fromEntries(sources), limits };
    writeFileSync(join(this.cwd, 'sitegraph.yaml'), JSON.stringify(config));
  }

  async start(...flags: string[]) {
    const args = ['serve', '--port', String(this.port), ...flags];
    this.server = startCommand(args, { cwd: this.cwd, env: { SITEGRAPH_ADMIN_KEY: adminKey } });
    await this.server.url();
  }

  kill() {
    return this.server.stop('SIGKILL');
  }

  /** Ends every injected fault, and releases the requests that are being held. */
  resetVendors() {
    for (const { vendor } of vendors) {
      this.sandbox[vendor].switches.reset();
      this.sandbox[vendor].storage.switches.reset();
    }
  }

  /**
   * Restores a working server, so that a test that fails while it is down does not fail the next.
   */
  async recover() {
    this.resetVendors();
    if (await this.isReady()) return;
    await this.kill();
    await this.start();
  }

  isReady() {
    return fetch(`${this.url}/readyz`).then(
      ({ ok }) => ok,
      () => false,
    );
  }

  async uninstall() {
    await this.kill();
    await this.sandbox.close();
    rmSync(this.cwd, { recursive: true, force: true });
  }

  async statusOf(source: string) {
    const { sources } = await this.data('{ sources { name health problem } }');
    return sources.find(({ name }: any) => name === source);
  }

  allFresh() {
    return eventually(async () => {
      const { sources } = await this.data('{ sources { health } }');
      return sources.every(({ health }: any) => health === 'FRESH');
    });
  }

  /** The id and name of every item in the index. */
  async contents() {
    const lists = ['projects', 'assets', 'files', 'scenes'] as const;
    const items = (await Promise.all(lists.map((list) => walk(this, list)))).flat();
    return items.map(({ id, name }) => `${id} ${name}`).sort();
  }

  async projectAt(source: string): Promise<string> {
    const { externalId } = this.sandbox.buildings[0].projects.find((it) => it.source === source)!;
    const filter = { sources: [source], externalIds: [externalId] };
    return (await walk(this, 'projects', { filter }))[0].id;
  }

  /** Starts a copy, and returns the job's id without waiting. */
  async startCopy(fileId: string, source: string, name: string): Promise<string> {
    const input = { fileId, projectId: await this.projectAt(source), name, waitSeconds: 0 };
    return (await this.mutate('copyFile', input, 'job { id }')).job.id;
  }

  async endOf(id: string) {
    const query = `query ($id: ID!) { job(id: $id, waitSeconds: 60) {
      status finishedAt error { code message retryable } file { id size } } }`;
    for (;;) {
      const { job } = await this.data(query, { id });
      if (job.finishedAt) return job;
    }
  }

  /** Syncs the source, and returns the bytes of each asset that has this name. */
  async copiesOf(name: string, source: string) {
    expect((await this.sync(source)).status).toBe('SUCCEEDED');
    const lifecycles = ['STAGED', 'PENDING_APPROVAL', 'LIVE'];
    const filter = { sources: [source], search: name, lifecycles };
    const assets = await walk(this, 'assets', { filter }, 'currentFile { id }');
    return Promise.all(
      assets.map(({ currentFile: file }) => file && this.download(file.id).then(String)),
    );
  }

  childPids() {
    const { pid } = this.server;
    return readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').trim().split(' ').map(Number);
  }

  /** Returns the server's peak memory in MiB, as the kernel counts it. */
  peakMemory() {
    const status = readFileSync(`/proc/${this.server.pid}/status`, 'utf8');
    return Number(/VmHWM:\s*(\d+) kB/.exec(status)![1]) / 1024;
  }
}

export function useInstallation(options: Options = {}) {
  const installation = new Installation();
  beforeAll(() => installation.install(options));
  afterEach(() => installation.recover());
  afterAll(() => installation.uninstall());
  return installation;
}

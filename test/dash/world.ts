import { startDash, type DashStandIn } from '../../sandbox/dash/index.js';
import type { VendorOptions } from '../../sandbox/kit/index.js';
import { startGateway, type TestGateway } from '../support/gateway.js';

export const JOB = 'id status progress error { code message retryable } warnings { code message }';

/** Starts a gateway with one Dash source, `brand`, for the enclosing `describe`. */
export class World {
  dash!: DashStandIn;
  gateway!: TestGateway;

  constructor(options: VendorOptions = {}) {
    beforeAll(async () => {
      this.dash = await startDash(options);
      this.gateway = await startGateway({ config: { sources: { brand: this.dash.source } } });
    }, 60_000);
    beforeEach(() => this.forgetCalls());
    afterEach(() => {
      const { dash, state } = this;
      for (const host of [dash, dash.storage, dash.login]) host.switches.reset();
      state.variantShapes = false;
      state.selectorKey = 'ids';
      state.jobs.pollsInProgress = 1;
    });
    afterAll(async () => {
      await this.gateway.close();
      await this.dash.close();
    });
  }

  get state() {
    return this.dash.state;
  }

  /** The Dash id of the first building's top-level folder. */
  get folderId() {
    return Object.values(this.dash.projectIds)[0];
  }

  get source() {
    return this.gateway.gateway.platform.sources.get('brand');
  }

  /**
   * Empties the request logs and the gateway's cache, which misses direct edits to the sandbox.
   */
  async forgetCalls() {
    await this.gateway.gateway.platform.cache.clear();
    for (const host of [this.dash, this.dash.storage, this.dash.login]) host.requests.clear();
  }

  calls(path?: string, method?: string) {
    return this.dash.requests.list({ path, method });
  }

  /** Queries the `dash` root field. */
  async read(selection: string) {
    return (await this.gateway.data(`{ dash { ${selection} } }`)).dash;
  }

  /** Runs a mutation that must be accepted. */
  async write(name: string, input: object, selection = '') {
    const { userErrors, ...payload } = await this.gateway.mutate(name, input, selection);
    expect(userErrors).toEqual([]);
    return payload;
  }

  async job(name: string, input: object, selection = '') {
    return (await this.write(name, input, `job { ${JOB} ${selection} }`)).job;
  }

  /** Returns the unified item for one of Dash's ids, or undefined. */
  async listed(list: 'assets' | 'projects', externalId: string, selection = 'id') {
    const states = list === 'assets' ? 'lifecycles: [STAGED, PENDING_APPROVAL, LIVE, BINNED]' : '';
    const query = `{ ${list}(filter: { externalIds: ["${externalId}"] ${states} }) { nodes { ${selection} } } }`;
    return (await this.gateway.data(query))[list].nodes[0];
  }

  async sync() {
    expect(await this.gateway.sync('brand')).toEqual({
      status: 'SUCCEEDED',
      error: null,
      warnings: [],
    });
  }

  /** Adds assets as a user of Dash's own app would, and syncs. */
  async add(...assets: Parameters<DashStandIn['state']['addAsset']>[0][]) {
    const ids = assets.map((asset) =>
      this.state.addAsset({ folderIds: [this.folderId], ...asset }),
    );
    await this.sync();
    await this.forgetCalls();
    return ids;
  }

  async expectSyncToChangeNothing() {
    const latest = () =>
      this.gateway.data('{ changes(last: 1) { edges { cursor node { name } } } }');
    const before = await latest();
    await this.sync();
    expect(await latest()).toEqual(before);
  }

  /** Goes through the browser sign-in as that mailbox's user. */
  async signIn(mailbox: string) {
    const login = this.source.adapter.login!;
    const { url, finish } = login.begin({ callbackUrl: login.callbackUrl!, state: 'a b&c' });
    const answer = await fetch(`${url}&login_hint=${mailbox}@example.com`, { redirect: 'manual' });
    const callback = new URL(answer.headers.get('location')!);
    await finish(callback.searchParams.get('code')!);
    await this.forgetCalls();
    return callback;
  }

  async asUser(mailbox: string, work: () => Promise<void>) {
    await this.signIn(mailbox);
    try {
      await work();
    } finally {
      await this.signIn('admin');
    }
  }
}

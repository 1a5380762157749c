import { buildings } from '../../sandbox/buildings/index.js';
import { type CintooStandIn, startCintoo } from '../../sandbox/cintoo/index.js';
import type { User } from '../../sandbox/cintoo/records.js';
import { startGateway, type TestGateway } from '../support/gateway.js';
import { recordRequests } from './request-record.js';

/** A gateway whose source `survey` is a Cintoo stand-in that holds two buildings. */
export class World {
  cintoo!: CintooStandIn;
  gateway!: TestGateway;
  private readonly others: TestGateway[] = [];

  get state() {
    return this.cintoo.state;
  }

  get account() {
    return this.state.account;
  }

  /** The first building's project. Tests that change a project make one of their own. */
  get harbour() {
    return this.state.projects[0];
  }

  async start() {
    this.cintoo = await startCintoo({ buildings: buildings.slice(0, 2) });
    this.gateway = await startGateway({ config: { sources: { survey: this.cintoo.source } } });
  }

  async close() {
    await this.gateway.close();
    await this.cintoo.close();
  }

  /** Empties the request log and the gateway's cache of replies. */
  async forget() {
    recordRequests(this.cintoo.requests.list());
    this.cintoo.requests.clear();
    this.cintoo.storage.requests.clear();
    await this.gateway.gateway.platform.cache.clear();
  }

  async reset() {
    this.cintoo.switches.reset();
    this.cintoo.storage.switches.reset();
    for (const other of this.others.splice(0)) await other.close();
    await this.forget();
  }

  /** Starts a second gateway on the same stand-in, which is closed when the test ends. */
  async gatewayOf(user: User, settings: object = {}) {
    const { refresh_token: refreshToken } = this.state.tokens.issue(user);
    const survey = { ...this.cintoo.source, refreshToken, ...settings };
    this.others.push(await startGateway({ config: { sources: { survey } } }));
    return this.others.at(-1)!;
  }

  /** Makes and syncs a project, and returns it with its id in the unified graph. */
  async newProject(fill: (project: World['harbour']) => unknown = () => {}) {
    const project = this.state.addProject({ name: `Depot ${this.state.projects.length}` });
    fill(project);
    await this.gateway.sync('survey');
    const { id } = (await this.project(project.id, 'project { id }')).project;
    await this.forget();
    return { project, projectId: project.id, unifiedId: id as string };
  }

  async project(id: string, selection: string, client = this.gateway) {
    const query = `query ($id: ID!) { cintoo { project(id: $id) { ${selection} } } }`;
    return (await client.data(query, { id })).cintoo.project;
  }

  async inAccount(selection: string, client = this.gateway) {
    return (await client.data(`{ cintoo { account { ${selection} } } }`)).cintoo.account;
  }

  /** Runs a mutation that must not be refused. */
  async change(name: string, input: object, selection = '') {
    const { userErrors, ...payload } = await this.gateway.mutate(name, input, selection);
    expect(userErrors).toEqual([]);
    return payload;
  }

  /** Runs a mutation, and returns the codes of its user errors. */
  async userErrorCodes(name: string, input: object): Promise<string[]> {
    const { userErrors } = await this.gateway.mutate(name, input);
    return userErrors.map(({ code }: { code: string }) => code);
  }

  /** Lists the logged calls without their ids, as in `GET /projects/_/files`. */
  calls() {
    return this.cintoo.requests.list().map(({ method, path }) => {
      const plain = path.replace(/urn%3A[^/]+/g, '_').replace('/api/2/accounts/_/', '/');
      return `${method} ${plain}`;
    });
  }

  /** Fails if a sync changes the index, which mutations must have kept up to date. */
  async expectIndexUpToDate() {
    const latest = '{ changes(last: 1) { edges { cursor node { kind name } } } }';
    const before = await this.gateway.data(latest);
    expect(await this.gateway.sync('survey')).toMatchObject({ status: 'SUCCEEDED', warnings: [] });
    expect(await this.gateway.data(latest)).toEqual(before);
  }
}

export function useWorld() {
  const world = new World();
  beforeAll(() => world.start());
  beforeEach(() => world.forget());
  afterEach(() => world.reset());
  afterAll(() => world.close());
  return world;
}

export function pluck(list: any[] | { nodes: any[] }, field = 'name') {
  return (Array.isArray(list) ? list : list.nodes).map((item) => item[field]);
}

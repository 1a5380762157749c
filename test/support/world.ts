// Starts a "world": the sandbox's stand-ins for the vendors, and a gateway connected to them.
import { type Sandbox, type SandboxOptions, startSandbox } from '../../sandbox/index.js';
import { type Client, startGateway, type TestGateway, type TestOptions } from './gateway.js';

export interface World {
  sandbox: Sandbox;
  gateway: TestGateway;
}

interface WorldOptions extends SandboxOptions, TestOptions {
  /** The sources to configure; all four by default. */
  only?: (keyof Sandbox['sources'])[];
  /** Fills the vendors before the gateway first syncs. */
  seed?(sandbox: Sandbox): void;
}

export async function startWorld({ size, buildings, only, seed, ...options }: WorldOptions = {}) {
  const sandbox = await startSandbox({ size, buildings });
  seed?.(sandbox);
  const all = Object.entries(sandbox.sources);
  const sources = Object.fromEntries(all.filter(([name]) => only?.includes(name as never) ?? true));
  const gateway = await startGateway({ ...options, config: { ...options.config, sources } });
  const close = async () => {
    await gateway.close();
    await sandbox.close();
  };
  return { sandbox, gateway, close };
}

/**
 * Starts a sandbox and a gateway for the enclosing `describe`. Faults that a test injects into the
 * vendors are reset after it.
 */
export function useWorld(options: WorldOptions = {}): World {
  const world = {} as Awaited<ReturnType<typeof startWorld>>;
  beforeAll(async () => void Object.assign(world, await startWorld(options)));
  afterEach(() => {
    const { cintoo, rex, dash, shapespark } = world.sandbox;
    for (const { switches, storage } of [cintoo, rex, dash, shapespark]) {
      switches.reset();
      storage.switches.reset();
    }
  });
  afterAll(() => world.close());
  return world;
}

type List = 'projects' | 'assets' | 'files' | 'scenes';

/** Pages through a root list, and returns every item. */
export async function walk(client: Client, list: List, args: object = {}, selection = 'id name') {
  const query = `query ($first: Int, $after: String, $filter: CatalogFilter, $orderBy: Order) {
    list: ${list}(first: $first, after: $after, filter: $filter, orderBy: $orderBy) {
      nodes { ${selection} } pageInfo { hasNextPage endCursor } } }`;
  const items: any[] = [];
  for (let after = null; ;) {
    const page: any = (await client.data(query, { first: 250, ...args, after })).list;
    items.push(...page.nodes);
    if (!page.pageInfo.hasNextPage) return items;
    after = page.pageInfo.endCursor;
  }
}

export async function namesIn(client: Client, list: List, args: object = {}): Promise<string[]> {
  return (await walk(client, list, args)).map(({ name }) => name);
}

/** Returns the id of the one item of a list that has this name. */
export async function idOf(client: Client, list: List, name: string, filter: object = {}) {
  const matches = (await walk(client, list, { filter })).filter((item) => item.name === name);
  if (matches.length !== 1)
    throw new Error(`Expected one "${name}" in ${list}, not ${matches.length}.`);
  return matches[0].id as string;
}

export async function createSite(admin: Client, name: string, projectNames: string[]) {
  const projectIds = await Promise.all(projectNames.map((each) => idOf(admin, 'projects', each)));
  return (await admin.mutate('createSite', { name, projectIds }, 'site { id }')).site.id as string;
}

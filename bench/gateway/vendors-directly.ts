// Compares the dashboard query with the calls that a client of Cintoo's own API must make for the
// same data.
import { deepStrictEqual } from 'node:assert';
import pMap from 'p-map';
import type { CintooStandIn } from '../../sandbox/cintoo/index.js';
import { percentile, timed } from '../statistics.js';
import { DASHBOARD, dashboardWith, FILES_SHOWN, startDashboard } from './dashboard.js';
import { atLeast, figure, note, verdict } from './report.js';

const VENDOR_MS = 100;
/** The direct client makes as many calls at once as the gateway allows itself. */
const CONCURRENCY = 8;
const WARM_UP_REQUESTS = 200;
const TIMED_REQUESTS = 50;

interface Named {
  id: string;
  name: string;
}
type Outline = [project: string, files: string[]][];

export async function measureAgainstVendors(folder: string): Promise<void> {
  const { cintoo, client, close } = await startDashboard(folder);
  const operation = { query: DASHBOARD };
  type Answer = { projects: { nodes: (Named & { files: { nodes: Named[] } })[] } };
  const { projects } = await client.data<Answer>(operation);
  const outline = projects.nodes.map(({ name, files }) => [name, namesOf(files.nodes)]);

  cintoo.switches.delay(VENDOR_MS);
  await client.times(operation, WARM_UP_REQUESTS);
  const ours = percentile(await client.times(operation, TIMED_REQUESTS), 0.5);
  const direct = (concurrency: number): Promise<number> =>
    timed(async () => deepStrictEqual(await fetchOutline(cintoo, concurrency), outline));
  const [bounded, unbounded] = [await direct(CONCURRENCY), await direct(Infinity)];
  note(
    `Ours ${figure(ours)} ms; directly ${figure(bounded)} ms, or ${figure(unbounded)} ms with all calls at once`,
  );
  atLeast(`Faster than ${CONCURRENCY} calls at a time to the vendor`, bounded / ours, 20);

  // The calls are counted in a new process, so that no cached reply can hide a call.
  await close();
  const fresh = await startDashboard(`${folder}-unified`);
  fresh.cintoo.requests.clear();
  await fresh.client.send({ query: dashboardWith('') });
  const calls = fresh.cintoo.requests.count();
  verdict(calls === 0, `Vendor calls for the unified fields: ${calls}`);
  await fresh.close();
}

/** The client already has its token, and knows its account. */
async function fetchOutline({ url, state }: CintooStandIn, concurrency: number): Promise<Outline> {
  const authorization = `Bearer ${state.tokens.issue(state.account.owner).access_token}`;
  const list = async (path: string): Promise<Named[]> => {
    const response = await fetch(`${url}/api/2/accounts/${state.account.id}/projects${path}`, {
      headers: { authorization },
    });
    if (!response.ok) throw new Error(`Cintoo answered ${response.status}.`);
    return ((await response.json()) as Named[]).sort((a, b) => a.name.localeCompare(b.name));
  };
  return pMap(
    await list(''),
    async ({ id, name }) => [name, namesOf((await list(`/${id}/files`)).slice(0, FILES_SHOWN))],
    { concurrency },
  );
}

function namesOf(files: Named[]): string[] {
  return files.map(({ name }) => name.replace(/\.obj$/, ''));
}

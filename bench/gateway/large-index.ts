import { join } from 'node:path';
import { startSandbox } from '../../sandbox/index.js';
import { percentile, timed } from '../statistics.js';
import { Client } from './client.js';
import { casesFor, type Group } from './index-cases.js';
import { Installation } from './installation.js';
import { fillIndex, SITES } from './portfolio.js';
import { figure, note, under } from './report.js';

const WARM_UP_REQUESTS = 300;
const TIMED_REQUESTS: Record<Group, number> = {
  page: 20,
  nested: 5,
  search: 5,
  usage: 5,
  folder: 9,
  facets: 5,
  worst: 3,
  broad: 1,
};

interface Timing {
  key: string;
  group: Group;
  name: string;
  times: number[];
}

export async function measureIndex(
  folder: string,
  assets: number,
  showsAll: boolean,
): Promise<void> {
  const tenth = await timeCases(folder, Math.ceil(assets / 10), ['page']);
  const whole = await timeCases(folder, assets, Object.keys(TIMED_REQUESTS) as Group[]);
  for (const { key, group, name, times } of showsAll ? whole : []) {
    note(`${figure(percentile(times, 0.5)).padStart(6)} ms  ${group}: ${name}; ${key}`);
  }
  const slowest = (key: string, group: Group, share = 0.5): [name: string, ms: number] =>
    whole
      .filter((timing) => timing.key === key && timing.group === group)
      .map(({ name, times }): [string, number] => [name, percentile(times, share)])
      .reduce((worst, next) => (next[1] > worst[1] ? next : worst));
  const pageP95 = (timings: Timing[]): number =>
    percentile(
      timings.flatMap(({ group, times }) => (group === 'page' ? times : [])),
      0.95,
    );

  for (const key of new Set(whole.map((timing) => timing.key))) {
    const judge = (what: string, [name, ms]: [string, number], limit: number): void =>
      under(`${key}: ${what} (${name})`, ms, limit, 'ms');
    judge('p95 of the slowest page', slowest(key, 'page', 0.95), 20);
    judge('the slowest typical search', slowest(key, 'search'), 50);
    judge('the slowest typical usage', slowest(key, 'usage'), 50);
    judge("the slowest folder's listing and page", slowest(key, 'folder'), 20);
    judge('the slowest facets of a site or a typical search', slowest(key, 'facets'), 100);
    judge('the worst search or count', slowest(key, 'worst'), 500);
    for (const [name, ms] of [slowest(key, 'nested'), slowest(key, 'broad')]) {
      note(`${key}: ${name}: ${figure(ms)} ms`);
    }
  }
  note(`p95 of all pages: ${figure(pageP95(whole))} ms at ${figure(assets)} assets`);
  under(
    'p95 of all pages, against a tenth as many assets',
    pageP95(whole) / pageP95(tenth),
    2,
    'times',
  );
}

async function timeCases(folder: string, assets: number, groups: Group[]): Promise<Timing[]> {
  // The vendors are down, so that the sync at start leaves the index as it was filled.
  const sandbox = await startSandbox({ buildings: [] });
  for (const { switches } of [sandbox.cintoo, sandbox.rex, sandbox.dash]) switches.outage();
  const installation = new Installation(join(folder, `index-${assets}`), sandbox.sources);
  const siteIds = await installation.withPlatform(async (platform) => {
    if ((await platform.sites.count({})) === 0) await fillIndex(platform, assets);
    const numberOf = ({ name }: { name: string }): number => Number(/\d+$/.exec(name));
    const sites = await platform.sites.list({});
    return sites.sort((a, b) => numberOf(a) - numberOf(b)).map(({ id }) => id);
  });
  const keys = {
    'full key': await installation.createKey(),
    '3 sites': await installation.createKey(siteIds.slice(100, 103)),
    '25 sites': await installation.createKey(siteIds.slice(-25)),
    '250 sites': await installation.createKey(siteIds.slice(SITES / 2)),
  };

  const server = await installation.start('serve');
  await checkSize(new Client(server.url, keys['full key']), assets);
  const timings: Timing[] = [];
  await installation.withPlatform(async ({ index }) => {
    for (const [keyName, key] of Object.entries(keys)) {
      const client = new Client(server.url, key);
      const cases = (await casesFor(client)).filter(({ group }) => groups.includes(group));
      if (timings.length === 0) await client.times(cases[0].operation, WARM_UP_REQUESTS);
      for (const { group, name, operation } of cases) {
        if (group !== 'worst' && group !== 'broad') await client.send(operation);
        const times: number[] = [];
        while (times.length < TIMED_REQUESTS[group]) {
          // A change to the index empties the gateway's caches of pages and items.
          await index.edit(async (draft) => draft.nextSeq());
          times.push(await timed(() => client.send(operation)));
        }
        timings.push({ key: keyName, group, name, times });
      }
    }
  });
  await server.stop();
  await sandbox.close();
  return timings;
}

async function checkSize(client: Client, expected: number): Promise<void> {
  const { assets } = await client.data<{ assets: { totalCount: number } }>({
    query: '{ assets(filter: { lifecycles: [LIVE, BINNED] }) { totalCount } }',
  });
  if (assets.totalCount === expected) return;
  throw new Error(`The kept index has ${assets.totalCount} of ${expected} assets: delete it.`);
}

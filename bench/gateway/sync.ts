import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { percentile, timed } from '../statistics.js';
import { Client } from './client.js';
import { Installation, untilSynced } from './installation.js';
import { figure, note, under, verdict } from './report.js';

const LIST = {
  query: '{ assets(first: 25) { nodes { id name kind currentFile { name size } } } }',
};
const SYNC = `mutation ($source: String!) {
  syncSource(input: { source: $source, waitSeconds: 60 }) { job { status } } }`;
const LAST_CHANGE = { query: '{ changes(last: 1) { nodes { nodeId at } } }' };
const WARM_UP_LISTS = 500;
const IDLE_LISTS = 200;
const PAUSE_MS = 10;
/**
 * With four times the assets, CPU time for each asset may grow by this factor and still count as
 * linear.
 */
const LINEAR = 1.5;

interface Outcome {
  ms: number;
  cpuMs: number;
  peak: number;
  idleP99: number;
  busyP99: number;
}

export async function measureSync(folder: string, assets: number): Promise<void> {
  const quarter = await firstSync(join(folder, 'quarter'), Math.ceil(assets / 4));
  const whole = await firstSync(join(folder, 'whole'), assets, secondSync);
  note(
    `${figure(assets)} assets: ${figure(whole.ms / 1000)} s, ${figure(whole.cpuMs / 1000)} s of CPU`,
  );
  const growth = whole.cpuMs / 4 / quarter.cpuMs;
  under('CPU for each asset, against a quarter as many', growth, LINEAR, 'times');
  under('Peak memory', whole.peak, 300, 'MB');
  verdict(
    whole.busyP99 < Math.max(2 * whole.idleP99, 10),
    `p99 of a list meanwhile: ${figure(whole.busyP99)} ms, against ${figure(whole.idleP99)} ms when idle (twice that, or under 10)`,
  );
}

async function firstSync(
  folder: string,
  assets: number,
  afterwards?: (client: Client, sources: string[]) => Promise<void>,
): Promise<Outcome> {
  const vendors = new Worker(join(import.meta.dirname, 'vendor-thread.js'), { workerData: assets });
  const [sources] = (await once(vendors, 'message')) as [Record<string, object>];
  const installation = new Installation(folder, sources);
  const key = await installation.createKey();
  const server = await installation.start('serve');
  const client = new Client(server.url, key);
  const listUntil = async (isDone: (count: number) => boolean): Promise<number> => {
    const times: number[] = [];
    for (; !isDone(times.length); await sleep(PAUSE_MS))
      times.push(...(await client.times(LIST, 1)));
    return percentile(times, 0.99);
  };
  await client.times(LIST, WARM_UP_LISTS);
  const idleP99 = await listUntil((count) => count === IDLE_LISTS);

  const cpuBefore = server.cpuMs();
  let isSynced = false;
  vendors.postMessage('answer');
  const [ms, busyP99] = await Promise.all([
    timed(() => untilSynced(client)).finally(() => (isSynced = true)),
    listUntil(() => isSynced),
  ]);
  const [cpuMs, peak] = [server.cpuMs() - cpuBefore, server.megabytes('peak')];

  const counted = await client.data<{ assets: { totalCount: number } }>({
    query: '{ assets(filter: { sources: ["survey", "ar", "brand"] }) { totalCount } }',
  });
  const { totalCount } = counted.assets;
  if (totalCount !== assets) throw new Error(`The sync found ${totalCount} of ${assets} assets.`);
  await afterwards?.(client, Object.keys(sources));
  await server.stop();
  await vendors.terminate();
  return { ms, cpuMs, peak, idleP99, busyP99 };
}

/**
 * Checks that a second sync writes nothing. Every write to the index adds a change, so the last
 * change must stay the same.
 */
async function secondSync(client: Client, sources: string[]): Promise<void> {
  const lastChange = async (): Promise<string> => JSON.stringify(await client.data(LAST_CHANGE));
  const sync = async (source: string): Promise<void> => {
    type Answer = { syncSource: { job: { status: string } } };
    const { syncSource } = await client.data<Answer>({ query: SYNC, variables: { source } });
    const { status } = syncSource.job;
    if (status !== 'SUCCEEDED') throw new Error(`The second sync of ${source} is ${status}.`);
  };
  const before = await lastChange();
  const ms = await timed(() => Promise.all(sources.map(sync)));
  verdict(before === (await lastChange()), `A second sync writes no item (${figure(ms / 1000)} s)`);
}

import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { builtEntry } from '../../platform/runtime/package-root.js';
import { startSandbox } from '../../sandbox/index.js';
import { Client } from './client.js';
import { type HostileCase, hostileCases } from './hostile-cases.js';
import { HostileClient } from './hostile-client.js';
import { Installation } from './installation.js';
import type { Waits } from './other-caller.js';
import { fillIndex } from './portfolio.js';
import { figure, verdict } from './report.js';

const ASSETS = 75_000;
const MAX_MS = 500;
const MAX_MEGABYTES = 100;
/** A case that has not ended in this time is abandoned. */
const CASE_MS = 90_000;

/** Times one caller's list, and watches the server's memory, beside each of another's hostile requests. */
export async function measureHostile(folder: string, pattern: string): Promise<void> {
  const cases = hostileCases.filter(({ name }) => new RegExp(pattern, 'i').test(name));
  if (cases.length === 0) throw new RangeError('--case matches no request.');
  // The vendors are down, so that the sync at start leaves the index as it was filled.
  const sandbox = await startSandbox({ buildings: [] });
  for (const { switches } of [sandbox.cintoo, sandbox.rex, sandbox.dash]) switches.outage();
  const installation = new Installation(folder, sandbox.sources, {});
  await installation.withPlatform(async (platform) => {
    if ((await platform.sites.count({})) === 0) await fillIndex(platform, ASSETS);
  });
  for (const each of cases) await measureCase(installation, each);
  await sandbox.close();
}

/** Each case has a new server, since a process keeps the memory that an earlier one made it take. */
async function measureCase(installation: Installation, each: HostileCase): Promise<void> {
  await installation.withPlatform(({ db }) => db.write.deleteFrom('jobs').execute());
  const keys = [await installation.createKey(), await installation.createKey()];
  const server = await installation.start(...(each.command ?? ['serve']));
  // Subgraphs are built when they are first used, which must not be counted against the hostile
  // request.
  const query = each.command ? '{ __typename }' : '{ viewer { id } meshFormats { format } }';
  await new Client(server.url, keys[0]).send({ query });
  const [hostile, send] = [new HostileClient(server.url, keys[1]), each.prepare()];
  const workerData = { url: server.url, key: keys[0] };
  const other = new Worker(builtEntry('bench/gateway/other-caller.js'), { workerData });
  await once(other, 'message');
  const waited = once(other, 'message') as Promise<[Waits]>;

  const before = server.megabytes();
  server.resetPeak();
  const outcomes = await Promise.race([send(hostile), sleep(CASE_MS, 'given up', { ref: false })]);
  // What a request has left behind, such as jobs, counts too.
  await sleep(1000);
  other.postMessage('stop');
  const [{ slowest, failure }] = await waited;
  const more = server.megabytes('peak') - before;
  hostile.close();
  await Promise.all([other.terminate(), server.stop()]);

  const figures = `${figure(slowest)} ms, ${figure(Math.round(more))} MB more`;
  verdict(
    !failure && slowest < MAX_MS && more < MAX_MEGABYTES,
    `${each.name}: ${figures} (${summarize([outcomes].flat())})${failure ? `; ${failure}` : ''}`,
  );
}

function summarize(outcomes: string[]): string {
  const counts = new Map<string, number>();
  for (const outcome of outcomes) counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  return [...counts]
    .map(([outcome, count]) => (count > 1 ? `${count} ${outcome}` : outcome))
    .join(', ');
}

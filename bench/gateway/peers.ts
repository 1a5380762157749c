import { deepStrictEqual } from 'node:assert';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readSupergraph } from '../../gateway/federation/supergraph.js';
import { percentile, sum } from '../statistics.js';
import { type Operation, Client, load } from './client.js';
import { DASHBOARD, ONE_PROJECT, startDashboard } from './dashboard.js';
import { atLeast, figure, note, verdict } from './report.js';
import { ServerProcess } from './server-process.js';

/** Each caller has a key of its own, so that no contender can merge their requests. */
const CALLERS = 8;
/** Contenders take turns, so that other load on the machine affects them equally. */
const ROUNDS = 3;

interface Contender {
  name: string;
  /** Lists every process that serves the contender's requests. */
  processes: ServerProcess[];
  clients: Client[];
}

export async function measurePeers(folder: string, seconds: number): Promise<void> {
  const { installation, server, client, close } = await startDashboard(folder);
  const keys: string[] = [];
  while (keys.length < CALLERS) keys.push(await installation.createKey());

  const catalog = await installation.start('subgraph', 'catalog');
  const cintoo = await installation.start('subgraph', 'cintoo');
  const file = join(folder, 'supergraph.graphql');
  // The queries reach only the catalog and Cintoo, so every other subgraph gets the catalog's URL.
  const supergraph = readSupergraph().supergraphSdl.replace(
    /name: "(\w+)", url: "[^"]+"/g,
    (_, name: string) => `name: "${name}", url: "${(name === 'cintoo' ? cintoo : catalog).url}"`,
  );
  writeFileSync(file, supergraph);
  const apollo = await ServerProcess.start('bench/gateway/peer-server.js', ['apollo', file]);
  const hive = await ServerProcess.start('bench/gateway/peer-server.js', ['hive', file]);

  const contenderOf = (name: string, ...processes: ServerProcess[]): Contender => ({
    name,
    processes,
    clients: keys.map((key) => new Client(processes[0].url, key)),
  });
  const contenders = [
    contenderOf('Sitegraph', server),
    contenderOf('Apollo Gateway', apollo, catalog, cintoo),
    contenderOf('Hive Gateway', hive, catalog, cintoo),
  ];
  const { projects } = await client.data<{ projects: { nodes: object[] } }>({
    query: '{ projects(first: 1) { nodes { id } } }',
  });
  const byId = { query: ONE_PROJECT, variables: projects.nodes[0] };
  await compare('Dashboard', { query: DASHBOARD }, 3, contenders, seconds);
  await compare('One project', byId, 5, contenders, seconds);

  await Promise.all([apollo, hive, catalog, cintoo].map((each) => each.stop()));
  await close();
}

async function compare(
  work: string,
  operation: Operation,
  target: number,
  contenders: Contender[],
  seconds: number,
): Promise<void> {
  const expected = await contenders[0].clients[0].data(operation);
  for (const { clients } of contenders) {
    deepStrictEqual(await clients[0].data(operation), expected);
    await load(clients, operation, seconds);
  }
  const totals = contenders.map((each) => ({ ...each, times: [] as number[], cpuMs: 0, ms: 0 }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const total of totals) {
      const cpuMs = (): number => sum(total.processes.map((each) => each.cpuMs()));
      const [cpuBefore, began] = [cpuMs(), performance.now()];
      total.times = total.times.concat(await load(total.clients, operation, seconds / ROUNDS));
      total.cpuMs += cpuMs() - cpuBefore;
      total.ms += performance.now() - began;
    }
  }

  const [ours, apollo, hive] = totals.map(({ name, processes, times, cpuMs, ms }) => {
    const [rate, cpu] = [(times.length * 1000) / ms, cpuMs / times.length];
    const [p50, p99] = [0.5, 0.99].map((share) => figure(percentile(times, share)));
    const memory = figure(sum(processes.map((each) => each.megabytes())));
    note(
      `${work}, ${name}: ${figure(rate)} a second, p50 ${p50} ms, p99 ${p99} ms, ${figure(cpu)} ms of CPU each, ${memory} MB`,
    );
    return { rate, cpu };
  });
  atLeast(`${work}: Apollo Gateway's requests for each CPU-second`, apollo.cpu / ours.cpu, target);
  verdict(ours.rate > Math.max(apollo.rate, hive.rate), `${work}: ahead of both in throughput`);
}

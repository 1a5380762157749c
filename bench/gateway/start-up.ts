import { setTimeout as sleep } from 'node:timers/promises';
import { startSandbox } from '../../sandbox/index.js';
import { percentile, timed } from '../statistics.js';
import { Client } from './client.js';
import { Installation, untilSynced } from './installation.js';
import { figure, note, under } from './report.js';

const STARTS = 3;
const SETTLE_MS = 1000;
const EVERY_VENDOR = `{ projects { nodes {
  name cintoo { name } rex { name } dash { __typename } shapespark { username } } } }`;

/** Times `sitegraph serve` over all four vendors, from the spawn to a 200 from `/readyz`. */
export async function measureStartUp(folder: string): Promise<void> {
  const sandbox = await startSandbox();
  const installation = new Installation(folder, sandbox.sources);
  const key = await installation.createKey();
  const starts: Record<'ready' | 'cpu' | 'first' | 'memory', number>[] = [];
  while (starts.length < STARTS) {
    const began = performance.now();
    const server = await installation.start('serve');
    const { ok } = await fetch(new URL('/readyz', server.url));
    if (!ok) throw new Error('The gateway listens, but is not ready.');
    const [ready, cpu] = [performance.now() - began, server.cpuMs()];

    const client = new Client(server.url, key);
    const first = await timed(() => client.send({ query: '{ projects { nodes { name } } }' }));
    await untilSynced(client);
    await client.send({ query: EVERY_VENDOR });
    await sleep(SETTLE_MS);
    starts.push({ ready, cpu, first, memory: server.megabytes() });
    await server.stop();
  }
  await sandbox.close();

  const median = (name: keyof (typeof starts)[0]): number =>
    percentile(
      starts.map((start) => start[name]),
      0.5,
    );
  under('Start to ready', median('ready') / 1000, 3, 's');
  note(
    `${figure(median('cpu'))} ms of CPU; the first list then takes ${figure(median('first'))} ms`,
  );
  under('Idle memory, after a sync and a query to every vendor', median('memory'), 250, 'MB');
}

import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../platform/errors/errors.js';
import { percentile } from '../statistics.js';
import type { Operation } from './client.js';
import { DASHBOARD, startDashboard } from './dashboard.js';
import { figure, note, under, verdict } from './report.js';

/**
 * Memory counts as level if the last fifth of the run uses at most this multiple of the fourth's.
 */
const LEVEL = 1.05;
const FIFTHS = [0, 1, 2, 3, 4];

/**
 * Returns the mix of requests. Most have a text that was never sent before, and so pass through
 * every cache of parsing, planning and compiling.
 */
function mixOf(projectId: string, siteId: string): ((n: number) => Operation)[] {
  return [
    () => ({ query: DASHBOARD }),
    (n) => ({ query: `{ p${n}: project(id: "${projectId}") { name cintoo { region } } }` }),
    (n) => ({ query: `{ a${n}: assets(first: ${n % 100}) { totalCount nodes { id name } } }` }),
    (n) => ({ query: `{ files(filter: { search: "floor ${n}" }) { nodes { name size } } }` }),
    (n) => ({ query: `{ u${n}: usage(groupBy: [PROJECT]) { project { name } size } }` }),
    (n) => ({ query: `{ c${n}: changes(last: 10) { nodes { kind name } } }` }),
    (n) => ({
      query: `mutation { renameSite(input: { id: "${siteId}", name: "Site ${n}" }) { site { name } } }`,
    }),
  ];
}

export async function measureSoak(folder: string, minutes: number, rate: number): Promise<void> {
  const { client, server, close } = await startDashboard(folder);
  const { projects } = await client.data<{ projects: { nodes: { id: string }[] } }>({
    query: '{ projects(first: 1) { nodes { id } } }',
  });
  const { createSite } = await client.data<{ createSite: { site: { id: string } } }>({
    query: 'mutation { createSite(input: { name: "Site" }) { site { id } } }',
  });
  const mix = mixOf(projects.nodes[0].id, createSite.site.id);

  const errors: string[] = [];
  const memory = FIFTHS.map((): number[] => []);
  const [began, length] = [performance.now(), minutes * 60_000];
  let sent = 0;
  for (let elapsed = 0; elapsed < length; elapsed = performance.now() - began) {
    memory[Math.floor((elapsed / length) * FIFTHS.length)].push(server.megabytes());
    const operation = mix[sent % mix.length](sent++);
    await client.send(operation).catch((error: unknown) => errors.push(messageOf(error)));
    await sleep(Math.max(began + (sent * 1000) / rate - performance.now(), 0));
  }
  await close();

  const levels = memory.map((samples) => percentile(samples, 0.5));
  verdict(
    errors.length === 0,
    `${errors.length} errors in ${figure(sent)} requests over ${minutes} minutes`,
  );
  if (errors.length > 0) note(errors[0]);
  note(`Median memory in each fifth: ${levels.map(figure).join(', ')} MB`);
  under('Memory in the last fifth, against the one before', levels[4] / levels[3], LEVEL, 'times');
}

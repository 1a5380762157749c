// Requests a list repeatedly. It runs in its own thread, so that the hostile caller's own work does
// not delay it.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '../../platform/errors/errors.js';
import { timed } from '../statistics.js';
import { Client } from './client.js';

export interface Waits {
  slowest: number;
  failure?: string;
}

/**
 * The query includes a search, which is read on a different thread from a plain list and may be
 * held up there.
 */
const LIST = {
  query: `{ assets(first: 25) { nodes { id name } }
    files(filter: { search: "0001234" }) { totalCount } }`,
};

if (parentPort) {
  const { url, key } = workerData as { url: string; key: string };
  const client = new Client(url, key);
  await client.times(LIST, 200);
  parentPort.postMessage('warm');

  const waits: Waits = { slowest: 0 };
  let isOver = false;
  void once(parentPort, 'message').then(() => (isOver = true));
  try {
    for (; !isOver; await sleep(20)) {
      waits.slowest = Math.max(waits.slowest, await timed(() => client.send(LIST)));
    }
  } catch (error) {
    waits.failure = messageOf(error);
  }
  parentPort.postMessage(waits);
}

// Runs the vendors for the sync benchmark in a thread of their own, so that they delay no timed
// request.
import { parentPort, workerData } from 'node:worker_threads';
import { startCintoo } from '../../sandbox/cintoo/index.js';
import { startSandbox } from '../../sandbox/index.js';

const sandbox = await startSandbox({ size: workerData as number, buildings: [] });
// The large sources wait for a message. This one gives the list something to show until then.
const small = await startCintoo({ size: 100 });
const holds = [sandbox.cintoo, sandbox.rex, sandbox.dash].map(({ switches }) => switches.hold());

parentPort?.once('message', () => holds.forEach((hold) => hold.release()));
parentPort?.postMessage({ ...sandbox.sources, small: small.source });

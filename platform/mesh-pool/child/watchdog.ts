// Enforces the memory cap from a thread of the mesh process, since a busy parser handles no timer
// and no closed pipe.
import { writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import { OUT_OF_MEMORY } from '../protocol.js';

export interface WatchdogData {
  /** This holds 1 while a task runs. */
  busy: Int32Array;
  memory: number;
  parent: number;
}

const LOOK_EVERY_MS = 20;

const { busy, memory, parent } = workerData as WatchdogData;
for (;;) {
  Atomics.wait(busy, 0, 0);
  const isOver = process.memoryUsage.rss() > memory;
  if (isOver) writeSync(2, `${OUT_OF_MEMORY}\n`);
  if (isOver || process.ppid !== parent) process.kill(process.pid, 'SIGKILL');
  Atomics.wait(busy, 0, 1, LOOK_EVERY_MS);
}

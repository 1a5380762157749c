// A mesh process: it runs one task at a time for the server that started it.
import { randomUUID } from 'node:crypto';
import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { memoize } from '../../../mesh/design.js';
import { MeshError } from '../../../mesh/errors.js';
import { diskFile, type MeshFile, writeAll } from '../../../mesh/files.js';
import { Checksum } from '../../files/checksum.js';
import { scanPointsWithin } from '../caps.js';
import type { MadeFile, ScratchFile, TaskEnding, TaskRequest } from '../protocol.js';
import { type TaskName, tasks } from '../tasks/table.js';
import type { TaskContext } from '../tasks/task.js';
import { receive, send } from './channel.js';
import type { WatchdogData } from './watchdog.js';

const PROGRESS_STEP = 0.01;

function contextOf({ files }: TaskRequest): TaskContext {
  // Readers compare files by identity to tell that two references mean one image.
  const load = memoize((answer: string): MeshFile => {
    const { name, path } = JSON.parse(answer) as ScratchFile;
    return diskFile(name, path);
  });
  let told = 0;
  return {
    open(index) {
      const file = files[index];
      if ('problem' in file) throw new MeshError('MISSING_FILE', file.problem);
      return Object.assign(diskFile(file.name, file.path), {
        findCompanion(reference: string, from: string) {
          send({ type: 'companion', file: index, reference, from });
          const answer = receive();
          return answer ? load(JSON.stringify(answer)) : undefined;
        },
      });
    },
    limits: { scanPoints: scanPointsWithin(memory) },
    progress(share) {
      if (share >= told + PROGRESS_STEP) send({ type: 'progress', share: (told = share) });
    },
  };
}

function save({ name, bytes }: MeshFile, path: string): MadeFile {
  const descriptor = openSync(path, 'wx', 0o600);
  try {
    writeAll(descriptor, bytes);
  } finally {
    closeSync(descriptor);
  }
  return { name, path, size: bytes.length, checksum: new Checksum().add(bytes).finish() };
}

async function perform(request: TaskRequest): Promise<TaskEnding> {
  try {
    const task = await tasks[request.task as TaskName]();
    const { value, files = [] } = await task(request.input as never, contextOf(request));
    const saved = files.map((file) => save(file, join(request.folder, `out-${randomUUID()}`)));
    return { type: 'done', value, files: saved };
  } catch (error) {
    if (error instanceof MeshError) {
      return { type: 'refused', code: error.code, message: error.message };
    }
    const { stack = String(error), code } = Object(error) as NodeJS.ErrnoException;
    return { type: 'failed', stack, systemCode: code };
  }
}

const [memory, parent] = process.argv.slice(2).map(Number);
const busy = new Int32Array(new SharedArrayBuffer(4));
const workerData: WatchdogData = { busy, memory, parent };
const watchdog = new Worker(new URL('./watchdog.js', import.meta.url), {
  workerData,
  execArgv: [],
});
await new Promise((online) => watchdog.once('online', online));

// Ctrl-C and service managers signal the whole group, but the server lets work finish first.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});

for (;;) {
  const request = receive() as TaskRequest;
  Atomics.store(busy, 0, 1);
  Atomics.notify(busy, 0);
  send({ type: 'progress', share: 0 });
  const ending = await perform(request);
  Atomics.store(busy, 0, 0);
  send({ ...ending, rss: process.memoryUsage.rss() });
}

import type { Caps } from './caps.js';
import { type Done, MeshProcess, type TaskHooks } from './mesh-process.js';
import type { TaskRequest } from './protocol.js';
import { ProcessSlots } from './process-slots.js';
import { Scratch } from './scratch.js';
import type { TaskInput, TaskName, TaskValue } from './tasks/table.js';
import {
  type MeshWork,
  type TaskFile,
  type TaskOutcome,
  type TaskRunner,
  type TaskStorage,
  Workbench,
} from './workbench.js';

export interface PoolSettings {
  dataDir: string;
  processes: number;
  /** Whether one idle process is kept running, ready for the next task. */
  keepsOneWarm: boolean;
  caps: Caps;
  /** The most bytes that an upload may have, which is also the most that is fetched of a scan. */
  uploadSize: number;
}

/** After this long without work, the processes that are not kept warm are stopped. */
const IDLE_MS = 60_000;

/** Child processes that parse meshes, so that the server never does. None starts until needed. */
export class MeshPool implements TaskRunner {
  readonly memoryCap: number;
  readonly largestScan: number;
  private readonly all = new Set<MeshProcess>();
  private idle: MeshProcess[] = [];
  private readonly slots: ProcessSlots;
  private isClosed = false;
  private trimming?: NodeJS.Timeout;
  private scratch?: Scratch;

  constructor(
    private readonly storage: TaskStorage,
    private readonly settings: PoolSettings,
  ) {
    this.memoryCap = settings.caps.memory;
    this.largestScan = Math.max(settings.uploadSize, this.memoryCap);
    this.slots = new ProcessSlots(settings.processes);
  }

  /**
   * Runs one of the tasks in tasks/table.ts. `work` may be a `JobRun`, and the task opens `files`
   * by their index.
   */
  run<Name extends TaskName>(
    work: MeshWork,
    task: Name,
    input: TaskInput<Name>,
    files: readonly TaskFile[] = [],
  ): Promise<TaskOutcome<TaskValue<Name>>> {
    return this.withWorkbench(work, files, (bench) => bench.run(task, input));
  }

  /** Lends a workbench, for a caller that looks at the files before it decides to run anything. */
  async withWorkbench<T>(
    work: MeshWork,
    files: readonly TaskFile[],
    use: (bench: Workbench) => Promise<T>,
  ): Promise<T> {
    for (const { file } of files) await work.readings?.add(file);
    this.scratch ??= new Scratch(this.settings.dataDir);
    return this.scratch.withFolder((folder) => {
      const bench = new Workbench(this.storage, this, work, files, folder);
      return use(bench).catch((error: unknown) => {
        throw bench.advised(error);
      });
    });
  }

  /** Waits for a process, for which callers take turns. */
  perform(
    callerId: string,
    request: TaskRequest,
    hooks: TaskHooks,
    isBackground = false,
  ): Promise<Done> {
    const run = async (signal: AbortSignal): Promise<Done> => {
      const child = this.takeIdle() ?? this.start();
      try {
        return await child.run(request, { ...hooks, signal });
      } finally {
        this.giveBack(child);
      }
    };
    return isBackground
      ? this.slots.runBehind(callerId, hooks.signal, run)
      : this.slots.run(callerId, hooks.signal, run);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.trimming);
    for (const child of this.all) child.stop();
    await Promise.all([...this.all].map(({ ended }) => ended));
  }

  /** Takes the process that was used last, whose code is best optimised. */
  private takeIdle(): MeshProcess | undefined {
    this.idle = this.idle.filter(({ isUsable }) => isUsable);
    return this.idle.pop();
  }

  private start(): MeshProcess {
    if (this.isClosed) throw new Error('The mesh pool is closed.');
    const child = new MeshProcess(this.settings.caps);
    this.all.add(child);
    void child.ended.then(() => this.all.delete(child));
    return child;
  }

  private giveBack(child: MeshProcess): void {
    if (this.isClosed) return;
    const warm = this.settings.keepsOneWarm ? 1 : 0;
    if (child.isUsable) this.idle.push(child);
    else if (this.idle.length < warm) this.idle.push(this.start());
    clearTimeout(this.trimming);
    this.trimming = setTimeout(() => {
      for (const spare of this.idle.splice(0, this.idle.length - warm)) spare.stop();
    }, IDLE_MS).unref();
  }
}

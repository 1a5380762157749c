// web-ifc's boolean operations can loop for ever, so elements are built under a time limit.
import { createContext, Script } from 'node:vm';
import type { Limits } from '../../checks/limits.js';
import { MeshError } from '../../errors.js';
import type { Palette } from './mend/cut-shapes.js';
import { buildPainted } from './mend/paint.js';
import { type Built, IfcModel } from './model.js';

/**
 * This shorter limit is for an element that depends on a huge number, the usual cause of a hang.
 */
const HUGE_NUMBER_SECONDS = 2;
const MAX_TIMEOUTS = 5;
/** This is the longest timeout that `vm` accepts. */
const MAX_MILLISECONDS = 2 ** 32 - 1;
/**
 * A clock takes a thread, and costs more than most elements do, so a batch of them shares one. A
 * batch takes no new element once it has used this share of the limit, or this long.
 */
const [BATCH_SHARE, BATCH_MILLISECONDS] = [0.01, 50];

// A script's timeout is the only way to stop WebAssembly on the thread that runs it.
const caller = new Script('call()');
const scope = createContext({});

/** An element whose shape is to be built. */
export interface Task {
  id: number;
  /** Names the element for a message. */
  label: () => string;
  /** Describes the huge number that the element depends on, if there is any. */
  hugeNumber: string | undefined;
  palette?: Palette;
}

export interface Outcome extends Built {
  /** Says why the element ran out of time, if it did. */
  timeout?: string;
}

/** Builds each task's element once, in order, and passes what came of it to `take`. */
export async function buildEach<T extends Task>(
  bytes: Uint8Array,
  tasks: T[],
  limits: Limits,
  take: (task: T, outcome: Outcome) => void,
): Promise<void> {
  const secondsFor = ({ hugeNumber }: Task): number =>
    Math.min(limits.elementSeconds, hugeNumber ? HUGE_NUMBER_SECONDS : Infinity);
  let model: IfcModel | undefined;
  let timeouts = 0;

  for (let next = 0; next < tasks.length;) {
    model ??= await IfcModel.open(bytes);
    const { built, begun, wasStopped } = buildBatch(model, tasks, next, secondsFor);
    for (const outcome of built) take(tasks[next++], outcome);
    if (!wasStopped) continue;
    // web-ifc was stopped in mid-step, so the file must be opened again in a new instance.
    model = undefined;
    // The clock may have run out between two elements, and then neither is to blame.
    if (begun === built.length && begun > 0) continue;
    const task = tasks[next++];
    const timeout = task.hugeNumber ?? `it takes longer than the limit of ${secondsFor(task)} s`;
    if (++timeouts > MAX_TIMEOUTS) {
      throw new MeshError(
        'LIMIT_EXCEEDED',
        `IFC, ${task.label()}: ${timeout}, and ${MAX_TIMEOUTS} other elements have run out of time.`,
      );
    }
    take(task, { solids: [], messages: [], timeout });
  }
  model?.close();
}

/** Builds elements from `first` on, under one clock, for as long as they have the same limit. */
function buildBatch(
  model: IfcModel,
  tasks: Task[],
  first: number,
  secondsFor: (task: Task) => number,
): { built: Built[]; begun: number; wasStopped: boolean } {
  const seconds = secondsFor(tasks[first]);
  const timeout = Math.min(Math.max(Math.ceil(seconds * 1000), 1), MAX_MILLISECONDS);
  const built: Built[] = [];
  const closing = performance.now() + Math.min(timeout * BATCH_SHARE, BATCH_MILLISECONDS);
  const hasRoomFor = (task: Task | undefined): boolean =>
    task !== undefined && secondsFor(task) === seconds && performance.now() < closing;
  let begun = 0;
  scope.call = (): void => {
    do built.push(buildPainted(model, tasks[first + begun++]));
    while (hasRoomFor(tasks[first + begun]));
  };
  try {
    caller.runInContext(scope, { timeout });
    return { built, begun, wasStopped: false };
  } catch (error) {
    if ((error as { code?: unknown } | null)?.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    return { built, begun, wasStopped: true };
  } finally {
    scope.call = undefined;
  }
}

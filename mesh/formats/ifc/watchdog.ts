// web-ifc's boolean operations can loop for ever, so each element is built under a time limit.
import { createContext, Script } from 'node:vm';
import type { Limits } from '../../checks/limits.js';
import { MeshError } from '../../errors.js';

/**
 * This shorter limit is for an element that depends on a huge number, the usual cause of a hang.
 */
const HUGE_NUMBER_SECONDS = 2;
const MAX_TIMEOUTS = 5;
/** This is the longest timeout that `vm` accepts. */
const MAX_MILLISECONDS = 2 ** 32 - 1;

// A script's timeout is the only way to stop WebAssembly on the thread that runs it.
const caller = new Script('call()');
const scope = createContext({});

/** web-ifc was stopped in mid-step, so the file must be opened again in a new instance. */
export class ElementTimeout extends Error {}

/** Remembers the elements of one file that ran out of time. */
export class Watchdog {
  private readonly timeouts = new Map<number, string>();

  constructor(private readonly limits: Limits) {}

  /** Returns why an element timed out, if it did. Such an element is not built again. */
  timeoutOf(id: number): string | undefined {
    return this.timeouts.get(id);
  }

  /** Throws `ElementTimeout` if `build` takes too long. `hugeNumber` describes a likely cause. */
  watch<T>(id: number, label: string, hugeNumber: string | undefined, build: () => T): T {
    const seconds = Math.min(
      this.limits.elementSeconds,
      hugeNumber ? HUGE_NUMBER_SECONDS : Infinity,
    );
    const timeout = Math.min(Math.max(Math.ceil(seconds * 1000), 1), MAX_MILLISECONDS);
    scope.call = build;
    try {
      return caller.runInContext(scope, { timeout }) as T;
    } catch (error) {
      if ((error as { code?: unknown } | null)?.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT')
        throw error;
      const problem = hugeNumber ?? `it takes longer than the limit of ${seconds} s`;
      if (this.timeouts.set(id, problem).size <= MAX_TIMEOUTS) throw new ElementTimeout();
      throw new MeshError(
        'LIMIT_EXCEEDED',
        `IFC, ${label}: ${problem}, and ${MAX_TIMEOUTS} other elements have run out of time.`,
      );
    } finally {
      scope.call = undefined;
    }
  }
}

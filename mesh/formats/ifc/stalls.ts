// web-ifc's cuts can loop for ever, so each element is built against the clock.
import { createContext, Script } from 'node:vm';
import type { Limits } from '../../checks/limits.js';
import { MeshError } from '../../errors.js';

/** For an element that leans on a number too large to compute with, the usual cause of a stall. */
const SUSPECT_SECONDS = 2;
const MOST_STALLS = 5;
/** The longest that `vm` can wait. */
const MOST_MILLISECONDS = 2 ** 32 - 1;

// A script's timeout is the only way to stop WebAssembly on the thread that runs it.
const caller = new Script('call()');
const scope = createContext({});

/** web-ifc was stopped in mid-step, so the file must be opened again in a new instance. */
export class Stalled extends Error {}

/** Remembers the elements of one file that ran out of time. */
export class Stalls {
  private readonly faults = new Map<number, string>();

  constructor(private readonly limits: Limits) {}

  /** Why the element is not to be built again, if it stalled. */
  faultOf(id: number): string | undefined {
    return this.faults.get(id);
  }

  /** Throws `Stalled` if `build` takes too long. `suspicion` says why it well may. */
  watch<T>(id: number, label: string, suspicion: string | undefined, build: () => T): T {
    const seconds = Math.min(this.limits.elementSeconds, suspicion ? SUSPECT_SECONDS : Infinity);
    const timeout = Math.min(Math.max(Math.ceil(seconds * 1000), 1), MOST_MILLISECONDS);
    scope.call = build;
    try {
      return caller.runInContext(scope, { timeout }) as T;
    } catch (error) {
      if ((error as { code?: unknown } | null)?.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT')
        throw error;
      const fault = suspicion ?? `it takes longer than the limit of ${seconds} s`;
      if (this.faults.set(id, fault).size <= MOST_STALLS) throw new Stalled();
      throw new MeshError(
        'LIMIT_EXCEEDED',
        `IFC, ${label}: ${fault}, and ${MOST_STALLS} other elements have run out of time.`,
      );
    } finally {
      scope.call = undefined;
    }
  }
}

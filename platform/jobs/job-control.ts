import type { JobResult } from './job.js';

/**
 * What long work uses to report on itself and to resume after a crash. A vendor's adapter is given
 * this much of a job; a handler is given a `JobRun`, which adds the caller and the services.
 */
export interface JobControl {
  readonly id: string;
  /** Aborts when the job is cancelled, passes its deadline or loses its key, and at shutdown. */
  readonly signal: AbortSignal;
  /**
   * This becomes true when shutdown interrupts the job. It will be resumed, so its work should be
   * left in place.
   */
  readonly willResume: boolean;

  /** Reports progress from 0 to 1, or null while it is unknown. */
  progress(share: number | null): void;
  /** The same warning given twice is kept once. */
  warn(code: string, message: string): void;
  /** Adds to the result now, so that it is there even if the job goes on to fail. */
  report(result: JobResult): void;

  /**
   * Does `work` once: its JSON result is stored, and returned in its place if the job runs again.
   * The caller's key is checked first. `mayHaveRun` is true if an earlier try began the step and
   * did not record its end, so that the work should first look for what it may have made.
   */
  step<T>(name: string, work: (attempt: { mayHaveRun: boolean }) => Promise<T>): Promise<T>;
  /** Forgets steps whose work has been undone, with their parts, so that a retry does them again. */
  forget(...names: string[]): Promise<void>;
  /**
   * Repeats the access check that begins each step, for a step whose write comes long after its
   * start.
   */
  checkAccess(): Promise<void>;
  /** Has every later step check that the caller may still see this item. */
  dependOn(id: string): void;
  /** Calls `look` at growing intervals until it gives something other than undefined. */
  poll<T>(look: () => Promise<T | undefined>): Promise<T>;
}

import type { Caller } from '../access/caller.js';
import type { CatalogView } from '../index/catalog-view.js';
import type { Readings } from '../index/readings.js';
import type { Platform } from '../platform.js';
import type { PlatformSettings } from '../settings.js';
import type { JobResult } from './job.js';

/** One kind of long work. After a crash or a retry, `run` starts again from the top. */
export interface JobHandler<Input = unknown> {
  /** The mutation that starts it. */
  operation: string;
  /** How many may run at once in one process. */
  concurrency?: number | ((settings: PlatformSettings) => number);
  /** How many of those may be one caller's, across all processes, for jobs that hold a place for long. */
  concurrencyPerCaller?: number;
  /** For a batch, how many children it will queue. They count against `limits.queuedJobs` at once. */
  partsOf?(input: Input): number;
  /** A `UserError` or a `ApiError` that it throws becomes the job's error; anything else is masked. */
  run(input: Input, job: JobRun): Promise<JobResult>;
}

/** A handler's hold on the job that it is running. */
export interface JobRun {
  readonly id: string;
  readonly platform: Platform;
  readonly caller: Caller;
  /** The index under the caller's grant. */
  readonly catalog: CatalogView;
  /** What it has read. Its results and its reports are shown only to a caller who still sees that. */
  readonly readings: Readings;
  /** Aborts when the job is cancelled, passes its deadline or loses its key, and at shutdown. */
  readonly signal: AbortSignal;
  /** True once shutdown has interrupted it: it will be resumed, so leave its work in place. */
  readonly willResume: boolean;

  /** From 0 to 1, or null while there is no telling. */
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
  /** The check that begins each step, for one whose write comes long after its beginning. */
  checkAccess(): Promise<void>;
  /** Has every later step check that the caller may still see this item. */
  dependOn(id: string): void;
  /** Calls `look` at growing intervals until it gives something other than undefined. */
  poll<T>(look: () => Promise<T | undefined>): Promise<T>;
}

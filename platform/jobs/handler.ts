// The interface between the job runner and the subgraphs, which supply a handler for each
// operation.
import type { Caller } from '../access/caller.js';
import type { CatalogView } from '../index/catalog-view.js';
import type { Readings } from '../index/readings.js';
import type { Services } from '../services.js';
import type { PlatformSettings } from '../settings.js';
import type { JobControl } from './job-control.js';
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
  /**
   * A `UserError` or an `ApiError` that this throws becomes the job's error. Anything else is
   * masked.
   */
  run(input: Input, job: JobRun): Promise<JobResult>;
}

/** What a handler is given of the job that it is running. */
export interface JobRun extends JobControl {
  readonly platform: Services;
  readonly caller: Caller;
  /** The index under the caller's grant. */
  readonly catalog: CatalogView;
  /**
   * The record of what the job has read. Its results and reports are shown only to a caller who
   * still sees all of that.
   */
  readonly readings: Readings;
}

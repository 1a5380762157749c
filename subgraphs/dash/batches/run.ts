import { UserError } from '../../../platform/errors/errors.js';
import type { JobRun } from '../../../platform/jobs/handler.js';
import type { JobResult } from '../../../platform/jobs/job.js';
import { unique } from '../../../platform/values/collections.js';
import { warnOfSkips } from '../../../platform/vendor/skip-handlers.js';
import { isSourceRefused } from '../../../platform/vendor/vendor-errors.js';
import { DashAdapter } from '../adapter.js';
import type { DashSession } from '../session.js';
import type { DashFileChoiceInput } from '../transformations/inputs.js';
import type { BatchJob, BatchKind } from './client.js';

/**
 * A job stores this under `dash` in its result. Signed URLs are not stored, but read again from
 * Dash.
 */
export interface Outcome {
  source: string;
  batchId?: string;
  assetIds: string[];
  failures: (DashFileChoiceInput & { reason: string })[];
  /** A download job lists the requested files here, in the order of the batch. */
  files?: DashFileChoiceInput[];
  linkIds?: string[];
}

export function sessionFor(job: JobRun, source: string): DashSession {
  const { adapter } = job.platform.sources.get(source);
  if (adapter instanceof DashAdapter) return adapter.session(job.signal, warnOfSkips(job));
  throw new UserError('UNKNOWN_SOURCE', `The source "${source}" is no longer at Dash.`);
}

/** Starts one of Dash's batch jobs once, waits for it, and reports its progress as our job's. */
export async function runBatch<Request, T extends object>(
  { batches }: DashSession,
  job: JobRun,
  kind: BatchKind<Request, T>,
  request: NoInfer<Request>,
  { isRepeatable }: { isRepeatable: boolean },
): Promise<BatchJob<T> & { batchId: string }> {
  try {
    const batchId = await job.step('start', async ({ mayHaveRun }) => {
      if (isRepeatable || !mayHaveRun) return batches.start(kind, request);
      const message =
        'An earlier try may have reached Dash. Look at what is there; another retry sends the request again.';
      throw new UserError('OUTCOME_UNKNOWN', message);
    });
    return { ...(await batches.finish(kind, batchId, job)), batchId };
  } catch (error) {
    // After an outage Dash's job may still be running, and a retry should go back to it.
    const isOver =
      isSourceRefused(error, 400, 403) || (error instanceof UserError && !job.signal.aborted);
    if (isOver) await job.forget('start');
    throw error;
  }
}

/** Sorts a batch's files into the assets that it served and the items that it failed. */
export function splitByOutcome(
  items: DashFileChoiceInput[],
  outcomes: unknown[],
): Pick<Outcome, 'assetIds' | 'failures'> {
  const failures = items.flatMap(({ assetId, assetFileId }, index) => {
    const reason = outcomes[index];
    return typeof reason === 'string' ? { assetId, assetFileId, reason } : [];
  });
  const served = items.filter((_, index) => typeof outcomes[index] !== 'string');
  return { assetIds: unique(served.map(({ assetId }) => assetId)), failures };
}

/** A job succeeds, with a warning for each item that failed, unless all of them did. */
export async function finishJob(job: JobRun, outcome: Outcome): Promise<JobResult> {
  const { assetIds, failures } = outcome;
  if (assetIds.length > 0 || failures.length === 0) {
    for (const { assetId, reason } of failures)
      job.warn('ITEM_FAILED', `Asset ${assetId} failed: ${reason}.`);
    return { dash: outcome };
  }
  job.report({ dash: outcome });
  await job.forget('select', 'start');
  const reasons = unique(failures.map(({ reason }) => reason)).join(', ');
  throw new UserError('ALL_ITEMS_FAILED', `Dash failed every item: ${reasons}.`);
}

// Starts a refresh for each copy that is kept updated and has fallen behind. Every node runs this:
// all that it decides is in the database, and a revision lets only one node act on each decision.
import { randomUUID } from 'node:crypto';
import { ACCESS_CHANGED } from '../../../platform/access/api-keys.js';
import { type Caller, systemCaller } from '../../../platform/access/caller.js';
import { AuditOutcome } from '../../../platform/audit/outcomes.js';
import type { Follow, FollowProblem } from '../../../platform/copies/follows.js';
import { UserError } from '../../../platform/errors/errors.js';
import { INDEX_CHANGED } from '../../../platform/index/index-writer.js';
import type { Idempotency } from '../../../platform/jobs/idempotency.js';
import { hasEnded, JOB_ENDED, type JobRecord, JobStatus } from '../../../platform/jobs/job.js';
import { restFor } from '../../../platform/runtime/abort.js';
import { inTimeSlices } from '../../../platform/runtime/time-slices.js';
import type { Chore, Services } from '../../../platform/services.js';
import { wakeUps } from '../../../platform/stores/events.js';
import { Prospects } from './following.js';
import { refreshCopyJob, type RefreshRequest } from './refresh-job.js';
import { stalenessOf } from './staleness.js';

/** A sync commits many times a second, so the rounds rest for this long, or longer if they are slow. */
const REST_MS = 100;
const REST_PER_MS_OF_WORK = 4;

const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 15 * 60_000;
/** These pass by themselves or by an operator's hand, so they are retried for as long as they last. */
const outages = ['SOURCE_UNAVAILABLE', 'SOURCE_NEEDS_LOGIN', 'RATE_LIMITED', 'TOO_MANY_JOBS'];
/** These may come of the moment or of the file, so they get a few tries. Any other gets one. */
const doubts = [
  ...['DEADLINE_EXCEEDED', 'INTERRUPTED', 'SOURCE_BAD_RESPONSE', 'INTERNAL_SERVER_ERROR'],
  ...['NOT_FOUND', 'ORIGIN_GONE', 'ORIGIN_NOT_GRANTED', 'ASSET_SHARED'],
];
const TRIES_IN_DOUBT = 4;

export const followCopies: Chore = async (platform) => {
  const { events, follows, log, stopping } = platform;
  const report = (error: unknown): void => {
    if (!stopping.aborted) log.error({ err: error }, 'could not look after the copies that follow');
  };
  await follows.renewTickets().catch(report);
  for await (const _ of wakeUps(events, [INDEX_CHANGED, JOB_ENDED, ACCESS_CHANGED], stopping)) {
    const began = performance.now();
    const prospects = new Prospects(platform);
    const due = await follows.due().catch((error: unknown) => void report(error));
    for await (const follow of inTimeSlices(due ?? [])) {
      if (!stopping.aborted) await advance(platform, prospects, follow).catch(report);
    }
    const rest = Math.max(REST_MS, (performance.now() - began) * REST_PER_MS_OF_WORK);
    await restFor(rest, stopping);
  }
};

/** A copy has one refresh at a time, so the changes that come meanwhile are all met by the next. */
async function advance(platform: Services, prospects: Prospects, follow: Follow): Promise<void> {
  const { follows, jobs, copyRecords } = platform;
  const owner = { ...systemCaller, id: follow.owner };
  const job = follow.run ? await jobs.startedBy(owner, idempotencyOf(follow.run)) : undefined;
  if (job) {
    const settled = hasEnded(job) && (await follows.update(follow, outcomeOf(follow, job)));
    return settled ? advance(platform, prospects, settled) : undefined;
  }

  const [record] = await copyRecords.find([follow.assetId]);
  const prospect = await prospects.of(follow, record);
  if (prospect.obstacle) {
    // What failed while this stood in the way deserves another try once it has gone.
    if (follow.tried) await follows.update(follow, { run: null, tried: null, retryAt: null });
    return;
  }
  const { standing, catalog } = prospect;
  // A run with no job was cut off between the two writes.
  if (follow.run) return submit(platform, catalog.caller, follow, follow.run, standing.file.id);

  const { changes } = await stalenessOf(platform, catalog, standing);
  const isRetry = changes === follow.tried;
  if (!changes || (isRetry && (follow.retryAt ?? Infinity) > Date.now())) return;
  const run = randomUUID();
  const fresh = isRetry ? {} : { tried: changes, failures: 0, problem: null };
  const claimed = await follows.update(follow, { ...fresh, run, retryAt: null });
  if (claimed) await submit(platform, catalog.caller, claimed, run, standing.file.id);
}

async function submit(
  { jobs, follows, audit }: Services,
  caller: Caller,
  follow: Follow,
  run: string,
  fileId: string,
): Promise<void> {
  const { operation } = refreshCopyJob;
  const input: RefreshRequest = { fileId, isAutomatic: true };
  const request = { operation, input, idempotency: idempotencyOf(run) };
  try {
    const job = await jobs.submit(caller, { ...request, result: { inputFileId: fileId } });
    const outcome = AuditOutcome.SUCCEEDED;
    await audit.record({ caller, operation, input, result: { job }, outcome });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    await follows.update(follow, failure(follow, { code: error.code, message: error.message }));
  }
}

function idempotencyOf(run: string): Idempotency {
  return { key: run, request: run };
}

function outcomeOf(follow: Follow, { status, error, result }: JobRecord): Partial<Follow> {
  if (status === JobStatus.SUCCEEDED) return { run: null, failures: 0, problem: null };
  const { code, message } = error ?? { code: 'CANCELED', message: 'The refresh was cancelled.' };
  // A full disk or a store that is out of reach is an outage too.
  const isOutage = code === 'INTERNAL_SERVER_ERROR' && error?.retryable;
  return failure(follow, { code, message, provenances: result.provenances }, isOutage);
}

function failure(
  follow: Follow,
  problem: FollowProblem,
  isOutage: boolean | undefined = false,
): Partial<Follow> {
  const failures = follow.failures + 1;
  const isInDoubt = doubts.includes(problem.code) && failures < TRIES_IN_DOUBT;
  const isRetried = isOutage || outages.includes(problem.code) || isInDoubt;
  const wait = Math.min(FIRST_RETRY_MS * 2 ** follow.failures, LONGEST_RETRY_MS);
  return { run: null, failures, problem, retryAt: isRetried ? Date.now() + wait : null };
}

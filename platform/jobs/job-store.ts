import { sql } from 'kysely';
import { settleAuditEntries } from '../audit/outcomes.js';
import { type Caller, requireOwner, seesEverything } from '../access/caller.js';
import type { Callers } from '../access/callers.js';
import { among, type Database } from '../db/database.js';
import { type KeysetSlice, keysetSlice, type KeysetWindow } from '../db/keyset.js';
import type { Tables } from '../db/tables.js';
import { ApiError, UserError } from '../errors/errors.js';
import type { ActivityLog } from '../history/activity-log.js';
import { withSignal } from '../runtime/abort.js';
import { type Events, wakeUps } from '../stores/events.js';
import { randomId } from '../values/ids.js';
import { subjectsOf } from './announce.js';
import { checkBacklog } from './backlog.js';
import { type Idempotency, keyReused } from './idempotency.js';
import {
  hasEnded,
  JOB_ENDED,
  JOB_QUEUED,
  type JobRecord,
  jobRecordOf,
  type JobResult,
  JobStatus,
  jobTopic,
  openStatuses,
  recordColumns,
} from './job.js';
import { signJobsAgain } from './renew-tickets.js';

export interface NewJob {
  operation: string;
  /** This is stored as JSON, for the handler. */
  input: unknown;
  idempotency?: Idempotency;
  parentId?: string;
  /** For a batch, how many children it will queue. */
  parts?: number;
  /** This defaults to now. It is given for a job that must be listed after another. */
  queuedAt?: number;
  /** What is known from the start, such as `inputFileId`. */
  result?: JobResult;
}

export interface JobFilter {
  statuses?: readonly JobStatus[] | null;
  parentId?: string;
  operations?: readonly string[] | null;
  callerIds?: readonly string[] | null;
  queuedAfter?: string | null;
  queuedBefore?: string | null;
}

export interface JobCount {
  operation: string;
  status: string;
  count: number;
  /** When the first of these jobs was queued. */
  oldest: number;
}

export const MAX_WAIT_SECONDS = 60;

const queuedAgain = {
  status: JobStatus.QUEUED,
  error: null,
  progress: 0,
  attempts: 0,
  started_at: null,
  finished_at: null,
  announced: 0,
  // A step that is not done again cannot repeat its warnings.
  warnings: sql<string>`case steps when '{}' then '[]' else warnings end`,
};

/**
 * Submits, finds, cancels and retries jobs. The jobs table is the record of all long work, wherever
 * it runs.
 */
export class JobStore {
  /** How many waits each caller has under way. */
  private readonly waits = new Map<string, number>();

  constructor(
    private readonly db: Database,
    private readonly events: Events,
    private readonly callers: Callers,
    private readonly activity: ActivityLog,
    private readonly limits: { queuedJobs: number; openRequests: number },
    private readonly stopping: AbortSignal,
  ) {}

  /** The job is on disk when this returns. */
  async submit(caller: Caller, job: NewJob): Promise<JobRecord> {
    const { db, callers, events } = this;
    const row: Tables['jobs'] = {
      id: randomId('Job'),
      operation: job.operation,
      status: JobStatus.QUEUED,
      owner: caller.id,
      owner_name: caller.name,
      caller: callers.ticketOf(caller),
      parent_id: job.parentId ?? null,
      idempotency_key: job.idempotency?.key ?? null,
      request: job.idempotency?.request ?? null,
      input: JSON.stringify(job.input),
      steps: '{}',
      result: JSON.stringify({ ...job.result, subjectIds: subjectsOf(job.input) }),
      warnings: '[]',
      error: null,
      progress: 0,
      attempts: 0,
      runner: null,
      lease_until: null,
      queued_at: job.queuedAt ?? Date.now(),
      started_at: null,
      finished_at: null,
      announced: 0,
      parts: job.parts ?? 0,
    };
    const isNew = await db.write.transaction().execute(async (write) => {
      const insert = write
        .insertInto('jobs')
        .values(row)
        .onConflict((conflict) => conflict.doNothing());
      if (!(await insert.executeTakeFirstOrThrow()).numInsertedOrUpdatedRows) return false;
      if (!job.parentId) await checkBacklog(db, write, caller.id, this.limits.queuedJobs);
      return true;
    });
    if (isNew) {
      this.activity.count(caller, 'jobs');
      events.publish(JOB_QUEUED);
      return jobRecordOf(row);
    }
    const earlier = job.idempotency && (await this.startedBy(caller, job.idempotency));
    if (earlier) return earlier;
    throw keyReused();
  }

  /** Returns the job of this same mutation, if the caller has sent it before. */
  async startedBy(caller: Caller, { key, request }: Idempotency): Promise<JobRecord | undefined> {
    const row = await selectJobs(this.db)
      .where((where) => where.and({ owner: caller.id, idempotency_key: key, request }))
      .executeTakeFirst();
    return row && jobRecordOf(row);
  }

  /** Returns null for each id that is unknown, or that the caller may not see. */
  async find(caller: Caller, ids: readonly string[]): Promise<(JobRecord | null)[]> {
    const rows = await this.visibleTo(caller)
      .where(among(this.db, 'id', ids))
      .execute();
    const jobs = new Map(rows.map((row) => [row.id, jobRecordOf(row)]));
    return ids.map((id) => jobs.get(id) ?? null);
  }

  /** Lists the jobs that a caller sees, newest first, or a batch's children in their given order. */
  list(
    caller: Caller,
    { statuses, parentId, operations, callerIds, queuedAfter, queuedBefore }: JobFilter,
    window: KeysetWindow,
  ): Promise<KeysetSlice<JobRecord>> {
    let jobs = this.visibleTo(caller);
    if (statuses) jobs = jobs.where(among(this.db, 'status', statuses));
    if (parentId) jobs = jobs.where('parent_id', '=', parentId);
    if (operations) jobs = jobs.where(among(this.db, 'operation', operations));
    if (callerIds) jobs = jobs.where(among(this.db, 'owner', callerIds));
    if (queuedAfter) jobs = jobs.where('queued_at', '>', Date.parse(queuedAfter));
    if (queuedBefore) jobs = jobs.where('queued_at', '<', Date.parse(queuedBefore));
    const direction = parentId ? 'asc' : 'desc';
    return keysetSlice(jobs, window, { time: 'queued_at', direction, recordOf: jobRecordOf });
  }

  /** Yields the job as it is now, then after each change, until it ends or `signal` aborts. */
  async *watch(id: string, signal: AbortSignal): AsyncGenerator<JobRecord> {
    let last = '';
    for await (const _ of wakeUps(this.events, jobTopic(id), signal)) {
      const row = await selectJobs(this.db).where('id', '=', id).executeTakeFirst();
      if (!row) return;
      const job = jobRecordOf(row);
      if (last !== (last = JSON.stringify(row))) yield job;
      if (hasEnded(job)) return;
    }
  }

  /** Returns the job when it ends, or as it is when the time is up or the gateway stops. */
  async wait(job: JobRecord, seconds: number, signal?: AbortSignal): Promise<JobRecord> {
    if (seconds <= 0 || hasEnded(job)) return job;
    const parents = [this.stopping, signal];
    return withSignal(parents, { ms: seconds * 1000 }, async (either) => {
      let latest = job;
      for await (latest of this.watch(job.id, either));
      return latest;
    });
  }

  /**
   * This is `wait` with a limit for each caller, since one query may wait for a hundred jobs and
   * each wait polls the table.
   */
  async waitAs(
    { id }: Caller,
    job: JobRecord,
    seconds: number,
    signal: AbortSignal,
  ): Promise<JobRecord> {
    const limit = this.limits.openRequests;
    const count = this.waits.get(id) ?? 0;
    if (count >= limit) {
      const message = `The key already waits for ${limit} jobs (limits.openRequests).`;
      throw new ApiError('RATE_LIMITED', message, { retryAfter: 1 });
    }
    this.waits.set(id, count + 1);
    try {
      return await this.wait(job, seconds, signal);
    } finally {
      const left = (this.waits.get(id) ?? 1) - 1;
      if (left > 0) this.waits.set(id, left);
      else this.waits.delete(id);
    }
  }

  /** Cancels a job and its children. A runner stops the work when it sees the new status. */
  async cancel(caller: Caller, job: JobRecord): Promise<void> {
    requireOwner(caller, job.owner, 'job');
    const { db, events } = this;
    const canceled = await db.write
      .updateTable('jobs')
      .set({ status: JobStatus.CANCELED, finished_at: Date.now() })
      .where((where) => where.or({ id: job.id, parent_id: job.id }))
      .where('status', 'in', openStatuses)
      .returning('id')
      .execute();
    for (const { id } of canceled) events.publish(jobTopic(id));
    events.publish(JOB_ENDED);
    if (job.status === JobStatus.CANCELED || canceled.some(({ id }) => id === job.id)) return;
    throw new UserError('JOB_ENDED', 'The job has already ended.', ['id']);
  }

  /**
   * Queues a job again under the same id, to resume after the last step that it completed. A batch
   * is queued with its parts that did not succeed, even if the batch itself did.
   */
  async retry(caller: Caller, job: JobRecord): Promise<void> {
    requireOwner(caller, job.owner, 'job');
    const { db, events } = this;
    const retried = await db.write.transaction().execute(async (write) => {
      await settleAuditEntries(write);
      const requeue = write.updateTable('jobs').set(queuedAgain).returning('id');
      const failed = await requeue
        .where((where) => where.or({ id: job.id, parent_id: job.id }))
        .where('status', 'in', [JobStatus.FAILED, JobStatus.CANCELED])
        .execute();
      if (failed.length === 0) {
        const message = `Only a failed or cancelled job can be retried; this one is ${job.status}.`;
        throw new UserError('JOB_NOT_RETRYABLE', message, ['id']);
      }
      const batch = requeue.where('id', '=', job.id).where('status', '=', JobStatus.SUCCEEDED);
      const all = [...failed, ...(await batch.execute())];
      await checkBacklog(db, write, job.owner, this.limits.queuedJobs);
      return all;
    });
    this.activity.count({ id: job.owner, name: job.ownerName }, 'jobs', retried.length);
    for (const { id } of retried) events.publish(jobTopic(id));
    events.publish(JOB_QUEUED);
  }

  /** Signs the admin key's jobs with the current secret. */
  renewTickets(): Promise<void> {
    return signJobsAgain(this.db, this.callers);
  }

  /** Deletes the jobs that ended before `time`, and counts them. */
  async expire(time: number): Promise<number> {
    // A batch knows its children by their order, so none may be deleted before the batch is.
    const hasNoBatchLeft = sql<boolean>`not exists (select 1 from jobs batch
    where batch.id = jobs.parent_id and (batch.finished_at is null or batch.finished_at >= ${time}))`;
    const old = this.db.write.deleteFrom('jobs').where('finished_at', '<', time);
    return Number((await old.where(hasNoBatchLeft).executeTakeFirstOrThrow()).numDeletedRows);
  }

  /** Counts the queued and running jobs, and those that ended after `endedAfter`. */
  async counts(endedAfter: number): Promise<{ open: JobCount[]; ended: JobCount[] }> {
    const groups = this.db.read
      .selectFrom('jobs')
      .select(['operation', 'status'])
      .select(({ fn }) => [fn.countAll<number>().as('count'), fn.min('queued_at').as('oldest')])
      .groupBy(['operation', 'status']);
    // `announced` is the first column of the index on `finished_at`, so the query must name it.
    const ended = groups.where('announced', 'in', [0, 1]).where('finished_at', '>', endedAfter);
    return {
      open: await groups.where('status', 'in', openStatuses).execute(),
      ended: await ended.execute(),
    };
  }

  private visibleTo(caller: Caller): JobQuery {
    const jobs = selectJobs(this.db);
    return seesEverything(caller) ? jobs : jobs.where('owner', '=', caller.id);
  }
}

export function waitSecondsOf(seconds: number | null | undefined): number {
  if (seconds == null || (seconds >= 0 && seconds <= MAX_WAIT_SECONDS)) return seconds ?? 0;
  const message = `"waitSeconds" must be from 0 to ${MAX_WAIT_SECONDS}, but is ${seconds}.`;
  throw new ApiError('BAD_USER_INPUT', message);
}

function selectJobs(db: Database) {
  return db.read.selectFrom('jobs').select(recordColumns);
}
type JobQuery = ReturnType<typeof selectJobs>;

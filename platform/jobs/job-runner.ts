import { sql } from 'kysely';
import type { Logger } from 'pino';
import { ACCESS_CHANGED } from '../access/api-keys.js';
import { systemCaller } from '../access/caller.js';
import type { Callers } from '../access/callers.js';
import type { Database } from '../db/database.js';
import { LEASE_MS, newHolder } from '../db/leases.js';
import type { Tables } from '../db/tables.js';
import { ApiError, DatabaseOutage, UserError } from '../errors/errors.js';
import { toApiError } from '../errors/to-api-error.js';
import type { ActivityLog } from '../history/activity-log.js';
import type { Services } from '../services.js';
import type { Events } from '../stores/events.js';
import { SourceRefusedError } from '../vendor/vendor-errors.js';
import type { JobHandler } from './handler.js';
import { JOB_ENDED, type JobFailure, JobStatus, jobTopic } from './job.js';
import { RunningJob } from './running-job.js';

/** A job that keeps taking its process down with it must not be tried for ever. */
const MAX_ATTEMPTS = 4;
const CHECK_EVERY_MS = 2000;

/** Runs single jobs to their end. A queue decides which to run next. */
export class JobRunner {
  private readonly running = new Map<RunningJob, Promise<void>>();
  private isStopping = false;

  constructor(
    private readonly db: Database,
    private readonly events: Events,
    private readonly callers: Callers,
    private readonly activity: ActivityLog,
    private readonly settings: { deadline: number },
    private readonly log: Logger,
    /** The runner only passes these on to handlers. */
    private readonly services: Services,
  ) {}

  /** Does nothing if the job is not queued, or if another runner takes it first. */
  async run(id: string, handler: JobHandler, onClaim?: () => void): Promise<void> {
    const row = this.isStopping ? undefined : await this.claim(id);
    if (!row) return;
    this.events.publish(jobTopic(id));
    onClaim?.();

    // If the key is no longer valid, `checkAccess` fails the job before it acts.
    const nobody = { ...systemCaller, id: row.owner, scopes: [] };
    const caller = await this.callers.redeem(row.caller).catch((error: unknown) => {
      if (error instanceof DatabaseOutage) throw error;
      return nobody;
    });
    const job = new RunningJob(this.db, this.events, this.callers, this.services, row, caller);
    const attempt = this.attempt(job, row, handler).finally(() => this.running.delete(job));
    this.running.set(job, attempt);
    if (this.isStopping) interrupt(job);
    return attempt;
  }

  /** Gives running jobs a moment to finish, then puts the rest back in the queue. */
  async stop(graceMs: number): Promise<void> {
    this.isStopping = true;
    const timer = setTimeout(() => [...this.running.keys()].forEach(interrupt), graceMs);
    await Promise.allSettled(this.running.values());
    clearTimeout(timer);
  }

  private async claim(id: string): Promise<Tables['jobs'] | undefined> {
    return (
      this.db.write
        .updateTable('jobs')
        .set({
          status: JobStatus.RUNNING,
          runner: newHolder(),
          lease_until: Date.now() + LEASE_MS,
          attempts: sql`attempts + 1`,
          started_at: Date.now(),
        })
        .where('id', '=', id)
        .where('status', '=', JobStatus.QUEUED)
        // A job that was cancelled and retried waits until its last attempt has released it.
        .where('runner', 'is', null)
        .returningAll()
        .executeTakeFirst()
    );
  }

  private async attempt(job: RunningJob, row: Tables['jobs'], handler: JobHandler): Promise<void> {
    const unwatch = this.watch(job);
    const free = { runner: null, lease_until: null };
    let outcome;
    try {
      if (row.attempts > MAX_ATTEMPTS) {
        throw new UserError('INTERRUPTED', `The job was interrupted ${MAX_ATTEMPTS} times.`);
      }
      await job.checkAccess();
      job.report(await handler.run(JSON.parse(row.input), job));
      outcome = { status: JobStatus.SUCCEEDED, progress: 1, finished_at: Date.now() };
    } catch (error) {
      const cause: unknown = job.signal.aborted ? job.signal.reason : error;
      if (job.willResume) outcome = { status: JobStatus.QUEUED, attempts: row.attempts - 1 };
      else if (cause instanceof DatabaseOutage) outcome = { status: JobStatus.QUEUED };
      else {
        const failure = JSON.stringify(this.failureOf(cause, job.id));
        outcome = { status: JobStatus.FAILED, error: failure, finished_at: Date.now() };
      }
    }
    unwatch();
    const wasSaved = await job.save({ ...outcome, ...free });
    if (!wasSaved) await job.update(free);
    else if (outcome.status === JobStatus.FAILED) {
      this.activity.count({ id: row.owner, name: row.owner_name }, 'failed_jobs');
    }
    this.events.publish(JOB_ENDED);
  }

  /** Renews the lease, and stops the work on a cancellation, the deadline or a lost key. */
  private watch(job: RunningJob): () => void {
    const { db, events, settings, log } = this;
    const check = async (): Promise<void> => {
      const jobs = db.read.selectFrom('jobs').select('status').where('id', '=', job.id);
      if ((await jobs.executeTakeFirst())?.status !== JobStatus.RUNNING) {
        job.abort(new UserError('CANCELED', 'The job was cancelled.'));
      }
      await job.checkAccess();
    };
    const checkNow = (): void =>
      void check().catch((error: unknown) => {
        if (error instanceof ApiError || error instanceof UserError) job.abort(error);
        else log.warn({ err: error, job: job.id }, 'could not check on a job');
      });
    const renew = (): void =>
      void job.update({ lease_until: Date.now() + LEASE_MS }).catch(() => {});
    const expire = (): void => {
      const message = `The job passed its deadline of ${settings.deadline / 1000} s.`;
      job.abort(new UserError('DEADLINE_EXCEEDED', message));
    };

    const timers = [
      setInterval(checkNow, CHECK_EVERY_MS),
      setInterval(renew, LEASE_MS / 3),
      setTimeout(expire, settings.deadline),
    ];
    const topics = [jobTopic(job.id), ACCESS_CHANGED];
    const subscriptions = topics.map((topic) => events.subscribe(topic, checkNow));
    return () => {
      timers.forEach(clearTimeout);
      for (const unsubscribe of subscriptions) unsubscribe();
    };
  }

  private failureOf(error: unknown, id: string): JobFailure {
    if (error instanceof UserError) {
      const retryable = ['DEADLINE_EXCEEDED', 'INTERRUPTED'].includes(error.code);
      return { code: error.code, message: error.message, retryable };
    }
    const apiError = toApiError(error, this.log.child({ job: id }));
    const code = apiError instanceof SourceRefusedError ? apiError.vendorCode : apiError.code;
    return {
      code,
      message: apiError.message,
      retryable: apiError.retryable,
      sourceName: apiError.sourceName,
    };
  }
}

function interrupt(job: RunningJob): void {
  job.willResume = !job.signal.aborted;
  job.abort(new UserError('INTERRUPTED', 'The gateway is stopping.'));
}

import { sql } from 'kysely';
import type { Tables } from '../db/tables.js';
import { wakeUps } from '../events.js';
import type { Platform } from '../platform.js';
import type { PlatformSettings } from '../settings.js';
import type { JobHandler } from './handler.js';
import { JOB_QUEUED, JobStatus } from './job.js';
import { JobRunner } from './job-runner.js';
import { recoverJobs } from './recover.js';

/** Hands queued jobs to a runner in this process. */
export interface JobQueue {
  start(handlers: readonly JobHandler[]): void;
  /** Takes no more, and waits up to `graceMs` before it interrupts those that are running. */
  stop(graceMs: number): Promise<void>;
}

type WaitingJob = Pick<Tables['jobs'], 'id' | 'attempts' | 'parent_id'>;

const DEFAULT_CONCURRENCY = 4;

export function concurrencyOf(
  { concurrency = DEFAULT_CONCURRENCY }: JobHandler,
  settings: PlatformSettings,
): number {
  return typeof concurrency === 'number' ? concurrency : concurrency(settings);
}

/** Takes jobs straight from the jobs table, oldest first. Each operation has a lane of its own. */
export class LocalQueue implements JobQueue {
  private readonly stopping = new AbortController();
  private readonly runner: JobRunner;
  /** The operation of each job that this process has taken. */
  private readonly taken = new Map<string, string>();
  private readonly runs = new Set<Promise<void>>();
  private loop?: Promise<void>;

  constructor(protected readonly platform: Platform) {
    this.runner = new JobRunner(platform);
  }

  start(handlers: readonly JobHandler[]): void {
    this.loop = this.serve(handlers);
  }

  async stop(graceMs: number): Promise<void> {
    this.stopping.abort();
    await this.loop;
    await this.runner.stop(graceMs);
    await Promise.all(this.runs);
  }

  private async serve(handlers: readonly JobHandler[]): Promise<void> {
    const { db, events, log } = this.platform;
    for await (const _ of wakeUps(events, JOB_QUEUED, this.stopping.signal)) {
      try {
        await recoverJobs(this.platform);
        const waiting = db.read.selectFrom('jobs').select('operation').distinct();
        const lanes = await waiting.where('status', '=', JobStatus.QUEUED).execute();
        for (const handler of handlers) {
          if (lanes.some(({ operation }) => operation === handler.operation))
            await this.fill(handler);
        }
      } catch (error) {
        log.error({ err: error }, 'could not look for jobs');
      }
    }
  }

  /** Called while the handler's lane has jobs that wait. */
  protected async fill(handler: JobHandler): Promise<void> {
    const { operation } = handler;
    const concurrency = concurrencyOf(handler, this.platform.settings);
    const next = await this.nextIn(operation, concurrency);
    const busy = [...this.taken.values()].filter((taken) => taken === operation).length;
    const fresh = next.filter(({ id }) => !this.taken.has(id));
    for (const { id } of fresh.slice(0, Math.max(concurrency - busy, 0)))
      void this.run(id, handler);
  }

  protected nextIn(operation: string, limit: number): Promise<WaitingJob[]> {
    return (
      this.platform.db.read
        .selectFrom('jobs')
        .select(['id', 'attempts', 'parent_id'])
        .where('status', '=', JobStatus.QUEUED)
        .where('operation', '=', operation)
        .where('runner', 'is', null)
        // A batch of a thousand does not hold up the caller who wants one.
        .orderBy(sql`parent_id is not null`)
        .orderBy('queued_at')
        .limit(limit)
        .execute()
    );
  }

  /** Never rejects. */
  protected run(id: string, handler: JobHandler): Promise<void> {
    const run = this.take(id, handler).finally(() => this.runs.delete(run));
    this.runs.add(run);
    return run;
  }

  private async take(id: string, handler: JobHandler): Promise<void> {
    this.taken.set(id, handler.operation);
    try {
      await this.runner.run(id, handler);
      this.taken.delete(id);
      this.platform.events.publish(JOB_QUEUED);
    } catch (error) {
      // Its lease runs out, and it is then tried again.
      this.taken.delete(id);
      this.platform.log.error({ err: error, job: id }, 'could not record a job');
    }
  }
}

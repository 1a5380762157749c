import { sql } from 'kysely';
import type { Logger } from 'pino';
import type { Database } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { RoundRobin } from '../runtime/round-robin.js';
import type { PlatformSettings } from '../settings.js';
import { type Events, wakeUps } from '../stores/events.js';
import type { JobHandler } from './handler.js';
import type { JobRunner } from './job-runner.js';
import { JOB_QUEUED, JobStatus, openStatuses } from './job.js';
import { recoverJobs } from './recover.js';

/** Hands queued jobs to a runner in this process. */
export interface JobQueue {
  start(handlers: readonly JobHandler[]): void;
  /** Takes no more jobs, and waits up to `graceMs` before it interrupts those that are running. */
  stop(graceMs: number): Promise<void>;
}

/**
 * One caller's jobs of one operation: how many are running anywhere, and the first of those that
 * wait.
 */
interface CallerQueue {
  owner: string;
  running: number;
  waiting: Pick<Tables['jobs'], 'id' | 'attempts'>[];
}

const DEFAULT_CONCURRENCY = 4;

export function concurrencyOf(
  { concurrency = DEFAULT_CONCURRENCY }: JobHandler,
  settings: PlatformSettings,
): number {
  return typeof concurrency === 'number' ? concurrency : concurrency(settings);
}

/**
 * Takes jobs straight from the jobs table. Each operation has its own queue, in which callers take
 * turns.
 */
export class LocalQueue implements JobQueue {
  private readonly stopping = new AbortController();

  /** The operation of each job that this process has taken. */
  private readonly taken = new Map<string, string>();
  private readonly runs = new Set<Promise<void>>();
  private readonly roundRobins = new Map<string, RoundRobin>();
  private loop?: Promise<void>;

  constructor(
    private readonly db: Database,
    protected readonly events: Events,
    private readonly runner: JobRunner,
    protected readonly settings: PlatformSettings,
    protected readonly log: Logger,
  ) {}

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
    const { db, events, log } = this;
    for await (const _ of wakeUps(events, JOB_QUEUED, this.stopping.signal)) {
      try {
        await recoverJobs(db, events);
        const waiting = db.read.selectFrom('jobs').select('operation').distinct();
        const operations = await waiting.where('status', '=', JobStatus.QUEUED).execute();
        for (const handler of handlers) {
          if (operations.some(({ operation }) => operation === handler.operation))
            await this.fill(handler);
        }
      } catch (error) {
        log.error({ err: error }, 'could not look for jobs');
      }
    }
  }

  /** Starts waiting jobs of the handler's operation, as far as its concurrency allows. */
  protected async fill(handler: JobHandler): Promise<void> {
    const { operation } = handler;
    const concurrency = concurrencyOf(handler, this.settings);
    const isFull = (): boolean =>
      [...this.taken.values()].filter((taken) => taken === operation).length >= concurrency;
    if (isFull()) return;
    const queues = await this.callerQueues(handler, concurrency);
    const roundRobin = this.roundRobins.get(operation) ?? new RoundRobin();
    this.roundRobins.set(operation, roundRobin);
    while (!isFull()) {
      const queue = roundRobin.next(queues.filter(({ waiting }) => waiting.length > 0));
      const job = queue?.waiting.shift();
      if (!queue || !job) return;
      queue.running++;
      if (!this.taken.has(job.id)) void this.run(job.id, handler);
    }
  }

  /** Returns each caller's jobs of the handler's operation, with up to `length` that may start. */
  protected async callerQueues(
    { operation, concurrencyPerCaller = Infinity }: JobHandler,
    length: number,
  ): Promise<CallerQueue[]> {
    const { read } = this.db;
    // A caller's batch of a thousand does not hold up its own single job either.
    const place = sql<number>`row_number() over (
      partition by owner, status order by parent_id is not null, queued_at)`;
    const open = read
      .selectFrom('jobs')
      .select(['id', 'attempts', 'owner', 'status', 'queued_at', place.as('place')])
      .where('status', 'in', openStatuses)
      .where('operation', '=', operation)
      .where((where) => where('status', '=', JobStatus.RUNNING).or('runner', 'is', null));
    const rows = await read
      .selectFrom(open.as('open'))
      .select(['id', 'attempts', 'owner', 'status'])
      .where((where) => where('status', '=', JobStatus.RUNNING).or('place', '<=', length))
      .orderBy('place')
      .orderBy('queued_at')
      .execute();

    const queues = new Map<string, CallerQueue>();
    for (const { owner, status, ...job } of rows) {
      const queue = queues.get(owner) ?? { owner, running: 0, waiting: [] };
      queues.set(owner, queue);
      if (status === JobStatus.RUNNING) queue.running++;
      else queue.waiting.push(job);
    }
    return [...queues.values()].map((queue) => ({
      ...queue,
      waiting: queue.waiting.slice(0, Math.max(concurrencyPerCaller - queue.running, 0)),
    }));
  }

  /** The promise never rejects. */
  protected run(id: string, handler: JobHandler, onClaim?: () => void): Promise<void> {
    const run = this.take(id, handler, onClaim).finally(() => this.runs.delete(run));
    this.runs.add(run);
    return run;
  }

  private async take(id: string, handler: JobHandler, onClaim?: () => void): Promise<void> {
    this.taken.set(id, handler.operation);
    try {
      await this.runner.run(id, handler, onClaim);
      this.taken.delete(id);
      this.events.publish(JOB_QUEUED);
    } catch (error) {
      // Its lease runs out, and it is then tried again.
      this.taken.delete(id);
      this.log.error({ err: error, job: id }, 'could not record a job');
    }
  }
}

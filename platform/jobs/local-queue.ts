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
  /** Takes no more, and waits up to `graceMs` before it interrupts those that are running. */
  stop(graceMs: number): Promise<void>;
}

/** One caller's jobs in a lane: how many are running anywhere, and the first of those that wait. */
interface Line {
  owner: string;
  held: number;
  waiting: Pick<Tables['jobs'], 'id' | 'attempts'>[];
}

const DEFAULT_CONCURRENCY = 4;

export function concurrencyOf(
  { concurrency = DEFAULT_CONCURRENCY }: JobHandler,
  settings: PlatformSettings,
): number {
  return typeof concurrency === 'number' ? concurrency : concurrency(settings);
}

/** Takes jobs straight from the jobs table, with a lane for each operation, in which callers take turns. */
export class LocalQueue implements JobQueue {
  private readonly stopping = new AbortController();

  /** The operation of each job that this process has taken. */
  private readonly taken = new Map<string, string>();
  private readonly runs = new Set<Promise<void>>();
  private readonly rotas = new Map<string, RoundRobin>();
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
    const concurrency = concurrencyOf(handler, this.settings);
    const isFull = (): boolean =>
      [...this.taken.values()].filter((taken) => taken === operation).length >= concurrency;
    if (isFull()) return;
    const lines = await this.linesIn(handler, concurrency);
    const roundRobin = this.rotas.get(operation) ?? new RoundRobin();
    this.rotas.set(operation, roundRobin);
    while (!isFull()) {
      const line = roundRobin.next(lines.filter(({ waiting }) => waiting.length > 0));
      const job = line?.waiting.shift();
      if (!line || !job) return;
      line.held++;
      if (!this.taken.has(job.id)) void this.run(job.id, handler);
    }
  }

  /** The line of each caller who has jobs in the handler's lane, with up to `length` that may start. */
  protected async linesIn(
    { operation, concurrencyPerCaller = Infinity }: JobHandler,
    length: number,
  ): Promise<Line[]> {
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

    const lines = new Map<string, Line>();
    for (const { owner, status, ...job } of rows) {
      const line = lines.get(owner) ?? { owner, held: 0, waiting: [] };
      lines.set(owner, line);
      if (status === JobStatus.RUNNING) line.held++;
      else line.waiting.push(job);
    }
    return [...lines.values()].map((line) => ({
      ...line,
      waiting: line.waiting.slice(0, Math.max(concurrencyPerCaller - line.held, 0)),
    }));
  }

  /** Never rejects. */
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

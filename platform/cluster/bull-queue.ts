import { setTimeout as sleep } from 'node:timers/promises';
import { type Job, Queue, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import type { JobHandler } from '../jobs/handler.js';
import { JOB_QUEUED } from '../jobs/job.js';
import { concurrencyOf, LocalQueue } from '../jobs/local-queue.js';
import { REDIS_TIMEOUT_MS, type RedisLink } from './redis.js';

/**
 * How many of one caller's waiting jobs of one operation are in Redis. As each is claimed, the next
 * joins the end of the queue, behind those of other callers, so callers take turns.
 */
const OFFERED = 2;
/** How soon BullMQ hands on a job whose worker died before it had claimed the row. */
const STALLED_MS = 5000;

/**
 * Shares jobs out among the nodes through BullMQ. The jobs table stays the record: what waits there
 * is offered again and again, so an emptied Redis loses nothing, and a job runs only where its row
 * is claimed, so one delivered twice runs once. Without Redis, jobs come straight from the table.
 */
export class BullQueue extends LocalQueue {
  private readonly queues = new Map<string, Queue<string>>();
  private readonly workers = new Map<string, Worker<string>>();
  private connection?: Redis;
  private isClosed = false;

  constructor(
    private readonly redis: RedisLink,
    ...local: ConstructorParameters<typeof LocalQueue>
  ) {
    super(...local);
  }

  override async stop(graceMs: number): Promise<void> {
    this.isClosed = true;
    const workers = [...this.workers.values()];
    const closed = Promise.allSettled(workers.map((worker) => worker.close(!this.redis.isReady)));
    await super.stop(graceMs);
    await Promise.race([closed, sleep(REDIS_TIMEOUT_MS, undefined, { ref: false })]);
    await Promise.allSettled([...this.queues.values()].map((queue) => queue.close()));
  }

  protected override async fill(handler: JobHandler): Promise<void> {
    if (this.isClosed) return;
    if (!this.redis.isReady || !(await this.offer(handler))) await super.fill(handler);
  }

  /** Adds waiting jobs to BullMQ, and returns false if Redis did not take them. */
  private async offer(handler: JobHandler): Promise<boolean> {
    const { operation } = handler;
    if (!this.workers.has(operation)) this.workers.set(operation, this.workerFor(handler));
    const waiting = (await this.callerQueues(handler, OFFERED)).flatMap((caller) => caller.waiting);
    const jobs = waiting.map(({ id, attempts }) => ({
      name: operation,
      data: id,
      opts: {
        // BullMQ ignores an id that it already holds, such as that of an attempt whose worker died.
        jobId: `${id}.${attempts}`,
        removeOnComplete: true,
        removeOnFail: true,
      },
    }));

    const queue = this.queues.get(operation) ?? this.queueFor(operation);
    try {
      await queue.addBulk(jobs);
      return true;
    } catch (error) {
      this.log.warn({ err: error }, 'could not offer jobs through Redis');
      // A queue that failed to start stays broken.
      this.queues.delete(operation);
      queue.close().catch(() => {});
      return false;
    }
  }

  private queueFor(operation: string): Queue<string> {
    const queue = new Queue<string>(operation, {
      connection: this.redis.commands,
      prefix: `${this.redis.prefix}:jobs`,
      skipWaitingForReady: true,
      streams: { events: { maxLen: 100 } },
    });
    this.queues.set(operation, queue);
    return queue.on('error', () => {});
  }

  /** A worker is made only when its operation first has work, since each keeps a connection open. */
  private workerFor(handler: JobHandler): Worker<string> {
    const { settings, events, log } = this;
    const run = ({ data }: Job<string>): Promise<void> =>
      this.run(data, handler, () => events.publish(JOB_QUEUED));
    const worker = new Worker<string>(handler.operation, run, {
      connection: (this.connection ??= this.redis.connect()),
      prefix: `${this.redis.prefix}:jobs`,
      concurrency: concurrencyOf(handler, settings),
      lockDuration: 2 * STALLED_MS,
      stalledInterval: STALLED_MS,
      runRetryDelay: 1000,
    });
    // These errors are lost locks and connections. They are harmless, because the lease in the
    // table decides who runs a job.
    return worker.on('error', (error) => log.debug({ reason: error.message }, 'BullMQ complained'));
  }
}

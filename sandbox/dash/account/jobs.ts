import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { DashError, found } from '../errors.js';
import { time, type Envelope } from '../wire.js';

export type JobKind =
  'assetAndUpload' | 'assetDownload' | 'embeddableLink' | 'lifecycleTransition' | 'metadataEdit';

interface Job {
  id: string;
  kind: JobKind;
  creatorId: string;
  totalItems: number;
  polls: number;
  /** Resolves to null if the job as a whole failed. */
  outcome: Promise<{ dateCompleted: string; result?: object } | null>;
}

export interface BatchResult {
  successes: Record<string, Envelope>;
  failures?: Record<string, string>;
}

/**
 * Runs batch jobs. The work starts at once, and is reported poll by poll so that no test needs a
 * clock.
 */
export class Jobs {
  /** Sets how many polls of a job answer `IN_PROGRESS`. `Infinity` holds every job there. */
  pollsInProgress = 1;
  private failing = false;
  private readonly jobs = new Map<string, Job>();

  constructor(private readonly accountId: string) {}

  /** The next job does nothing and ends as `FAILED`. */
  failNext(): void {
    this.failing = true;
  }

  start(kind: JobKind, creatorId: string, totalItems: number, work: () => unknown): object {
    const outcome = this.failing ? Promise.resolve(null) : perform(work);
    this.failing = false;
    const job = { id: randomUUID(), kind, creatorId, totalItems, polls: 0, outcome };
    this.jobs.set(job.id, job);
    return this.report(job, 'IN_PROGRESS', ['STARTED', 0, 0], ['PENDING', 0, 0]);
  }

  async poll(kind: JobKind, id: string, callerId: string): Promise<object> {
    const kept = this.jobs.get(id);
    const job = found(kept?.kind === kind && kept.creatorId === callerId ? kept : null, 'Job');
    const total = job.totalItems;
    const done: Step = ['COMPLETED', total, total];
    if (job.polls < this.pollsInProgress) {
      job.polls++;
      const processed = Math.floor((total * job.polls) / (job.polls + 1));
      return this.report(job, 'IN_PROGRESS', done, ['STARTED', processed, total]);
    }
    const outcome = await job.outcome;
    if (!outcome) return this.report(job, 'FAILED', done, ['FAILED', 0, total]);
    return { ...this.report(job, 'COMPLETED', done, done), ...outcome };
  }

  private report({ id, kind, creatorId }: Job, type: string, ...progress: [Step, Step]): object {
    const running = type === 'IN_PROGRESS';
    const names =
      kind === 'metadataEdit'
        ? ['GET_ITEMS', 'PROCESS_ITEMS']
        : [`${kind}GetJobItemsStep`, `${kind}ProcessJobItemsStep`];
    // Dash's examples of these two kinds, while they run, give a step a `name` and no `id`.
    const key = running && (kind === 'assetAndUpload' || kind === 'embeddableLink') ? 'name' : 'id';
    const steps = progress.map(([status, completedItems, totalItems], index) => ({
      [key]: names[index],
      status,
      completedItems,
      totalItems,
    }));
    const job = { id, accountId: this.accountId, creatorId, type, progress: { steps } };
    return running ? { ...job, status: 'PENDING' } : job;
  }
}

type Step = [status: string, completedItems: number, totalItems: number];

async function perform(work: () => unknown): Job['outcome'] {
  try {
    const result = await work();
    return { dateCompleted: time(Date.now()), result: result ?? undefined };
  } catch {
    return null;
  }
}

/** Builds the schema for the `items` of a batch request, each with a `batchItemId` of its own. */
export function batchOf<Item extends { batchItemId: string }>(
  item: z.ZodType<Item>,
): z.ZodArray<z.ZodType<Item>> {
  return z
    .array(item)
    .refine(
      (items) => new Set(items.map(({ batchItemId }) => batchItemId)).size === items.length,
      'each batchItemId must be unique',
    );
}

/**
 * Processes a batch. An item's `DashError` becomes its entry in `failures`, and the other items go
 * on.
 */
export async function runBatch<Item extends { batchItemId: string }>(
  items: Item[],
  process: (item: Item) => Envelope | Promise<Envelope>,
): Promise<BatchResult> {
  const successes = new Map<string, Envelope>();
  const failures = new Map<string, string>();
  for (const item of items) {
    try {
      successes.set(item.batchItemId, await process(item));
    } catch (error) {
      if (!(error instanceof DashError)) throw error;
      failures.set(item.batchItemId, error.message.toUpperCase().replace(/\W+/g, '_'));
    }
  }
  return {
    successes: Object.fromEntries(successes),
    failures: failures.size > 0 ? Object.fromEntries(failures) : undefined,
  };
}

import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { UserError } from '../../../platform/errors/errors.js';
import type { JobRun } from '../../../platform/jobs/handler.js';
import type { RequestOptions } from '../../../platform/vendor/request.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { VendorOutage } from '../../../platform/vendor/vendor-errors.js';
import { DashClient, enveloped } from '../api.js';
import type { DashRecord } from '../record.js';
import { type Batch, batchWire } from './batch.js';

/**
 * Describes one kind of batch job at Dash: where it is started, and what each of its items returns.
 */
export interface BatchKind<Request, T extends object = object> {
  /** It is never set. It gives the compiler the type of the body that starts such a job. */
  request?: Request;
  path: string;
  item: z.ZodType<T>;
  /** It is true if the job changes data, and so makes cached replies stale. */
  isWrite: boolean;
}

export interface BatchJob<T> {
  /**
   * Dash gives a job's state here, not in `status`. Any but `IN_PROGRESS` and `COMPLETED` is a
   * failure.
   */
  type: string;
  /** This is the fraction that is done, or null until Dash has counted the items. */
  progress: number | null;
  result?: Batch<T & Unbound<DashRecord>> | null;
}

const steps = z.array(z.object({ completedItems: z.number(), totalItems: z.number() }));

/** A caller that has no job of its own waits at most this long. */
const MAX_WAIT_MS = 120_000;

export class BatchesClient extends DashClient {
  /** Returns the id of Dash's job. */
  async start<Request>(
    { path }: BatchKind<Request>,
    json: NoInfer<Request>,
    options?: RequestOptions,
  ): Promise<string> {
    return (await this.http.post(path, z.object({ id: z.string() }), { json, ...options })).id;
  }

  /** Returns null once Dash has forgotten the job. */
  find<T extends object>(
    { path, item }: BatchKind<unknown, T>,
    id: string,
  ): Promise<BatchJob<T> | null> {
    const result = batchWire(enveloped(item));
    const wire = z
      .object({
        type: z.string(),
        progress: z.object({ steps }).nullish(),
        result: result.nullish(),
      })
      .transform(({ progress, ...job }) => ({
        ...job,
        progress: progressOf(progress?.steps ?? []),
      }));
    return this.http.find(`${path}/{id}`, wire, { params: { id }, fresh: true });
  }

  /** Waits for a job to complete, under the deadline of `job` if there is one. */
  async finish<T extends object>(
    kind: BatchKind<unknown, T>,
    id: string,
    job?: Pick<JobRun, 'poll' | 'progress'>,
  ): Promise<BatchJob<T>> {
    const look = async (): Promise<BatchJob<T> | undefined> => {
      const found = await this.find(kind, id);
      if (found?.type === 'COMPLETED') return found;
      if (found?.type !== 'IN_PROGRESS') {
        throw new UserError(
          'DASH_JOB_FAILED',
          `Dash ${found ? 'failed' : 'lost'} its batch job, and gave no reason.`,
        );
      }
      job?.progress(found.progress);
      return undefined;
    };
    try {
      return await (job ? job.poll(look) : this.pollBriefly(look));
    } finally {
      // The job went on writing after the call that started it had cleared the cache.
      if (kind.isWrite) await this.http.clearCache();
    }
  }

  private async pollBriefly<T>(look: () => Promise<T | undefined>): Promise<T> {
    const deadline = Date.now() + MAX_WAIT_MS;
    for (let wait = 25; Date.now() < deadline; wait = Math.min(wait * 1.5, 2000)) {
      const found = await look();
      if (found !== undefined) return found;
      await sleep(wait);
    }
    throw new VendorOutage(
      this.http.source,
      `did not finish its job within ${MAX_WAIT_MS / 1000} s`,
    );
  }
}

/** The first step only gathers the items; the last does the work. */
function progressOf(all: z.infer<typeof steps>): number | null {
  const last = all.at(-1);
  return last?.totalItems ? last.completedItems / last.totalItems : null;
}

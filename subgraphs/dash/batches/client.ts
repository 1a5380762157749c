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

/** One of Dash's kinds of batch job: where it is started, and what each of its items gives. */
export interface BatchKind<Request, T extends object = object> {
  /** Never set. It gives the compiler the type of the body that starts such a job. */
  request?: Request;
  path: string;
  item: z.ZodType<T>;
  /** Whether it changes what a read would give. */
  isWrite: boolean;
}

export interface BatchJob<T> {
  /** Any other than `IN_PROGRESS` and `COMPLETED` is a failure. `status` is not the state. */
  type: string;
  /** Null until Dash has counted the items. */
  share: number | null;
  result?: Batch<T & Unbound<DashRecord>> | null;
}

const steps = z.array(z.object({ completedItems: z.number(), totalItems: z.number() }));

/** How long a caller that has no job of its own is kept waiting. */
const PATIENCE_MS = 120_000;

export class BatchesClient extends DashClient {
  /** Gives the id of Dash's job. */
  async start<Request>(
    { path }: BatchKind<Request>,
    json: NoInfer<Request>,
    options?: RequestOptions,
  ): Promise<string> {
    return (await this.http.post(path, z.object({ id: z.string() }), { json, ...options })).id;
  }

  /** Null once Dash has forgotten the job. */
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
      .transform(({ progress, ...job }) => ({ ...job, share: shareOf(progress?.steps ?? []) }));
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
      job?.progress(found.share);
      return undefined;
    };
    try {
      return await (job ? job.poll(look) : this.pollBriefly(look));
    } finally {
      // The job went on writing after the call that started it had cleared the cache.
      if (kind.isWrite) await this.http.forgetReplies();
    }
  }

  private async pollBriefly<T>(look: () => Promise<T | undefined>): Promise<T> {
    const deadline = Date.now() + PATIENCE_MS;
    for (let wait = 25; Date.now() < deadline; wait = Math.min(wait * 1.5, 2000)) {
      const found = await look();
      if (found !== undefined) return found;
      await sleep(wait);
    }
    throw new VendorOutage(
      this.http.source,
      `did not finish its job within ${PATIENCE_MS / 1000} s`,
    );
  }
}

/** The first step only gathers the items; the last does the work. */
function shareOf(all: z.infer<typeof steps>): number | null {
  const last = all.at(-1);
  return last?.totalItems ? last.completedItems / last.totalItems : null;
}

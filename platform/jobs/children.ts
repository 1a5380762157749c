import { setTimeout as sleep } from 'node:timers/promises';
import type { Caller } from '../access/caller.js';
import type { Database } from '../db/database.js';
import { DatabaseOutage } from '../errors/errors.js';
import { mergeProvenances } from '../index/lineage.js';
import { type Events, wakeUps } from '../stores/events.js';
import type { JobControl } from './job-control.js';
import type { JobStore, NewJob } from './job-store.js';
import {
  JOB_ENDED,
  type JobFailure,
  type JobResult,
  JobStatus,
  jobTopic,
  openStatuses,
} from './job.js';

export interface ChildEnding {
  status: JobStatus;
  error: JobFailure | null;
}

/** Any job's end wakes every batch, so a batch pauses this long between readings of its children. */
const PAUSE_MS = 50;

type Parent = JobControl & { readonly caller: Caller };

/** Runs the parts of a batch, each as a job of its own. */
export class ChildJobs {
  constructor(
    private readonly db: Database,
    private readonly events: Events,
    private readonly jobs: JobStore,
  ) {}

  /**
   * Queues a job for each part, in order, and waits until all have ended, well or badly.
   * When it is run again after a crash, it queues only those that are not there yet.
   */
  async run(job: Parent, parts: readonly NewJob[]): Promise<ChildEnding[]> {
    const { db, events } = this;
    const children = db.read
      .selectFrom('jobs')
      .where('parent_id', '=', job.id)
      .orderBy('queued_at');
    try {
      const known = await children.select('queued_at').execute();
      await this.submit(job, parts.slice(known.length), known.at(-1)?.queued_at ?? 0);

      for await (const _ of wakeUps(events, JOB_ENDED, job.signal)) {
        const rows = await children.select(['status', 'progress', 'error']).execute();
        const open = rows.filter(({ status }) => openStatuses.includes(status as JobStatus));
        if (open.length === 0) {
          // The parent may quote its children's errors, so it takes on their provenances.
          const failed = await children.select('result').where('error', 'is not', null).execute();
          const read = failed.map(({ result }) => (JSON.parse(result) as JobResult).provenances);
          job.report({ provenances: mergeProvenances(...read) });
          return rows.map(({ status, error }) => ({
            status: status as JobStatus,
            error: error === null ? null : (JSON.parse(error) as JobFailure),
          }));
        }
        job.progress(1 - open.reduce((sum, it) => sum + 1 - (it.progress ?? 0), 0) / rows.length);
        await sleep(PAUSE_MS);
      }
      throw job.signal.reason;
    } catch (error) {
      if (!job.willResume && !(error instanceof DatabaseOutage)) await this.cancel(job.id);
      throw error;
    }
  }

  private async submit(job: Parent, parts: readonly NewJob[], last: number): Promise<void> {
    let queuedAt = last;
    for (const part of parts) {
      job.signal.throwIfAborted();
      // Children are listed by this time, so no two may share it.
      queuedAt = Math.max(queuedAt + 1, Date.now());
      await this.jobs.submit(job.caller, { ...part, parentId: job.id, queuedAt });
    }
  }

  /** Cancels a parent's open children, unless the parent has been queued again meanwhile. */
  private async cancel(id: string): Promise<void> {
    const { db, events } = this;
    const retried = db.write.selectFrom('jobs').select('id').where('status', '=', JobStatus.QUEUED);
    const canceled = await db.write
      .updateTable('jobs')
      .set({ status: JobStatus.CANCELED, finished_at: Date.now() })
      .where('parent_id', '=', id)
      .where('parent_id', 'not in', retried.where('id', '=', id))
      .where('status', 'in', openStatuses)
      .returning('id')
      .execute();
    for (const child of canceled) events.publish(jobTopic(child.id));
  }
}

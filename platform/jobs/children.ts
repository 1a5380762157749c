import { setTimeout as sleep } from 'node:timers/promises';
import { DatabaseOutage } from '../errors/errors.js';
import { mergeProvenances } from '../index/lineage.js';
import { wakeUps } from '../stores/events.js';
import type { JobRun } from './handler.js';
import type { NewJob } from './job-store.js';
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

/** Any job's end wakes every batch, which must not then read all of its children each time. */
const REST_MS = 50;

/**
 * Queues a job for each part, in order, and waits until all have ended, well or badly.
 * Run again after a crash, it queues only those that are not there yet.
 */
export async function runChildren(job: JobRun, parts: readonly NewJob[]): Promise<ChildEnding[]> {
  const { db, events } = job.platform;
  const children = db.read.selectFrom('jobs').where('parent_id', '=', job.id).orderBy('queued_at');
  try {
    const known = await children.select('queued_at').execute();
    await submit(job, parts.slice(known.length), known.at(-1)?.queued_at ?? 0);

    for await (const _ of wakeUps(events, JOB_ENDED, job.signal)) {
      const rows = await children.select(['status', 'progress', 'error']).execute();
      const open = rows.filter(({ status }) => openStatuses.includes(status as JobStatus));
      if (open.length === 0) {
        // The parent may quote its children's errors, and so all that those have read.
        const failed = await children.select('result').where('error', 'is not', null).execute();
        const read = failed.map(({ result }) => (JSON.parse(result) as JobResult).provenances);
        job.report({ provenances: mergeProvenances(...read) });
        return rows.map(({ status, error }) => ({
          status: status as JobStatus,
          error: error === null ? null : (JSON.parse(error) as JobFailure),
        }));
      }
      job.progress(1 - open.reduce((sum, it) => sum + 1 - (it.progress ?? 0), 0) / rows.length);
      await sleep(REST_MS);
    }
    throw job.signal.reason;
  } catch (error) {
    if (!job.willResume && !(error instanceof DatabaseOutage)) await cancelChildren(job);
    throw error;
  }
}

async function submit(job: JobRun, parts: readonly NewJob[], last: number): Promise<void> {
  let queuedAt = last;
  for (const part of parts) {
    job.signal.throwIfAborted();
    // Children are listed by this time, so no two may share it.
    queuedAt = Math.max(queuedAt + 1, Date.now());
    await job.platform.jobs.submit(job.caller, { ...part, parentId: job.id, queuedAt });
  }
}

/** Unless the parent has been queued again meanwhile, and so wants them after all. */
async function cancelChildren({ id, platform: { db, events } }: JobRun): Promise<void> {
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

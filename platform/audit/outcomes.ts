// A mutation that starts a job answers before its outcome is known. Its audit entry is `PENDING`
// until it is settled from the job's row, and never changes after that.
import type { Sql } from '../db/database.js';
import { endedJobs } from '../jobs/job-conditions.js';
import {
  type JobFailure,
  type JobRecord,
  JobStatus,
  type JobWarning,
  openStatuses,
} from '../jobs/job.js';

export enum AuditOutcome {
  SUCCEEDED = 'SUCCEEDED',
  REFUSED = 'REFUSED',
  FAILED = 'FAILED',
  PENDING = 'PENDING',
  PARTLY_FAILED = 'PARTLY_FAILED',
  CANCELED = 'CANCELED',
}

/** A batch that succeeds reports its failed items with these warnings. */
const failedItemCodes = ['FILE_NOT_CONVERTED', 'ITEM_FAILED'];
const BATCH_SIZE = 200;

export function outcomeOfJob({
  status,
  error,
  warnings,
}: Pick<JobRecord, 'status' | 'error' | 'warnings'>): { outcome: AuditOutcome; code?: string } {
  if (openStatuses.includes(status)) return { outcome: AuditOutcome.PENDING };
  if (status === JobStatus.CANCELED) return { outcome: AuditOutcome.CANCELED };
  if (status === JobStatus.FAILED) return { outcome: AuditOutcome.FAILED, code: error?.code };
  const code = warnings.find((warning) => failedItemCodes.includes(warning.code))?.code;
  return { outcome: code ? AuditOutcome.PARTLY_FAILED : AuditOutcome.SUCCEEDED, code };
}

/**
 * Gives each pending entry whose job has ended that job's outcome. Call it before the log is read,
 * and before an ended job's row is queued again or deleted.
 */
export async function settleAuditEntries(db: Sql): Promise<void> {
  for (;;) {
    const ended = await db
      .selectFrom('audit_entries as entry')
      .innerJoin(endedJobs(db).as('job'), 'job.id', 'entry.job_id')
      .select(['entry.id', 'job.status', 'job.error', 'job.warnings'])
      .where('entry.outcome', '=', AuditOutcome.PENDING)

      .limit(BATCH_SIZE)
      .execute();
    for (const { id, status, error, warnings } of ended) {
      const { outcome, code = null } = outcomeOfJob({
        status: status as JobStatus,
        error: error === null ? null : (JSON.parse(error) as JobFailure),
        warnings: JSON.parse(warnings) as JobWarning[],
      });
      await db
        .updateTable('audit_entries')
        .set({ outcome, code })
        .where((where) => where.and({ id, outcome: AuditOutcome.PENDING }))
        .execute();
    }
    if (ended.length < BATCH_SIZE) return;
  }
}

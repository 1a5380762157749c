import { sql } from 'kysely';
import type { Dialect, Sql } from '../database.js';

/**
 * Ties each audit entry to its job. Version 0001 recorded `SUCCEEDED` as soon as a job was accepted,
 * so those entries are opened again, to be settled from their jobs.
 */
export async function linkAuditEntriesToJobs(db: Sql, dialect: Dialect): Promise<void> {
  await db.schema.alterTable('audit_entries').addColumn('job_id', dialect.text).execute();
  // A mutation that answers with a job has no other result, so its list is `["job_…"]`.
  await sql`update audit_entries set job_id = substr(result_ids, 3, 24)
    where outcome = 'SUCCEEDED' and substr(result_ids, 1, 6) = '["job_'`.execute(db);
  await sql`create index audit_entries_by_job on audit_entries (job_id, operation, at)
    where job_id is not null`.execute(db);

  // A retry overwrote the job's row, but shows that the run before it did not succeed.
  const next = sql`(select min(retry.at) from audit_entries retry
    where retry.job_id = audit_entries.job_id and retry.operation = 'retryJob'
      and retry.at > audit_entries.at)`;
  const wasCanceled = sql`exists (select 1 from audit_entries cancel
    where cancel.job_id = audit_entries.job_id and cancel.operation = 'cancelJob'
      and cancel.at >= audit_entries.at and cancel.at <= ${next})`;
  await sql`update audit_entries set outcome = case
      when ${next} is not null then case when ${wasCanceled} then 'CANCELED' else 'FAILED' end
      when exists (select 1 from jobs where jobs.id = audit_entries.job_id) then 'PENDING'
      else outcome end
    where job_id is not null and operation <> 'cancelJob'`.execute(db);

  await sql`drop index audit_entries_by_job`.execute(db);
  await sql`update audit_entries set job_id = null where operation = 'cancelJob'`.execute(db);
  await sql`create index audit_entries_by_outcome on audit_entries (outcome, at, id)`.execute(db);
}

// Queries on the `jobs` table, for the statements of modules that own other tables.
import { type RawBuilder, type SelectQueryBuilder, sql } from 'kysely';
import type { Sql } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { JobStatus, openStatuses } from './job.js';

/** The condition that the job whose id is in `column` is running. */
export function isRunningJob(column: string): RawBuilder<boolean> {
  return sql`exists (select 1 from jobs
    where jobs.id = ${sql.ref(column)} and jobs.status = ${JobStatus.RUNNING})`;
}

type Ending = Pick<Tables['jobs'], 'id' | 'status' | 'error' | 'warnings'>;

/** A subquery that gives how each ended job ended. */
export function endedJobs(db: Sql): SelectQueryBuilder<Tables, 'jobs', Ending> {
  const jobs = db.selectFrom('jobs').select(['id', 'status', 'error', 'warnings']);
  return jobs.where('status', 'not in', openStatuses);
}

import { sql } from 'kysely';
import type { Database, Sql } from '../db/database.js';
import { UserError } from '../errors/errors.js';
import { openStatuses } from './job.js';

/** A batch stands for those of its parts that are not yet rows of their own. */
const weight = sql<number>`case jobs.parts when 0 then 1
  else jobs.parts - (select count(*) from jobs as part where part.parent_id = jobs.id) end`;

/** Refuses, within the transaction that has queued them, the jobs that take a key past its limit. */
export async function checkBacklog(
  { dialect }: Database,
  write: Sql,
  owner: string,
  limit: number,
): Promise<void> {
  const { total } = await write
    .selectFrom('jobs')
    .select(sql<number>`cast(sum(${weight}) as integer)`.as('total'))
    .where('status', 'in', openStatuses)
    // The few open jobs are read, and not all of this owner's.
    .where(dialect.unindexed('owner'), '=', owner)
    .executeTakeFirstOrThrow();

  if (total <= limit) return;
  const message = `The key would have ${total} jobs that have not ended, counting each file of a batch; the limit is ${limit} (limits.queuedJobs).`;
  throw new UserError('TOO_MANY_JOBS', message);
}

import { sql } from 'kysely';
import type { Sql } from '../db/database.js';
import { UserError } from '../errors/errors.js';
import type { Platform } from '../platform.js';
import { openStatuses } from './job.js';

/** A batch stands for those of its parts that are not yet rows of their own. */
const weight = sql<number>`case jobs.parts when 0 then 1
  else jobs.parts - (select count(*) from jobs as part where part.parent_id = jobs.id) end`;

/** Refuses, within the transaction that has queued them, the jobs that take a key past its limit. */
export async function checkBacklog(
  { db, settings }: Pick<Platform, 'db' | 'settings'>,
  write: Sql,
  owner: string,
): Promise<void> {
  const { total } = await write
    .selectFrom('jobs')
    .select(sql<number>`cast(sum(${weight}) as integer)`.as('total'))
    .where('status', 'in', openStatuses)
    // The few open jobs are read, and not all of this owner's.
    .where(db.dialect.unindexed('owner'), '=', owner)
    .executeTakeFirstOrThrow();
  const limit = settings.limits.queuedJobs;
  if (total <= limit) return;
  const message = `The key would have ${total} jobs that have not ended, counting each file of a batch; the limit is ${limit} (limits.queuedJobs).`;
  throw new UserError('TOO_MANY_JOBS', message);
}

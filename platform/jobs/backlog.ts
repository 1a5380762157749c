import { sql } from 'kysely';
import type { Database, Sql } from '../db/database.js';
import { UserError } from '../errors/errors.js';
import { openStatuses } from './job.js';

/** A batch counts as the number of its parts that do not yet have rows of their own. */
const weight = sql<number>`case jobs.parts when 0 then 1
  else jobs.parts - (select count(*) from jobs as part where part.parent_id = jobs.id) end`;

/**
 * Throws if a key has too many open jobs. It is called in the transaction that queues them, which
 * then rolls back.
 */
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
    // This makes the database scan the few open jobs, and not all of this owner's.
    .where(dialect.unindexed('owner'), '=', owner)
    .executeTakeFirstOrThrow();

  if (total <= limit) return;
  const message = `The key would have ${total} jobs that have not ended, counting each file of a batch; the limit is ${limit} (limits.queuedJobs).`;
  throw new UserError('TOO_MANY_JOBS', message);
}

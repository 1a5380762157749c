import { sql } from 'kysely';
import type { Database } from '../db/database.js';
import { isLeaseOver } from '../db/leases.js';
import type { Events } from '../stores/events.js';
import { JobStatus, jobTopic, openStatuses } from './job.js';

/** Frees the jobs whose runner has died, so that they can be taken again. */
export async function recoverJobs(db: Database, events: Events): Promise<void> {
  const held = await db.read
    .selectFrom('jobs')
    .select(['id', 'runner', 'lease_until'])
    .where('status', 'in', openStatuses)
    .where('runner', 'is not', null)
    .execute();
  for (const { id, runner, lease_until } of held) {
    if (!isLeaseOver(runner ?? '', lease_until ?? 0)) continue;
    const { RUNNING, QUEUED } = JobStatus;
    const status = sql<string>`case status when ${RUNNING} then ${QUEUED} else status end`;
    await db.write
      .updateTable('jobs')
      .set({ status, runner: null, lease_until: null })
      .where('id', '=', id)
      .where('runner', '=', runner)
      // Its runner may have renewed the lease since it was read.
      .where('lease_until', '=', lease_until)
      .execute();
    events.publish(jobTopic(id));
  }
}

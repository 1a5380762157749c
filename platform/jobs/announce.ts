import { among, type Database, type Sql } from '../db/database.js';
import { type JobRecord, jobRecordOf, recordColumns } from './job.js';

/**
 * Marks up to `limit` jobs that have ended since a time as announced, and passes them to `announce`
 * in the same transaction. Each ending is therefore announced once, whichever node finds it first.
 */
export async function announceEndedJobs(
  db: Database,
  { since, limit }: { since: number; limit: number },
  announce: (write: Sql, jobs: JobRecord[]) => Promise<void>,
): Promise<void> {
  const ended = await db.read
    .selectFrom('jobs')
    .select('id')
    .where('announced', '=', 0)
    .where('finished_at', '>=', since)
    .orderBy('finished_at')
    .limit(limit)
    .execute();
  if (ended.length === 0) return;

  const ids = ended.map(({ id }) => id);
  await db.write.transaction().execute(async (write) => {
    const rows = await write
      .updateTable('jobs')
      .set({ announced: 1 })
      .where(among(db, 'id', ids))
      .where('announced', '=', 0)
      .where('finished_at', 'is not', null)
      .returning(recordColumns)
      .execute();
    await announce(write, rows.map(jobRecordOf));
  });
}

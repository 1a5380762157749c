// Hands each job's ending to the webhooks once, with the items that the job was about.
import { among, type Database, type Sql } from '../db/database.js';
import { isItemType } from '../index/items.js';
import { isoTime } from '../values/times.js';
import { typeOfId } from '../values/ids.js';
import { type JobRecord, jobRecordOf, recordColumns } from './job.js';

/** Returns the items that a job's input names, such as the project that a copy is bound for. */
export function subjectsOf(input: unknown): string[] {
  const values: unknown[] = Object.values(input ?? {}).flat();
  const texts = values.filter((value) => typeof value === 'string');
  return texts.filter((text) => isItemType(typeOfId(text)));
}

/** Returns the first jobs that have ended since a time, and are not yet announced. */
export async function unannouncedJobs(
  db: Database,
  { since, limit }: { since: number; limit: number },
): Promise<JobRecord[]> {
  const rows = await db.read
    .selectFrom('jobs')
    .select(recordColumns)
    .where('announced', '=', 0)
    .where('finished_at', '>=', since)
    .orderBy('finished_at')
    .limit(limit)
    .execute();
  return rows.map(jobRecordOf);
}

/**
 * Marks these endings as announced, in the transaction that announces them. It returns their jobs'
 * ids, without any that another node has taken first or that has been retried meanwhile.
 */
export async function markAnnounced(
  db: Database,
  write: Sql,
  jobs: readonly JobRecord[],
): Promise<Set<string>> {
  const endings = new Map(jobs.map(({ id, finishedAt }) => [id, finishedAt]));
  const rows = await write
    .selectFrom('jobs')
    .select(['id', 'finished_at'])
    .where(among(db, 'id', [...endings.keys()]))
    .where('announced', '=', 0)
    .execute();
  const ids = rows.flatMap(({ id, finished_at: at }) =>
    isoTime(at) === endings.get(id) ? id : [],
  );
  const marked = await write
    .updateTable('jobs')
    .set({ announced: 1 })
    .where(among(db, 'id', ids))
    .where('finished_at', 'is not', null)
    .returning('id')
    .execute();
  return new Set(marked.map(({ id }) => id));
}

// The tables of what each caller has done on each day, and of when each key was last used.
import { type RawBuilder, sql } from 'kysely';
import { among, type Database, type Sql } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { batchesOf } from '../values/collections.js';
import { isoTime } from '../values/times.js';
import { boundsOf, MAX_ROWS, startOf, type Timeline, tooManyRows } from './periods.js';

export type ActivityRow = Tables['caller_activity'];

/** What one process has counted since its last batch. */
export interface Batch {
  /** Each process numbers its batches from 1. */
  number: number;
  /** The rows to add, by day and caller. */
  rows: Map<string, ActivityRow>;
  /** When each key was last used. */
  uses: Map<string, number>;
}

export interface ActivityRecord {
  at: string;
  callerId: string;
  callerName: string | null;
  requestCount: number;
  cost: number;
  jobCount: number;
  failedJobCount: number;
  downloadedBytes: number;
}

const ROWS_PER_STATEMENT = 500;
const periodColumns = { DAY: 'day', WEEK: 'week', MONTH: 'month' } as const;

export class ActivityStore {
  constructor(private readonly db: Database) {}

  /**
   * Adds a batch, unless it has been added already. A commit whose answer was lost may have
   * happened, so the number of each writer's latest batch is stored in the same transaction.
   */
  async add(writer: string, { number, rows, uses }: Batch): Promise<void> {
    await this.db.write.transaction().execute(async (write) => {
      const latest = { batch: number, at: Date.now() };
      const isNew = await write
        .insertInto('activity_writers')
        .values({ id: writer, ...latest })
        .onConflict((conflict) =>
          conflict.column('id').doUpdateSet(latest).where('activity_writers.batch', '<', number),
        )
        .returning('id')
        .executeTakeFirst();
      if (!isNew) return;
      await addRows(write, [...rows.values()]);
      await addUses(write, uses);
    });
  }

  /** Sums each period for every caller, or for one. The oldest period comes first. */
  async list(timeline: Timeline, callerId?: string): Promise<ActivityRecord[]> {
    const { from, to } = boundsOf(timeline);
    const period = periodColumns[timeline.period];
    let days = this.db.scan.selectFrom('caller_activity');
    if (callerId) days = days.where('caller_id', '=', callerId);
    const rows = await days
      .select(({ fn }) => [
        `${period} as at`,
        'caller_id as callerId',
        fn.max('caller_name').as('callerName'),
        fn.sum<number>('requests').as('requestCount'),
        fn.sum<number>('cost').as('cost'),
        fn.sum<number>('jobs').as('jobCount'),
        fn.sum<number>('failed_jobs').as('failedJobCount'),
        fn.sum<number>('downloaded_bytes').as('downloadedBytes'),
      ])
      .where('day', '>=', from)
      .where(period, '<', to)
      .groupBy([period, 'caller_id'])
      .orderBy(period)
      .orderBy('caller_id')
      .limit(MAX_ROWS + 1)
      .execute();
    if (rows.length > MAX_ROWS) throw tooManyRows();
    return rows.map((row) => ({ ...row, at: isoTime(row.at) }));
  }

  async lastUses(keyIds: readonly string[]): Promise<(string | null)[]> {
    const uses = this.db.read.selectFrom('key_uses').selectAll();
    const rows = await uses.where(among(this.db, 'key_id', keyIds)).execute();
    const times = new Map(rows.map(({ key_id, at }) => [key_id, at]));
    return keyIds.map((id) => isoTime(times.get(id) ?? null));
  }

  /** Deletes the days that ended before `time`, and counts their rows. A key's last use is kept. */
  async expire(time: number): Promise<number> {
    const { write } = this.db;
    const firstKept = startOf('DAY', time);
    await write.deleteFrom('activity_writers').where('at', '<', firstKept).execute();
    const old = write.deleteFrom('caller_activity').where('day', '<', firstKept);
    return Number((await old.executeTakeFirstOrThrow()).numDeletedRows);
  }
}

async function addRows(write: Sql, rows: ActivityRow[]): Promise<void> {
  const added = (column: keyof ActivityRow): RawBuilder<number> =>
    sql`caller_activity.${sql.ref(column)} + excluded.${sql.ref(column)}`;
  for (const some of batchesOf(rows, ROWS_PER_STATEMENT)) {
    await write
      .insertInto('caller_activity')
      .values(some)
      .onConflict((conflict) =>
        conflict.columns(['day', 'caller_id']).doUpdateSet({
          caller_name: sql`coalesce(excluded.caller_name, caller_activity.caller_name)`,
          requests: added('requests'),
          cost: added('cost'),
          jobs: added('jobs'),
          failed_jobs: added('failed_jobs'),
          downloaded_bytes: added('downloaded_bytes'),
        }),
      )
      .execute();
  }
}

async function addUses(write: Sql, uses: Batch['uses']): Promise<void> {
  for (const some of batchesOf([...uses], ROWS_PER_STATEMENT)) {
    await write
      .insertInto('key_uses')
      .values(some.map(([key_id, at]) => ({ key_id, at })))
      .onConflict((conflict) =>
        conflict
          .column('key_id')
          .doUpdateSet({ at: sql`excluded.at` })
          // Another process may have saved a later use first.
          .whereRef('key_uses.at', '<', 'excluded.at'),
      )
      .execute();
  }
}

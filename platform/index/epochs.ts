// Each start of the gateway begins an epoch. A restored database begins epochs of its own, which is
// how a cursor from the history that was lost is recognised.
import { randomBytes } from 'node:crypto';
import { sql } from 'kysely';
import { latestSeq } from '../db/counters.js';
import type { Database, Sql } from '../db/database.js';

export function beginEpoch({ write }: Database): Promise<void> {
  // Transactions run one at a time, so nodes that start together get different positions.
  return write.transaction().execute(async (transaction) => {
    await transaction
      .insertInto('epochs')
      .values({
        id: randomBytes(6).toString('base64url'),
        position: sql`(select coalesce(max(position), 0) + 1 from epochs)`,
        first_seq: latestSeq,
      })
      .execute();
  });
}

/** Whether a gateway has ever started on this database. */
export async function hasBeenUsed(db: Sql): Promise<boolean> {
  return (await db.selectFrom('epochs').select('id').limit(1).execute()).length > 0;
}

export async function currentEpoch(db: Sql): Promise<string> {
  const epochs = db.selectFrom('epochs').select('id').orderBy('position', 'desc');
  return (await epochs.limit(1).executeTakeFirstOrThrow()).id;
}

/** The number of an epoch's last change. It is undefined for the current epoch or an unknown one. */
export async function lastSeqOf(db: Sql, epoch: string): Promise<number | undefined> {
  const next = await db
    .selectFrom('epochs as that')
    .innerJoin('epochs as next', (join) => join.on(sql<boolean>`next.position = that.position + 1`))
    .select('next.first_seq')
    .where('that.id', '=', epoch)
    .executeTakeFirst();
  return next?.first_seq;
}

import { ADMIN_ID, type Callers } from '../access/callers.js';
import type { Database } from '../db/database.js';

/**
 * The admin key's jobs carry a ticket that the secret has signed. Signing those anew lets them
 * run, or be retried, after the secret before has been taken away.
 */
export async function signJobsAgain(db: Database, callers: Callers): Promise<void> {
  const jobs = db.read.selectFrom('jobs').select('caller').distinct();
  for (const { caller: ticket } of await jobs.where('owner', '=', ADMIN_ID).execute()) {
    // One that an earlier admin key made stays ended.
    const caller = await callers.redeem(ticket).catch(() => undefined);
    const renewed = caller && callers.ticketOf(caller);
    if (!renewed || renewed === ticket) continue;
    await db.write
      .updateTable('jobs')
      .set({ caller: renewed })
      .where((where) => where.and({ owner: ADMIN_ID, caller: ticket }))
      .execute();
  }
}
